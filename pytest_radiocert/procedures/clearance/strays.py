"""Emissions that keep a time of their own, which a sweep that waits only for the carrier's bursts can miss.

When a band is cleared, it is watched with quick sweeps under max hold, in the RBWs that its bounds rest on. A stray is
what these show over a bound. It is timed, and its surroundings are cleared again with a dwell that is long enough.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.bursts import Timing
from ...analysis.timing import MEAN_S, longest_gap_s
from ...analysis.trace import Array, Sweep, Trace
from ...bench.sweeper import FEWEST_POINTS
from ...instruments.abilities import Abilities
from . import bounds
from .cover import Cover
from .following import LOST_RBWS
from .gathering import MATTERS_DB
from .mean_power import CREST_DB

#: The sweeps of each watch add up to the first time, and a stray is timed for the second.
WATCH_S, _TIMING_S = 4.0, 20.0
#: A held sweep takes this long, so that it comes back before most emissions have ended.
_SWEEP_S = 0.05
#: A filter shows a line that is up to the first figure away, in RBWs, and even a carrier no longer at the second.
_SKIRT_RBWS, _CLEAR_RBWS = 3, 10
#: In a search, no frequency is further than so many RBWs from where the filter was when a burst came.
_BETWEEN_BURSTS_RBWS = 0.75
#: A stray is on while it is within this of its highest reading.
_ON_DB = 3.0
#: A line stands this far over what lies beside it, and an emission that misses a burst falls as far.
_DISTINCT_DB = 10.0
#: With fewer independent samples in a burst, noise may fall that far by chance.
_FEWEST_LOOKS = 30
#: A few gaps do not show the longest that there can be, so the dwell is longer by this factor.
_GAP_FACTOR = 1.25
#: A line that has drifted since it was measured still reads the same, within this.
_SAME_DB = 1.5


@dataclass(frozen=True)
class Stray:
    start_hz: float
    stop_hz: float
    #: Its highest point, and the trace that showed it.
    hz: float
    dbm: float
    trace: Trace

    def in_zero_span(self, abilities: Abilities, time_s: float = _TIMING_S) -> Sweep:
        """The sweep that times it. The filter is wide enough for a line anywhere in the point that showed it."""
        rbw_hz = abilities.rbw_hz(max(self.trace.sweep.rbw_hz, 3 * self.trace.sweep.step_hz))
        return Sweep(center_hz=self.hz, span_hz=0, rbw_hz=rbw_hz, points=abilities.points(10001), time_s=time_s)


def scatter_db(sweep: Sweep, timing: Timing | None) -> float:
    """How much higher than in this sweep noise may peak while it is watched, which makes no stray."""
    looks = (sweep.time_s or 0) * sweep.averages * sweep.rbw_hz**2 / sweep.span_hz * (timing.duty if timing else 1)
    lowest = max(0.3, math.log(max(looks, 1.0)) - 1.5)
    return CREST_DB - 10 * math.log10(lowest)


@dataclass(frozen=True)
class Watch:
    """A held sweep, over cells whose latest peak sweep had the RBW `searched_hz`."""

    sweep: Sweep
    searched_hz: float

    def strays(self, held: Trace, cover: Cover) -> Iterator[Stray]:
        """What the held trace shows near the limit, and over all that the search found there."""
        band, step_hz, rbw_hz = cover.band, held.sweep.step_hz, self.sweep.rbw_hz
        levels = bounds.over_reference(held.levels, step_hz, rbw_hz, band.reference_hz)
        limits_dbm = cover.limit_at(held.hz)
        if not (over := levels > limits_dbm - MATTERS_DB).any():
            return
        # A wider filter takes in more noise.
        reference_hz = band.reference_hz or 0
        wider_db = 10 * math.log10(max(rbw_hz, reference_hz) / max(self.searched_hz, reference_hz))
        over &= levels > self._highest("usual", held, cover) + wider_db
        # A line does not scatter as noise does. One that is over the limit only now was met off its top before.
        apart = math.ceil(_SKIRT_RBWS * rbw_hz / step_hz)
        sides = np.pad(held.levels, apart, constant_values=-np.inf)
        is_line = held.levels > np.maximum(sides[: -2 * apart], sides[2 * apart :]) + _DISTINCT_DB
        over |= is_line & (levels > limits_dbm) & (self._highest("peak", held, cover) < limits_dbm)
        # At either end, the filter may be further up the skirt of a signal than it ever was in the search.
        over &= np.abs(held.hz - held.sweep.center_hz) < held.sweep.span_hz / 2 - max(step_hz, rbw_hz / 4)
        for first, after in cover.runs(over):
            top = first + int(np.argmax(held.levels[first:after]))
            hz, level_dbm, drift_hz = float(held.hz[top]), float(levels[top]), LOST_RBWS * band.rbw_hz
            if abs(cover["peak"][cover.between(hz - drift_hz, hz + drift_hz)].max() - level_dbm) > _SAME_DB:
                yield Stray(float(held.hz[first] - step_hz), float(held.hz[after - 1] + step_hz), hz, level_dbm, held)

    def _highest(self, name: str, held: Trace, cover: Cover) -> Array:
        """For each point, the highest value of that name among the cells that it reaches."""
        rbw_hz = self.sweep.rbw_hz
        reach_hz = held.sweep.step_hz + rbw_hz * (_SKIRT_RBWS if rbw_hz > self.searched_hz else _BETWEEN_BURSTS_RBWS)
        firsts, lasts = (
            np.clip(cover.edges.searchsorted(held.hz + side * reach_hz) - 1, 0, len(cover.cells) - 1)
            for side in (-1, 1)
        )
        # Cells that were searched with another RBW have a watch of their own.
        values = np.where(cover["peak_rbw"] == self.searched_hz, cover[name], np.inf)
        return np.asarray(np.maximum.reduceat(np.r_[values, np.inf], np.c_[firsts, lasts + 1].ravel())[::2])


def watches(cover: Cover, abilities: Abilities) -> Iterator[Watch]:
    """Those of a band. Ranges with the same RBW share one, as long as its sweep stays quick."""
    limited = ~np.isnan(cover["limit"])
    for rbw_hz in np.unique(cover["peak_rbw"][limited]).tolist():
        sweeps: list[Sweep] = []
        for start_hz, stop_hz in cover.ranges(limited & (cover["peak_rbw"] == rbw_hz)):
            joined = Sweep.between(sweeps[-1].start_hz, stop_hz, rbw_hz=rbw_hz) if sweeps else None
            if joined and joined.settled_s <= _SWEEP_S:
                sweeps[-1] = joined
            elif stop_hz - start_hz >= rbw_hz / 4:
                sweeps.append(Sweep.between(start_hz, stop_hz, rbw_hz=rbw_hz))
        for sweep in sweeps:
            quick = _quick(sweep, abilities)
            time_s = max(quick.settled_s, _SWEEP_S)
            points = abilities.points(int(np.clip(4 * quick.span_hz / quick.rbw_hz + 1, FEWEST_POINTS, 5001)))
            if (count := math.ceil(WATCH_S / time_s)) > 1:
                yield Watch(replace(quick, points=points, time_s=time_s, averages=count, max_hold=True), rbw_hz)


def _quick(sweep: Sweep, abilities: Abilities) -> Sweep:
    """The sweep with an RBW that is wide enough to make it quick. It then keeps clear of what lies beyond its ends."""
    quick = sweep
    for rbw_hz in (one for one in abilities.rbws_hz if one > sweep.rbw_hz):
        span_hz = sweep.span_hz - 2 * _CLEAR_RBWS * rbw_hz
        if quick.settled_s <= _SWEEP_S or span_hz < sweep.span_hz / 2:
            break
        quick = replace(sweep, rbw_hz=rbw_hz, span_hz=span_hz)
    return quick


def measured_in_bursts(cover: Cover, timing: Timing | None) -> Iterator[Stray]:
    """What peaks over the limit, and was judged by its mean. That mean holds only if it comes with every burst."""
    for first, after in cover.runs(cover.resting_on("mean") & (cover.excess("peak") > 0)):
        top = first + int(np.argmax(cover["peak"][first:after]))
        if timing and timing.burst_s * cover["peak_rbw"][top] >= _FEWEST_LOOKS:
            start_hz, stop_hz = cover.edges[[first, after]].tolist()
            yield Stray(start_hz, stop_hz, float(cover["hz"][top]), float(cover["peak"][top]), cover.swept(top))


def misses_bursts(trace: Trace, timing: Timing) -> bool:
    return _longest_gap_s(trace, _DISTINCT_DB) > timing.dwell_s + 4 * trace.resolution_s


def _longest_gap_s(trace: Trace, under_db: float) -> float:
    """The peak detector shortens each gap by up to two points."""
    return longest_gap_s(trace, trace.bursts(trace.peak()[1] - under_db)) + 2 * trace.resolution_s


def slower(timing: Timing | None, traces: Sequence[Trace]) -> Timing:
    """The carrier's timing, with a period that waits for each of the strays in these zero-span traces.

    The mean is still that over the carrier's burst, or beside a steady carrier over a tenth of a second.
    """
    timing = timing or Timing(0.0, MEAN_S)
    gap_s = max(_longest_gap_s(trace, _ON_DB) for trace in traces)
    return replace(timing, period_s=max(timing.dwell_s, _GAP_FACTOR * gap_s + timing.burst_s), jitter_s=0.0)
