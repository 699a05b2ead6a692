"""What a recording shows of a transmitter: its bursts, carrier and bandwidth, and how far they can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InvalidMeasurement
from ..messages import tr
from ..units import show
from .bursts import Burst
from .envelope import FEWEST_SAMPLES, Envelope, envelope_of
from .recorded_spectra import Spectra, spectra_of
from .recording import Recording
from .spectrum import Band
from .trace import Array

#: The noise bandwidth of a Hann window, in bins.
_HANN_BINS = 1.5
#: A signal is clipped when this share of its samples is at a rail. Fewer do not widen it.
_CLIPPED_SHARE = 0.01
#: The noise is taken off the spectrum, but is known only roughly, and the band's edges rest on 0.5 % of the power.
LEAST_SNR_DB = 20.0
#: A steady signal stands this far over the lower part of the spectrum.
_STEADY_DB = 10.0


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
    why_no_band: str | None = tr("The recording holds no signal.")

    @property
    def rbw_hz(self) -> float:
        return _HANN_BINS * float(self.spectra.hz[1] - self.spectra.hz[0])


def signal_in(recording: Recording, gap_s: float = 0.0) -> Signal:
    if recording.count < FEWEST_SAMPLES:
        raise InvalidMeasurement(
            tr(
                "the recording has {count} samples, and at least {fewest_samples} are needed",
                count=recording.count,
                fewest_samples=FEWEST_SAMPLES,
            )
        )
    envelope = envelope_of(recording)
    notes: list[str] = []
    if envelope.noise_rises:
        notes.append(
            tr("The whole band rises for a time. That is taken for noise, as when a receiver changes its gain.")
        )
    steady = not envelope.on.any()
    if steady:
        envelope = envelope.taken_as_steady()
    spectra = spectra_of(envelope)
    silent = Signal(replace(envelope, on=np.zeros_like(envelope.on)), spectra, [], notes)
    if spectra.during is None:
        return silent
    during = _without_dc_line(spectra, notes) if steady else spectra.during
    noise = _noise(during, None if steady else spectra.between)
    if steady and during[during > noise * 10 ** (_STEADY_DB / 10)].sum() <= noise.sum():
        if (over := during / noise).max() > 10 ** (_STEADY_DB / 10):
            offset, db = show(spectra.hz[np.argmax(over)], "Hz", 3), 10 * math.log10(over.max())
            notes.append(
                tr(
                    "A line at {offset} from the centre is {db:.0f} dB over the noise, which is too weak to time.",
                    offset=offset,
                    db=db,
                )
            )
        return silent
    power = float(envelope.power[envelope.on].mean(dtype=np.float64))
    snr_db = 10 * math.log10(max(power / noise.sum() - 1, 1e-3))
    clipped = spectra.share_at_rail > _CLIPPED_SHARE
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
        return tr("The signal is clipped, which widens it. Record it again with less gain.")
    if snr_db < LEAST_SNR_DB:
        return tr(
            "The signal is {snr_db:.1f} dB over the noise, and a bandwidth needs {least_snr_db:.0f} dB.",
            snr_db=snr_db,
            least_snr_db=LEAST_SNR_DB,
        )
    if max(-band.lower_hz, band.upper_hz) > 0.47 * rate_hz:
        return tr(
            "The signal reaches the edge of the {rate} that was recorded, so it may be wider.", rate=show(rate_hz, "Hz")
        )
    return None


def _without_dc_line(spectra: Spectra, notes: list[str]) -> Array:
    """With no pause to show it, a line at exactly 0 Hz cannot be told from the receiver's own."""
    assert spectra.during is not None
    during, middle = spectra.during.copy(), len(spectra.hz) // 2
    during[middle - 1 : middle + 2] = np.minimum(
        during[middle - 1 : middle + 2], during[[middle - 2, middle + 2]].max()
    )
    if during.sum() < spectra.during.sum() / 2:
        notes.append(
            tr("A steady line at the centre is taken for the receiver's DC line. Tune off the carrier to see it.")
        )
    return during


def _noise(during: Array, between: Array | None) -> Array:
    """The spectrum between the bursts, or where there is none, a flat floor under the lower part of the spectrum."""
    noise = np.full(len(during), np.percentile(during, 25)) if between is None else between
    return np.asarray(np.maximum(noise, 1e-12 * during.mean()))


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
