"""The figures of an I/Q recording, as JSON and in words."""

from collections.abc import Iterator
from typing import Any

from ..analysis.recorded_signal import Signal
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
    yield f"{result['file']}: {result['format']}, {length} sampled at {rate}"
    if result["center_hz"]:
        yield f"  Centre: {show(result['center_hz'], 'Hz', 9)}"
    yield f"  Bursts: {len(result['bursts'])}"
    yield from bursts_in_words(result)
    if result["bursts"]:
        offset = f"{result['carrier_offset_hz'] / 1e3:+.2f} kHz"
        if result["carrier_hz"]:
            yield f"  Carrier: {show(result['carrier_hz'], 'Hz', 7)}, {offset} from the centre"
        else:
            yield f"  Carrier: {offset} from the centre"
        yield f"  Level: {result['level_dbfs']:.1f} dBFS, with an SNR of {result['snr_db']:.1f} dB over the whole band"
        yield "  Clipped: yes" if result["clipped"] else "  Clipped: no"
    if result["occupied_bandwidth_hz"] is None:
        yield f"  Occupied bandwidth: not given. {result['occupied_bandwidth_reason']}"
    else:
        width, rbw = show(result["occupied_bandwidth_hz"], "Hz"), show(result["rbw_hz"], "Hz", 2)
        yield f"  Occupied bandwidth (99 % of the mean spectrum, RBW {rbw}): {width}"
    for note in result["notes"]:
        yield f"  Note: {note}"
