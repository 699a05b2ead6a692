"""The search for emissions that the methods share.

A peak sweep finds them. One that reads over the threshold is located in ever narrower spans, and its mean power is
measured in zero span.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.spectrum import Reading, added_as_power, find_peaks, median, reading_at
from ..analysis.trace import Array, Sweep, Trace
from ..limits import LimitLine
from ..units import convert, dbm, watts
from .mean_power import power_at, resolves, without_noise_peaks
from .search import SearchBand, Sweeper, Timing, search_trace

#: The peak reading in dBm over which the mean is measured: a figure, a function of frequency, or a line in dBm or dBW.
Threshold = float | Callable[[float], float] | LimitLine

#: So many emissions of one band are measured in zero span. The rest keep their peak reading.
_MOST_MEASURED = 25
#: A signal stands at least this far over a trace's median, which allows for a tilt in the noise.
_LEAST_LISTED_DB = 10.0
#: An averaged trace of noise lies this far under a peak trace's.
_CREST_DB = 10.0
#: An emission that reads this much lower on a second look comes and goes.
_VANISHED_DB = 10.0
_NO_LIMIT_DBM = 300.0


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
    #: The band that it was found in.
    band: SearchBand | None = None
    #: How the level was arrived at, where the trace does not tell.
    how: str = ""
    #: Why a level under the limit would not prove a pass either.
    blind: str | None = None

    @property
    def watts(self) -> float:
        return watts(self.dbm)

    @property
    def note(self) -> str:
        return self.how or ("peak in the search" if self.trace.sweep.span_hz else "mean power in zero span")

    @property
    def reading(self) -> Reading:
        return reading_at(self.trace, self.hz)

    def same_as(self, other: "Emission") -> bool:
        """Two bands can have different limits, so readings on either side of an edge stay apart."""
        return self.band == other.band and abs(self.hz - other.hz) <= max(self.resolution_hz, other.resolution_hz)


@dataclass(frozen=True)
class Survey:
    """One port's search traces, and its emissions, highest first. Each band's worst is always among them."""

    traces: tuple[Trace, ...]
    emissions: tuple[Emission, ...]

    def watts_at(self, emission: Emission) -> float:
        """This port's power at the frequency of an emission that was found on any port."""
        same = [e for e in self.emissions if e.same_as(emission)]
        if same:
            return min(same, key=lambda e: abs(e.hz - emission.hz)).watts
        near = (t.within(emission.hz - t.sweep.step_hz, emission.hz + t.sweep.step_hz) for t in self.traces)
        return watts(max(trace.peak()[1] for trace in near if len(trace.hz)))


def survey(
    analyzer: Sweeper,
    bands: Iterable[SearchBand],
    threshold_dbm: Threshold,
    points: int = 5001,
    every_signal: bool = False,
    timing: Timing | None = None,
    average_noise: bool = False,
) -> Survey:
    """Search the bands, and measure what reads over the threshold. `timing` is for a signal in bursts.

    With `every_signal`, those under the threshold are listed too, as a total needs them. With `average_noise`, a
    band whose noise peaks are over the threshold is swept again for its mean, unless the signal is in bursts.
    """
    traces, emissions = [], []
    for band in bands:
        trace = search_trace(analyzer, band, timing, points)
        if average_noise and not timing and crowded(band, trace, threshold_dbm):
            trace = without_noise_peaks(analyzer, band, trace)
        traces.append(trace)
        measured = 0
        # Where there is more than is measured, the worst of the rest stands for them.
        for peak, over in candidates(band, trace, threshold_dbm, every_signal):
            if not over:
                emissions.append(peak)
            elif measured < _MOST_MEASURED:
                measured += 1
                emissions.append(measure_mean(analyzer, band, peak, timing, threshold_dbm))
            else:
                doubt = f"over {_MOST_MEASURED} peaks in one band call for a closer look; the noise may be too high"
                emissions.append(replace(peak, doubt=doubt, for_the_rest=True))
                break
    return Survey(tuple(traces), tuple(sorted(emissions, key=lambda emission: -emission.dbm)))


def crowded(band: SearchBand, trace: Trace, threshold: Threshold) -> bool:
    """Whether more points are over the threshold than could be measured one by one."""
    return not band.peak and int((trace.levels > _strictest(threshold, band, trace)[1]).sum()) > _MOST_MEASURED


def candidates(
    band: SearchBand, trace: Trace, threshold: Threshold, every_signal: bool = False
) -> list[tuple[Emission, bool]]:
    """The peaks of a search trace, least margin first, and whether each is over the threshold. Never none."""
    resolution_hz = 1.5 * max(trace.sweep.step_hz, band.rbw_hz)
    # One integration takes in all that lies within a reference bandwidth.
    apart_hz = max(resolution_hz, band.reference_hz or 0)
    hz, limits_dbm = _strictest(threshold, band, trace)
    excess = trace.levels - limits_dbm
    wanted = excess > 0
    if every_signal:
        wanted |= trace.levels > median(trace.levels) + _listed_db(trace.sweep)
    by_margin = replace(trace, levels=np.where(wanted, excess, -np.inf))
    places = [int(trace.hz.searchsorted(at_hz)) for at_hz, _ in find_peaks(by_margin, -np.inf, apart_hz)]
    places = places or [int(np.argmax(excess))]
    # A part of the band that has no limit must not go unnoticed.
    unjudged = np.flatnonzero(limits_dbm == _NO_LIMIT_DBM)
    if len(unjudged) and not set(places) & set(unjudged.tolist()):
        places.append(int(unjudged[np.argmax(trace.levels[unjudged])]))
    how = "peak in the search" if trace.sweep.detector == "peak" else "averaged in the search"
    how += f", plus {band.widening_db:.1f} dB for the bandwidth" if band.widening_db else ""
    return [
        (Emission(float(hz[i]), float(trace.levels[i]), trace, resolution_hz, band=band, how=how), bool(excess[i] > 0))
        for i in places
    ]


def _listed_db(sweep: Sweep) -> float:
    """How far over its median one point of noise in a million lies: 13 dB with one look at it, and less with more."""
    looks = max(1.0, (sweep.time_s or 0) / sweep.points * sweep.rbw_hz)
    return max(_LEAST_LISTED_DB, 10 * math.log10(math.log(looks * 1e6) / -math.log(1 - 0.5 ** (1 / looks))))


def _strictest(threshold: Threshold, band: SearchBand, trace: Trace) -> tuple[Array, Array]:
    """A point holds the peak of its whole interval. For each, where in it the threshold is lowest, and how low."""
    # Just inside the band, whose edge may belong to its neighbour's limit.
    inside, half_hz = (band.start_hz + 0.5, band.stop_hz - 0.5), trace.sweep.step_hz / 2
    if not isinstance(threshold, LimitLine) and not callable(threshold):
        return np.clip(trace.hz, *inside), np.full(len(trace.hz), min(_NO_LIMIT_DBM, threshold))
    hz = np.clip(trace.hz + np.array([[0], [-half_hz], [half_hz]]), *inside)
    if isinstance(threshold, LimitLine):
        levels = threshold.levels(hz.ravel()) + convert(0, threshold.unit, "dBm")
    else:
        levels = np.array([threshold(one_hz) for one_hz in hz.ravel().tolist()])
    # Where a line has no level nothing is measured closely, and the reading is judged inconclusive.
    levels = np.nan_to_num(levels.reshape(hz.shape), nan=_NO_LIMIT_DBM, posinf=_NO_LIMIT_DBM)
    lowest = levels.argmin(axis=0), np.arange(len(trace.hz))
    return hz[lowest], levels[lowest]


def measure_mean(
    analyzer: Sweeper,
    band: SearchBand,
    peak: Emission,
    timing: Timing | None = None,
    threshold: Threshold = 0.0,
) -> Emission:
    """Narrow the span by tens to about ten times the RBW, then take the mean power in zero span."""
    hz, reach_hz, level_dbm, trace = peak.hz, 1.5 * peak.resolution_hz, peak.dbm - band.widening_db, peak.trace
    for span_hz in (span for span in (100e6, 10e6, 1e6, 100e3, 10e3, 1e3, 100.0) if span >= 10 * band.rbw_hz):
        if span_hz > 100 * reach_hz and span_hz >= 100 * band.rbw_hz:
            continue
        # Inside the band, and near the last reading: a stronger neighbour must not take this emission's place.
        start_hz, stop_hz = max(hz - span_hz / 2, band.start_hz), min(hz + span_hz / 2, band.stop_hz)
        trace = search_trace(analyzer, SearchBand(start_hz, stop_hz, band.rbw_hz), timing)
        reach_hz = max(reach_hz * 2 / 3, trace.sweep.step_hz)
        near = trace.within(hz - reach_hz, hz + reach_hz)
        places_hz, limits_dbm = _strictest(threshold, band, near)
        index = int(np.argmax(_smoothed(trace).within(hz - reach_hz, hz + reach_hz).levels - limits_dbm))
        hz, level_dbm = float(places_hz[index]), float(near.levels[index])
        reach_hz = 1.5 * max(trace.sweep.step_hz, band.rbw_hz / 2)
    mean_dbm, trace, how = power_at(analyzer, band, hz, timing)
    if band.peak:
        mean_dbm = max(mean_dbm, peak.dbm - band.widening_db)
    elif not resolves(trace, timing):
        return replace(peak, doubt="the burst is too short a part of its period for its mean power to be measured")
    if min(level_dbm, trace.peak()[1] + (_CREST_DB if band.widening_db else 0)) < (
        peak.dbm - band.widening_db - _VANISHED_DB
    ):
        return replace(peak, doubt="it was gone on a second look, so its mean power could not be measured")
    return Emission(hz, mean_dbm, trace, band.reference_hz or band.rbw_hz, band=band, how=how)


def _smoothed(trace: Trace) -> Trace:
    """Over a third of the RBW. Noise moves a weak line's highest point off its frequency, where it would read low."""
    half = min(int(trace.sweep.rbw_hz / 6 / trace.sweep.step_hz), len(trace.levels) // 4)
    padded = np.pad(trace.levels, half, "reflect", reflect_type="odd")
    return replace(trace, levels=np.convolve(padded, np.full(2 * half + 1, 1 / (2 * half + 1)), "valid"))


def summed(surveys: Sequence[Survey], line: LimitLine | None = None) -> list[Emission]:
    """The emissions of several ports, added up at each frequency, highest first. Give the `line` if it slopes."""
    if len(surveys) == 1:
        return list(surveys[0].emissions)
    found = [emission for one in surveys for emission in one.emissions]
    # The worst sum need not be the worst of any one port.
    for traces in zip(*(one.traces for one in surveys), strict=True):
        total = added_as_power(traces)
        center_hz = total.sweep.center_hz
        if band := next((e.band for e in found if e.band and e.band.start_hz < center_hz < e.band.stop_hz), None):
            worst = candidates(band, total, line or 0.0)[0][0]
        else:
            hz, level_dbm = total.peak()
            worst = Emission(hz, level_dbm, total, 1.5 * max(total.sweep.step_hz, total.sweep.rbw_hz))
        found.append(replace(worst, dbm=-np.inf, trace=traces[0]))
    sums: list[Emission] = []
    for emission in sorted(found, key=lambda e: -e.dbm):
        if not any(other.same_as(emission) for other in sums):
            sums.append(replace(emission, dbm=dbm(sum(one.watts_at(emission) for one in surveys))))
    return sorted(sums, key=lambda emission: -emission.dbm)


def noise_doubt(
    analyzer: Sweeper, sweep: Sweep, level_dbm: float, limit_dbm: float, widening_db: float = 0.0
) -> str | None:
    """For a reading over its limit: a doubt if the bench's own noise is enough to have put it there."""
    floor_dbm = analyzer.floor_dbm(sweep) + widening_db
    # The highest of many noisy points lies well over their median. A mean in zero span does not.
    crest_db = 0.0 if not sweep.span_hz else 3.0 if sweep.averages > 1 else 10.0
    if watts(level_dbm) - watts(floor_dbm + crest_db) > watts(limit_dbm):
        return None
    return (
        f"the bench's noise ({floor_dbm:.1f} dBm) is too near the limit ({limit_dbm:.1f} dBm) to tell; "
        "use less loss, or a preamplifier"
    )


def doubt_on(emission: Emission, analyzer: Sweeper, limit_dbm: float) -> str | None:
    """Why an emission that reads over its limit proves no failure, if there is a reason."""
    if emission.dbm <= limit_dbm:
        return None
    band = emission.band
    widening_db = replace(band, rbw_hz=emission.trace.sweep.rbw_hz).widening_db if band else 0.0
    # Losses and gains tilt the noise, so it is taken near the emission.
    sweep, reach_hz = emission.trace.sweep, emission.hz / 50
    if sweep.span_hz > 2 * reach_hz:
        start_hz, stop_hz = max(sweep.start_hz, emission.hz - reach_hz), min(sweep.stop_hz, emission.hz + reach_hz)
        sweep = replace(sweep, center_hz=(start_hz + stop_hz) / 2, span_hz=stop_hz - start_hz)
    elif band and not sweep.span_hz:
        # The noise is swept over 20 RBWs. Under the band, an analyser may be AC coupled or a table may have ended.
        inside_hz = min(band.start_hz + 10 * sweep.rbw_hz, band.stop_hz)
        sweep = replace(sweep, center_hz=max(sweep.center_hz, inside_hz))
    return emission.doubt or noise_doubt(analyzer, sweep, emission.dbm, limit_dbm, widening_db)
