"""A Keysight X-series analyser, with its presets: log averaging, and a count of 100."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Detector
from ..analyzer import SimulatedAnalyzer
from ..instrument import Setting, choice, command, flag, numeric

_DETECTORS: dict[str, Detector] = {"NORM": "peak", "POS": "peak", "SAMP": "sample", "AVER": "rms"}


class KeysightX(SimulatedAnalyzer):
    identity = ("Keysight Technologies", "N9020B", "A.25.05")
    settings: ClassVar[Mapping[str, Setting]] = {
        **SimulatedAnalyzer.settings,
        "INSTrument[:SELect]": choice("application", "SA"),
        "[SENSe:]DETector:TRACe[1]": choice("detector", "NORMal", "POSitive", "SAMPle", "AVERage"),
        "TRACe[1]:TYPE": choice("trace", "WRITe", "MAXHold", "AVERage"),
        "[SENSe:]AVERage:TYPE": choice("average", "LOG", "RMS"),
        "[SENSe:]AVERage:COUNt": numeric("count", 100, 1, 10000),
        "[SENSe:]POWer[:RF]:ATTenuation": numeric("attenuation", 10, 0, 70),
        "UNIT:POWer": choice("unit", "DBM"),
        "FORMat[:TRACe][:DATA]": choice("format", "ASCii", "REAL,32", "REAL,64"),
        "FORMat:BORDer": choice("order", "NORMal", "SWAPped"),
        "CALCulate:MARKer[1]:FCOunt[:STATe]": flag("counter", False),
    }

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state = self.state
        count = 1 if state["trace"] == "WRIT" else int(state["count"])
        return _DETECTORS[state["detector"]], count, state["trace"] == "MAXH", state["average"] == "LOG"

    @command("CONFigure:SANalyzer")
    def configure(self, argument: str) -> None:
        self.preset()

    @command("INITiate[:IMMediate]")
    def initiate(self, argument: str) -> None:
        self.take_sweep()

    @command("STATus:QUEStionable:INTegrity:CONDition?", "STATus:QUEStionable:INTegrity[:EVENt]?")
    def integrity(self, argument: str) -> int:
        return 16 * self.overloaded

    @command("CALCulate:MARKer[1]:FCOunt:X?")
    def counter(self, argument: str) -> float:
        return (self.state["counter"] and self.count_hz()) or 9.91e37

    @command("TRACe[:DATA]?")
    def trace(self, argument: str) -> bytes:
        size = {"REAL,32": "f4", "REAL,64": "f8"}.get(self.state["format"])
        return self.encoded_trace(size and ("<" if self.state["order"] == "SWAP" else ">") + size)


DIALECT = KeysightX
