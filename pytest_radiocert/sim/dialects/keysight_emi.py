"""A Keysight X-series analyser with CISPR detectors. Its presets are 3 dB filters and the logarithmic scale."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Detector
from ...instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK, Weighting
from ..instrument import ScpiError, Setting, choice, command, flag, numeric
from ..receiver import SimulatedReceiver
from .keysight_x import KeysightX

_SCAN_WEIGHTINGS: dict[str, Weighting] = {"POS": PEAK, "QPE": QUASI_PEAK, "EAV": AVERAGE}


class KeysightEmi(SimulatedReceiver, KeysightX):
    identity = ("Keysight Technologies", "N9038B", "A.33.03")
    settings: ClassVar[Mapping[str, Setting]] = {
        **KeysightX.settings,
        "[SENSe:]DETector:TRACe[1]": choice("detector", "NORMal", "POSitive", "AVERage", "QPEak", "EAVerage"),
        "[SENSe:]AVERage:TYPE": choice("average", "LOG", "RMS", "SCALar"),
        "INSTrument[:SELect]": choice("application", "SA", "BASIC", "EMI"),
        "UNIT:POWer": choice("unit", "DBM", "DBUV"),
        "[SENSe:]FSCan:SCAN:TYPE": choice("scan_type", "SMOoth", "TDOMain"),
        "[SENSe:]FSCan:SEQuence": choice("sequence", "SCAN"),
        "[SENSe:]FSCan:DETector:TRACe[1]": choice("scan_detector", "POSitive", "QPEak", "EAVerage"),
        **{f"[SENSe:]SCAN{index}:STATe": flag(f"range{index}", index == 5) for index in range(1, 11)},
        "[SENSe:]SCAN1:STARt": numeric("scan_start", 9e3, 9e3, 26.5e9),
        "[SENSe:]SCAN1:STOP": numeric("scan_stop", 150e3, 9e3, 26.5e9),
        "[SENSe:]SCAN1:TDOMain:BANDwidth": numeric("scan_rbw", 200, 10, 1e6),
        "[SENSe:]SCAN1:TDOMain:TIME": numeric("scan_dwell", 10e-3, 10e-6, 100),
        "[SENSe:]SCAN1:INPut:ATTenuation": numeric("scan_attenuation", 10, 0, 70),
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

    def initiate(self, argument: str) -> None:
        if self.state["application"] == "EMI":
            self.scan_at_once(_SCAN_WEIGHTINGS[self.state["scan_detector"]])
        else:
            super().initiate(argument)

    def trace(self, argument: str) -> bytes:
        return (
            self.encoded_trace(self._number_type()) if self.state["application"] == "EMI" else super().trace(argument)
        )

    @command("*OPT?")
    def options(self, argument: str) -> str:
        return '"526,EMC,TDS"'

    @command("CONFigure:FSCan")
    def configure_scan(self, argument: str) -> None:
        self.require("EMI")

    @command("CONFigure:PSTatistic")
    def configure_statistics(self, argument: str) -> None:
        self.counting = True

    @command("FETCh:PSTatistic?")
    def fetch_statistics(self, argument: str) -> str:
        mean_dbm, over_db = self.statistics
        return ",".join(f"{value:.6e}" for value in (mean_dbm, 36.8, *over_db, -999, -999))


DIALECT = KeysightEmi
