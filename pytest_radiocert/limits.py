"""Limits as data, and the margin of a value against one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np

from .analysis.trace import Array, Trace
from .errors import InvalidMeasurement
from .messages import tr
from .units import convert, show

#: Where a limit's figure comes from: the law itself, a secondary source, an unconfirmed one, or the user.
Status = Literal["law", "secondary", "unconfirmed", "declared"]
_STATUS_WORDS = {"secondary": tr("secondary"), "unconfirmed": tr("unconfirmed"), "declared": tr("declared")}


@dataclass(frozen=True, kw_only=True)
class Limit:
    """Bounds on one value. `key` is its name under [limits].

    A bound is included (以下, 以上) unless it is marked open (未満, を超え). A limit with no bound is one that the
    user must declare. `nominal` is what a tolerance in percent refers to.
    """

    key: str
    unit: str
    clause: str
    status: Status
    lower: float | None = None
    upper: float | None = None
    lower_open: bool = False
    upper_open: bool = False
    nominal: float | None = None
    reference_bandwidth_hz: float | None = None

    @property
    def known(self) -> bool:
        """Whether it has a bound at all."""
        return self.lower is not None or self.upper is not None

    @property
    def margin_unit(self) -> str:
        return "dB" if self.unit == "W" or self.unit.startswith("dB") else self.unit

    def admits(self, value: float) -> bool:
        """Whether a value is within it. A limit that is not known admits nothing."""
        above = self.lower is None or value > self.lower or (value == self.lower and not self.lower_open)
        below = self.upper is None or value < self.upper or (value == self.upper and not self.upper_open)
        return self.known and math.isfinite(value) and above and below

    def margin(self, value: float) -> float:
        """The distance to the nearer bound, in `margin_unit`. It is negative outside the limit."""
        gaps = [(value, self.lower), (self.upper, value)]
        if self.unit == "W":
            return min((10 * math.log10(a / b) for a, b in gaps if a and b), default=math.inf)
        return min(a - b for a, b in gaps if a is not None and b is not None)

    def breach(self, value: float) -> str:
        """Why a value fails: "5.742 MHz is over 5.7 MHz by 42 kHz (設備規則 別表第二号)"."""
        over = self.upper is not None and value >= self.upper
        bound = self.upper if over else self.lower
        assert bound is not None
        source = self.clause
        if self.status != "law":
            source = tr("{clause}; {status}", clause=source, status=_STATUS_WORDS.get(self.status, self.status))
        if value == bound:
            exact = show(bound, self.unit, 7)
            if over:
                return tr("{value} is not under {value} ({source})", value=exact, source=source)
            return tr("{value} is not over {value} ({source})", value=exact, source=source)
        digits = next((n for n in range(4, 15) if f"{value:.{n}g}" != f"{bound:.{n}g}"), 15)
        figures = {
            "value": show(value, self.unit, digits),
            "bound": show(bound, self.unit, max(digits, 7)),
            "gap": show(-self.margin(value), self.margin_unit, 3),
        }
        if over:
            return tr("{value} is over {bound} by {gap} ({source})", source=source, **figures)
        return tr("{value} is under {bound} by {gap} ({source})", source=source, **figures)

    def dbm_at(self, hz: float) -> float | None:
        """The upper bound of a limit on power in dBm, which is the same at every frequency."""
        return None if self.upper is None else convert(self.upper, self.unit, "dBm")


@dataclass(frozen=True)
class Segment:
    """One straight piece of a limit line. It is flat unless `stop_level` is given.

    `edges` says which ends belong to it: "(]" is を超え…以下. `clause` and `status` default to the line's.
    """

    start_hz: float
    stop_hz: float
    level: float
    stop_level: float | None = None
    edges: Literal["[]", "[)", "(]", "()"] = "[]"
    log: bool = False
    reference_bandwidth_hz: float | None = None
    clause: str | None = None
    status: Status | None = None

    def covers(self, hz: Any) -> Any:
        """For one frequency, or for each of an array."""
        above = hz >= self.start_hz if self.edges[0] == "[" else hz > self.start_hz
        return above & (hz <= self.stop_hz if self.edges[1] == "]" else hz < self.stop_hz)

    def levels(self, hz: Any) -> Any:
        """At one frequency, or at each of an array."""
        if self.stop_level in (None, self.level):
            return self.level + 0 * hz
        if self.log:
            share = np.log(hz / self.start_hz) / np.log(self.stop_hz / self.start_hz)
        else:
            share = (hz - self.start_hz) / (self.stop_hz - self.start_hz)
        # In this form, each end has exactly its own level.
        return self.level * (1 - share) + self.stop_level * share

    @staticmethod
    def joining(points: Sequence[tuple[float, float]], log: bool = False) -> tuple["Segment", ...]:
        """Segments that join (frequency, level) points. Two points at one frequency make a step."""
        return tuple(Segment(a[0], b[0], a[1], b[1], log=log) for a, b in pairwise(points) if b[0] > a[0])


@dataclass(frozen=True, kw_only=True)
class LimitLine:
    """An upper limit that depends on frequency, in a decibel unit. Where segments overlap, the lower one holds.

    For a mask, the segments' frequencies are offsets to either side of the carrier given to `around`.
    A line with no segment is one that the user must declare. `detector` is what the limit is stated for.
    A mask in "dB" is relative to the power within `reference_width_hz` around the carrier.
    """

    key: str
    unit: str
    clause: str
    status: Status
    segments: tuple[Segment, ...] = ()
    detector: Literal["mean", "peak", "quasi-peak", "average", "log-average"] = "mean"
    is_mask: bool = False
    reference_width_hz: float | None = None
    carrier_hz: float | None = None
    #: The segments that a user's own have replaced. Their reference bandwidths still hold.
    replaced: tuple[Segment, ...] = ()

    def around(self, carrier_hz: float) -> Self:
        """The mask, placed around a carrier."""
        return replace(self, carrier_hz=carrier_hz)

    def _own_axis(self, hz: Any) -> Any:
        # Rounded to a millihertz, so that a point on a breakpoint stays on it.
        return hz if self.carrier_hz is None else np.rint(abs(hz - self.carrier_hz) * 1e3) / 1e3

    def levels(self, hz: Array) -> Array:
        """The limit at each frequency, and NaN where there is none."""
        x, levels = self._own_axis(hz), np.full(len(hz), np.nan)
        low, high = (x.min(), x.max()) if len(x) else (0, 0)
        for segment in self.segments:
            if not (segment.stop_hz < low or segment.start_hz > high):
                inside = segment.covers(x)
                levels[inside] = np.fmin(levels[inside], segment.levels(x[inside]))
        return levels

    def at(self, hz: float, unit: str | None = None) -> Limit:
        """The limit at one frequency, in the line's unit or a convertible one. It has no bound where there is none."""
        x, unit = float(self._own_axis(hz)), unit or self.unit
        here = [(float(segment.levels(x)), segment) for segment in self.segments if segment.covers(x)]
        if not here:
            return Limit(key=self.key, unit=unit, clause=self.clause, status=self.status)
        level, segment = min(here, key=lambda pair: pair[0])
        return Limit(
            key=self.key,
            unit=unit,
            upper=level if unit == self.unit else float(f"{convert(level, self.unit, unit):.13g}"),
            clause=segment.clause or self.clause,
            status=segment.status or self.status,
            reference_bandwidth_hz=next((s for s in self.replaced if s.covers(x)), segment).reference_bandwidth_hz,
        )

    def worst(self, trace: Trace, reference_db: float = 0.0) -> tuple[float, float]:
        """Frequency and level (less `reference_db`) of the point with the least margin."""
        excess = trace.levels - reference_db - self.levels(trace.hz)
        if np.isnan(excess).all():
            raise InvalidMeasurement(tr("no point of the trace lies under the limit line {key}", key=self.key))
        index = int(np.nanargmax(excess))
        return float(trace.hz[index]), float(trace.levels[index] - reference_db)

    def in_dbm(self, carrier_dbm: float) -> Self:
        """A line that is relative to the carrier, as levels."""
        segments = tuple(
            replace(
                s, level=s.level + carrier_dbm, stop_level=None if s.stop_level is None else s.stop_level + carrier_dbm
            )
            for s in self.segments
        )
        return replace(self, unit="dBm", segments=segments)

    def dbm_at(self, hz: float) -> float | None:
        """A limit on power at one frequency in dBm, or None where there is none."""
        return self.at(hz).dbm_at(hz)

    @property
    def range_hz(self) -> tuple[float, float]:
        """From the line's first frequency to its last. It must have a segment."""
        return min(segment.start_hz for segment in self.segments), max(segment.stop_hz for segment in self.segments)
