"""The figures that `radiocert analyze` gives for one trace. The keys are those of its JSON."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.correction import Table
from ..analysis.spectrum import band_power_db, occupied_band
from ..errors import InputError
from ..formats.saved import SavedTrace, offset_db
from ..messages import tr
from ..units import show
from .burst_figures import burst_figures

#: Thermal noise, with a noise figure of 25 dB, 40 dB of attenuation, and 10 dB for the peak detector.
_MOST_NOISE_DBM_PER_HZ = -174 + 25 + 40 + 10
_WIDEST_RBW_HZ = 10e6
#: The points of a steady carrier lie within this of each other.
_STEADY_DB = 2.0


def need_unit(trace: SavedTrace, job: str) -> str:
    if trace.unit is None or trace.unit in ("dB", "dBFS"):
        raise InputError(
            tr("the file gives no absolute unit for its levels, which {job} needs; give it with --unit", job=job)
        )
    return trace.unit


def corrected(trace: SavedTrace, corrections: Sequence[Table | float]) -> SavedTrace:
    """The trace with losses and factors added, and gains taken off. A transducer's factor changes the unit."""
    for part in corrections:
        if not isinstance(part, Table):
            trace = trace.corrected(part, trace.unit)
            continue
        if np.isnan(trace.hz[0]):
            raise InputError(tr("the file does not give its frequency, which {name} needs", name=part.name))
        added_db, unit = part.at(trace.hz) * (-1 if part.kind == "gain" else 1), trace.unit
        if field_unit := part.gives:
            if (to_volts_db := offset_db(need_unit(trace, part.name), "dBµV")) is None:
                raise InputError(
                    tr(
                        "the levels are in {unit} already, so {name} cannot be applied to them",
                        unit=trace.unit,
                        name=part.name,
                    )
                )
            added_db, unit = added_db + to_volts_db, field_unit
        trace = trace.corrected(added_db, unit)
    return trace


def described(trace: SavedTrace) -> dict[str, Any]:
    index = int(np.argmax(trace.levels))
    start_hz, stop_hz, peak_hz = (None if np.isnan(hz) else float(hz) for hz in trace.hz[[0, -1, index]])
    return {
        "trace": trace.name,
        "points": len(trace.hz),
        "start_hz": start_hz,
        "stop_hz": stop_hz,
        "rbw_hz": trace.rbw_hz,
        "detector": trace.detector,
        "unit": trace.written_unit,
        "peak_hz": peak_hz,
        "peak_level": trace.as_written(float(trace.levels[index])),
        "occupied_bandwidth_hz": None if trace.zero_span else occupied_band(trace.trace()).width_hz,
    }


def spectrum_figures(trace: SavedTrace, peaks: int, width_hz: float | None, center_hz: float | None) -> dict[str, Any]:
    """Without a width, the channel is the occupied band, and its power is left out if it cannot be had."""
    whole, band = trace.trace(), occupied_band(trace.trace())
    apart_hz = max(2 * (trace.rbw_hz or 0), whole.sweep.span_hz / 100)
    found = whole.peaks(-np.inf, apart_hz, peaks)
    channel = None
    if width_hz or (trace.rbw_hz and trace.unit and trace.even and band.width_hz > 2 * trace.rbw_hz):
        center_hz = center_hz or (whole.sweep.center_hz if width_hz else band.center_hz)
        width_hz = width_hz or band.width_hz
        channel = {"center_hz": center_hz, "width_hz": width_hz, "power": channel_power(trace, center_hz, width_hz)}
    return {
        "peaks": [{"hz": hz, "level": level} for hz, level in found],
        "occupied_band_hz": [band.lower_hz, band.upper_hz],
        "channel": channel,
    }


def channel_power(trace: SavedTrace, center_hz: float, width_hz: float) -> float:
    rbws_hz = np.unique(trace.rbws_hz()[np.abs(trace.hz - center_hz) <= width_hz / 2])
    if np.isnan(rbws_hz).any():
        raise InputError(tr("the file does not give its RBW, which a channel power needs; give it with --rbw"))
    if not trace.even or len(rbws_hz) > 1:
        raise InputError(tr("a channel power needs evenly spaced points and one RBW, which this trace does not have"))
    if not len(rbws_hz):
        raise InputError(
            tr(
                "the trace has no point within {width} around {center}",
                width=show(width_hz, "Hz"),
                center=show(center_hz, "Hz", 7),
            )
        )
    return band_power_db(replace(trace, rbw_hz=float(rbws_hz[0])).trace(), center_hz, width_hz)


def _is_steady_carrier(trace: SavedTrace) -> bool:
    """With no pause to hold it against, a carrier is known by being smoother and stronger than an analyser's noise."""
    if trace.unit is None or (to_dbm_db := offset_db(trace.unit, "dBm")) is None:
        return False
    noise_dbm = _MOST_NOISE_DBM_PER_HZ + 10 * np.log10(trace.rbw_hz or _WIDEST_RBW_HZ)
    return bool(np.ptp(trace.levels) < _STEADY_DB and trace.levels.min() + to_dbm_db > noise_dbm)


def zero_span_figures(trace: SavedTrace, threshold: float | None, gap_s: float) -> dict[str, Any]:
    """The level within the bursts leaves out the gaps that `gap_s` joins."""
    whole = trace.trace()
    if threshold is None and _is_steady_carrier(trace):
        threshold = float(trace.levels.min()) - 3
    figures: dict[str, Any] = {"sweep_time_s": trace.time_s, "mean_level": whole.mean_db()}
    figures["threshold"] = whole.burst_threshold() if threshold is None else threshold
    figures |= dict.fromkeys(("bursts", "burst_level", "period_s", "duty_ratio"))
    if trace.time_s:
        figures |= burst_figures(whole.bursts(threshold, gap_s))
        if figures["bursts"]:
            figures["burst_level"] = whole.burst_mean_db(whole.bursts(threshold))
    return figures
