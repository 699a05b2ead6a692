"""What SCPI power meters do alike."""

from .roles import PowerMeter
from .scpi import ScpiInstrument

_ZERO_S = 60.0
#: Averaging takes long at low levels.
READ_S = 30.0


class ScpiPowerMeter(ScpiInstrument, PowerMeter):
    def prepare(self) -> None:
        self.forget()
        self.send("*CLS", "*RST")

    def zero(self) -> None:
        self.link.query(":CAL:ZERO:AUTO ONCE;*OPC?", timeout_s=_ZERO_S)
        self.check_errors(self.link.query(self.error_query), (":CAL:ZERO:AUTO ONCE",))
