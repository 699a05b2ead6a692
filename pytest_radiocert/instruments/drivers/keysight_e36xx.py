"""Keysight E363xA, E364xA and E3631xA DC supplies."""

import re

from pydantic import Field

from ...config.model import Model
from ..base import Identity
from ..scpi import number
from ..sources import ScpiSupply


class E36Options(Model):
    #: On a unit with several outputs.
    channel: int | None = Field(default=None, ge=1, le=4)


class KeysightE36xx(ScpiSupply):
    Options = E36Options
    options: E36Options
    models = r"E36\d+[AB]"
    unconfirmed = ("SYST:REM on RS-232",)
    #: The newer units take a channel list with each command. On the older ones the channel is selected first.
    _list = _select = ""

    def identify(self) -> Identity:
        if self.link.address.upper().startswith("ASRL"):
            self.link.write(":SYST:REM")
        identity = super().identify()
        if channel := self.options.channel:
            newer = re.fullmatch(r"E36\d{3}[AB]", identity.model)
            self._list, self._select = (f"(@{channel})", "") if newer else ("", f":INST:NSEL {channel};")
        return identity

    def _set(self, header: str, value: str) -> str:
        return f"{self._select}{header} {value}" + (f",{self._list}" if self._list else "")

    def _query(self, header: str) -> str:
        return f"{self._select}{header}? {self._list}".strip()

    def on(self, volts: float, current_limit_a: float | None = None, hz: float | None = None) -> None:
        current = {"current": self._set(":CURR", number(current_limit_a))} if current_limit_a else {}
        self.apply({**current, "voltage": self._set(":VOLT", number(volts))})
        self.apply({"output": self._set(":OUTP", "ON")})

    def off(self) -> None:
        self.switch_off(self._set(":OUTP", "OFF"), self._query(":OUTP"))

    def read_v(self) -> float:
        return self.value(self.link.query(self._query(":MEAS:VOLT")))


DRIVER = KeysightE36xx
