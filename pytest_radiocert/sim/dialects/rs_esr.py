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
        **RohdeSchwarzFsw.settings,
        "INSTrument[:SELect]": choice("application", "RECeiver", "SANalyzer"),
        "INPut:PRESelection[:STATe]": flag("preselector", False),
        "[SENSe:]DETector[:FUNCtion]": choice("detector", "APEak", "POSitive", "AVERage", "QPEak", "CAVerage"),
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
        return PEAK if state["vbw"] >= state["rbw"] else LOG_AVERAGE if state["scale"] == "LOG" else AVERAGE

    def has_cispr_filter(self) -> bool:
        return bool(self.state["filter"] == "PULS")

    def start(self) -> None:
        if self.state["counting"]:
            self.take_statistics(self.state["rbw"], self.state["time"])
        else:
            super().start()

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
