"""A Keysight X-series analyser with CISPR detectors. Its presets are 3 dB filters and the logarithmic scale."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Detector
from ...instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK, Weighting
from ..instrument import ScpiError, Setting, choice, command, numeric
from ..receiver import SimulatedReceiver
from .keysight_x import KeysightX


class KeysightEmi(SimulatedReceiver, KeysightX):
    identity = ("Keysight Technologies", "N9038B", "A.33.03")
    settings: ClassVar[Mapping[str, Setting]] = {
        **KeysightX.settings,
        "[SENSe:]DETector:TRACe[1]": choice("detector", "NORMal", "POSitive", "AVERage", "QPEak", "EAVerage"),
        "[SENSe:]AVERage:TYPE": choice("average", "LOG", "RMS", "SCALar"),
        "[SENSe:]EMC:STANdard[:SELect]": choice("standard", "NONE", "CISPr"),
        "[SENSe:]PSTatistic:BANDwidth": numeric("statistics_bandwidth", 5e6, 10e3, 25e6),
        "[SENSe:]PSTatistic:SWEep:TIME": numeric("interval", 1e-3, 50e-6, 10e-3),
        "[SENSe:]PSTatistic:SWEep:CYCLes": numeric("cycles", 1600, 1, 32001),
    }

    def preset(self) -> None:
        super().preset()
        self.counting = False

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state = self.state
        return "peak", 1 if state["trace"] == "WRIT" else int(state["count"]), state["trace"] == "MAXH", False

    def weighting(self) -> Weighting:
        state = self.state
        if state["detector"] in ("QPE", "EAV", "AVER"):
            if state["average"] != "SCAL":
                raise ScpiError(-221, "Settings conflict")
            return QUASI_PEAK if state["detector"] == "QPE" else AVERAGE
        return PEAK if state["vbw"] >= state["rbw"] else LOG_AVERAGE if state["average"] == "LOG" else AVERAGE

    def has_cispr_filter(self) -> bool:
        return bool(self.state["standard"] == "CISP")

    def start(self) -> None:
        if not self.counting:
            super().start()
            return
        state = self.state
        self.take_statistics(state["statistics_bandwidth"], state["interval"] * state["cycles"])

    @command("CONFigure:PSTatistic")
    def configure_statistics(self, argument: str) -> None:
        self.counting = True

    @command("FETCh:PSTatistic?")
    def fetch_statistics(self, argument: str) -> str:
        mean_dbm, over_db = self.statistics
        return ",".join(f"{value:.6e}" for value in (mean_dbm, 36.8, *over_db, -999, -999))


DIALECT = KeysightEmi
