"""The sweeps that bound a band, from wide and quick to narrow and slow, and what each can lose."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...analysis.bursts import Timing
from ...analysis.spectrum import median
from ...analysis.trace import RMS, SAMPLE, Array, Sweep, Trace
from ...bench.sweeper import FEWEST_POINTS
from ...instruments.abilities import Abilities
from ..search import SearchBand

#: A Gaussian filter loses this many decibels times the square of the offset, counted in RBWs.
GAUSSIAN_DB = 40 * math.log10(2)
#: A steady carrier has no gap as long as this, or its first look would have shown it.
_STEADY_S = 2e-4
#: A band that the method's own RBW sweeps in this time is not tried with a wider one.
_QUICK_S = 20.0
#: So many sweeps of a steady signal are held at their maximum, as far as this time allows. Each has its dead time.
_MOST_HELD, _HOLDING_S, _DEAD_S = 40, 8.0, 0.03
#: Over a short span, one sweep that takes this long for each RBW is quicker. It is four periods of the mains.
_BLINK_S = 0.08
#: An averaged point rests on so many independent samples with the RMS detector, and without it.
_RMS_LOOKS, _SAMPLE_LOOKS = 400, 100
#: A narrow RBW would take hours for those, so a point makes do with fewer, and more is allowed for their scatter.
_LONGEST_POINT_S, _FEWEST_LOOKS = 0.2, 25
#: Averaging over whole periods is no better than the peak, if the bursts take up less of the time than this.
_LEAST_DUTY = 0.08


@dataclass(frozen=True)
class Rung:
    """One step of a band's ladder: a peak sweep that takes so many of the signal's periods to move by one RBW."""

    rbw_hz: float
    periods: float

    def hz_per_s(self, timing: Timing | None) -> float:
        return min(self.rbw_hz / (self.periods * timing.dwell_s if timing else _STEADY_S), self.rbw_hz**2 / 3)

    def reach_hz(self, timing: Timing | None) -> float:
        """The furthest that the filter can be from a frequency when the nearest burst comes."""
        return self.hz_per_s(timing) * timing.dwell_s / 2 if timing else 0.0

    def loss_db(self, timing: Timing | None) -> float:
        return GAUSSIAN_DB * (self.reach_hz(timing) / self.rbw_hz) ** 2

    def sweep(self, start_hz: float, stop_hz: float, timing: Timing | None, abilities: Abilities, views: int) -> Sweep:
        span_hz = stop_hz - start_hz
        points = abilities.points(int(np.clip(4 * span_hz / self.rbw_hz + 1, FEWEST_POINTS, 5001)))
        sweep = Sweep.between(start_hz, stop_hz, rbw_hz=self.rbw_hz, points=points)
        time_s = max(span_hz / self.hz_per_s(timing), timing.dwell_s if timing else 0, 1e-3)
        if timing:
            return replace(sweep, time_s=time_s)
        # An emission may blink beside a steady carrier. Many quick sweeps catch that far sooner than one slow one.
        quick_s = max(sweep.settled_s, time_s / _MOST_HELD, 1e-3)
        count = int(np.clip(max(_HOLDING_S / math.sqrt(views), time_s) / (quick_s + _DEAD_S), 1, _MOST_HELD))
        if (slow_s := max(sweep.settled_s, _BLINK_S * max(1, span_hz / self.rbw_hz))) <= count * (quick_s + _DEAD_S):
            return replace(sweep, time_s=slow_s)
        return replace(sweep, time_s=max(quick_s, time_s / count), averages=count, max_hold=count > 1)


def ladder(band: SearchBand, timing: Timing | None, abilities: Abilities, views: int) -> list[Rung]:
    """The rungs of a band, quickest first. The last has the method's RBW, and loses under 0.2 dB between bursts."""
    finest = Rung(band.rbw_hz, 4.0)
    if is_quick(finest, band.stop_hz - band.start_hz, timing, views):
        return [finest]
    # Nearer to 0 Hz, a wide filter would take in the analyser's own oscillator.
    rungs, rbw_hz = [], abilities.rbw_hz(min(band.start_hz / 3, (band.stop_hz - band.start_hz) / 2))
    while rbw_hz > abilities.rbws_hz[0] and rbw_hz >= (band.reference_hz or 2 * band.rbw_hz):
        rungs.append(Rung(rbw_hz, 1.0))
        rbw_hz = abilities.rbw_hz(rbw_hz / 2)
    if timing is None:
        return [*rungs, finest]
    return [*(replace(rung, periods=0.7) for rung in rungs[:1]), *rungs, Rung(band.rbw_hz, 1.0), finest]


def is_quick(rung: Rung, span_hz: float, timing: Timing | None, views: int) -> bool:
    return (views if timing else math.sqrt(views)) * span_hz / rung.hz_per_s(timing) <= _QUICK_S


def crest_db(looks: float) -> float:
    """How far over its mean noise peaks in so many independent looks, once in a thousand times."""
    return 10 * math.log10(math.log(max(looks, 1.0) * 1e3))


def noise_per_hz_dbm(trace: Trace, hz: Array) -> Array:
    """The mean density of the noise under a peak trace. Losses and gains tilt it, so it is taken piece by piece."""
    sweep = trace.sweep
    count = int(np.clip(sweep.span_hz / sweep.rbw_hz / 8, 1, min(48, len(trace.hz) // 16)))
    size = len(trace.hz) // count
    middles = np.sort(trace.levels[: count * size].reshape(count, size), axis=1)[:, size // 2]
    looks = max(1.0, (sweep.time_s or 0) / sweep.points * sweep.rbw_hz) * sweep.averages
    over_mean_db = 10 * math.log10(-math.log(1 - 0.5 ** (1 / looks)) * sweep.rbw_hz)
    if count == 1:
        return np.full(len(hz), median(trace.levels) - over_mean_db)
    return np.asarray(np.interp(hz, trace.hz[size // 2 : count * size : size], middles) - over_mean_db)


def highest_near(levels: Array, reach: int) -> Array:
    """For each point, the highest within so many points of it."""
    if not reach:
        return levels
    return np.asarray(sliding_window_view(np.pad(levels, reach, "edge"), 2 * reach + 1).max(axis=1))


def over_reference(levels: Array, step_hz: float, rbw_hz: float, reference_hz: float | None) -> Array:
    """The most power in the reference bandwidth around each point, from readings with a narrower RBW.

    The filter's noise bandwidth is taken to be the RBW, which reads a little high, and never low.
    """
    if reference_hz is None or rbw_hz >= reference_hz:
        return levels
    # The filter spreads a line, which must still fit in the sum.
    reach = min(math.ceil(max(reference_hz, 2.5 * rbw_hz) / step_hz / 2 - 0.5), len(levels))
    power = 10 ** (levels / 10)
    sums = np.convolve(np.pad(power, reach), np.ones(2 * reach + 1), "valid") * step_hz / rbw_hz
    # No bandwidth holds more than its highest part would give if it filled it. A line on the band's edge is only half
    # in the sum, so a point's own reading counts too.
    filled = highest_near(levels, reach + 1) + 10 * math.log10(reference_hz / rbw_hz)
    return np.asarray(np.clip(10 * np.log10(sums), levels, filled))


def from_peaks(levels: Array, asked: Sweep, band: SearchBand, timing: Timing | None) -> tuple[Array, Array]:
    """What a peak trace reads around each of its points, and the most that can be there."""
    step_hz, rbw_hz = asked.span_hz / (len(levels) - 1), asked.rbw_hz
    reading = bound = levels
    if timing:
        reach_hz = asked.span_hz / (asked.time_s or math.inf) * timing.dwell_s / 2
        reach = math.ceil(reach_hz / step_hz)
        reading = highest_near(levels, reach)
        # At either end of the sweep, the filter was on one side of a frequency only.
        reading[:reach], reading[-reach:] = levels[: 2 * reach + 1].max(), levels[-2 * reach - 1 :].max()
        places = np.arange(len(levels))
        from_end_hz = np.maximum(np.minimum(places, places[::-1]) - 0.5, 0) * step_hz
        bound = reading + GAUSSIAN_DB * (np.maximum(reach_hz, 2 * reach_hz - from_end_hz) / rbw_hz) ** 2
        if rbw_hz < (band.reference_hz or 0):
            # A narrow filter does not rise fully in a short burst, and reads the mean of quick keying.
            bound += 20 * math.log10(max(1.0, 1 / (timing.burst_s * rbw_hz))) - 10 * math.log10(timing.fill)
    reading, bound = (over_reference(each, step_hz, rbw_hz, band.reference_hz) for each in (reading, bound))
    return reading, bound


def averaged_sweep(
    start_hz: float, stop_hz: float, band: SearchBand, timing: Timing | None, abilities: Abilities
) -> Sweep | None:
    """A sweep for the mean power at every frequency, or None where that would bound nothing."""
    has_rms = RMS in abilities.detectors
    if band.peak or (timing and not (has_rms and timing.fill == 1 and timing.duty >= _LEAST_DUTY)):
        return None
    points = max(FEWEST_POINTS, math.ceil(3 * (stop_hz - start_hz) / band.rbw_hz) + 1)
    sweep = Sweep.between(start_hz, stop_hz, rbw_hz=band.rbw_hz, points=points, detector=RMS)
    if not has_rms:
        return replace(sweep, detector=SAMPLE, averages=_SAMPLE_LOOKS)
    point_s = max(_FEWEST_LOOKS / band.rbw_hz, min(_RMS_LOOKS / band.rbw_hz, _LONGEST_POINT_S))
    if timing:
        point_s = math.ceil(point_s / timing.burst_s) * timing.dwell_s
    return replace(sweep, time_s=max((points - 1) * point_s, sweep.settled_s))


def from_averages(levels: Array, asked: Sweep, band: SearchBand, timing: Timing | None) -> tuple[Array, Array]:
    """What an averaged trace gives for the mean within the burst, and the most that it can be."""
    step_hz = asked.span_hz / (len(levels) - 1)
    reading = highest_near(levels, 1)
    if timing:
        # All that a point gathered in its whole periods is taken to have come within the bursts.
        point_s = (asked.time_s or 0) / (asked.points - 1)
        reading = reading + 10 * math.log10(point_s / (math.floor(point_s / timing.dwell_s + 1e-6) * timing.burst_s))
    reading = over_reference(reading, step_hz, asked.rbw_hz, band.reference_hz)
    # What lies between two points reads low, and so may noise, by four standard deviations.
    looks = (asked.time_s or 0) / asked.points * asked.rbw_hz * (timing.duty if timing else 1)
    scatter_db = 4 * 4.34 / math.sqrt(min(looks, _RMS_LOOKS) if asked.detector == RMS else _SAMPLE_LOOKS)
    return reading, reading + GAUSSIAN_DB * (step_hz / 2 / asked.rbw_hz) ** 2 + scatter_db
