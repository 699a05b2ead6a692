"""What a recording shows of a transmitter: its bursts, carrier and bandwidth, and how far they can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InvalidMeasurement
from ..units import show
from .bursts import Burst
from .envelope import FEWEST_SAMPLES, Envelope, envelope_of
from .recording import PIECE, Iq, Recording, power_spectra
from .spectrum import Band
from .trace import Array

_BIN_HZ = 500.0
#: The noise bandwidth of a Hann window, in bins.
_HANN_BINS = 1.5
_SPECTROGRAM = (400, 256)
#: A signal is clipped when this share of its samples is at a rail. Fewer do not widen it.
_CLIPPED_SHARE = 0.01
#: The noise is taken off the spectrum, but is known only roughly, and the band's edges rest on 0.5 % of the power.
LEAST_SNR_DB = 20.0
#: A steady signal stands this far over the lower part of the spectrum.
_STEADY_DB = 10.0


@dataclass(frozen=True, eq=False)
class Spectra:
    """Mean powers in each bin, from the lowest frequency up. A spectrum's sum is the power of its samples."""

    hz: Array
    during: Array | None
    between: Array | None
    #: Time by frequency, the highest power of each cell.
    spectrogram: Array
    at_rail: int


@dataclass(frozen=True, eq=False)
class Signal:
    """Frequencies count from the recording's centre. With no burst, no figure is given."""

    envelope: Envelope
    spectra: Spectra
    bursts: list[Burst]
    notes: list[str]
    clipped: bool = False
    level_dbfs: float | None = None
    snr_db: float | None = None
    carrier_hz: float | None = None
    band: Band | None = None
    why_no_band: str | None = "The recording holds no signal."

    @property
    def rbw_hz(self) -> float:
        return _HANN_BINS * float(self.spectra.hz[1] - self.spectra.hz[0])


def signal_in(recording: Recording, gap_s: float = 0.0) -> Signal:
    if recording.count < FEWEST_SAMPLES:
        raise InvalidMeasurement(
            f"the recording has {recording.count} samples, and at least {FEWEST_SAMPLES} are needed"
        )
    envelope, notes = envelope_of(recording), []
    if envelope.noise_rises:
        notes.append("The whole band rises for a time. That is taken for noise, as when a receiver changes its gain.")
    steady = not envelope.on.any()
    if steady:
        envelope = envelope.taken_as_steady()
    spectra = _spectra(envelope)
    silent = Signal(replace(envelope, on=np.zeros_like(envelope.on)), spectra, [], notes)
    if spectra.during is None:
        return silent
    during = _without_dc_line(spectra, notes) if steady else spectra.during
    noise = _noise(during, None if steady else spectra.between)
    if steady and during[during > noise * 10 ** (_STEADY_DB / 10)].sum() <= noise.sum():
        if (over := during / noise).max() > 10 ** (_STEADY_DB / 10):
            offset, db = show(spectra.hz[np.argmax(over)], "Hz", 3), 10 * math.log10(over.max())
            notes.append(
                f"A line at {offset} from the centre is {db:.0f} dB over the noise, which is too weak to time."
            )
        return silent
    power = float(envelope.power[envelope.on].mean(dtype=np.float64))
    snr_db = 10 * math.log10(max(power / noise.sum() - 1, 1e-3))
    clipped = spectra.at_rail > _CLIPPED_SHARE * envelope.size * int(envelope.on.sum())
    band = _occupied(spectra.hz, during - noise)
    why = _why_no_band(band, clipped, snr_db, recording.rate_hz)
    return Signal(
        envelope,
        spectra,
        envelope.bursts(gap_s),
        notes,
        clipped,
        10 * math.log10(power),
        snr_db,
        _middle_hz(spectra.hz, during, noise),
        None if why else band,
        why,
    )


def _why_no_band(band: Band, clipped: bool, snr_db: float, rate_hz: float) -> str | None:
    if clipped:
        return "The signal is clipped, which widens it. Record it again with less gain."
    if snr_db < LEAST_SNR_DB:
        return f"The signal is {snr_db:.1f} dB over the noise, and a bandwidth needs {LEAST_SNR_DB:.0f} dB."
    if max(-band.lower_hz, band.upper_hz) > 0.47 * rate_hz:
        return f"The signal reaches the edge of the {show(rate_hz, 'Hz')} that was recorded, so it may be wider."
    return None


def _spectra(envelope: Envelope) -> Spectra:
    """Welch's method, with the segments that touch a burst kept apart from those that do not."""
    recording = envelope.recording
    size = 1 << min(max(round(math.log2(recording.rate_hz / _BIN_HZ)), 8), 15, int(math.log2(recording.count / 8)))
    # With thousands of segments, overlapping them adds only time.
    hop = size // 4 if recording.count < 1 << 23 else size
    window = np.hanning(size + 1)[:-1]
    window = (window / math.sqrt(size * np.sum(window**2))).astype(np.float32)
    total, on_before = (recording.count - size) // hop + 1, np.r_[0, np.cumsum(envelope.on, dtype=np.int32)]
    rows, columns = min(_SPECTROGRAM[0], total), min(_SPECTROGRAM[1], size)
    sums, counts, picture, at_rail = np.zeros((2, size)), np.zeros(2), np.zeros((rows, size), np.float32), 0
    for first in range(0, total, batch := max(PIECE // size, 1)):
        numbers = np.arange(first, min(first + batch, total))
        samples = recording.read(first * hop, (len(numbers) - 1) * hop + size)
        starts, stops = numbers * hop // envelope.size, (numbers * hop + size - 1) // envelope.size + 1
        touched, near = (
            on_before.take(stops + reach, mode="clip") > on_before.take(starts - reach, mode="clip") for reach in (0, 2)
        )
        if touched.any():
            at_rail += _at_rail(samples[: len(numbers) * hop], first * hop, envelope)
        samples -= np.complex64(envelope.zero)
        powers = power_spectra(np.lib.stride_tricks.sliding_window_view(samples, size)[::hop] * window)
        for kind, chosen in enumerate((touched, ~near)):
            sums[kind] += powers[chosen].sum(axis=0)
            counts[kind] += chosen.sum()
        for row in np.unique(in_row := numbers * rows // total):
            np.maximum(picture[row], powers[in_row == row].max(axis=0), out=picture[row])
    during, between = (np.fft.fftshift(sums[kind]) / counts[kind] if counts[kind] else None for kind in (0, 1))
    picture = np.fft.fftshift(picture, axes=1).reshape(rows, columns, -1).max(axis=2)
    hz = np.fft.fftshift(np.fft.fftfreq(size, 1 / recording.rate_hz)).astype(np.float64)
    return Spectra(hz, during, between, picture.astype(np.float64), at_rail)


def _at_rail(samples: Iq, first: int, envelope: Envelope) -> int:
    """How many samples within bursts are at a rail.

    A file may have been scaled or converted since it was clipped, so its own extremes count as rails too, provided
    that the other part of the sample goes on moving there. At the crest of a clean carrier it is near zero.
    """
    step, (low, high), values = envelope.recording.step, envelope.extremes, samples.view(np.float32)
    full = step > 0 and max(-low, high) > 1 - 1.6 * step
    if not full and high - low < 100 * step:
        return 0
    low, high = (-1 + 1.6 * step, 1 - 1.6 * step) if full else (low * 0.9999, high * 0.9999)
    hit = np.flatnonzero((values <= low) | (values >= high))
    hit = hit[envelope.on.take((first + hit // 2) // envelope.size, mode="clip")]
    if not full and (not len(hit) or np.abs(values[hit ^ 1]).std() < 0.06 * high):
        return 0
    return len(hit)


def _without_dc_line(spectra: Spectra, notes: list[str]) -> Array:
    """With no pause to show it, a line at exactly 0 Hz cannot be told from the receiver's own."""
    assert spectra.during is not None
    during, middle = spectra.during.copy(), len(spectra.hz) // 2
    during[middle - 1 : middle + 2] = np.minimum(
        during[middle - 1 : middle + 2], during[[middle - 2, middle + 2]].max()
    )
    if during.sum() < spectra.during.sum() / 2:
        notes.append("A steady line at the centre is taken for the receiver's DC line. Tune off the carrier to see it.")
    return during


def _noise(during: Array, between: Array | None) -> Array:
    """The spectrum between the bursts, or where there is none, a flat floor under the lower part of the spectrum."""
    noise = np.full(len(during), np.percentile(during, 25)) if between is None else between
    return np.maximum(noise, 1e-12 * during.sum() / len(during))


def _occupied(hz: Array, power: Array) -> Band:
    """Bins in which less than the noise was left count too, or the noise's scatter would add up to a false skirt."""
    lower, upper = (int(np.argmax(np.cumsum(side) >= 0.005 * power.sum())) for side in (power, power[::-1]))
    return Band(float(hz[lower]), float(hz[-1 - upper]))


def _middle_hz(hz: Array, during: Array, noise: Array) -> float:
    """The frequency about which the spectrum is most nearly its own mirror image.

    That is the carrier of a keyed signal, and the middle of the tones of FSK. The cube root lets a tone that is sent
    far less often than the other count nearly as much.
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
