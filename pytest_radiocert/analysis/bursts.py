"""Bursts in a zero-span trace or in a recording's envelope: when they are, their share of the time, and their power."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidMeasurement
from ..messages import tr
from .arrays import Array, run_ends

#: The chance that noise alone rises over its ceiling somewhere in a trace.
_FALSE_ALARM = 1e-3
#: However steady the lowest level is, a burst stands this far over it.
_LEAST_RISE_DB = 3.0
#: However far down the noise is, a burst ends this far under the signal.
_MOST_FALL_DB = 30.0
_MOST_NOISE_POINTS = 200_000


@dataclass(frozen=True)
class Burst:
    """Times are on `Trace.times_s`, and good to one point. A burst that is cut lasted at least this long."""

    start_s: float
    end_s: float
    cut_at_start: bool = False
    cut_at_end: bool = False
    #: The highest point, in the trace's unit. It tells a faint blip from the device's own transmission.
    peak: float = field(default=math.nan, compare=False)

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def cut(self) -> bool:
        return self.cut_at_start or self.cut_at_end


@dataclass(frozen=True)
class Noise:
    """The lowest population of a trace's points, in the trace's unit."""

    median: float
    #: About one point in fifty is over this, and hardly one trace in a thousand has a point over the ceiling.
    crest: float
    ceiling: float

    @classmethod
    def of(cls, levels: Array) -> Self:
        """Start from the lowest hundredth of the points, and take in all that their own scatter explains.

        No detector gives noise a longer tail than the exponential one of a single sample, so that tail is assumed.
        """
        ranked = np.sort(levels[:: 1 + len(levels) // _MOST_NOISE_POINTS]).astype(np.float64)
        power = 10 ** (np.maximum(ranked - ranked[-1], -300) / 10)
        reach = math.log(len(levels) / _FALSE_ALARM)
        count = max(len(power) // 100, min(12, len(power) // 4), 1)
        while True:
            lower, middle, upper = (float(power[count * quarter // 4]) for quarter in (1, 2, 3))
            scale, least = (upper - lower) / math.log(3), middle * 10 ** (_LEAST_RISE_DB / 10)
            crest, ceiling = (max(middle + times * scale, least) for times in (3.2, reach))
            if (under := int(power.searchsorted(ceiling, "right"))) <= count:
                return cls(*(float(ranked[-1]) + 10 * math.log10(each) for each in (middle, crest, ceiling)))
            count = under

    def threshold(self, levels: Array) -> float:
        """Half way up to the signal in decibels, and never within the noise."""
        over = levels[levels > self.ceiling]
        return max(self.ceiling, self.edge(over)) if len(over) else self.ceiling

    def edge(self, signal: Array) -> float:
        """Where a burst with these levels begins and ends. A few stronger points of another sender do not move it."""
        top = float(np.partition(signal, rank := len(signal) * 9 // 10)[rank])
        return max(self.crest, (self.median + top) / 2, top - _MOST_FALL_DB)


def over_noise(levels: Array, noise: Noise, edge: float | None = None) -> NDArray[np.bool_]:
    """Which points are a signal's: each stretch over the edge level that somewhere rises over the noise's ceiling.

    So a weak burst is not broken where it dips, and a point of noise starts none.
    """
    sure = levels > noise.ceiling
    if not sure.any():
        return sure
    on = levels > (noise.edge(levels[sure]) if edge is None else edge)
    firsts, afters = run_ends(on)
    on[on] = np.repeat(np.logical_or.reduceat(sure & on, firsts), afters - firsts)
    return on


def joined(
    on: NDArray[np.bool_], levels: Array, first_s: float, step_s: float, bridge_s: float, ends_s: tuple[float, float]
) -> list[Burst]:
    """Bursts from the points that are on. The first point is at `first_s`, and nothing was seen outside `ends_s`."""
    firsts, afters = run_ends(on)
    if not len(firsts):
        return []
    # A gap of exactly `bridge_s` is a pause, whatever the rounding of the division.
    pause = max(1.0, bridge_s / step_s - 1e-9)
    apart = firsts[1:] - afters[:-1] >= pause
    firsts, afters = firsts[np.r_[True, apart]], afters[np.r_[apart, True]]
    peaks = np.maximum.reduceat(levels, firsts)
    return [
        Burst(
            max(first_s + (first - 0.5) * step_s, ends_s[0]),
            min(first_s + (after - 0.5) * step_s, ends_s[1]),
            cut_at_start=first < pause,
            cut_at_end=len(on) - after < pause,
            peak=peak,
        )
        for first, after, peak in zip(firsts.tolist(), afters.tolist(), peaks.tolist(), strict=True)
    ]


def pauses_s(bursts: Sequence[Burst]) -> list[float]:
    """The time from the end of each burst to the start of the next."""
    return [after.start_s - before.end_s for before, after in pairwise(bursts)]


def period_s(bursts: Sequence[Burst]) -> float:
    """The mean time from the start of one burst to the start of the next."""
    cycles = _from_first_start(bursts)
    return (cycles[-1].start_s - cycles[0].start_s) / (len(cycles) - 1)


def duty_ratio(bursts: Sequence[Burst]) -> float:
    """Burst time over period (バースト時間率), taken over whole periods so that the sweep's ends do not bias it.

    It is 1 for a signal that is on from end to end of the sweep.
    """
    if len(bursts) == 1 and bursts[0].cut_at_start and bursts[0].cut_at_end:
        return 1.0
    cycles = _from_first_start(bursts)
    return sum(burst.length_s for burst in cycles[:-1]) / (cycles[-1].start_s - cycles[0].start_s)


def _from_first_start(bursts: Sequence[Burst]) -> list[Burst]:
    started = [burst for burst in bursts if not burst.cut_at_start]
    if len(started) < 2:
        raise InvalidMeasurement(
            tr(
                "the sweep shows the start of {count} burst(s), and a whole period needs two: lengthen the sweep",
                count=len(started),
            )
        )
    return started


@dataclass(frozen=True)
class Timing:
    """A signal that is on for `burst_s` in every `period_s`.

    One that is keyed on and off without a pause has a burst no shorter than its period, which is then its keying's.
    """

    period_s: float
    #: The shortest burst, if they differ.
    burst_s: float
    #: How much longer than `period_s` a period can be.
    jitter_s: float = 0.0
    #: The share of a burst for which the signal is on. Keying and gaps between frames make it less than 1.
    fill: float = 1.0
    #: The shortest time for which it is on within a burst, if it is keyed.
    keying_s: float | None = None

    @property
    def dwell_s(self) -> float:
        """Any stretch of time as long as this holds every part of a burst."""
        return self.period_s + self.jitter_s

    @property
    def pauses(self) -> bool:
        return self.burst_s < self.period_s

    @property
    def duty(self) -> float:
        """The share of all time for which the signal is on."""
        return self.fill * min(1.0, self.burst_s / self.period_s)
