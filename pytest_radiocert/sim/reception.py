"""What a measuring receiver indicates of a set of signals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis.trace import Array
from ..instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK, Scan
from .weighting import IMPULSE_WIDTHS, Weights, filtered_duty, is_impulse, standard_detector, weights
from .world import Bursts, Signal, ratio

#: The indicated power of Gaussian noise over its mean power. Its envelope has a Rayleigh distribution.
_NOISE = {QUASI_PEAK: 2.7, AVERAGE: math.pi / 4, LOG_AVERAGE: math.exp(-np.euler_gamma)}
#: This many bandwidths off tune, the filter is 150 dB down.
_REACH = 2.5
_SLOPE = 4 * math.log(2)
_erf = np.vectorize(math.erf, otypes=[float])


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
    def __init__(self, scan: Scan, signals: Sequence[Signal], traits: Traits, attenuation_db: float) -> None:
        self.scan, self.traits = scan, traits
        self.bandwidth_hz = scan.rbw_hz * traits.bandwidth_ratio
        self._hz = (scan.axis_hz() if scan.span_hz else np.array([scan.center_hz])) * (1 + traits.tuning_error)
        self._noise_hz = self.bandwidth_hz * IMPULSE_WIDTHS / math.sqrt(2)
        self._groups: dict[Bursts | None, _Group] = {}
        self._group(None).noise += ratio(traits.noise_dbm_per_hz + attenuation_db) * self._noise_hz
        for signal in signals:
            self._add(signal.scaled(ratio(traits.gain_error_db)))
            if traits.if_hz and not signal.width_hz:
                self._add(signal._replace(hz=signal.hz - 2 * traits.if_hz).scaled(ratio(-traits.image_rejection_db)))
                if abs(signal.hz - traits.if_hz) < self.bandwidth_hz / 2:
                    self._group(signal.bursts).steady += signal.mw * ratio(-traits.if_rejection_db)

    def indicated_mw(self, rng: np.random.Generator) -> Array:
        scan = self.scan
        # The time that a signal spends in the filter, and a display point's time, over all the sweeps.
        time_s = scan.time_s or 0.0
        dwell_s = time_s * min(1.0, self.bandwidth_hz / scan.span_hz) if scan.span_hz else time_s
        looks = max(1.0, time_s / len(self._hz) * self.bandwidth_hz) * scan.averages
        always = self._level(self._groups[None], looks, rng)
        total = always.copy()
        for bursts, group in self._groups.items():
            if bursts is None:
                continue
            weight = self._weights(bursts)
            on = self._level(group, max(1.0, looks * weight.duty), rng)
            if scan.weighting == LOG_AVERAGE:
                share = filtered_duty(weight.duty, bursts.period_s, scan.video_hz)
                level = always * (1 + on * weight.peak**2 / always) ** share - always
            else:
                level = (
                    on
                    * {PEAK: weight.peak, QUASI_PEAK: weight.quasi_peak, AVERAGE: weight.average}[scan.weighting] ** 2
                )
            # A filter that moves on before the next burst misses it. A single one is timed to be seen.
            chance = 1.0 if math.isinf(bursts.period_s) else min(1.0, dwell_s / bursts.period_s + weight.duty)
            total += level * (rng.random(len(level)) < 1 - (1 - chance) ** scan.averages)
        return np.broadcast_to(total, scan.points).copy()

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
            highest = np.maximum(math.log(looks) + rng.gumbel(size=len(steady)), 0.1)
            return np.asarray((np.sqrt(steady) + np.sqrt(group.noise * highest)) ** 2)
        return steady + group.noise * _NOISE[self.scan.weighting] * 10 ** (rng.normal(0, 0.1, len(steady)) / 10)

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

    def _add(self, signal: Signal) -> None:
        half_hz, half_step_hz = signal.width_hz / 2, self.scan.step_hz / 2
        reach_hz = half_hz + half_step_hz + _REACH * self.bandwidth_hz
        near = slice(*self._hz.searchsorted((signal.hz - reach_hz, signal.hz + reach_hz)))
        if near.start == near.stop:
            return
        # Each point shows the best tuning of its interval.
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
    share[edge] = (_erf(math.sqrt(slope) * (half - off[edge])) + _erf(math.sqrt(slope) * (half + off[edge]))) / 2
    return share
