"""Kikusui PMX-A and PWR-01 DC supplies."""

from ..sources import ScpiSupply


class KikusuiPmx(ScpiSupply):
    models = r"(PMX|PWR).*"
    unconfirmed = ("socket port 5025 on the PMX",)


DRIVER = KikusuiPmx
