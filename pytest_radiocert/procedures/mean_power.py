"""The mean power of one emission: in zero span, within the burst, or summed over a reference bandwidth."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..analysis.spectrum import mean_level_db
from ..analysis.trace import PEAK, SAMPLE, Detector, Sweep, Trace
from .search import SearchBand, Sweeper, Timing, sweep_over, usual_rbw_hz

#: A burst needs so many points of the trace for its mean to be taken.
_FEWEST_IN_BURST = 8
#: The peaks of noise stay within this of its mean.
_NOISE_CREST_DB = 13.0
#: With four points to an RBW, a line between two of them reads this much low.
_SCALLOP_DB = 0.2
_MOST_AVERAGED_POINTS = 100_000


def power_at(analyzer: Sweeper, band: SearchBand, hz: float, timing: Timing | None) -> tuple[float, Trace, str]:
    """An emission's power as the band's limit means it, the trace that gave it, and how."""
    if band.widening_db:
        how = f"{'peak' if band.peak else 'mean'} power, summed over the reference bandwidth"
        return *integrated(analyzer, band, hz, timing), how
    if band.peak:
        trace = zero_span(analyzer, band, hz, timing, PEAK)
        return trace.peak()[1], trace, "peak power in zero span"
    trace = zero_span(analyzer, band, hz, timing)
    return mean_in_burst_db(trace, timing), trace, f"mean power {'within the burst' if timing else 'in zero span'}"


def zero_span(
    analyzer: Sweeper, band: SearchBand, hz: float, timing: Timing | None, detector: Detector = SAMPLE
) -> Trace:
    """The emission against time. Two periods hold a whole burst wherever the sweep starts."""
    sweep = Sweep(
        center_hz=hz, span_hz=0, rbw_hz=band.mean_rbw_hz or band.rbw_hz, vbw_hz=band.mean_vbw_hz, detector=detector
    )
    if timing:
        points = max(sweep.points, math.ceil(400 * timing.period_s / timing.burst_s) + 1)
        sweep = replace(sweep, points=points, time_s=2 * timing.period_s)
    return analyzer.sweep(replace(sweep, points=min(sweep.points, analyzer.max_points)))


def resolves(trace: Trace, timing: Timing | None) -> bool:
    return timing is None or bool(trace.sweep.span_hz) or _points_in_burst(trace, timing) >= _FEWEST_IN_BURST


def _points_in_burst(trace: Trace, timing: Timing) -> float:
    return timing.burst_s / (trace.sweep.time_s or math.inf) * (len(trace.levels) - 1)


def mean_in_burst_db(trace: Trace, timing: Timing | None) -> float:
    """The mean of a zero-span trace, over the bursts alone if there are any (バースト内平均).

    The bursts are found in the trace, smoothed so that the dips of a noise-like signal stay inside them. The
    declared length only sets the smoothing, so a burst that is shorter than declared does not lower the result.
    """
    if timing is None:
        return mean_level_db(trace)
    power, width = trace.linear, int(np.clip(_points_in_burst(trace, timing) / 8, 1, 25)) | 1
    smooth = np.convolve(power, np.ones(width) / width, "same")
    inside = smooth >= smooth.max() / 4
    # Smoothing has widened each burst. Its edges are taken off again, unless nothing would be left.
    core = np.convolve(~inside, np.ones(width), "same") == 0
    level = float(power[core if core.any() else inside].mean())
    if power.max() > 30 * level or not core.any():
        # No noise-like signal peaks so high: these are pulses, shorter than the smoothing.
        level = float(power[power >= power.max() / 4].mean())
    return 10 * math.log10(level)


def integrated(analyzer: Sweeper, band: SearchBand, hz: float, timing: Timing | None) -> tuple[float, Trace]:
    """The most power in any one reference bandwidth that holds a frequency, as far as it lies inside the band.

    The filter's noise bandwidth is taken to be the RBW, which reads a little high, and never low.
    """
    assert band.reference_hz is not None
    reference_hz, reach_hz = band.reference_hz, band.reference_hz + band.rbw_hz
    if not band.peak:
        # The filter spreads a line, which must still fit in the reference bandwidth.
        band = replace(band, rbw_hz=min(band.rbw_hz, usual_rbw_hz(reference_hz / 2.5)))
    start_hz, stop_hz = max(hz - reach_hz, band.start_hz), min(hz + reach_hz, band.stop_hz)
    if band.peak:
        trace = sweep_over(analyzer, start_hz, stop_hz, timing, rbw_hz=band.rbw_hz)
    elif timing is None:
        points = max(1001, math.ceil(3 * (stop_hz - start_hz) / band.rbw_hz))
        trace = sweep_over(analyzer, start_hz, stop_hz, None, points, rbw_hz=band.rbw_hz, detector=SAMPLE, averages=10)
    else:
        axis = np.linspace(start_hz, stop_hz, math.ceil(1.5 * (stop_hz - start_hz) / band.rbw_hz) + 1)
        looks = [zero_span(analyzer, band, float(one_hz), timing) for one_hz in axis]
        sweep = replace(looks[0].sweep, center_hz=float(axis.mean()), span_hz=stop_hz - start_hz, points=len(axis))
        trace = replace(looks[0], hz=axis, levels=np.array([mean_in_burst_db(t, timing) for t in looks]), sweep=sweep)
    width_hz = max(reference_hz, 2.5 * band.rbw_hz)
    count = min(len(trace.hz), math.ceil(width_hz / trace.sweep.step_hz))
    sums = np.convolve(trace.linear, np.ones(count), "valid") * trace.sweep.step_hz / band.rbw_hz
    highest = float(trace.linear.max())
    # No bandwidth holds more than its highest part would give if it filled it.
    power = min(float(sums.max()), highest * reference_hz / band.rbw_hz)
    # A line on the band's edge is only half in the sum.
    return 10 * math.log10(max(power, highest if band.peak or timing else 0, _edge(trace))), trace


def without_noise_peaks(analyzer: Sweeper, band: SearchBand, peaks: Trace) -> Trace:
    """A search trace, brought down to the mean power that averaged sweeps show in each of its points.

    No point comes down by more than the crest of noise, so an emission that comes and goes stays in it. A band
    that is too many RBWs wide keeps its trace.
    """
    needed = 4 * (band.stop_hz - band.start_hz) / band.rbw_hz
    if needed > _MOST_AVERAGED_POINTS:
        return peaks
    parts = math.ceil(needed / (analyzer.max_points - 1))
    points, means = max(401, math.ceil(needed / parts) + 1), np.full(len(peaks.hz), -np.inf)
    for start_hz, stop_hz in pairwise(np.linspace(band.start_hz, band.stop_hz, parts + 1).tolist()):
        part = sweep_over(analyzer, start_hz, stop_hz, None, points, rbw_hz=band.rbw_hz, detector=SAMPLE, averages=50)
        # Each reading counts for the points on both sides of it.
        place = np.interp(part.hz, peaks.hz, np.arange(len(peaks.hz)))
        for index in (np.floor(place), np.ceil(place)):
            np.maximum.at(means, index.astype(int), part.levels)
        inside = (peaks.hz >= start_hz) & (peaks.hz <= stop_hz)
        means[inside] = np.maximum(means[inside], np.interp(peaks.hz[inside], part.hz, part.levels))
    levels = np.maximum(means + _SCALLOP_DB + band.widening_db, peaks.levels - _NOISE_CREST_DB)
    return replace(peaks, levels=levels, sweep=replace(peaks.sweep, detector=SAMPLE, averages=50))


def _edge(trace: Trace) -> float:
    count = max(1, round(trace.sweep.rbw_hz / 4 / trace.sweep.step_hz))
    return float(max(trace.linear[:count].mean(), trace.linear[-count:].mean()))
