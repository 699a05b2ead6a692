"""When a recording holds a signal.

The samples are cut into frames of about 0.1 ms. A frame's level is that of its strongest channel, against that
channel's own noise. This gains what a channel filter would, wherever the carrier is, and steady lines drop out.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .arrays import run_ends
from .bursts import Burst, Noise, joined, over_noise
from .recording import Iq, Powers, Recording, decibels, power_spectra

_FRAME_S = 128e-6
#: Frames this much longer find a narrow signal that is 9 dB weaker, and place its edges less closely.
_LONGER = 8
#: A signal is plain when it stands this far over the noise's ceiling.
_PLAIN_DB = 6.0
#: The noise is followed in this many parts of the band, over this many points at a time.
_PARTS, _GROUP = 8, 8
#: A rise of the whole band by up to this much is noise, as when a receiver changes its gain.
_MOST_NOISE_RISE_DB = 15.0
#: Noise does not stand this far over its own quietest moments.
_NO_NOISE_DB = 20.0
#: A click, as from a switch or an engine, is over within two frames. Its strongest channel has no more than this many
#: times the mean of all, where a pulse of a carrier has nearly all of its power.
_CLICK_FRAMES, _CLICK_CREST = 2, 6.0
#: A signal that is too weak to count beside the bursts is mentioned if it lasts for so many points.
_FAINT_POINTS = 16
#: In noise, even beside a steady line, the mean of the channels is no more than this many times their median.
_MOST_UNEVEN = 12.0
#: These bound the memory. A longer recording has several frames to a point.
_MOST_POINTS, _MOST_SURVEYED = 1 << 21, 1 << 20
FEWEST_SAMPLES = 1024


@dataclass(frozen=True, eq=False)
class Envelope:
    """One point for each `size` samples."""

    recording: Recording
    size: int
    #: The mean power of each point over the whole band, less the DC line. Full scale is 1.
    power: Powers
    #: The strongest channel, in decibels over its noise.
    levels: NDArray[np.float64]
    on: NDArray[np.bool_]
    #: False where a program has filled in silence for samples that it lost.
    heard: NDArray[np.bool_]
    #: The receiver's DC line.
    zero: complex
    #: Whether the whole band rose somewhere, and this was taken for noise.
    noise_rises: bool
    #: Whether the signal stands so far over the noise that longer frames would find no more of it.
    plain: bool
    #: How many clicks were taken for noise.
    clicks: int
    #: The time for which a signal is plainly over the noise, and yet too weak to count beside the bursts.
    faint_s: float

    @property
    def step_s(self) -> float:
        return self.size / self.recording.rate_hz

    def bursts(self, gap_s: float) -> list[Burst]:
        ends_s = (self.recording.start_s, self.recording.end_s)
        return joined(self.on, self.levels, ends_s[0] + self.step_s / 2, self.step_s, gap_s, ends_s)

    def taken_as_steady(self) -> Self:
        """For a signal that leaves too little noise to be held against: it is on unless its power plainly drops."""
        from scipy.ndimage import median_filter

        power = self.power[self.heard] if self.heard.any() else self.power
        usual = float(np.median(power))
        scatter = float(np.median(np.abs(power - usual)))
        least = max(usual - max(8 * scatter, usual / 5), usual / 100)
        return replace(self, on=self.heard & (median_filter(self.power, 5) > least), zero=0j)


def envelope_of(recording: Recording) -> Envelope:
    # A recording that was cut close around its burst has little noise, which must still fill some frames.
    size = 1 << max(4, min(round(math.log2(_FRAME_S * recording.rate_hz)), int(math.log2(recording.count / 512)), 12))
    fine = _envelope(recording, size)
    # A fast recording's frames gain much as they are, and a long one is not worth reading twice.
    if fine.plain or recording.count < 64 * size * _LONGER or (size >= 256 and recording.count > 1 << 24):
        return fine
    coarse = _envelope(recording, size * _LONGER)
    if coarse.on.sum() < (3 if coarse.plain else _LONGER):
        return fine
    # The shorter frames stand if they missed next to nothing.
    found = np.unique(np.flatnonzero(fine.on) * fine.size // coarse.size)
    shared = np.isin(np.flatnonzero(coarse.on), np.r_[found - 1, found, found + 1])
    return fine if shared.mean() > 0.98 else coarse


def _silent(frames: Iq, step: float) -> NDArray[np.bool_]:
    """Which frames hold nothing but zero, or in unsigned samples one of the codes next to it."""
    first = frames[:, 0]
    silent: NDArray[np.bool_] = (first == frames[:, -1]) & (np.abs(first) <= 0.75 * step)
    silent[silent] = (frames[silent] == first[silent, None]).all(axis=1)
    return silent


def _quiet_spectrum(recording: Recording, size: int) -> tuple[complex, Powers, bool]:
    """The DC line, each channel's level in its quietest moments, and whether silent frames are lost samples.

    They are lost if the rest holds noise, of which they then tell nothing. With no noise at all they are pauses.
    """
    length = size * _GROUP
    total, piece = recording.count // length, max(_MOST_SURVEYED // length // 128, 1)
    firsts = range(0, total, max(piece, math.ceil(total / 128)))
    samples = np.concatenate([recording.read(first * length, min(piece, total - first) * length) for first in firsts])
    groups = samples.reshape(-1, _GROUP, size)
    whole = ~_silent(samples.reshape(-1, size), recording.step).reshape(-1, _GROUP).any(axis=1)
    zero, spectrum, most = _quietest(groups[whole] if whole.any() else groups)
    noisy = np.median(spectrum) > max(spectrum.mean() / _MOST_UNEVEN, size * recording.step**2 / 4)
    if not (lost := bool(whole.all() or (whole.any() and noisy))):
        zero, spectrum, most = _quietest(groups)
    usual = max(float(np.median(spectrum)), size * recording.step**2 / 12, size * 1e-12 * most, 1e-30)
    # Few frames give a rough spectrum, so only what stands well over the rest is believed.
    return zero, np.where(spectrum > 2 * usual, spectrum, usual).astype(np.float32), lost


def _quietest(groups: Iq) -> tuple[complex, Powers, float]:
    """The DC line and the spectrum of the quietest groups of frames, and the power of the strongest."""
    values, rank = groups.view(np.float32), len(groups) // 100
    power = np.einsum("ijk,ijk->i", values, values) / groups[0].size
    groups = groups[power <= 2 * np.partition(power, rank)[rank]]
    zero, rank = complex(groups.mean()), len(groups) // 8
    return zero, np.partition(power_spectra(groups, zero).mean(axis=1), rank, axis=0)[rank], float(power.max())


def _envelope(recording: Recording, size: int) -> Envelope:
    zero, quiet, lost = _quiet_spectrum(recording, size)
    pooled = math.ceil(recording.count / size / _MOST_POINTS)
    points, whiten = recording.count // size // pooled, 1 / quiet
    peak, power = np.empty(points, np.float32), np.empty(points, np.float32)
    peaked, heard = np.empty(points, np.bool_), np.ones(points, np.bool_)
    floor, done = np.empty(math.ceil(points / _GROUP), np.float32), 0
    for frames in recording.frames(size, pooled * _GROUP):
        if not (count := len(frames) // pooled):
            break
        frames = frames[: count * pooled]
        if lost:
            heard[done : done + count] = ~_silent(frames, recording.step).reshape(count, -1).all(axis=1)
        spectra = power_spectra(frames, zero)
        power[done : done + count] = np.einsum("ij->i", spectra.reshape(count, -1)) / (size * size * pooled)
        spectra *= whiten
        # A carrier between two channels is in both.
        pairs = np.empty_like(spectra)
        np.add(spectra.ravel()[1:], spectra.ravel()[:-1], out=pairs.ravel()[1:])
        pairs[:, 0] = spectra[:, 0] + spectra[:, -1]
        peak[done : done + count] = pairs.reshape(count, -1).max(axis=1)
        starts = np.arange(0, len(spectra), pooled * _GROUP)
        in_parts = np.einsum("ijk->ij", spectra.reshape(len(spectra), _PARTS, -1))
        mean = np.einsum("ij->i", in_parts.reshape(count, -1)) / size
        peaked[done : done + count] = peak[done : done + count] > _CLICK_CREST * mean
        parts = np.add.reduceat(in_parts, starts)
        averaged = np.diff(starts, append=len(spectra)) * size / _PARTS
        floor[done // _GROUP :][: len(starts)] = parts.min(axis=1) / averaged
        done += count
    levels = decibels(np.maximum(peak, 1))
    noise = Noise.of(levels[heard] if heard.any() else levels)
    raised = over_noise(levels, noise)
    # The quietest part of the band shows the noise of the moment. A step may fall anywhere in a group.
    lowest = max(float(np.percentile(floor, 0.5)), 1.0)
    floor = np.maximum(floor, np.maximum(np.r_[floor[1:], floor[-1]], np.r_[floor[0], floor[:-1]]))
    rise_db = np.repeat(np.clip(decibels(floor / lowest), 0, _MOST_NOISE_RISE_DB), _GROUP)[:points]
    signal = over_noise(levels - rise_db, noise, noise.crest)
    on, clicks = _without_clicks(raised & signal & heard, peaked, _CLICK_FRAMES if pooled == 1 else 0)
    if on.any() and (off := heard & ~on).any():
        # Where the lowest level is itself a signal, as one tone of FSK is, only more power in all makes a burst.
        on &= np.median(power[on]) > np.median(power[off]) * (2 if noise.median > _NO_NOISE_DB else 1)
    plain = bool(on.any() and np.median(levels[on]) > noise.ceiling + _PLAIN_DB)
    rises = bool((raised & ~signal).mean() > 0.02)
    firsts, afters = run_ends(signal & ~on & (levels - rise_db > noise.ceiling + _PLAIN_DB))
    faint = (afters - firsts)[afters - firsts > _CLICK_FRAMES].sum() if on.any() else 0
    faint_s = float(faint * size * pooled / recording.rate_hz) if faint >= _FAINT_POINTS else 0.0
    return Envelope(recording, size * pooled, power, levels, on, heard, zero, rises, plain, clicks, faint_s)


def _without_clicks(on: NDArray[np.bool_], peaked: NDArray[np.bool_], longest: int) -> tuple[NDArray[np.bool_], int]:
    """Takes out the stretches of up to `longest` points in which no channel stands out, and counts them."""
    firsts, afters = run_ends(on)
    if not len(firsts):
        return on, 0
    click = (afters - firsts <= longest) & ~np.logical_or.reduceat(peaked & on, firsts)
    on[on] = np.repeat(~click, afters - firsts)
    return on, int(click.sum())
