"""A recording's spectrum during its bursts and between them, by Welch's method, and how much of it is clipped."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .envelope import Envelope
from .recording import PIECE, Iq, power_spectra
from .trace import Array

_BIN_HZ = 500.0
_ROWS, _COLUMNS = 400, 256
#: A quarter of a segment, which is as much as does not overlap the next, is cut into so many moments.
_MOMENTS = 16
#: Of a longer recording, segments with so many samples in all are drawn evenly from the bursts, and from the rest.
_MOST_DURING, _MOST_BETWEEN = 1 << 21, 1 << 20


@dataclass(frozen=True, eq=False)
class Spectra:
    """Mean powers in each bin, from the lowest frequency up. A spectrum's sum is the power of its samples."""

    hz: Array
    during: Array | None
    between: Array | None
    #: Time by frequency, the highest power of each cell.
    spectrogram: Array
    #: Of the samples within bursts.
    share_at_rail: float
    #: Rows of moments within bursts. Each has the phase that the signal turns in one sample, and grows with its power.
    turns: Iq


def spectra_of(envelope: Envelope) -> Spectra:
    recording = envelope.recording
    size = 1 << min(max(round(math.log2(recording.rate_hz / _BIN_HZ)), 8), 15, int(math.log2(recording.count / 8)))
    hop = max(size // 4, recording.count >> 19)
    window = np.hanning(size + 1)[:-1]
    window = (window / math.sqrt(size * np.sum(window**2))).astype(np.float32)
    firsts, on_before = np.arange(0, recording.count - size + 1, hop), np.r_[0, np.cumsum(envelope.on, dtype=np.int32)]
    starts, stops = firsts // envelope.size, (firsts + size - 1) // envelope.size + 1
    touched, near = (
        on_before.take(stops + reach, mode="clip") > on_before.take(starts - reach, mode="clip") for reach in (0, 2)
    )
    kinds = _drawn(touched, _MOST_DURING // size), _drawn(~near, _MOST_BETWEEN // size)
    rows = np.arange(len(firsts)) * min(_ROWS, len(firsts)) // len(firsts)
    wanted = np.flatnonzero(kinds[0] | kinds[1] | (np.diff(rows, prepend=-1) > 0))
    sums, picture, at_rail, within = np.zeros((2, size)), np.zeros((rows[-1] + 1, size), np.float32), 0, 0
    turns = [np.zeros((1, _MOMENTS), np.complex64)]
    for numbers in np.array_split(wanted, math.ceil(len(wanted) * size / PIECE)):
        segments = _segments(envelope, firsts[numbers], size)
        if (during := kinds[0][numbers]).any():
            on = envelope.on.take((firsts[numbers][during, None] + np.arange(size)) // envelope.size, mode="clip")
            at_rail, within = at_rail + _at_rail(segments[during][on], recording.step), within + int(on.sum())
        segments -= np.complex64(envelope.zero)
        part = segments[during, : size // 4 + 1]
        turns.append((part[:, 1:] * part[:, :-1].conj()).reshape(-1, _MOMENTS, size // 4 // _MOMENTS).sum(axis=2))
        powers = power_spectra(segments * window)
        for total, kind in zip(sums, kinds, strict=True):
            total += powers[kind[numbers]].sum(axis=0)
        for row in np.unique(rows[numbers]):
            np.maximum(picture[row], powers[rows[numbers] == row].max(axis=0), out=picture[row])
    on_mean, off_mean = (np.fft.fftshift(sums[n]) / kinds[n].sum() if kinds[n].any() else None for n in (0, 1))
    picture = np.fft.fftshift(picture, axes=1).reshape(len(picture), min(_COLUMNS, size), -1).max(axis=2)
    hz = np.fft.fftshift(np.fft.fftfreq(size, 1 / recording.rate_hz)).astype(np.float64)
    return Spectra(hz, on_mean, off_mean, picture.astype(np.float64), at_rail / max(within, 1), np.concatenate(turns))


def _drawn(among: NDArray[np.bool_], most: int) -> NDArray[np.bool_]:
    """One from each of `most` equal shares, at a random place in it, so that no rhythm of the signal is followed."""
    if len(places := np.flatnonzero(among)) <= most:
        return among
    drawn = np.zeros_like(among)
    drawn[places[((np.arange(most) + np.random.default_rng(0).random(most)) * len(places) / most).astype(int)]] = True
    return drawn


def _segments(envelope: Envelope, firsts: NDArray[np.intp], size: int) -> Iq:
    """Near segments are read at once. A compressed archive is slow to go back in."""
    parts = []
    for near in np.split(firsts, np.flatnonzero(np.diff(firsts) > size) + 1):
        samples = envelope.recording.read(int(near[0]), int(near[-1] - near[0]) + size)
        parts += [samples[first : first + size] for first in (near - near[0]).tolist()]
    return np.array(parts)


def _at_rail(samples: Iq, step: float) -> int:
    """How many of the samples are at a rail.

    A file may have been scaled or converted since it was clipped, so its own extremes count as rails too, provided
    that the other part of the sample goes on moving there. At the crest of a clean carrier it is near zero.
    """
    values = samples.view(np.float32)
    low, high = float(values.min()), float(values.max())
    if step and max(-low, high) > 1 - 1.6 * step:
        return int(np.count_nonzero(np.abs(values) > 1 - 1.6 * step))
    if not low < 0 < high or high - low < 100 * step:
        return 0
    hit = np.flatnonzero((values <= low * 0.9999) | (values >= high * 0.9999))
    moving = np.abs(values[hit ^ 1]).std() > (0.06 + math.sqrt(step / high)) * high
    # Any samples have a lowest and a highest, and each is in up to four segments.
    return max(len(hit) - 8, 0) if moving else 0
