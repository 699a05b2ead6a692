"""Kikusui PCR-M, PCR-MA and PCR-LE AC sources."""

from ...config.model import Model
from ...config.quantities import Volts
from ..scpi import number
from ..sources import ScpiSupply


class PcrOptions(Model):
    #: The output range, whose values differ from series to series. By default the one on the panel stays.
    range: Volts | None = None


class KikusuiPcr(ScpiSupply):
    Options = PcrOptions
    options: PcrOptions
    models = r"PCR.*"
    alternating = True
    unconfirmed = ("VOLT:RANG",)
    voltage_query = ":MEAS:VOLT:AC?"

    def prepare(self) -> None:
        super().prepare()
        # Both can be changed only with the output off, as it is now.
        self.send(":OUTP:COUP AC", *([f":VOLT:RANG {number(self.options.range)}"] if self.options.range else []))

    def settings(self, volts: float, current_limit_a: float | None, hz: float | None) -> dict[str, str]:
        frequency = {"frequency": f":FREQ {number(hz)}"} if hz else {}
        return frequency | super().settings(volts, current_limit_a, hz)


DRIVER = KikusuiPcr
