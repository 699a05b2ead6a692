"""The waveform behind a simulated signal, which an I/Q capture sees."""

import math
from typing import NamedTuple

import numpy as np

from ...analysis.trace import Array, Samples

BPSK = (1 + 0j, -1 + 0j)
QPSK = (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j)
QAM16 = tuple(complex(i, q) for i in (-3, -1, 1, 3) for q in (-3, -1, 1, 3))
#: The pulse is cut this many symbols either side of its centre.
_REACH = 6


class Modulation(NamedTuple):
    """Random symbols with root-raised-cosine pulses. Signals that share one are the parts of one waveform."""

    carrier_hz: float
    symbol_rate_hz: float
    constellation: tuple[complex, ...] = QPSK
    roll_off: float = 0.35
    #: Q lags I by half a symbol, as in offset QPSK.
    offset: bool = False
    #: The turn of the constellation from one symbol to the next: π/4 for π/4-QPSK.
    rotation: float = 0.0

    def envelope(self, times_s: Array, rng: np.random.Generator) -> Samples:
        """The complex envelope at rising times, with a mean power of 1."""
        position = (times_s - times_s[0]) * self.symbol_rate_hz + _REACH + 1 + rng.random()
        count, points = int(position[-1]) + _REACH + 2, np.array(self.constellation)
        symbols = rng.choice(points, count) * np.exp(1j * self.rotation * np.arange(count))
        symbols /= math.sqrt(np.mean(np.abs(points) ** 2))
        if self.offset:
            return self._shaped(symbols.real, position) + 1j * self._shaped(symbols.imag, position - 0.5)
        return self._shaped(symbols, position)

    def _shaped(self, symbols: Samples | Array, position: Array) -> Samples:
        before, grid = position.astype(int), np.linspace(-_REACH, _REACH, 256 * _REACH)
        pulse, total = _root_raised_cosine(grid, self.roll_off), np.zeros(len(position), dtype=np.complex128)
        for step in range(1 - _REACH, _REACH + 1):
            total += symbols[before + step] * np.interp(position - before - step, grid, pulse)
        return total


def _root_raised_cosine(symbols: Array, roll_off: float) -> Array:
    """The pulse of unit energy, written as a sum of sinc functions so that it has no poles to step round."""
    turn = np.pi * symbols
    rising = np.cos(turn + np.pi / 4) * np.sinc(roll_off * symbols + 0.25)
    falling = np.cos(turn - np.pi / 4) * np.sinc(roll_off * symbols - 0.25)
    return np.asarray((1 - roll_off) * np.sinc((1 - roll_off) * symbols) + roll_off * (rising + falling))
