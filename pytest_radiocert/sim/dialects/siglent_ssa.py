"""A Siglent SSA3075X Plus: 751 points, text that ends in a comma, and no answer to the error query."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Detector
from ..instrument import Setting, choice, command, numeric
from ._budget import SimulatedBudgetAnalyzer, budget_settings

_DETECTORS: dict[str, Detector] = {"POS": "peak", "SAMP": "sample"}


class SiglentSsa(SimulatedBudgetAnalyzer):
    identity = ("Siglent Technologies", "SSA3075X Plus", "3.2.2.5.0")
    settings: ClassVar[Mapping[str, Setting]] = {
        **budget_settings(7.5e9, "BWIDth", "WINDow"),
        "[SENSe:]POWer[:RF]:ATTenuation": numeric("attenuation", 20, 0, 51),
        "[SENSe:]DETector:TRACe[1]": choice("detector", "POSitive", "SAMPle"),
        "[SENSe:]AVERage:TYPE": choice("average", "LOGPower", "POWer"),
        "[SENSe:]SWEep:MODE": choice("type", "AUTO", "FFT", "SWEep"),
        "TRACe[1]:MODE": choice("trace", "WRITe"),
        "TRIGger[:SEQuence]:SOURce": choice("trigger", "IMMediate"),
        "FORMat[:TRACe][:DATA]": choice("format", "REAL", "ASCii"),
    }

    def preset(self) -> None:
        super().preset()
        self.state["points"] = 751

    def knows(self, header: str) -> bool:
        return not header.startswith("SYST")

    def mode(self) -> tuple[Detector, int, bool, bool]:
        return _DETECTORS[self.state["detector"]], 1, False, self.state["average"] == "LOGP"

    @command("INITiate[:IMMediate]")
    def initiate(self, argument: str) -> None:
        self.start()

    @command("CALCulate:MARKer[1]:FCOunt:X?")
    def counter(self, argument: str) -> float:
        return (self.state["counter"] and self.count_hz()) or 0.0

    @command("TRACe[:DATA]?")
    def trace(self, argument: str) -> bytes:
        """Its binary numbers come without a block header."""
        text = self.encoded_trace(None) + b","
        return text if self.state["format"] == "ASC" else self.levels_dbm.astype("<f8").tobytes()


DIALECT = SiglentSsa
