"""The search for emissions that the methods share.

A peak sweep finds them. One that reads over the threshold is located in ever narrower spans, and its mean power is
measured in zero span.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.spectrum import find_peaks, mean_level_db
from ..analysis.trace import SAMPLE, Sweep, Trace
from ..bench.ports import PortAnalyzer
from ..units import dbm, watts

#: So many emissions of one band are measured in zero span. The rest keep their peak reading.
_MOST_MEASURED = 25
#: A peak this far over a trace's median is a signal, not noise.
_DISTINCT_DB = 10.0
#: An emission that reads this much lower on a second look comes and goes.
_VANISHED_DB = 10.0


@dataclass(frozen=True)
class SearchBand:
    start_hz: float
    stop_hz: float
    rbw_hz: float
    #: The RBW in zero span, where the method gives another.
    mean_rbw_hz: float | None = None


@dataclass(frozen=True)
class Emission:
    hz: float
    dbm: float
    #: The sweep that gave the level.
    trace: Trace
    #: How near another reading must be to be the same emission.
    resolution_hz: float
    #: Why a level over the limit would not prove a failure.
    doubt: str | None = None
    #: Whether it stands for lower ones that were left out, so that a total would be too low.
    for_the_rest: bool = False

    @property
    def watts(self) -> float:
        return watts(self.dbm)

    @property
    def note(self) -> str:
        return "peak in the search" if self.trace.sweep.span_hz else "mean power in zero span"


@dataclass(frozen=True)
class Survey:
    """One port's search traces, and its emissions, highest first. The highest of each band is always among them."""

    traces: tuple[Trace, ...]
    emissions: tuple[Emission, ...]

    def watts_at(self, emission: Emission) -> float:
        """This port's power at the frequency of an emission that was found on any port."""
        same = [e for e in self.emissions if abs(e.hz - emission.hz) <= max(e.resolution_hz, emission.resolution_hz)]
        if same:
            return min(same, key=lambda e: abs(e.hz - emission.hz)).watts
        near = (t.within(emission.hz - t.sweep.step_hz, emission.hz + t.sweep.step_hz) for t in self.traces)
        return watts(max(trace.peak()[1] for trace in near if len(trace.hz)))


def without(bands: Iterable[SearchBand], start_hz: float, stop_hz: float) -> list[SearchBand]:
    """The bands with a range cut out, such as the one around the carrier."""
    parts = []
    for band in bands:
        parts += [
            replace(band, stop_hz=min(band.stop_hz, start_hz)),
            replace(band, start_hz=max(band.start_hz, stop_hz)),
        ]
    return [part for part in parts if part.start_hz < part.stop_hz]


def survey(
    analyzer: PortAnalyzer,
    bands: Iterable[SearchBand],
    threshold_dbm: Callable[[float], float],
    points: int = 5001,
    every_signal: bool = False,
) -> Survey:
    """Search the bands. `threshold_dbm` gives, for a frequency, the peak reading over which the mean is measured.

    With `every_signal`, those under the threshold are listed too, as a total needs them.
    """
    traces, emissions = [], []
    for band in bands:
        sweep = Sweep.between(band.start_hz, band.stop_hz, rbw_hz=band.rbw_hz, points=min(points, analyzer.max_points))
        traces.append(trace := analyzer.sweep(sweep))
        emissions += _emissions(analyzer, band, trace, threshold_dbm, every_signal)
    return Survey(tuple(traces), tuple(sorted(emissions, key=lambda emission: -emission.dbm)))


def _emissions(
    analyzer: PortAnalyzer, band: SearchBand, trace: Trace, threshold_dbm: Callable[[float], float], every_signal: bool
) -> list[Emission]:
    resolution_hz = 1.5 * max(trace.sweep.step_hz, band.rbw_hz)
    distinct_dbm = float(np.median(trace.levels)) + _DISTINCT_DB
    lowest_dbm = min(threshold_dbm(band.start_hz), threshold_dbm(band.stop_hz), threshold_dbm(trace.sweep.center_hz))
    peaks = find_peaks(trace, min(lowest_dbm, distinct_dbm) if every_signal else lowest_dbm, resolution_hz)
    found: list[Emission] = []
    measured = 0
    # Where there is more than is measured, the highest of the rest stands for them.
    for hz, level_dbm in peaks or [trace.peak()]:
        peak = Emission(hz, level_dbm, trace, resolution_hz)
        if level_dbm <= threshold_dbm(hz):
            found.append(peak)
        elif measured < _MOST_MEASURED:
            measured += 1
            found.append(measure_mean(analyzer, band, peak))
        else:
            doubt = f"over {_MOST_MEASURED} peaks in one band call for a closer look; the noise may be too high"
            found.append(replace(peak, doubt=doubt, for_the_rest=True))
            break
    return found


def measure_mean(analyzer: PortAnalyzer, band: SearchBand, peak: Emission) -> Emission:
    """Narrow the span by tens to about ten times the RBW, then take the mean power in zero span."""
    hz, reach_hz, level_dbm = peak.hz, peak.resolution_hz, peak.dbm
    for span_hz in (span for span in (100e6, 10e6, 1e6, 100e3, 10e3) if span >= 10 * band.rbw_hz):
        # Inside the band, and near the last reading: a stronger neighbour must not take this emission's place.
        start_hz, stop_hz = max(hz - span_hz / 2, band.start_hz), min(hz + span_hz / 2, band.stop_hz)
        trace = analyzer.sweep(
            Sweep.between(start_hz, stop_hz, rbw_hz=band.rbw_hz, points=min(1001, analyzer.max_points))
        )
        reach_hz = max(reach_hz * 2 / 3, trace.sweep.step_hz)
        hz, level_dbm = trace.within(hz - reach_hz, hz + reach_hz).peak()
        reach_hz = 1.5 * max(trace.sweep.step_hz, band.rbw_hz / 2)
    rbw_hz = band.mean_rbw_hz or band.rbw_hz
    trace = analyzer.sweep(
        Sweep(center_hz=hz, span_hz=0, rbw_hz=rbw_hz, detector=SAMPLE, points=min(1001, analyzer.max_points))
    )
    if min(level_dbm, trace.peak()[1]) < peak.dbm - _VANISHED_DB:
        return replace(peak, doubt="it was gone on a second look, so its mean power could not be measured")
    return Emission(hz, mean_level_db(trace), trace, band.rbw_hz)


def summed(surveys: Sequence[Survey]) -> list[Emission]:
    """The emissions of several ports, added up at each frequency, highest first."""
    if len(surveys) == 1:
        return list(surveys[0].emissions)
    candidates = [emission for one in surveys for emission in one.emissions]
    # The highest sum need not be the highest of any one port.
    for traces in zip(*(one.traces for one in surveys), strict=True):
        hz, _ = replace(traces[0], levels=sum((trace.linear for trace in traces), np.zeros(1))).peak()
        candidates.append(Emission(hz, -np.inf, traces[0], 1.5 * max(traces[0].sweep.step_hz, traces[0].sweep.rbw_hz)))
    sums: list[Emission] = []
    for emission in sorted(candidates, key=lambda e: -e.dbm):
        if all(abs(other.hz - emission.hz) > max(other.resolution_hz, emission.resolution_hz) for other in sums):
            sums.append(replace(emission, dbm=dbm(sum(one.watts_at(emission) for one in surveys))))
    return sorted(sums, key=lambda emission: -emission.dbm)


def noise_doubt(analyzer: PortAnalyzer, sweep: Sweep, level_dbm: float, limit_dbm: float) -> str | None:
    """For a reading over its limit: a doubt if the bench's own noise is enough to have put it there."""
    floor_dbm = analyzer.floor_dbm(sweep)
    # The highest of many noisy points lies well over their median. A mean in zero span does not.
    crest_db = 0.0 if not sweep.span_hz else 3.0 if sweep.averages > 1 else 10.0
    if watts(level_dbm) - watts(floor_dbm + crest_db) > watts(limit_dbm):
        return None
    return (
        f"the bench's noise ({floor_dbm:.1f} dBm) is too near the limit ({limit_dbm:.1f} dBm) to tell; "
        "use less loss, or a preamplifier"
    )


def doubt_on(emission: Emission, analyzer: PortAnalyzer, limit_dbm: float) -> str | None:
    """Why an emission that reads over its limit proves no failure, if there is a reason."""
    if emission.dbm <= limit_dbm:
        return None
    return emission.doubt or noise_doubt(analyzer, emission.trace.sweep, emission.dbm, limit_dbm)
