"""The scatter of a trace: what detector, video filter and trace mode make of a carrier in noise."""

import numpy as np

from ...analysis.trace import Array, Sweep
from .gaussian import LOG_MEAN, normal
from .swept_filter import Powers


def _mean_of(looks: Array | float, steady: Array, noise: Array, rng: np.random.Generator) -> Array:
    """The mean power of so many independent looks at a carrier in Gaussian noise."""
    # With no carrier that is a gamma distribution, which is quicker to draw from.
    draws, beating = 2 * rng.standard_gamma(looks, len(noise)), steady > 0
    if beating.any():
        freedom = 2 * (looks[beating] if isinstance(looks, np.ndarray) else looks)
        draws[beating] = rng.noncentral_chisquare(freedom, freedom * steady[beating] / noise[beating])
    return np.asarray(noise / (2 * looks) * draws)


def _highest_of(
    tries: Array | float, looks: Array | float, steady: Array, noise: Array, rng: np.random.Generator
) -> Array:
    """The highest of so many tries, each a mean of so many looks."""
    rank = np.clip(rng.random(len(noise)) ** (1 / tries), 1e-12, 1 - 1e-12)
    if np.max(looks) <= 1:
        # One look is exponential. The beat with a carrier needs working out only where there is one.
        factor, beating = -np.log1p(-rank), steady > 0
        if not beating.any():
            return np.asarray(noise * factor)
        z = np.zeros(len(rank))
        z[beating] = np.interp(rank[beating], *normal()[::-1])
    else:
        # More make a gamma distribution, here by Wilson and Hilferty's cube.
        z = np.interp(rank, *normal()[::-1])
        factor = np.maximum(1 - 1 / (9 * looks) + z / (3 * np.sqrt(looks)), 0.02) ** 3
    beat = z * np.sqrt(2 * steady * noise / looks)
    return np.asarray(np.maximum(steady + noise * factor + beat, 0.1 * noise * factor))


def detect(sweep: Sweep, powers: Powers, log_average: bool, rng: np.random.Generator) -> Array:
    """The displayed power in mW. Noise gives looks only for as long as it is in the filter."""
    steady, noise, present = powers

    def while_present(count: float) -> Array | float:
        return count if present is None or count <= 1 else np.maximum(count * present, 1.0)

    dwell_looks = max(1.0, (sweep.time_s or 0) / sweep.points * sweep.rbw_hz)
    video_looks = max(1.0, sweep.rbw_hz / (2 * sweep.video_hz))
    looks = dwell_looks if sweep.detector == "rms" else video_looks
    tries = max(1.0, dwell_looks / video_looks) if sweep.detector == "peak" else 1.0
    averaged = 1 if sweep.max_hold else sweep.averages
    if log_average and looks * (averaged if tries == 1 else 1) > 1:
        noise = noise * LOG_MEAN
    if sweep.max_hold:
        tries *= sweep.averages
    if tries == 1:
        return _mean_of(while_present(looks * averaged), steady, noise, rng)
    # The RMS detector gathers its looks within one try, and the others try again at each look.
    own_tries = tries if sweep.detector == "rms" else while_present(tries)
    own_looks = while_present(looks) if sweep.detector == "rms" else looks
    drawn = [_highest_of(own_tries, own_looks, steady, noise, rng) for _ in range(min(averaged, 20))]
    return drawn[0] if averaged == 1 else np.asarray(np.mean(drawn, axis=0))
