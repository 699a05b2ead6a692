"""Keysight MXG and EXG signal generators."""

from ..leftovers import Leftover
from ..scpi import number, string
from ..sources import ScpiGenerator


class KeysightMxg(ScpiGenerator):
    models = r"N51[78][123][AB].*"

    def prepare(self) -> None:
        self.forget()
        self.send("*CLS", "*RST", ":UNIT:POW DBM")
        self.arb_used = False

    def leftovers(self) -> tuple[Leftover, ...]:
        return (Leftover("corrections", ":CORR?"),)

    def settings(self, hz: float, level_dbm: float, file: str | None) -> dict[str, str]:
        waveform = {"waveform": f":RAD:ARB:WAV {string(file)}"} if file else {}
        state = "ON" if file else "OFF"
        return {
            "level": f":POW {number(level_dbm)}",
            "frequency": f":FREQ {number(hz)}",
            **waveform,
            "modulation": (f":RAD:ARB:STAT {state};" if self.arb_used else "") + f":OUTP:MOD {state}",
        }


DRIVER = KeysightMxg
