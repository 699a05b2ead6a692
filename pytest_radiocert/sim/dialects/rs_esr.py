"""A Rohde & Schwarz ESR. A preset leaves it in the Receiver application, and its spectrum with 3 dB filters."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Detector
from ...instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK, Weighting
from ..instrument import ScpiError, Setting, choice, command, flag, numeric
from ..receiver import SimulatedReceiver
from .rs_fsw import RohdeSchwarzFsw

_SAMPLES_PER_S = 10e6
_PROBABILITIES = ("P10", "P1", "P0_1", "P0_01")


class RohdeSchwarzEsr(SimulatedReceiver, RohdeSchwarzFsw):
    identity = ("Rohde&Schwarz", "ESR-26", "3.66")
    settings: ClassVar[Mapping[str, Setting]] = {
        **{header: one for header, one in RohdeSchwarzFsw.settings.items() if one.name != "detector"},
        "INSTrument[:SELect]": choice("application", "RECeiver", "SANalyzer"),
        "UNIT:POWer": choice("unit", "DBM", "DBUV"),
        "[SENSe:]FREQuency:MODE": choice("scan_type", "SCAN", "TDOMain"),
        "[SENSe:]SCAN:RANGes:COUNt": numeric("scan_ranges", 2, 1, 10),
        "[SENSe:]SCAN[1]:STARt": numeric("scan_start", 150e3, 9e3, 26.5e9),
        "[SENSe:]SCAN[1]:STOP": numeric("scan_stop", 30e6, 9e3, 26.5e9),
        "[SENSe:]SCAN[1]:BANDwidth:RESolution": numeric("scan_rbw", 9e3, 10, 1e6),
        "[SENSe:]SCAN[1]:TIME": numeric("scan_dwell", 1e-3, 10e-6, 100),
        "[SENSe:]SCAN[1]:INPut:ATTenuation": numeric("scan_attenuation", 10, 0, 75),
        "INPut:PRESelection[:STATe]": flag("preselector", False),
        "[SENSe:]DETector[1][:FUNCtion]": choice("detector", "APEak", "POSitive", "AVERage", "QPEak", "CAVerage"),
        "[SENSe:]BANDwidth[:RESolution]:TYPE": choice("filter", "NORMal", "CISPr"),
        "[SENSe:]BANDwidth:VIDeo:TYPE": choice("scale", "LINear", "LOGarithmic"),
        "CALCulate:STATistics:CCDF[:STATe]": flag("counting", False),
        "CALCulate:STATistics:NSAMples": numeric("counted", 500e3, 100, 80e6),
        "CALCulate:STATistics:SCALe:X:RLEVel": numeric("reference", 0, -130, 30),
    }

    def preset(self) -> None:
        super().preset()
        self.state["application"] = "REC"

    def changed(self, name: str) -> None:
        super().changed(name)
        if self.state["filter"] == "CISP":
            self.state["filter"] = "PULS"
        if self.state["counting"]:
            self.state["time"] = self.state["counted"] / _SAMPLES_PER_S

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state = self.state
        return "peak", 1 if state["trace"] == "WRIT" else max(1, int(state["count"])), state["trace"] == "MAXH", False

    def weighting(self) -> Weighting:
        state = self.state
        if state["detector"] in ("QPE", "CAV") and state["filter"] != "PULS":
            raise ScpiError(-221, "Settings conflict")
        if state["detector"] in ("QPE", "CAV", "AVER"):
            return QUASI_PEAK if state["detector"] == "QPE" else AVERAGE
        if state["application"] == "REC":
            return PEAK
        return PEAK if state["vbw"] >= state["rbw"] else LOG_AVERAGE if state["scale"] == "LOG" else AVERAGE

    def has_cispr_filter(self) -> bool:
        return bool(self.state["filter"] == "PULS")

    def start(self) -> None:
        if self.state["counting"]:
            self.take_statistics(self.state["rbw"], self.state["time"])
        else:
            super().start()

    def initiate(self, argument: str) -> None:
        if self.state["application"] == "REC":
            self.scan_at_once(self.weighting())
        else:
            super().initiate(argument)

    def trace(self, argument: str) -> bytes:
        return (
            self.encoded_trace(self._number_type()) if self.state["application"] == "REC" else super().trace(argument)
        )

    @command("*OPT?")
    def options(self, argument: str) -> str:
        return "B4,B50,K53"

    @command("CALCulate:STATistics:RESult[1]?")
    def mean(self, argument: str) -> float:
        if argument.upper() != "MEAN":
            raise ScpiError(-224, "Illegal parameter value")
        return self.statistics[0]

    @command("CALCulate:STATistics:CCDF:X[1]?")
    def exceeded(self, argument: str) -> float:
        if argument.upper() not in _PROBABILITIES:
            raise ScpiError(-224, "Illegal parameter value")
        return self.statistics[1][_PROBABILITIES.index(argument.upper())]


DIALECT = RohdeSchwarzEsr
