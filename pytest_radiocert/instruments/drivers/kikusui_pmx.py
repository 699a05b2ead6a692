"""Kikusui PMX-A and PWR-01 DC supplies."""

from ..scpi import number
from ..sources import ScpiSupply


class KikusuiPmx(ScpiSupply):
    models = r"(PMX|PWR).*"
    unconfirmed = ("socket port 5025", "that the PWR-01 takes the PMX's commands")

    def settings(self, volts: float, current_limit_a: float | None, hz: float | None) -> dict[str, str]:
        if hz:
            raise self.fault("is a DC supply, but the declaration gives supply.frequency")
        current = {"current": f":CURR {number(current_limit_a)}"} if current_limit_a else {}
        return {**current, "voltage": f":VOLT {number(volts)}"}


DRIVER = KikusuiPmx
