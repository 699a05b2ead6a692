"""Rohde & Schwarz SMW and SMBV vector signal generators, on their first RF path."""

import math

from ...messages import tr
from ..leftovers import Leftover
from ..scpi import number, string
from ..sources import ScpiGenerator

#: It outlasts a preset and caps the output, and the level query does not show that. It may protect something.
_LIMIT = Leftover("level_limit", ":SOUR1:POW:LIM?", None, "dBm")


class RsSmw(ScpiGenerator):
    models = r"(SMW|SMBV).*"
    unconfirmed = ("socket port 5025", "*OPC?", "SYST:ERR?", "the four-field *IDN? reply")
    output = ":OUTP1"
    frequency_query = ":SOUR1:FREQ:CW?"
    # The level at the connector. SOUR1:POW would include an offset left on the panel.
    level_query = ":SOUR1:POW:POW?"
    _limit_dbm = math.inf

    def prepare(self) -> None:
        self.forget()
        self.send("*CLS", "*RST")
        self.arb_used = False
        self._limit_dbm = self.value(*self.ask(_LIMIT.query))

    def leftovers(self) -> tuple[Leftover, ...]:
        return Leftover("corrections", ":SOUR1:CORR?"), _LIMIT

    def settings(self, hz: float, level_dbm: float, file: str | None) -> dict[str, str]:
        if level_dbm > self._limit_dbm:
            raise self.fault(
                tr(
                    "has a level limit of {limit_dbm:g} dBm on its panel, and {level_dbm:g} dBm is needed",
                    limit_dbm=self._limit_dbm,
                    level_dbm=level_dbm,
                )
            )
        # The file must be chosen before the ARB goes on. MOD:ALL ON restores only what was on before.
        waveform = {"waveform": f":SOUR1:BB:ARB:WAV:SEL {string(file)}"} if file else {}
        on = ":SOUR1:MOD:ALL:STAT ON;:SOUR1:BB:ARB:STAT ON"
        off = (":SOUR1:BB:ARB:STAT OFF;" if self.arb_used else "") + ":SOUR1:MOD:ALL:STAT OFF"
        return {
            "level": f":SOUR1:POW:POW {number(level_dbm)}",
            "frequency": f":SOUR1:FREQ:CW {number(hz)}",
            **waveform,
            "modulation": on if file else off,
        }


DRIVER = RsSmw
