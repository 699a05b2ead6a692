"""A recording's carrier frequency, which for FSK is the middle of its tones."""

import numpy as np

from .recorded_spectra import Spectra
from .trace import Array

#: A second tone must be sent for this share of the time, and lie so many bins of the spectrum from the first.
_LEAST_SHARE, _LEAST_BINS = 0.015, 32
#: The signal must go from the usual tone to the rare one so many times without a break. Two senders that take turns
#: do not, nor does an oscillator that starts each pulse off its frequency.
_LEAST_SHIFTS = 3
#: The rare tone must fill so many moments, which the edges of a few pulses do not.
_LEAST_MOMENTS = 24


def carrier_hz(spectra: Spectra, during: Array, noise: Array) -> float:
    """`during` and `noise` are spectra on the axis `spectra.hz`."""
    middle_hz = _mirror_hz(spectra.hz, during, noise)
    if tones_hz := _two_tones_hz(spectra):
        usual_hz, rare_hz = tones_hz
        # A tone that is seldom sent is too weak in the mean spectrum to pull the mirror off the other one.
        if abs(middle_hz - usual_hz) < abs(rare_hz - usual_hz) / 8:
            return (usual_hz + rare_hz) / 2
    return middle_hz


def _mirror_hz(hz: Array, during: Array, noise: Array) -> float:
    """The frequency about which the spectrum is most nearly its own mirror image.

    That is the carrier of a keyed signal, and the middle of the tones of FSK. The cube root lets a tone that is sent
    less often than the other count nearly as much.
    """
    from scipy.ndimage import gaussian_filter1d

    excess = np.maximum(during - 2 * np.maximum(noise, np.percentile(during, 10)), 0)
    excess = excess if excess.any() else during
    lower, upper = np.cumsum(excess).searchsorted(np.array([0.1, 0.9]) * excess.sum())
    smooth = gaussian_filter1d(excess, max((upper - lower) / 30, 0.7))
    shape = np.cbrt(np.maximum(smooth - smooth.max() / 100, 0))
    match = np.fft.irfft(np.fft.rfft(shape, 2 * len(shape)) ** 2)
    best = int(np.argmax(match))
    before, at, after = match.take([best - 1, best, best + 1], mode="wrap")
    return float(hz[0] + (hz[1] - hz[0]) * (best + (before - after) / (2 * min(before - 2 * at + after, -1e-300))) / 2)


def _two_tones_hz(spectra: Spectra) -> tuple[float, float] | None:
    """The usual and the rare tone, if the frequency from moment to moment keeps to just two.

    An image or a product of clipping is a second line in the spectrum too, but it never takes the carrier's place.
    """
    from scipy.ndimage import gaussian_filter1d

    hz, sizes = spectra.hz, np.abs(spectra.turns)
    if not (strong := sizes > np.percentile(sizes, 99) / 4).any():
        return None
    bins = (np.rint(np.angle(spectra.turns) * len(hz) / (2 * np.pi)).astype(int) + len(hz) // 2) % len(hz)
    scatter = max(float(np.median(np.abs(bins[strong] - np.median(bins[strong])))), 1.0)
    counts = gaussian_filter1d(np.bincount(bins[strong], minlength=len(hz)).astype(np.float64), scatter)
    usual, others = int(np.argmax(counts)), []
    for side in (np.arange(usual, len(hz)), np.arange(usual, -1, -1)):
        # A tone has a deep valley between itself and the usual one. A carrier that drifts or chirps has none.
        heights = np.where(counts[side] > 4 * np.minimum.accumulate(counts[side]), counts[side], 0)
        if heights.max() > _LEAST_SHARE * counts[usual]:
            others.append(int(side[np.argmax(heights)]))
    if len(others) != 1 or (apart := abs(others[0] - usual)) < _LEAST_BINS:
        return None
    at_usual, at_rare = (strong & (np.abs(bins - tone) < apart / 4) for tone in (usual, others[0]))
    # A moment that lies across a shift holds both tones, and is weaker.
    unbroken = (sizes > sizes.max(axis=1, keepdims=True) / 10).all(axis=1)
    shifts = np.count_nonzero(unbroken & (np.logical_or.accumulate(at_usual, axis=1) & at_rare).any(axis=1))
    if shifts < _LEAST_SHIFTS or np.count_nonzero(at_rare) < _LEAST_MOMENTS:
        return None
    return float(hz[usual]), float(hz[others[0]])
