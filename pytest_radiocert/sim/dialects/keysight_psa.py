"""An Agilent PSA. It lacks the X-series' commands for each trace, and has its own for averaging and corrections."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Detector, Trigger
from ..instrument import Setting, choice, flag, lasting, numeric
from .keysight_x import DETECTORS, KeysightX

_X_SERIES_ONLY = (
    "DETector",
    "TRACe[1]:TYPE",
    "CORRection",
    "FEED",
    ":DELay",
    "RFBurst",
    "WAVeform",
    "GAIN:BAND",
    "ROSC",
)


class KeysightPsa(KeysightX):
    identity = ("Agilent Technologies", " E4440A", " A.11.21")
    settings: ClassVar[Mapping[str, Setting]] = {
        **{h: s for h, s in KeysightX.settings.items() if "EGAT" in h or not any(w in h for w in _X_SERIES_ONLY)},
        "[SENSe:]SWEep:POINts": numeric("points", 601, 101, 8192),
        "[SENSe:]DETector[:FUNCtion]": choice("detector", "NORMal", "POSitive", "SAMPle", "AVERage"),
        "TRACe[1]:MODE": choice("trace", "WRITe", "MAXHold"),
        "[SENSe:]AVERage[:STATe]": flag("averaging", False),
        "TRIGger[:SEQuence]:DELay": numeric("delay", 1e-6, -0.15, 0.5),
        "TRIGger[:SEQuence]:DELay:STATe": flag("delayed", False),
        "[SENSe:]ROSCillator:SOURce": lasting(choice("oscillator", "INTernal", "EXTernal")),
        "[SENSe:]CORRection:OFFSet[:MAGNitude]": lasting(numeric("external_gain", 0, -81.9, 81.9)),
        **{f"[SENSe:]CORRection:CSET{n}[:STATe]": lasting(flag(f"correction_{n}", False)) for n in range(1, 5)},
    }

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state = self.state
        count = int(state["count"]) if state["averaging"] else 1
        return DETECTORS[state["detector"]], count, state["trace"] == "MAXH", state["average"] == "LOG"

    def trigger(self) -> Trigger | None:
        state = self.state
        if state["trigger"] == "IMM":
            return None
        level_dbm = state["trigger_level"] if state["trigger"] == "VID" else None
        return self.trigger_on(level_dbm, state["delay"] * state["delayed"])


DIALECT = KeysightPsa
