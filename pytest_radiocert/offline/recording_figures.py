"""The figures of an I/Q recording, as JSON and in words."""

from collections.abc import Iterator
from typing import Any

from ..analysis.recorded_signal import Signal
from ..messages import tr
from ..units import show
from .burst_figures import burst_figures, bursts_in_words


def recording_figures(signal: Signal) -> dict[str, Any]:
    recording, band = signal.envelope.recording, signal.band
    center_hz, offset_hz = recording.center_hz, signal.carrier_hz
    return {
        "format": recording.format,
        "sample_rate_hz": recording.rate_hz,
        "center_hz": center_hz,
        "duration_s": recording.end_s,
        **burst_figures(signal.bursts),
        "resolution_s": signal.envelope.step_s,
        "carrier_offset_hz": offset_hz,
        "carrier_hz": None if center_hz is None or offset_hz is None else center_hz + offset_hz,
        "occupied_bandwidth_hz": band and band.width_hz,
        "occupied_band_offset_hz": band and [band.lower_hz, band.upper_hz],
        "occupied_bandwidth_reason": signal.why_no_band,
        "rbw_hz": signal.rbw_hz,
        "clipped": signal.clipped,
        "snr_db": signal.snr_db,
        "level_dbfs": signal.level_dbfs,
        "notes": [*recording.notes, *signal.notes],
        "verdict": None,
    }


def recording_in_words(result: dict[str, Any]) -> Iterator[str]:
    length, rate = show(result["duration_s"], "s"), show(result["sample_rate_hz"], "Hz", 7)
    yield tr(
        "{file}: {format}, {length} sampled at {rate}",
        file=result["file"],
        format=result["format"],
        length=length,
        rate=rate,
    )
    if result["center_hz"]:
        yield tr("  Centre: {center}", center=show(result["center_hz"], "Hz", 9))
    yield tr("  Bursts: {count}", count=len(result["bursts"]))
    yield from bursts_in_words(result)
    if result["bursts"]:
        offset = f"{result['carrier_offset_hz'] / 1e3:+.2f} kHz"
        if result["carrier_hz"]:
            yield tr(
                "  Carrier: {carrier}, {offset} from the centre",
                carrier=show(result["carrier_hz"], "Hz", 7),
                offset=offset,
            )
        else:
            yield tr("  Carrier: {offset} from the centre", offset=offset)
        yield tr(
            "  Level: {level_dbfs:.1f} dBFS, with an SNR of {snr_db:.1f} dB over the whole band",
            level_dbfs=result["level_dbfs"],
            snr_db=result["snr_db"],
        )
        yield tr("  Clipped: yes") if result["clipped"] else tr("  Clipped: no")
    if result["occupied_bandwidth_hz"] is None:
        yield tr("  Occupied bandwidth: not given. {reason}", reason=result["occupied_bandwidth_reason"])
    else:
        width, rbw = show(result["occupied_bandwidth_hz"], "Hz"), show(result["rbw_hz"], "Hz", 2)
        yield tr("  Occupied bandwidth (99 % of the mean spectrum, RBW {rbw}): {width}", rbw=rbw, width=width)
    for note in result["notes"]:
        yield tr("  Note: {note}", note=note)
