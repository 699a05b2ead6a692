"""Kikusui PMX-A and PWR-01 DC supplies."""

from ..sources import ScpiSupply


class KikusuiPmx(ScpiSupply):
    models = r"(PMX|PWR).*"
    unconfirmed = ("socket port 5025", "that the PWR-01 takes the PMX's commands")


DRIVER = KikusuiPmx
