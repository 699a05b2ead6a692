"""A Rigol DSA875: 30 dB of attenuation, WIN for WINDow, and text inside a block header."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Detector, Trigger
from ..instrument import Setting, choice, command, numeric
from ._budget import SimulatedBudgetAnalyzer, budget_settings

_DETECTORS: dict[str, Detector] = {"POS": "peak", "SAMP": "sample", "RMS": "rms"}
_SWEEPING = 1 << 3


class RigolDsa800(SimulatedBudgetAnalyzer):
    identity = ("Rigol Technologies", "DSA875", "00.01.03")
    error_format = '{:d},"{}"'
    settings: ClassVar[Mapping[str, Setting]] = {
        **budget_settings(7.5e9, "BANDwidth", "WINdow"),
        "[SENSe:]SWEep:POINts": numeric("points", 601, 101, 3001),
        "[SENSe:]SWEep:COUNt": numeric("count", 1, 1, 9999),
        "[SENSe:]POWer[:RF]:ATTenuation": numeric("attenuation", 10, 0, 30),
        "[SENSe:]DETector[:FUNCtion]": choice("detector", "POSitive", "SAMPle", "RMS"),
        "TRACe[1]:MODE": choice("trace", "WRITe", "MAXHold", "POWeravg", "VIDeoavg"),
        "TRIGger[:SEQuence]:SOURce": choice("trigger", "IMMediate", "VIDeo", "EXTernal"),
        "TRIGger[:SEQuence]:VIDeo:LEVel": numeric("trigger_level", 0, -300, 50),
        "FORMat[:TRACe][:DATA]": choice("format", "ASCii", "REAL,32"),
        "FORMat:BORDer": choice("order", "NORMal", "SWAPped"),
        "CALCulate:MARKer:FCOunt:RESolution": numeric("resolution", 1000, 1, 100e3),
    }
    _just_started = False

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state = self.state
        count = 1 if state["trace"] == "WRIT" else int(state["count"])
        return _DETECTORS[state["detector"]], count, state["trace"] == "MAXH", state["trace"] == "VID"

    def trigger(self) -> Trigger | None:
        source = self.state["trigger"]
        return None if source == "IMM" else self.trigger_on(self.state["trigger_level"] if source == "VID" else None, 0)

    @command("INITiate[:IMMediate]")
    def initiate(self, argument: str) -> None:
        self.start()
        self._just_started = True

    @command("STATus:OPERation:CONDition?")
    def operation(self, argument: str) -> int:
        """No sweep is over by the first query after its start."""
        first, self._just_started = self._just_started, False
        return _SWEEPING * (first or not self.done())

    @command("CALCulate:MARKer[1]:MAXimum:MAX")
    def marker_to_highest(self, argument: str) -> None:
        self.marker_to_peak(argument)

    @command("CALCulate:MARKer:FCOunt:X?")
    def counter(self, argument: str) -> float:
        hz, step_hz = self.state["counter"] and self.count_hz(), self.state["resolution"]
        return float(round(hz / step_hz) * step_hz) if hz else 9.9e37

    @command("TRACe[:DATA]?")
    def trace(self, argument: str) -> bytes:
        if self.state["format"] == "REAL,32":
            return self.encoded_trace("<f4" if self.state["order"] == "SWAP" else ">f4")
        text = b" " + self.encoded_trace(None).replace(b",", b", ")
        return b"#9%09d" % len(text) + text


DIALECT = RigolDsa800
