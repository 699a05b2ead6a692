"""What a recording shows of a transmitter: its bursts, carrier and bandwidth, and how far they can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InvalidMeasurement
from ..messages import tr
from ..units import show
from .bursts import Burst
from .envelope import FEWEST_SAMPLES, Envelope, envelope_of
from .recorded_carrier import carrier_hz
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
    if envelope.clicks:
        notes.append(tr("Clicks over the whole band are taken for noise: {count}.", count=envelope.clicks))
    if envelope.faint_s:
        notes.append(
            tr(
                "A far weaker signal is on for {time} outside the bursts. It is not listed, and --plot shows it.",
                time=show(envelope.faint_s, "s", 2),
            )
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
        carrier_hz(spectra, during, noise),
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
