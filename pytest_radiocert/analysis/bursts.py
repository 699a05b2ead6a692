"""Bursts in a zero-span trace: when they are, what share of the time they take, and the power within them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidMeasurement
from .trace import Trace


@dataclass(frozen=True)
class Burst:
    """Times are on `Trace.times_s`, and good to one point. A burst that is cut lasted at least this long."""

    start_s: float
    end_s: float
    cut_at_start: bool = False
    cut_at_end: bool = False

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def cut(self) -> bool:
        return self.cut_at_start or self.cut_at_end


def resolution_s(trace: Trace) -> float:
    """The time from one point to the next."""
    if trace.sweep.span_hz or not trace.sweep.time_s:
        raise InvalidMeasurement("bursts can be read only from a zero-span trace with a known sweep time")
    return trace.sweep.time_s / (len(trace.levels) - 1)


def find_bursts(trace: Trace, threshold: float, bridge_s: float = 0.0) -> list[Burst]:
    """The stretches over a level. Gaps shorter than `bridge_s`, as within an on-off-keyed frame, do not end one.

    A burst that comes closer than `bridge_s` to an end of the sweep may go on beyond it, so it counts as cut.
    """
    step_s, times_s, points = resolution_s(trace), trace.times_s, len(trace.levels)
    edges = np.flatnonzero(np.diff(trace.levels > threshold, prepend=False, append=False))
    if not len(edges):
        return []
    firsts, afters = edges[::2], edges[1::2]
    # A gap of exactly `bridge_s` is a pause, whatever the rounding of the division.
    pause = max(1.0, bridge_s / step_s - 1e-9)
    apart = firsts[1:] - afters[:-1] >= pause
    return [
        Burst(
            float(max(times_s[first] - step_s / 2, times_s[0])),
            float(min(times_s[after - 1] + step_s / 2, times_s[-1])),
            cut_at_start=first < pause,
            cut_at_end=points - after < pause,
        )
        for first, after in zip(firsts[np.r_[True, apart]].tolist(), afters[np.r_[apart, True]].tolist(), strict=True)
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


def within_bursts(trace: Trace, bursts: Sequence[Burst], guard_s: float = 0.0) -> NDArray[np.bool_]:
    """Which points lie in a burst, and `guard_s` or more from each edge of it that the sweep saw."""
    times_s, inside = trace.times_s, np.zeros(len(trace.levels), dtype=bool)
    for burst in bursts:
        first = times_s.searchsorted(burst.start_s + (0 if burst.cut_at_start else guard_s), "left")
        inside[first : times_s.searchsorted(burst.end_s - (0 if burst.cut_at_end else guard_s), "right")] = True
    return inside


def burst_mean_db(trace: Trace, bursts: Sequence[Burst], guard_s: float = 0.0) -> float:
    """The mean power of the points within the bursts (バースト内平均), in the trace's unit.

    The bursts may be those of another trace with the same trigger, such as the carrier's.
    """
    inside = within_bursts(trace, bursts, guard_s)
    if not inside.any():
        raise InvalidMeasurement("no point of the trace lies within a burst")
    return float(10 * np.log10(trace.linear[inside].mean()))


def _from_first_start(bursts: Sequence[Burst]) -> list[Burst]:
    started = [burst for burst in bursts if not burst.cut_at_start]
    if len(started) < 2:
        raise InvalidMeasurement(
            f"the sweep shows the start of {len(started)} burst(s), and a whole period needs two: lengthen the sweep"
        )
    return started
