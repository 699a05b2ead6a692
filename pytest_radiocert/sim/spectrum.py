"""What a swept analyser with a Gaussian filter shows of a set of signals."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from statistics import NormalDist

import numpy as np

from ..analysis.trace import Array, Sweep
from .world import Bursts, Signal

#: The 3 dB width of a Gaussian is 2.355 standard deviations.
_WIDTH_IN_SIGMAS = math.sqrt(8 * math.log(2))
#: The mean of the logarithm of noise power lies 2.51 dB (Euler's constant) under the logarithm of its mean.
_LOG_MEAN = math.exp(-np.euler_gamma)
#: Further than this from a signal, the filter is 140 dB down.
_REACH_SIGMAS = 8.0


@cache
def _normal() -> tuple[Array, Array]:
    z = np.linspace(-_REACH_SIGMAS, _REACH_SIGMAS, 1601)
    return z, np.array([NormalDist().cdf(x) for x in z.tolist()])


def _share_below(z: Array) -> Array:
    return np.asarray(np.interp(z, *_normal(), left=0, right=1))


def mean_powers(
    sweep: Sweep, signals: Sequence[Signal], noise_mw_per_hz: float, seen: Callable[[Bursts], Array] | None = None
) -> tuple[Array, Array]:
    """The steady power and the noise-like power behind each display point, in mW.

    `seen` gives the share of a burst's power at each point. Without it, every signal counts as on.
    """
    hz, half_step = sweep.axis_hz(), sweep.step_hz / 2
    sigma = sweep.rbw_hz / _WIDTH_IN_SIGMAS
    noise_bandwidth_hz = sigma * math.sqrt(2 * math.pi)
    steady, density = np.zeros(len(hz)), np.full(len(hz), float(noise_mw_per_hz))
    # A filter that is swept too fast has no time to fill.
    fill = 1 / math.hypot(1, 0.441 * sweep.span_hz / ((sweep.time_s or math.inf) * sweep.rbw_hz**2))
    for signal in signals:
        reach_hz = signal.width_hz / 2 + _REACH_SIGMAS * sigma + half_step
        near = slice(*hz.searchsorted((signal.hz - reach_hz, signal.hz + reach_hz)))
        if near.start == near.stop:
            continue
        mw = signal.mw * seen(signal.bursts)[near] if seen and signal.bursts else signal.mw
        distance = np.abs(hz[near] - signal.hz)
        if sweep.detector == "peak":
            # The peak detector keeps the best tuning of the whole interval.
            distance = np.maximum(distance - half_step, 0)
        if signal.width_hz:
            half = signal.width_hz / 2
            inside = _share_below((half - distance) / sigma)
            if half < _REACH_SIGMAS * sigma:
                inside -= _share_below((-half - distance) / sigma)
            density[near] += mw / signal.width_hz * inside
        elif sweep.detector == "rms" and half_step > sigma / 10:
            inside = _share_below((half_step - distance) / sigma) - _share_below((-half_step - distance) / sigma)
            steady[near] += mw * inside * noise_bandwidth_hz / sweep.step_hz
        else:
            steady[near] += mw * fill * np.exp(-0.5 * (distance / sigma) ** 2)
    return steady, density * noise_bandwidth_hz


def _mean_of(looks: float, steady: Array, noise: Array, rng: np.random.Generator) -> Array:
    """The mean power of so many independent looks at a carrier in Gaussian noise."""
    # With no carrier that is a gamma distribution, which is quicker to draw from.
    draws, beating = 2 * rng.standard_gamma(looks, len(noise)), steady > 0
    draws[beating] = rng.noncentral_chisquare(2 * looks, 2 * looks * steady[beating] / noise[beating])
    return noise / (2 * looks) * draws


def _highest_of(tries: float, looks: float, steady: Array, noise: Array, rng: np.random.Generator) -> Array:
    """The highest of so many tries, each a mean of so many looks."""
    rank = np.clip(rng.random(len(noise)) ** (1 / tries), 1e-12, 1 - 1e-12)
    if looks <= 1:
        # One look is exponential. The beat with a carrier needs working out only where there is one.
        factor, z = -np.log1p(-rank), np.zeros(len(rank))
        z[steady > 0] = np.interp(rank[steady > 0], *_normal()[::-1])
    else:
        # More make a gamma distribution, here by Wilson and Hilferty's cube.
        z = np.interp(rank, *_normal()[::-1])
        factor = np.maximum(1 - 1 / (9 * looks) + z / (3 * math.sqrt(looks)), 0.02) ** 3
    beat = z * np.sqrt(2 * steady * noise / looks)
    return np.asarray(np.maximum(steady + noise * factor + beat, 0.1 * noise * factor))


def detect(sweep: Sweep, steady: Array, noise: Array, log_average: bool, rng: np.random.Generator) -> Array:
    """The displayed power in mW, after detector, video filter and trace mode."""
    dwell_looks = max(1.0, (sweep.time_s or 0) / sweep.points * sweep.rbw_hz)
    video_looks = max(1.0, sweep.rbw_hz / (2 * sweep.video_hz))
    looks = dwell_looks if sweep.detector == "rms" else video_looks
    tries = max(1.0, dwell_looks / video_looks) if sweep.detector == "peak" else 1.0
    averaged = 1 if sweep.max_hold else sweep.averages
    if log_average and looks * (averaged if tries == 1 else 1) > 1:
        noise = noise * _LOG_MEAN
    if sweep.max_hold:
        tries *= sweep.averages
    if tries == 1:
        return _mean_of(looks * averaged, steady, noise, rng)
    return np.asarray(
        np.mean([_highest_of(tries, looks, steady, noise, rng) for _ in range(min(averaged, 20))], axis=0)
    )
