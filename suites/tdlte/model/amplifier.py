"""The spectrum behind a weakly non-linear amplifier, for a noise-like signal.

The term x|x|² mixes every three frequencies of the input to f1 + f2 − f3, so its spectrum is the input's, convolved
with itself twice. Its fifth-order neighbour is convolved four times. With a carrier entering from the antenna as f3,
the same term gives the transmit intermodulation product.
"""

from functools import lru_cache

import numpy as np

from pytest_radiocert.api.measuring import Array

#: Carrier spacings and half a resource block are both multiples of this.
_BIN_HZ = 30e3
#: A spectrum is drawn in steps of this height, down to so far under its top.
_STEP_DB, _DEPTH_DB = 2.0, 40.0
#: Offset, share of the power, and width.
Steps = tuple[tuple[float, float, float], ...]
Ranges = tuple[tuple[float, float], ...]


def _mixed(ranges_hz: Ranges, added: int, subtracted: int) -> tuple[Array, Array]:
    """Offsets, and the share of the power at each, of the sum of so many input frequencies less so many others."""
    reach = 5 * round(max(abs(hz) for ends in ranges_hz for hz in ends) / _BIN_HZ) + 5
    offsets_hz = np.arange(-reach, reach + 1, dtype=np.float64) * _BIN_HZ
    edges_hz = np.append(offsets_hz, offsets_hz[-1] + _BIN_HZ) - _BIN_HZ / 2
    density = np.sum([np.diff(np.clip(edges_hz, *ends)) for ends in ranges_hz], axis=0)
    transform = np.fft.fft(np.fft.ifftshift(density / density.sum()))
    return offsets_hz, np.fft.fftshift(np.fft.ifft(transform**added * transform.conj() ** subtracted).real)


def _steps(offsets_hz: Array, shares: Array) -> Steps:
    depths = np.floor(-10 * np.log10(np.maximum(shares / shares.max(), 1e-12)) / _STEP_DB)
    starts = np.flatnonzero(np.diff(depths, prepend=-1))
    ends = np.append(starts[1:], len(shares))
    return tuple(
        (float(offsets_hz[start:end].mean()), float(shares[start:end].sum()), (end - start) * _BIN_HZ)
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        if depths[start] < _DEPTH_DB / _STEP_DB
    )


@lru_cache(maxsize=64)
def regrowth(ranges_hz: Ranges, fifth_order: float) -> Steps:
    """Around the carrier, for a third-order power of 1 and a fifth-order one of `fifth_order`."""
    offsets_hz, third = _mixed(ranges_hz, 2, 1)
    return _steps(offsets_hz, third + fifth_order * _mixed(ranges_hz, 3, 2)[1])


@lru_cache(maxsize=64)
def product(ranges_hz: Ranges) -> Steps:
    """Around twice the carrier less the interferer, for a power of 1."""
    return _steps(*_mixed(ranges_hz, 2, 0))
