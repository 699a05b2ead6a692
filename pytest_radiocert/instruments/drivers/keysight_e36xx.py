"""Keysight E363xA, E364xA and E3631xA DC supplies."""

import re

from pydantic import Field

from ...config.model import Model
from ..base import Identity
from ..leftovers import Leftover
from ..scpi import number
from ..serial_line import SerialLine
from ..sources import ScpiSupply

#: The top of the low range, on the models that have two ranges.
_LOW_RANGE_V = {r"E3632A": 15.0, r"E3633A|E364[02468]A": 8.0, r"E3634A": 25.0, r"E364[13579]A": 35.0}
_SEVERAL_OUTPUTS = r"E3631A|E364[6-9]A|E3631\d[AB]|E3623[34]A"


class E36Options(Model):
    #: On a unit with several outputs.
    channel: int | None = Field(default=None, ge=1, le=4)


class KeysightE36xx(ScpiSupply):
    Options = E36Options
    options: E36Options
    models = r"E36\d+[AB]"
    unconfirmed = ("SYST:REM on RS-232", "VOLT:RANG HIGH")
    serial_line = SerialLine(stop_bits=2, flow_control="dtr-dsr")
    #: The newer units take a channel list with each command. On the older ones the channel is selected first.
    _list = _select = _model = ""

    def identify(self) -> Identity:
        if self.link.address.upper().startswith("ASRL"):
            self.link.write(":SYST:REM")
        identity = super().identify()
        self._model = identity.model.upper()
        if channel := self.options.channel:
            newer = re.fullmatch(r"E36\d{3}[AB]", identity.model)
            self._list, self._select = (f"(@{channel})", "") if newer else ("", f":INST:NSEL {channel};")
        return identity

    def leftovers(self) -> tuple[Leftover, ...]:
        if self.options.channel or not re.fullmatch(_SEVERAL_OUTPUTS, self._model):
            return ()
        # Without `channel`, each command acts on whichever output was selected last.
        return (Leftover("selected_output", ":INST:NSEL?", "1", ""),)

    def _set(self, header: str, value: str) -> str:
        return f"{self._select}{header} {value}" + (f",{self._list}" if self._list else "")

    def _query(self, header: str) -> str:
        return f"{self._select}{header}? {self._list}".strip()

    def on(self, volts: float, current_limit_a: float | None = None, hz: float | None = None) -> None:
        if any(volts > top_v and re.fullmatch(models, self._model) for models, top_v in _LOW_RANGE_V.items()):
            # The range is never lowered, as the high one gives every voltage.
            self.borrow(f"{self._select}:VOLT:RANG", "HIGH")
        current = {"current": self._set(":CURR", number(current_limit_a))} if current_limit_a else {}
        self.apply({**current, "voltage": self._set(":VOLT", number(volts))})
        self.apply({"output": self._set(":OUTP", "ON")})

    def off(self) -> None:
        self.switch_off(self._set(":OUTP", "OFF"), self._query(":OUTP"))

    def read_v(self) -> float:
        return self.value(self.link.query(self._query(":MEAS:VOLT")))


DRIVER = KeysightE36xx
