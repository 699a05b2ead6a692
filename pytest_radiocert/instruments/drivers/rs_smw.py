"""Rohde & Schwarz SMW and SMBV vector signal generators, on their first RF path."""

from ..scpi import number, string
from ..sources import ScpiGenerator


class RsSmw(ScpiGenerator):
    models = r"(SMW|SMBV).*"
    unconfirmed = ("socket port 5025", "*OPC?", "SYST:ERR?", "the four-field *IDN? reply")
    output = ":OUTP1"
    frequency_query = ":SOUR1:FREQ:CW?"
    # The level at the connector. SOUR1:POW would include an offset left on the panel.
    level_query = ":SOUR1:POW:POW?"

    def prepare(self) -> None:
        self.forget()
        self.send("*CLS", "*RST")

    def settings(self, hz: float, level_dbm: float, file: str | None) -> dict[str, str]:
        # The file must be chosen before the ARB goes on. MOD:ALL ON restores only what was on before.
        waveform = {"waveform": f":SOUR1:BB:ARB:WAV:SEL {string(file)}"} if file else {}
        on, off = ":SOUR1:MOD:ALL:STAT ON;:SOUR1:BB:ARB:STAT ON", ":SOUR1:BB:ARB:STAT OFF;:SOUR1:MOD:ALL:STAT OFF"
        return {
            "level": f":SOUR1:POW:POW {number(level_dbm)}",
            "frequency": f":SOUR1:FREQ:CW {number(hz)}",
            **waveform,
            "modulation": on if file else off,
        }


DRIVER = RsSmw
