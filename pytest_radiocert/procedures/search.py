"""What a search for emissions is made of: the analyser that it reads, its bands, and sweeps that wait for bursts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from ..analysis.timing import Timing as Timing
from ..analysis.trace import Array, Sweep, Trace
from ..errors import InvalidMeasurement
from ..instruments.abilities import Abilities
from ..limits import Limit, LimitLine
from ..messages import tr
from ..units import convert, show

#: A sweep that waits for bursts has at least so many points, as the methods ask.
FEWEST_POINTS = 401


class Sweeper(Protocol):
    """An analyser with whatever is in front of it: a path from a port, or an antenna."""

    @property
    def abilities(self) -> Abilities: ...

    def sweep(self, sweep: Sweep) -> Trace: ...

    def floor_dbm(self, sweep: Sweep) -> float:
        """The bench's own noise with these settings, on the same scale as the traces."""


@dataclass(frozen=True)
class Corrected:
    """An analyser with decibels added over frequency: antenna gain less feeder loss gives EIRP."""

    analyzer: Sweeper
    added_db: Callable[[Array], Array]

    @property
    def abilities(self) -> Abilities:
        return self.analyzer.abilities

    def sweep(self, sweep: Sweep) -> Trace:
        trace = self.analyzer.sweep(sweep)
        return replace(trace, levels=trace.levels + self.added_db(trace.hz))

    def floor_dbm(self, sweep: Sweep) -> float:
        return self.analyzer.floor_dbm(sweep) + float(self.added_db(np.array([sweep.center_hz]))[0])


@dataclass(frozen=True)
class SearchBand:
    start_hz: float
    stop_hz: float
    rbw_hz: float
    #: The RBW in zero span, where the method gives another.
    mean_rbw_hz: float | None = None
    #: The VBW in zero span with the sample detector, where it is not three times the RBW.
    mean_vbw_hz: float | None = None
    #: The limit's bandwidth, where the RBW is narrower. The readings are then summed over it.
    reference_hz: float | None = None
    #: Whether the limit is on peak power, so that no mean is taken.
    peak: bool = False
    #: Whether an emission counts with its mean while it is on, also if that is shorter than the timing's burst.
    own_burst: bool = False

    @property
    def widening_db(self) -> float:
        return 10 * math.log10((self.reference_hz or self.rbw_hz) / self.rbw_hz)


def usual_rbw_hz(at_most_hz: float) -> float:
    """The widest RBW in the 1, 3, 10 sequence, which every analyser has."""
    decade = 10.0 ** math.floor(math.log10(at_most_hz) + 1e-9)
    return min(3e6, 3 * decade if at_most_hz >= 3 * decade else decade)


def limits_dbm(limit: Limit | LimitLine, hz: Array) -> Array:
    """A limit on power at each frequency, and NaN where there is none."""
    if isinstance(limit, LimitLine):
        return np.asarray(limit.levels(hz) + convert(0, limit.unit, "dBm"))
    return np.full(len(hz), np.nan if limit.upper is None else convert(limit.upper, limit.unit, "dBm"))


def timed(sweep: Sweep, timing: Timing | None) -> Sweep:
    """The sweep, slow enough for a burst in every point (1サンプル当たり1バースト以上).

    Where a point is wider than the RBW, an emission is in the filter for only part of it. So each RBW gets a burst.
    """
    if timing is None:
        return sweep
    bursts = max(sweep.points, sweep.span_hz / sweep.rbw_hz)
    return replace(sweep, time_s=max(bursts * timing.dwell_s, settled_s(sweep)))


def settled_s(sweep: Sweep) -> float:
    """A sweep time that is set by hand must still let the filter settle."""
    return 3 * sweep.span_hz / (sweep.rbw_hz * min(sweep.rbw_hz, sweep.video_hz))


def sweep_in_parts(analyzer: Sweeper, sweep: Sweep) -> Trace:
    """A sweep of any length and any number of points. One that the analyser would refuse is taken part by part.

    No point gets less time, and no two points are further apart, than the sweep asks.
    """
    abilities, steps = analyzer.abilities, sweep.points - 1
    step_s = (sweep.time_s or 0) / steps
    for count in range(1, steps + 1):
        points = abilities.points(math.ceil(steps / count) + 1)
        if (points - 1) * count >= steps and (points - 1) * step_s <= abilities.longest_sweep_s:
            break
    else:
        raise InvalidMeasurement(
            tr(
                "each point needs {step}, which no sweep of this analyser gives; use a faster test mode",
                step=show(step_s, "s", 3),
            )
        )
    part = replace(sweep, span_hz=sweep.span_hz / count, points=points, time_s=(points - 1) * step_s or None)
    centers_hz = [sweep.start_hz + (index + 0.5) * part.span_hz for index in range(count)]
    first, *rest = (analyzer.sweep(replace(part, center_hz=hz)) for hz in centers_hz)
    if not rest:
        return first
    levels = np.concatenate([first.levels, *(trace.levels[1:] for trace in rest)])
    whole = replace(first.sweep, center_hz=sweep.center_hz, span_hz=sweep.span_hz, points=len(levels))
    return replace(first, hz=whole.axis_hz(), levels=levels, sweep=replace(whole, time_s=count * (whole.time_s or 0)))


def sweep_over(
    analyzer: Sweeper, start_hz: float, stop_hz: float, timing: Timing | None, points: int = 1001, **settings: Any
) -> Trace:
    """A trace with a burst in every point. With bursts it has only the points that its RBW needs."""
    sweep = Sweep.between(start_hz, stop_hz, points=min(points, analyzer.abilities.most_points), **settings)
    if timing:
        needed = max(FEWEST_POINTS, math.ceil(2 * sweep.span_hz / sweep.rbw_hz) + 1)
        sweep = replace(sweep, points=min(sweep.points, needed))
    return sweep_in_parts(analyzer, timed(sweep, timing))
