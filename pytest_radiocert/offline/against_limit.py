"""`radiocert analyze --limit`: bring a trace to the line's unit and reference, and judge it."""

from typing import Any

import numpy as np

from ..analysis.spectrum import occupied_band
from ..analysis.trace import Array
from ..errors import InputError
from ..formats.saved import Export, SavedTrace, offset_db
from ..limits import LimitLine
from ..messages import tr
from .judging import for_receiver, judge
from .limit_lines import FLAT
from .question import Question
from .trace_figures import channel_power, need_unit


def chosen_trace(export: Export, line: LimitLine | None, asked: Question) -> SavedTrace:
    """The trace that is asked for, or else the one that the limit is for. Where that is open, the user must choose."""
    if asked.trace is not None:
        return export.pick(asked.trace)
    traces = [trace for trace in export.traces if not trace.secondary]
    if not traces and (line is None or asked.corrections):
        traces = list(export.traces)
    wanted = [asked.stated.detector]
    if line and line.key != FLAT:
        # No detector reads higher than the peak detector, so that one can stand in for any other.
        wanted += ["rms", "sample", "peak"] if line.detector == "mean" else [line.detector, "peak"]
    for detector in filter(None, wanted):
        if own := [trace for trace in traces if trace.detector == detector]:
            traces = own
            break
    if line is None or len(traces) == 1:
        return traces[0]
    if not traces:
        raise InputError(
            tr(
                "the file has readings without their corrections: {traces}; give those with --correction, or "
                "choose a reading with --trace to judge it as it is",
                traces=export.listed(),
            )
        )
    if export.ranked and len({trace.detector for trace in traces} - {"negative-peak"}) < 2:
        return traces[0]
    raise InputError(
        tr("the limit may be for any of several traces; choose one with --trace: {traces}", traces=export.listed())
    )


def against_line(trace: SavedTrace, line: LimitLine, asked: Question) -> tuple[dict[str, Any], SavedTrace, Array]:
    """The judgement, the trace in the line's unit, and the limit at each point."""
    if trace.zero_span and (line.key != FLAT or np.isnan(trace.hz[0])):
        raise InputError(tr("a limit line needs a trace over frequency, and this one is in zero span"))
    reference = None
    if line.is_mask:
        line = line.around(asked.carrier_hz or occupied_band(trace.trace()).center_hz)
    if line.unit in ("dB", "dBc") and line.key != FLAT:
        trace, reference = _relative(trace, line, asked.reference_dbm)
    elif (added_db := offset_db(need_unit(trace, tr("a limit")), line.unit)) is not None:
        trace = trace.corrected(added_db, line.unit)
    else:
        raise InputError(
            tr(
                "the levels are in {unit} and the limit is in {limit_unit}; give the transducer's factor with "
                "--correction, in a column whose unit is dB/m, dB(S/m), dBS or dBΩ",
                unit=trace.unit,
                limit_unit=line.unit,
            )
        )
    limits = line.levels(trace.hz)
    for ends in asked.excluded_hz:
        limits[(trace.hz >= min(ends)) & (trace.hz <= max(ends))] = np.nan
    own_reference = line.unit in ("dB", "dBc") and asked.reference_dbm is None
    found = judge(trace, line, limits, as_read=line.key == FLAT, own_reference=own_reference)
    limit, step_hz = line.at(found.hz), float(np.diff(trace.hz).max(initial=1.0))
    beyond = line.levels(np.array([max(trace.hz[0] - step_hz, 1e-3), trace.hz[-1] + step_hz]))
    judgement = {
        "name": asked.line_name,
        "verdict": found.verdict,
        "at_hz": found.hz,
        "level": found.level,
        "limit": found.limit,
        "unit": line.unit,
        "margin_db": found.margin_db,
        "clause": limit.clause,
        "limit_status": limit.status,
        "start_hz": found.start_hz,
        "stop_hz": found.stop_hz,
        "partial": line.key != FLAT and bool(asked.excluded_hz or not np.isnan(beyond).all()),
        "rbw_checked": line.key != FLAT and bool(limit.reference_bandwidth_hz or for_receiver(line)),
        "carrier_hz": line.carrier_hz,
        "reference": reference,
        "doubts": list(found.doubts),
    }
    return judgement, trace, limits


def _relative(trace: SavedTrace, line: LimitLine, given_dbm: float | None) -> tuple[SavedTrace, float | None]:
    """The trace against the carrier's power, and that power in dBm where the trace's unit tells it."""
    to_dbm = offset_db(trace.unit or "", "dBm")
    if given_dbm is not None:
        if to_dbm is None:
            raise InputError(
                tr("--reference cannot be compared with levels in {unit}", unit=need_unit(trace, "--reference"))
            )
        reference = given_dbm - to_dbm
    elif line.reference_width_hz and line.carrier_hz:
        reference = channel_power(trace, line.carrier_hz, line.reference_width_hz)
    else:
        raise InputError(tr("this limit is relative to the carrier's power; give that with --reference"))
    return trace.corrected(-reference, line.unit), None if to_dbm is None else reference + to_dbm
