"""The Anritsu MG3710A vector signal generator, on its first output and waveform memory A."""

from pydantic import field_validator

from ...messages import tr
from ..roles import GeneratorOptions
from ..scpi import number, string
from ..sources import ScpiGenerator

_LOAD_S = 120.0


class Options(GeneratorOptions):
    @field_validator("waveforms")
    @classmethod
    def _package_and_pattern(cls, waveforms: dict[str, str]) -> dict[str, str]:
        if any("/" not in file for file in waveforms.values()):
            raise ValueError(tr('expected each as "package/pattern"'))
        return waveforms


class AnritsuMg3710a(ScpiGenerator):
    Options = Options
    models = r"MG3710[AE]"
    unconfirmed = ("SYST:LANG SCPI", "SYST:ERR?")
    output = ":OUTP1"
    frequency_query = ":SOUR1:FREQ?"
    level_query = ":SOUR1:POW?"

    def make_safe(self) -> None:
        # In its Native language it would not take the command.
        self.link.write("SYST:LANG SCPI")
        super().make_safe()

    def prepare(self) -> None:
        self.forget()
        self.send("*CLS", "*RST", ":UNIT1:POW DBM")

    def errors_after(self, *commands: str, timeout_s: float | None = None) -> list[str]:
        """Each command is waited for before the next is sent."""
        for command in commands:
            self.link.query(f"{command};*OPC?", timeout_s=_LOAD_S if ":MMEM" in command else timeout_s)
        return super().errors_after()

    def settings(self, hz: float, level_dbm: float, file: str | None) -> dict[str, str]:
        name = ",".join(map(string, file.split("/", 1))) if file else ""
        waveform = {"load": f":MMEM1:LOAD:WAV:WMA {name}", "waveform": f":SOUR1:RAD:ARB:WMA:WAV {name}"} if file else {}
        state = "ON" if file else "OFF"
        return {
            "level": f":SOUR1:POW {number(level_dbm)}",
            "frequency": f":SOUR1:FREQ {number(hz)}",
            **waveform,
            "arb": f":SOUR1:RAD:ARB {state}",
            "modulation": f":OUTP1:MOD {state}",
        }


DRIVER = AnritsuMg3710a
