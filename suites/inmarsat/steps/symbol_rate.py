"""The symbol rate of a digitally modulated signal, from I/Q samples and without demodulating them.

Whatever the data, the envelope or the phase's speed ripples in step with the symbols. That ripple is a spectral line.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pytest_radiocert.api.measuring import Array, Capture, InvalidMeasurement
from pytest_radiocert.api.recording import tr

#: How far from the nominal rate the line is sought, as a fraction.
_REACH = 0.03
#: The highest of a few thousand bins of noise stays well under so many times their mean.
_LEAST_RATIO = 30.0


@dataclass(frozen=True)
class SymbolRate:
    hz: float
    #: One standard deviation, from the noise around the line.
    uncertainty_hz: float


@dataclass(frozen=True)
class _Line:
    ripple: Array
    hz: float
    order: int
    power: float
    noise: float


def symbol_rate(capture: Capture, nominal_hz: float) -> SymbolRate:
    """Needs a continuous signal, and five samples or more to a symbol."""
    lines = [line for ripple in _ripples(capture) for line in _lines(ripple, capture.sample_rate_hz, nominal_hz)]
    if not lines:
        raise InvalidMeasurement(
            tr(
                "the signal shows no symbol clock within {reach:.0%} of {nominal_hz:.7g} symbols a second; check "
                "the device's mode, and the declared rate",
                reach=_REACH,
                nominal_hz=nominal_hz,
            )
        )
    return _refined(max(lines, key=lambda line: line.power / line.noise * line.order**2), capture.sample_rate_hz)


def _ripples(capture: Capture) -> Iterator[Array]:
    samples = capture.samples / math.sqrt(np.mean(np.abs(capture.samples) ** 2))
    power, turn = np.abs(samples) ** 2, samples[1:] * samples[:-1].conj()
    # The mean turn is the carrier's offset, which would otherwise mix the data into the ripple.
    speed = (turn * np.exp(-1j * np.angle(turn.sum()))).imag
    yield from (power, power**2, speed**2, np.diff(speed) ** 2)


def _lines(ripple: Array, sample_rate_hz: float, nominal_hz: float) -> Iterator[_Line]:
    ripple, size = ripple - ripple.mean(), 1 << len(ripple).bit_length()
    spectrum, bin_hz = np.fft.rfft(ripple, size), sample_rate_hz / size
    # With offset QPSK the ripples of I and Q cancel, and leave a line at twice the rate.
    for order in (1, 2):
        first, last = (round(order * nominal_hz * (1 + side * _REACH) / bin_hz) for side in (-1, 1))
        if last < len(spectrum) and last - first >= 16:
            near = np.abs(spectrum[first:last]) ** 2
            # The median of exponentially distributed bins is ln 2 of their mean.
            noise = float(np.median(near)) / math.log(2)
            if near.max() > _LEAST_RATIO * noise > 0:
                yield _Line(ripple, (first + int(near.argmax())) * bin_hz, order, float(near.max()), noise)


def _refined(line: _Line, sample_rate_hz: float) -> SymbolRate:
    ripple, hz, order, noise = line.ripple, line.hz, line.order, line.noise
    duration_s = len(ripple) / sample_rate_hz
    bin_hz = 1 / duration_s
    # Mixed down and summed in blocks, the line is cheap to evaluate on a fine grid.
    times_s = np.arange(len(ripple)) / sample_rate_hz
    starts = np.linspace(0, len(ripple), 64, endpoint=False).astype(int)
    blocks = np.add.reduceat(ripple * np.exp(-2j * np.pi * hz * times_s), starts)
    offsets_hz = np.linspace(-bin_hz, bin_hz, 1001)
    fine = np.abs((np.exp(-2j * np.pi * np.outer(offsets_hz, times_s[starts])) * blocks).sum(axis=1)) ** 2
    # The Cramér-Rao bound for one tone in noise, and the grid's own step.
    spread_hz = math.sqrt(1.5 * noise / float(fine.max())) / (math.pi * duration_s)
    found_hz = hz + float(offsets_hz[fine.argmax()])
    return SymbolRate(found_hz / order, math.hypot(spread_hz, bin_hz / 1000) / order)
