"""What a search for emissions is made of: the analyser that it reads, its bands, and the signal's timing."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from ..analysis.trace import Array, Sweep, Trace

#: Every analyser takes a sweep time up to this, and these numbers of points.
_LONGEST_SWEEP_S = 1000.0
_POINTS = (401, 501, 1001, 2001, 5001, 10001)
#: With one look at each point, the peak of a noise-like emission reads up to 6 dB apart from run to run.
_LEAST_LOOKS = 20
#: A sweep is slowed to no more than this for its looks. A narrow RBW would take hours.
_LONGEST_FOR_LOOKS_S = 10.0


class Sweeper(Protocol):
    """An analyser with whatever is in front of it: a path from a port, or an antenna."""

    @property
    def max_points(self) -> int: ...

    def sweep(self, sweep: Sweep) -> Trace: ...

    def floor_dbm(self, sweep: Sweep) -> float:
        """The bench's own noise with these settings, on the same scale as the traces."""


@dataclass(frozen=True)
class Corrected:
    """An analyser with decibels added over frequency: antenna gain less feeder loss gives EIRP."""

    analyzer: Sweeper
    added_db: Callable[[Array], Array]

    @property
    def max_points(self) -> int:
        return self.analyzer.max_points

    def sweep(self, sweep: Sweep) -> Trace:
        trace = self.analyzer.sweep(sweep)
        return replace(trace, levels=trace.levels + self.added_db(trace.hz))

    def floor_dbm(self, sweep: Sweep) -> float:
        return self.analyzer.floor_dbm(sweep) + float(self.added_db(np.array([sweep.center_hz]))[0])


@dataclass(frozen=True)
class Timing:
    """A signal that is on for `burst_s` in every `period_s`."""

    period_s: float
    burst_s: float


@dataclass(frozen=True)
class SearchBand:
    start_hz: float
    stop_hz: float
    rbw_hz: float
    #: The RBW in zero span, where the method gives another.
    mean_rbw_hz: float | None = None
    #: The VBW in zero span, where it is not three times the RBW.
    mean_vbw_hz: float | None = None
    #: The limit's bandwidth, where the RBW is narrower. The search adds 10 log(reference / RBW), which is the most
    #: that it can hold, and what then reads too high is integrated.
    reference_hz: float | None = None
    #: Whether the limit is on peak power, so that no mean is taken.
    peak: bool = False

    @property
    def widening_db(self) -> float:
        return 10 * math.log10((self.reference_hz or self.rbw_hz) / self.rbw_hz)


def usual_rbw_hz(at_most_hz: float) -> float:
    """The widest RBW in the 1, 3, 10 sequence, which every analyser has."""
    decade = 10.0 ** math.floor(math.log10(at_most_hz) + 1e-9)
    return min(3e6, 3 * decade if at_most_hz >= 3 * decade else decade)


def without(bands: Iterable[SearchBand], start_hz: float, stop_hz: float) -> list[SearchBand]:
    """The bands with a range cut out, such as the one around the carrier."""
    parts = []
    for band in bands:
        parts += [
            replace(band, stop_hz=min(band.stop_hz, start_hz)),
            replace(band, start_hz=max(band.start_hz, stop_hz)),
        ]
    return [part for part in parts if part.start_hz < part.stop_hz]


def within(bands: Iterable[SearchBand], start_hz: float, stop_hz: float) -> list[SearchBand]:
    """The parts of the bands inside a range."""
    return without(without(bands, -math.inf, start_hz), stop_hz, math.inf)


def cut_at(bands: list[SearchBand], edges_hz: Iterable[float]) -> list[SearchBand]:
    """The bands, with each that holds one of the frequencies cut in two there."""
    for hz in edges_hz:
        bands = without(bands, hz, hz)
    return bands


def timed(sweep: Sweep, timing: Timing | None) -> Sweep:
    """The sweep, slow enough for a burst in every point (1サンプル当たり1バースト以上).

    Where a point is wider than the RBW, an emission is in the filter for only part of it. So each RBW gets a burst,
    as far as one sweep's time allows.
    """
    if timing is None:
        return sweep
    fitting = [points for points in _POINTS if points * timing.period_s <= _LONGEST_SWEEP_S]
    points = min(sweep.points, max(fitting, default=_POINTS[0]))
    each_rbw_s = min(sweep.span_hz / sweep.rbw_hz * timing.period_s, _LONGEST_SWEEP_S)
    return replace(sweep, points=points, time_s=max(points * timing.period_s, each_rbw_s, _settled_s(sweep)))


def _settled_s(sweep: Sweep) -> float:
    """A sweep time that is set by hand must still let the filter settle."""
    return 3 * sweep.span_hz / (sweep.rbw_hz * min(sweep.rbw_hz, sweep.video_hz))


def sweep_over(
    analyzer: Sweeper, start_hz: float, stop_hz: float, timing: Timing | None, points: int = 1001, **settings: Any
) -> Trace:
    sweep = Sweep.between(start_hz, stop_hz, points=min(points, analyzer.max_points), **settings)
    return analyzer.sweep(timed(sweep, timing))


def search_trace(analyzer: Sweeper, band: SearchBand, timing: Timing | None, points: int = 1001) -> Trace:
    """The peak search of one band, raised to the most that its reference bandwidth can hold."""
    sweep = Sweep.between(band.start_hz, band.stop_hz, points=min(points, analyzer.max_points), rbw_hz=band.rbw_hz)
    looks_s = min(_LEAST_LOOKS * sweep.points / sweep.rbw_hz, _LONGEST_FOR_LOOKS_S)
    if timing is None and looks_s > _settled_s(sweep):
        sweep = replace(sweep, time_s=looks_s)
    trace = analyzer.sweep(timed(sweep, timing))
    return replace(trace, levels=trace.levels + band.widening_db)
