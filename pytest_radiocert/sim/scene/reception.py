"""What a measuring receiver indicates of a set of signals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...analysis.trace import Array
from ...instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK, TIME_DOMAIN_HZ, Scan
from .burst_timing import duty, share_on
from .gaussian import LOG_MEAN, erf
from .weighting import IMPULSE_WIDTHS, Weights, filtered_duty, is_impulse, ringing, risen, standard_detector, weights
from .world import Bursts, Signal, ratio

#: The indicated power of Gaussian noise over its mean power. Its envelope has a Rayleigh distribution.
_NOISE = {QUASI_PEAK: 2.7, AVERAGE: math.pi / 4, LOG_AVERAGE: LOG_MEAN}
#: This many bandwidths off tune, the filter is 150 dB down.
_REACH = 2.5
#: Sweeps under max hold meet faster bursts than these by chance, and slower ones by the clock.
_SLOW_S = 0.5
#: The standard deviation of a weighted reading of noise.
_SCATTER_DB = 0.1
_SLOPE = 4 * math.log(2)


@dataclass(frozen=True, kw_only=True)
class Traits:
    """How one unit departs from the ideal. A device model sets them as its `receiver_traits`."""

    gain_error_db: float = 0.0
    #: It is tuned this share higher than it says.
    tuning_error: float = 0.0
    bandwidth_ratio: float = 1.0
    discharge_ratio: float = 1.0
    meter_ratio: float = 1.0
    #: The intermediate frequency. The image lies twice as far above the tuned frequency.
    if_hz: float | None = None
    if_rejection_db: float = 80.0
    image_rejection_db: float = 80.0
    noise_dbm_per_hz: float = -154.0


@dataclass
class _Group:
    """The power behind the IF filter at each point, in mW, of the signals that come and go together."""

    steady: Array
    noise: Array
    #: Impulses add as voltages. This is the root of their power before the filter spreads them in time.
    impulse: Array


class Reception:
    def __init__(
        self, scan: Scan, signals: Sequence[Signal], traits: Traits, attenuation_db: float, at_once: bool = False
    ) -> None:
        """With `at_once` it is a time-domain scan, whose time is the dwell at every point."""
        self.scan, self.traits, self._at_once = scan, traits, at_once
        time_s, swept = scan.time_s or 0.0, bool(scan.span_hz) and not at_once
        #: The time that a signal spends in the filter, and the time of one point, in one sweep.
        self._dwell_s = time_s * min(1.0, scan.rbw_hz * traits.bandwidth_ratio / scan.span_hz) if swept else time_s
        self._point_s = time_s / scan.points if swept else time_s
        self.bandwidth_hz = scan.rbw_hz * traits.bandwidth_ratio
        self._hz = (scan.axis_hz() if scan.span_hz else np.array([scan.center_hz])) * (1 + traits.tuning_error)
        self._noise_hz = self.bandwidth_hz * IMPULSE_WIDTHS / math.sqrt(2)
        self._groups: dict[Bursts | None, _Group] = {}
        self._group(None).noise += ratio(traits.noise_dbm_per_hz + attenuation_db) * self._noise_hz
        self._half_step_hz = 0.0 if at_once else scan.step_hz / 2
        self._ends_hz, gain = (float(self._hz[0]), float(self._hz[-1])), ratio(traits.gain_error_db)
        for signal in signals:
            self._add(signal, gain)
            if traits.if_hz and not signal.width_hz:
                self._add(signal._replace(hz=signal.hz - 2 * traits.if_hz), ratio(-traits.image_rejection_db))
                if abs(signal.hz - traits.if_hz) < self.bandwidth_hz / 2:
                    self._group(signal.bursts).steady += signal.mw * ratio(-traits.if_rejection_db)

    def indicated_mw(self, rng: np.random.Generator, start_s: float) -> Array:
        """What each point shows of a measurement that starts at this time on the clock."""
        scan = self.scan
        looks = max(1.0, self._point_s * self.bandwidth_hz) * scan.averages
        always = self._level(self._groups[None], looks, rng)
        total = np.broadcast_to(always, scan.points).copy()
        for bursts, group in self._groups.items():
            if bursts is None:
                continue
            near = np.flatnonzero((group.steady > 0) | (group.noise > 0) | (group.impulse > 0))
            part, weight = _Group(group.steady[near], group.noise[near], group.impulse[near]), self._weights(bursts)
            on = self._level(part, max(1.0, looks * weight.duty), rng)
            if scan.weighting == LOG_AVERAGE:
                level = self._log_average(bursts, always[near], on, bool(part.impulse.any()))
            else:
                level = (
                    on
                    * {PEAK: weight.peak, QUASI_PEAK: weight.quasi_peak, AVERAGE: weight.average}[scan.weighting] ** 2
                )
            if scan.span_hz:
                total[near] += level * self._caught(bursts, near, start_s, rng)
            elif len(near):
                total += level * self._caught(bursts, near, start_s, rng) * self._course(bursts, start_s)
        return total

    def _log_average(self, bursts: Bursts, always: Array, on: Array, impulses: bool) -> Array:
        """What bursts add to the level that is always there."""
        weight = self._weights(bursts)
        rise, share = np.log1p(on * weight.peak**2 / always), np.full(len(on), weight.duty)
        if impulses and math.isfinite(bursts.period_s):
            # An impulse counts for as long as the filter rings over the noise.
            steps, envelope = ringing(bursts, self.bandwidth_hz)
            share = np.minimum(np.log1p(np.outer(on / always, envelope**2)) @ steps / np.maximum(rise, 1e-300), 1)
        return np.asarray(always * np.expm1(rise * filtered_duty(share, bursts.period_s, self.scan.video_hz)))

    def _caught(self, bursts: Bursts, near: NDArray[np.intp], start_s: float, rng: np.random.Generator) -> Array:
        """The share of its full indication that a signal reaches at these points. A single burst is always seen."""
        scan, dwell_s, time_s = self.scan, self._dwell_s, self.scan.time_s or 0.0
        if math.isinf(bursts.period_s) or dwell_s >= bursts.period_s * 0.999:
            return np.ones(len(near))
        if scan.averages > 1 and bursts.period_s < _SLOW_S:
            chance = min(1.0, dwell_s / bursts.period_s + self._weights(bursts).duty)
            return (rng.random(len(near)) < 1 - (1 - chance) ** scan.averages).astype(np.float64)
        if self._at_once or not scan.span_hz:
            offsets_s = (near * scan.step_hz // TIME_DOMAIN_HZ + 0.5) * dwell_s
        else:
            offsets_s = near / (scan.points - 1) * time_s
        starts_s = start_s + np.arange(scan.averages) * time_s + rng.uniform(0, 0.01, scan.averages)
        on_s = share_on(bursts, starts_s[:, None] + offsets_s, dwell_s).max(axis=0) * dwell_s
        if scan.weighting in (PEAK, LOG_AVERAGE):
            return np.asarray(on_s > 0, np.float64)
        # A meter that gets only part of a burst does not rise all the way.
        whole_s, meter_s = duty(bursts) * bursts.period_s / len(bursts.on_s), standard_detector(scan.rbw_hz).meter_s
        if whole_s < meter_s / 10:
            return np.asarray(on_s > 0, np.float64)
        return np.asarray(np.minimum(risen(on_s / meter_s) / risen(np.array(whole_s / meter_s)), 1) ** 2)

    def _course(self, bursts: Bursts, start_s: float) -> Array:
        """In zero span, the points at which a signal shows. A weighting detector holds it over a short pause."""
        scan = self.scan
        step_s = self._dwell_s / (scan.points - 1)
        if math.isinf(bursts.period_s) or bursts.period_s <= (step_s if scan.weighting == PEAK else 2 * _SLOW_S):
            return np.ones(scan.points)
        return (share_on(bursts, start_s + np.arange(scan.points) * step_s, step_s * 1.001) > 0).astype(np.float64)

    def exceeded_mw(self, share: float, rng: np.random.Generator) -> float:
        """The power that the envelope is over for a share of the time, at one frequency."""

        def over(group: _Group, tail: float) -> float:
            steady, noise = float(group.steady[0] + group.impulse[0] ** 2), float(group.noise[0])
            return (math.sqrt(steady) + math.sqrt(-noise * math.log(tail))) ** 2

        level = over(self._groups[None], share)
        for bursts, group in self._groups.items():
            if bursts and (weight := self._weights(bursts)).duty > share:
                level += over(group, share / weight.duty) * weight.peak**2
        return level * ratio(rng.normal(0, 0.02))

    def _level(self, group: _Group, looks: float, rng: np.random.Generator) -> Array:
        steady = group.steady + group.impulse**2
        if self.scan.weighting == PEAK:
            # This is Gumbel's distribution, which numpy itself draws several times more slowly.
            exponential = np.maximum(-np.log(1 - rng.random(len(steady))), 1e-300)
            highest = np.maximum(math.log(looks) - np.log(exponential), 0.1)
            return np.asarray((np.sqrt(steady) + np.sqrt(group.noise * highest)) ** 2)
        scatter = np.exp(rng.normal(0, _SCATTER_DB * math.log(10) / 10, len(steady)))
        return steady + group.noise * _NOISE[self.scan.weighting] * scatter

    def _weights(self, bursts: Bursts) -> Weights:
        detector, traits = standard_detector(self.scan.rbw_hz), self.traits
        detector = detector._replace(
            discharge_s=detector.discharge_s * traits.discharge_ratio, meter_s=detector.meter_s * traits.meter_ratio
        )
        return weights(bursts.on_s, bursts.period_s, self.bandwidth_hz, detector)

    def _group(self, bursts: Bursts | None) -> _Group:
        if bursts not in self._groups:
            self._groups[bursts] = _Group(*np.zeros((3, len(self._hz))))
        return self._groups[bursts]

    def _add(self, signal: Signal, gain: float) -> None:
        half_hz, half_step_hz = signal.width_hz / 2, self._half_step_hz
        reach_hz = half_hz + half_step_hz + _REACH * self.bandwidth_hz
        if signal.hz + reach_hz < self._ends_hz[0] or signal.hz - reach_hz > self._ends_hz[1]:
            return
        signal = signal.scaled(gain)
        near = slice(*self._hz.searchsorted((signal.hz - reach_hz, signal.hz + reach_hz)))
        if near.start == near.stop:
            return
        # Each point of a sweep shows the best tuning of its interval.
        off = np.maximum(np.abs(self._hz[near] - signal.hz) - half_step_hz, 0) / self.bandwidth_hz
        group, half = self._group(signal.bursts), half_hz / self.bandwidth_hz
        if not signal.width_hz:
            group.steady[near] += signal.mw * np.exp(-2 * _SLOPE * off**2)
        elif is_impulse(signal):
            group.impulse[near] += math.sqrt(signal.mw) * _inside(half, off, _SLOPE)
        else:
            group.noise[near] += signal.mw / signal.width_hz * self._noise_hz * _inside(half, off, 2 * _SLOPE)


def _inside(half: float, off: Array, slope: float) -> Array:
    """The share of exp(-slope x²), centred `off` from a band's middle, that lies within `half` of that middle."""
    share, edge = np.ones(len(off)), off > half - _REACH
    share[edge] = (erf(math.sqrt(slope) * (half - off[edge])) + erf(math.sqrt(slope) * (half + off[edge]))) / 2
    return share
