"""A trace as a file holds it. What the file does not say is None, and is never guessed."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Self

import numpy as np

from ..analysis.trace import Array, Sweep, Trace
from ..errors import InputError
from ..messages import tr
from ..units import DBUV_AT_0_DBM, plain
from .spellings import respelled

SavedDetector = Literal["peak", "quasi-peak", "rms", "average", "log-average", "sample", "negative-peak"]
Mode = Literal["clear", "max-hold", "min-hold", "average", "blank"]


#: What 0 dBm reads in each unit that an analyser's 50 Ω input can be read in.
_AT_0_DBM = {
    "dBm": 0.0,
    "dBW": -30.0,
    "dBpW": 90.0,
    "dBµV": DBUV_AT_0_DBM,
    "dBmV": DBUV_AT_0_DBM - 60,
    "dBV": DBUV_AT_0_DBM - 120,
}
#: The units that differ by a number alone, and what one level reads in each.
_SCALES = (
    _AT_0_DBM,
    {"dBµV/m": 0.0, "dBmV/m": -60.0, "dBV/m": -120.0},
    {"dBµA": 0.0, "dBmA": -60.0},
    {"dBµA/m": 0.0, "dBmA/m": -60.0, "dBA/m": -120.0},
)
#: A linear unit: the decibel unit that it is held in, its decibels a decade, and its level at a value of 1.
_LINEAR = {
    "W": ("dBm", 10, 30),
    "mW": ("dBm", 10, 0),
    "V": ("dBµV", 20, 120),
    "mV": ("dBµV", 20, 60),
    "µV": ("dBµV", 20, 0),
    "V/m": ("dBµV/m", 20, 120),
    "mV/m": ("dBµV/m", 20, 60),
    "µV/m": ("dBµV/m", 20, 0),
    "µW": ("dBm", 10, -30),
    "nW": ("dBm", 10, -60),
    "A/m": ("dBµA/m", 20, 120),
}
LEVEL_UNITS = (*(unit for scale in _SCALES for unit in scale), "dBpT", "dBm/Hz", "dBFS", "dB", *_LINEAR)
_SPELLINGS = {unit.lower().replace("µ", "u"): unit for unit in LEVEL_UNITS}

# The first that matches holds.
_DETECTORS: dict[SavedDetector, str] = {
    "quasi-peak": r"quasi|q-?peak|(?<![a-z])q\.?p[kd]?(?![a-z])|cisprqp|準尖頭|準せん頭|準ピーク",
    "negative-peak": r"(?<![a-z])neg|min(us|imum)? ?peak|(?<![a-z])-(peak|pk)|^minimum",
    "rms": r"(?<![a-z])rms(?! ?-?av)|実効値",
    "average": r"aver|avg|(?<![a-z])c?ave?(?![a-z])|cisprav|平均|アベレージ",
    "sample": r"samp|サンプル",
    # The normal (rosenfell) detector shows the peak of every point, though perhaps one point late.
    "peak": r"peak|(?<![a-z])pk(?![a-z])|cisprpk|^pos(itive)?$|^pos\w* ?p[ek]|^normal$|尖頭|せん頭|ピーク",
}
_MODES: dict[Mode, str] = {
    "blank": r"blank|^off$",
    "max-hold": r"max\.? ?h",
    "min-hold": r"min\.? ?h",
    "average": r"aver|avg",
    "clear": r"clear|clr|writ|^normal$",
}


def level_unit(written: str) -> str | None:
    """The usual spelling of a unit that a spectrum can have, or None."""
    text = re.sub(r"[()]", "", respelled(written))
    return None if text in ("MW", "MV", "MV/m") else _SPELLINGS.get(text.lower())


def detector_named(text: str) -> SavedDetector | None:
    return next((name for name, words in _DETECTORS.items() if re.search(words, text, re.IGNORECASE)), None)


def mode_named(text: str) -> Mode | None:
    return next((name for name, words in _MODES.items() if re.search(words, text, re.IGNORECASE)), None)


def offset_db(unit: str, to: str) -> float | None:
    """What to add to a level in one unit to have it in another, at 50 Ω. None if no number does that."""
    if unit == to:
        return 0.0
    return next((scale[to] - scale[unit] for scale in _SCALES if {unit, to} <= scale.keys()), None)


def in_decibels(values: Array, unit: str | None) -> tuple[Array, str | None]:
    if unit not in _LINEAR:
        return values, unit
    held, per_decade, at_one = _LINEAR[unit or ""]
    return np.maximum(per_decade * np.log10(np.maximum(values, 1e-300)) + at_one, -299.0), held


def evenly_spaced(x: Array, rounding: float = 0.0) -> bool:
    line = np.linspace(x[0], x[-1], len(x))
    slack = max(0.3 * (line[1] - line[0]), rounding)
    return bool(np.abs(x - line).max() <= slack and np.abs(np.diff(x - line)).max() <= slack)


@dataclass(frozen=True, eq=False, kw_only=True)
class SavedTrace:
    """`levels` are in decibels, in `unit`. In zero span every point has one frequency, which is NaN if unknown."""

    name: str
    hz: Array
    levels: Array
    unit: str | None = None
    #: The unit of the file's own numbers, which may be W or V.
    written_unit: str | None = None
    zero_span: bool = False
    #: The time from the first point to the last.
    time_s: float | None = None
    rbw_hz: float | None = None
    #: Start, stop and RBW of each range of a scan whose RBW varies. `rbw_hz` is then None.
    ranges: tuple[tuple[float, float, float], ...] = ()
    vbw_hz: float | None = None
    detector: SavedDetector | None = None
    mode: Mode | None = None
    averages: int | None = None
    attenuation_db: float | None = None
    #: The corrections that the analyser has already put into the levels, in words.
    corrections: tuple[str, ...] = ()
    #: A reading before its correction, or the ambient noise. It is judged only if it is asked for by name.
    secondary: bool = False
    #: Whether its table lists frequencies at which this trace has no value.
    incomplete: bool = False
    notes: tuple[str, ...] = ()

    def as_written(self, level: float) -> float:
        if self.written_unit not in _LINEAR:
            return level
        _, per_decade, at_one = _LINEAR[self.written_unit or ""]
        return float(10 ** ((level - at_one) / per_decade))

    def rbws_hz(self) -> Array:
        """The RBW at each point, and NaN where it is not known."""
        rbws_hz = np.full(len(self.hz), self.rbw_hz or np.nan)
        for start_hz, stop_hz, rbw_hz in reversed(self.ranges):
            rbws_hz[(self.hz >= start_hz) & (self.hz <= stop_hz)] = rbw_hz
        return rbws_hz

    @property
    def even(self) -> bool:
        """Whether the points are evenly spaced, but for the rounding of their frequencies."""
        # A receiver's scan ends on its stop frequency, with whatever is left of a step.
        short_end = len(self.hz) > 100 and self.hz[-1] - self.hz[-2] < self.hz[-2] - self.hz[-3]
        return self.zero_span or len(self.hz) < 2 or evenly_spaced(self.hz[:-1] if short_end else self.hz, rounding=1.0)

    def holes(self) -> list[tuple[float, float]]:
        """The frequencies beside each place where an axis of even steps, or of ranges of them, lacks points."""
        steps = np.diff(self.hz)
        if self.even or len(steps) < 4:
            return []
        one_step = np.abs(steps - np.median(steps)) <= 0.1 * steps
        if max(np.mean(one_step), np.mean(np.abs(np.diff(steps)) <= 1)) < 0.7:
            return []
        beside = np.maximum(np.r_[steps[1], steps[:-1]], np.r_[steps[1:], steps[-2]])
        return [(float(self.hz[i]), float(self.hz[i + 1])) for i in np.flatnonzero(steps > 1.5 * beside)]

    def corrected(self, added_db: Array | float, unit: str | None) -> Self:
        return replace(self, levels=self.levels + added_db, unit=unit, written_unit=unit)

    def trace(self) -> Trace:
        """For the arithmetic of `analysis`. An unknown RBW is NaN there, so that it spoils what depends on it."""
        hz = np.nan_to_num(self.hz)
        sweep = Sweep.between(
            float(hz[0]), float(hz[-1]), rbw_hz=self.rbw_hz or math.nan, points=len(hz), time_s=self.time_s
        )
        return Trace(hz, self.levels, sweep, self.unit or "unknown unit")


@dataclass(frozen=True)
class Export:
    """The traces in use, in the file's order, but with secondary ones and minima last."""

    path: Path
    format: str
    traces: tuple[SavedTrace, ...]
    #: Whether the first trace is the main one, as on an instrument. The columns of a table have no such order.
    ranked: bool = True

    def listed(self) -> str:
        return ", ".join(f"{number} ({trace.name})" for number, trace in enumerate(self.traces, 1))

    def pick(self, choice: str | None) -> SavedTrace:
        """A trace by its name, or by its place among those in use. Without a choice it is the first."""
        if choice is None:
            return self.traces[0]
        named = {str(number): trace for number, trace in enumerate(self.traces, 1)}
        named |= {trace.name.casefold().replace(" ", ""): trace for trace in reversed(self.traces)}
        if (found := named.get(plain(choice).casefold().replace(" ", ""))) is None:
            raise InputError(
                tr(
                    '{path}: there is no trace "{choice}" in use; there are: {traces}',
                    path=self.path,
                    choice=choice,
                    traces=self.listed(),
                )
            )
        return found
