"""I/Q samples that are too many to hold, and are read a piece at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Iq = NDArray[np.complex64]
Powers = NDArray[np.float32]

#: A piece of this many samples stays in the processor's cache.
PIECE = 1 << 16


@dataclass(frozen=True)
class Recording:
    """`read(first, count)` gives a new array of samples, in which full scale is 1."""

    read: Callable[[int, int], Iq]
    count: int
    rate_hz: float
    center_hz: float | None = None
    #: The value of one integer code, or 0 for floating point.
    step: float = 0.0
    #: The time of the first sample. It is over 0 where the file begins with padding.
    start_s: float = 0.0
    format: str = ""
    notes: tuple[str, ...] = ()

    @property
    def end_s(self) -> float:
        return self.start_s + self.count / self.rate_hz

    def frames(self, size: int, multiple: int = 1) -> Iterator[Iq]:
        """All whole frames of `size` samples, as rows. Each piece but the last has a multiple of `multiple` rows."""
        piece, whole = max(PIECE // (size * multiple), 1) * size * multiple, self.count // size * size
        for first in range(0, whole, piece):
            yield self.read(first, min(piece, whole - first)).reshape(-1, size)


def power_spectra(frames: Iq, zero: complex = 0j) -> Powers:
    """The squared magnitude of each row's FFT, with 0 Hz first and `zero` taken off. The rows are overwritten."""
    from scipy.fft import fft

    spectra = fft(frames, overwrite_x=True)
    spectra[..., 0] -= zero * frames.shape[-1]
    parts = spectra.view(np.float32)
    parts *= parts
    powers: Powers = parts[..., ::2] + parts[..., 1::2]
    return powers


def decibels(power: NDArray[np.floating]) -> NDArray[np.float64]:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)), np.float64)
