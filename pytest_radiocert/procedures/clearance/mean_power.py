"""The law's own quantity over a short stretch: the mean within the carrier's burst, in the reference bandwidth."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...analysis.bursts import Timing
from ...analysis.timing import MEAN_S, mean_in_burst_db
from ...analysis.trace import PEAK, RMS, SAMPLE, Array, Detector, Sweep, Trace
from ...bench.sweeper import FEWEST_POINTS, Sweeper
from ...messages import tr
from ..search import SearchBand, usual_rbw_hz
from .bounds import over_reference
from .cover import hills

#: The peaks of noise stay within this of its mean.
CREST_DB = 14.0
#: With the sample detector, a burst needs so many points for its mean to be taken.
_FEWEST_IN_BURST = 8
#: A steady emission is watched this long, and each RBW of a sweep gets so many samples, or else the longest time.
_STEADY_S, _LOOKS, _LONGEST_PER_RBW_S = 1.0, 16_000, 2.0
#: What blinks is averaged over a tenth of a second in every fifth of an RBW, as far as this time allows.
_LONGEST_FOR_BLINKS_S = 10.0
#: A mean within bursts rests on so many independent samples, as far as so many bursts and seconds give them.
_LEAST_SAMPLES, _MOST_BURSTS, _BURSTS_S = 1000, 30, 15.0
#: One quick reading of a steady emission.
_QUICK_S = 0.02
#: A peak that reads this much lower at its own frequency has moved, and by the second figure it has gone.
_MOVED_DB, _GONE_DB = 3.0, 6.0
#: With a period over this, a line may drift between two tunings. A filter that is so many times wider still holds it.
SLOW_S, _WIDER = 2.0, 10
#: Such a line can read this much low in a sweep.
DRIFT_DB = 4.0
#: A line that fills the burst peaks less than this over its mean.
_PLAIN_DB = 1.0
#: So many tops of a steady stretch are read in zero span. The others keep the swept mean, which is as good.
_MOST_TOPS = 5
_UNSTEADY = tr("it comes and goes although the device is steady, so its mean is not certain")


@dataclass(frozen=True)
class Stretch:
    """A part of a band that is to be measured."""

    band: SearchBand
    start_hz: float
    stop_hz: float

    @property
    def rbw_hz(self) -> float:
        band = self.band
        if band.mean_rbw_hz or band.reference_hz is None or band.peak:
            return band.mean_rbw_hz or band.rbw_hz
        # The filter spreads a line, which must still fit in the reference bandwidth.
        return min(band.rbw_hz, usual_rbw_hz(band.reference_hz / 2.5))

    @property
    def summed(self) -> bool:
        return self.rbw_hz < (self.band.reference_hz or 0)

    def tunings_hz(self) -> Array:
        """It reaches beyond the stretch, for a line that has drifted, and for a whole reference bandwidth."""
        beyond_hz = self.rbw_hz + ((self.band.reference_hz or 0) / 2 if self.summed else 0)
        start_hz = max(self.start_hz - beyond_hz, self.band.start_hz)
        stop_hz = min(self.stop_hz + beyond_hz, self.band.stop_hz)
        steps = (stop_hz - start_hz) / self.rbw_hz * (1.5 if self.summed else 3)
        return np.linspace(start_hz, stop_hz, max(3, math.ceil(steps) + 1))


@dataclass(frozen=True, eq=False)
class Measured:
    """`levels` is the law's quantity at each of the frequencies `hz`, and `raw` the reading in the RBW there."""

    stretch: Stretch
    hz: Array
    levels: Array
    raw: Array
    #: Where the strongest emission is, and the trace that was taken there.
    top_hz: float
    trace: Trace
    how: str
    #: Whether the peak that the search saw is no longer within reach.
    lost: bool = False
    #: Why these levels prove nothing.
    blind: str | None = None
    conditions: tuple[tuple[str, str | float], ...] = ()

    def raised(self, db: Array | float) -> "Measured":
        return replace(self, levels=self.levels + db, raw=self.raw + db)


class _Readings(NamedTuple):
    """The levels in the RBW over a stretch, and the frequency and trace of the highest."""

    hz: Array
    raw: Array
    top_hz: float
    trace: Trace
    #: Whether an emission that should be steady was seen to pause. A sweep may then have missed its top.
    pauses: bool = False


def zero_span(analyzer: Sweeper, stretch: Stretch, hz: float, timing: Timing | None, quick: bool) -> Trace:
    """An emission against time, for long enough to hold a whole burst wherever the sweep starts.

    A `quick` reading is one of many in the search for a maximum.
    """
    abilities, band = analyzer.abilities, stretch.band
    detector: Detector = PEAK if band.peak else RMS if RMS in abilities.detectors else SAMPLE
    time_s = _QUICK_S if quick else _STEADY_S / (10 if band.peak else 1)
    if timing:
        # One short burst gives too few samples of noise, so several are taken if they come quickly.
        wanted = math.ceil(_LEAST_SAMPLES / (stretch.rbw_hz * timing.burst_s))
        # A burst of fewer than two points would read high if the emission outlasts it.
        longest_s = min(10 * _QUICK_S if quick else _BURSTS_S, abilities.points(10001) * timing.burst_s / 2.5)
        count = max(1, min(wanted, _MOST_BURSTS, int(longest_s / timing.dwell_s)))
        time_s = count * timing.dwell_s + 1.1 * timing.burst_s
    fine = 200 * time_s / timing.burst_s if timing and detector == RMS else FEWEST_POINTS
    many = detector == SAMPLE or (timing and timing.fill < 1)
    points = abilities.points(10001 if many else int(np.clip(fine, FEWEST_POINTS, 10001)))
    sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=stretch.rbw_hz, detector=detector, points=points, time_s=time_s)
    return analyzer.sweep(replace(sweep, vbw_hz=band.mean_vbw_hz if detector == SAMPLE else None))


def level_of(trace: Trace, timing: Timing | None) -> float:
    return trace.peak()[1] if trace.sweep.detector == PEAK else mean_in_burst_db(trace, timing)


def _in_own_bursts(trace: Trace) -> float:
    """The mean of the bursts that the trace itself shows. Noise alone makes none of several samples."""
    step_s = trace.resolution_s
    least_s = max(_FEWEST_IN_BURST / trace.sweep.rbw_hz, 3 * step_s)
    bursts = [burst for burst in trace.bursts(bridge_s=least_s) if burst.length_s > least_s]
    return trace.burst_mean_db(bursts, guard_s=step_s) if bursts else -math.inf


def measure(analyzer: Sweeper, stretch: Stretch, timing: Timing | None, searched: Trace) -> Measured:
    """`searched` is the peak sweep that left the stretch open, which the result is held against."""
    band, stepped = stretch.band, bool(timing) or stretch.band.peak
    hz, raw, top_hz, trace, pauses = _stepped(analyzer, stretch, timing) if stepped else _swept(analyzer, stretch)
    step_hz = float(hz[1] - hz[0])
    levels = over_reference(raw, step_hz, stretch.rbw_hz, band.reference_hz)
    kind = tr("peak power") if band.peak else tr("mean power")
    if stretch.summed:
        how = tr("{kind}, summed over the reference bandwidth", kind=kind)
    elif timing and not band.peak:
        how = tr("mean power within the burst")
    else:
        how = tr("{kind} in zero span", kind=kind)
    measured = Measured(stretch, hz, levels, raw, top_hz, trace, how)
    if timing and trace.sweep.detector == SAMPLE and timing.burst_s < _FEWEST_IN_BURST * trace.resolution_s:
        return replace(
            measured, blind=tr("the burst is too short a part of its period for its mean power to be measured")
        )
    measured = _held_against(measured, analyzer, timing, searched)
    return replace(measured, blind=_UNSTEADY) if pauses and not measured.lost else measured


def _held_against(measured: Measured, analyzer: Sweeper, timing: Timing | None, searched: Trace) -> Measured:
    """A low mean counts only if the emission was there while it was taken."""
    stretch, hz, levels = measured.stretch, measured.hz, measured.levels
    half_hz = max(searched.sweep.step_hz, float(hz[1] - hz[0])) / 2
    seen_hz, seen_dbm = searched.within(stretch.start_hz - half_hz, stretch.stop_hz + half_hz).peak()
    inside = np.flatnonzero((hz >= stretch.start_hz - half_hz) & (hz <= stretch.stop_hz + half_hz))
    top = int(inside[np.argmax(levels[inside])])
    if (line_dbm := _moving_line_dbm(measured, analyzer, timing, seen_hz, seen_dbm)) is not None:
        levels = levels.copy()
        levels[top] = line_dbm
        return replace(measured, levels=levels)
    beside, low = levels.max() > levels[top] + 0.3, levels.max() < seen_dbm - CREST_DB
    if not (beside or low):
        return measured
    # The point of the search may have been wider than the RBW, and the mean shows better where the emission is.
    again_hz = float(hz[top]) if searched.sweep.step_hz > searched.sweep.rbw_hz / 3 else seen_hz
    time_s = 1.1 * timing.dwell_s if timing else _STEADY_S
    sweep = Sweep(center_hz=again_hz, span_hz=0, rbw_hz=searched.sweep.rbw_hz, points=FEWEST_POINTS, time_s=time_s)
    fall_db = seen_dbm - analyzer.sweep(sweep).peak()[1]
    if low and fall_db > _GONE_DB:
        return replace(measured, lost=True)
    if low and timing is None:
        return replace(measured, blind=_UNSTEADY)
    if beside and fall_db > _MOVED_DB:
        ends_hz = [end for end in (hz[0], hz[-1]) if stretch.band.start_hz < end < stretch.band.stop_hz]
        levels = levels.copy()
        levels[top] = levels.max()
        return replace(measured, levels=levels, lost=hz[np.argmax(measured.levels)] in ends_hz)
    return measured


def _moving_line_dbm(
    measured: Measured, analyzer: Sweeper, timing: Timing | None, seen_hz: float, seen_dbm: float
) -> float | None:
    """The level of a plain line that has drifted from one slow burst to the next, and so may have read low.

    A much wider filter holds it wherever it has gone. If peak and mean agree there, it is one line that fills
    the burst, and its highest reading is its mean.
    """
    stretch, rbw_hz = measured.stretch, analyzer.abilities.rbw_hz(_WIDER * measured.stretch.rbw_hz)
    if timing is None or timing.dwell_s < SLOW_S or stretch.summed or stretch.band.peak:
        return None
    # A line that stays put reads the same twice. A longer stretch holds more than one line.
    stays = abs(np.interp(seen_hz, measured.hz, measured.raw) - seen_dbm) < _PLAIN_DB
    if stays or len(measured.hz) > 2 * _WIDER:
        return None
    sweep = replace(measured.trace.sweep, center_hz=seen_hz, rbw_hz=rbw_hz, vbw_hz=None)
    sweep = replace(sweep, time_s=timing.dwell_s + 1.1 * timing.burst_s)
    mean_dbm = level_of(analyzer.sweep(sweep), timing)
    if not -_MOVED_DB < mean_dbm - seen_dbm < DRIFT_DB:
        return None
    is_plain = analyzer.sweep(replace(sweep, detector=PEAK)).peak()[1] < mean_dbm + _PLAIN_DB
    return max(seen_dbm, mean_dbm, float(measured.levels.max())) if is_plain else None


def _stepped(analyzer: Sweeper, stretch: Stretch, timing: Timing | None) -> _Readings:
    """Zero span at each tuning."""
    hz, levels, best = stretch.tunings_hz(), [], None
    for one_hz in hz.tolist():
        trace = zero_span(analyzer, stretch, one_hz, timing, quick=False)
        levels.append(max(level_of(trace, timing), _in_own_bursts(trace) if stretch.band.own_burst else -math.inf))
        best = trace if levels[-1] >= max(levels) else best
    assert best is not None
    raw = np.array(levels)
    tops = np.flatnonzero((raw >= np.r_[-np.inf, raw[:-1]]) & (raw >= np.r_[raw[1:], -np.inf])).tolist()
    summits = {top: _summit(hz, raw, top) for top in tops}
    top_hz = max(summits.values(), key=lambda summit: summit[1])[0]
    if not stretch.summed:
        for top, (_, level) in summits.items():
            raw[top] = level
    return _Readings(hz, raw, top_hz, best)


def _summit(hz: Array, levels: Array, top: int) -> tuple[float, float]:
    """Where a line lies between the tunings, and its level. In decibels, the filter's shape is a parabola."""
    middle = int(np.clip(top, 1, len(hz) - 2))
    before, here, after = levels[middle - 1 : middle + 2].tolist()
    # A line bends the readings by 2.7 dB from one tuning to the next. Noise has no such top.
    if (bend := before - 2 * here + after) > -1.5:
        return float(hz[top]), float(levels[top])
    offset = float(np.clip((before - after) / bend / 2, max(-1, top - middle - 0.5), min(1, top - middle + 0.5)))
    level = here + (after - before) / 2 * offset + bend / 2 * offset**2
    # Beside a much lower reading the parabola overshoots. With three tunings to an RBW, no line loses over 0.34 dB.
    return float(hz[middle] + offset * (hz[1] - hz[0])), float(np.clip(level, levels[top], levels[top] + 0.34))


def _swept(analyzer: Sweeper, stretch: Stretch) -> _Readings:
    """One averaged sweep of a steady signal, and zero span on its tops, as the methods ask."""
    start_hz, stop_hz = stretch.tunings_hz()[[0, -1]].tolist()
    rbws = (stop_hz - start_hz) / stretch.rbw_hz
    sweep = Sweep.between(start_hz, stop_hz, rbw_hz=stretch.rbw_hz, points=max(FEWEST_POINTS, math.ceil(8 * rbws) + 1))
    if RMS in analyzer.abilities.detectors:
        # A sum over the reference bandwidth averages the noise further.
        looks = _LOOKS * stretch.rbw_hz / max(stretch.rbw_hz, stretch.band.reference_hz or 0)
        blinks_s = min(rbws * 5 * MEAN_S, _LONGEST_FOR_BLINKS_S)
        time_s = max(rbws * min(looks / stretch.rbw_hz, _LONGEST_PER_RBW_S), blinks_s, sweep.settled_s)
        sweep = replace(sweep, detector=RMS, time_s=time_s)
    else:
        sweep = replace(sweep, detector=SAMPLE, averages=100)
    swept = analyzer.sweep_in_parts(sweep)
    # Smoothed over a fifth of the RBW, a line loses under 0.05 dB, and noise no longer moves its top.
    half = min(int(stretch.rbw_hz / 10 / swept.sweep.step_hz), len(swept.hz) // 4)
    kernel = np.full(2 * half + 1, 1 / (2 * half + 1))
    raw = 10 * np.log10(np.convolve(np.pad(swept.linear, half, "edge"), kernel, "valid"))
    top_hz = float(swept.hz[np.argmax(raw)])
    if stretch.summed:
        pauses = _pauses(zero_span(analyzer, stretch, top_hz, None, quick=False), float(raw.max()))
        return _Readings(swept.hz, raw, top_hz, swept, pauses)
    pauses = False
    highest_first = sorted(hills(raw), key=lambda hill: -raw[slice(*hill)].max())
    for first, after in reversed(highest_first[:_MOST_TOPS]):
        top = first + int(np.argmax(raw[first:after]))
        trace = zero_span(analyzer, stretch, float(swept.hz[top]), None, quick=False)
        pauses |= _pauses(trace, float(raw[top]))
        # A reading that is much lower than the sweep's is no better than it: the emission may be moving.
        level = max(level_of(trace, None), raw[top] - 0.3)
        raw[first:after] = np.minimum(raw[first:after], level - 1e-6)
        raw[top] = level
    return _Readings(swept.hz, raw, top_hz, trace, pauses)


def _pauses(trace: Trace, swept_dbm: float) -> bool:
    """Whether a tenth of a second of a zero-span trace lies far under another, or under what a sweep read there."""
    means_dbm = 10 * np.log10([part.mean() for part in np.array_split(trace.linear, round(_STEADY_S / MEAN_S))])
    return bool(means_dbm.min() < max(means_dbm.max(), swept_dbm) - _GONE_DB)
