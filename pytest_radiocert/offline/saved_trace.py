"""From a file that an analyser saved to its figures, its judgement and its plot."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.correction import Table
from ..analysis.trace import Array
from ..errors import InputError
from ..formats.exports import read_export
from ..formats.saved import SavedTrace
from ..messages import tr
from .against_limit import against_line, chosen_trace
from .question import Question
from .trace_figures import corrected, described, spectrum_figures, zero_span_figures


def analysed(path: Path, asked: Question, plot: Path | None = None) -> tuple[dict[str, Any], SavedTrace]:
    """The result, with the keys of the command's JSON, and the corrected trace."""
    export, line, corrections = read_export(path, asked.stated), asked.line, asked.corrections
    saved = chosen_trace(export, line, asked)
    trace = corrected(saved, corrections)
    result = {
        "file": str(path),
        "format": export.format,
        "traces": [each.name + (f" ({each.detector})" if each.detector else "") for each in export.traces],
        **described(saved),
        "corrections": [part.name if isinstance(part, Table) else f"{part:g} dB" for part in corrections],
        "level_unit": trace.unit,
        "notes": [
            *saved.notes,
            *(tr("The analyser has already applied {correction}.", correction=each) for each in saved.corrections),
        ],
        "verdict": None,
        "judgement": None,
    }
    if trace.zero_span:
        result |= zero_span_figures(trace, asked.threshold, asked.gap_s)
    else:
        result |= spectrum_figures(trace, asked.peaks, asked.channel_hz, asked.carrier_hz)
    result["notes"] += _cautions(trace, result, asked)
    drawn, limits = trace, None
    if line:
        result["judgement"], drawn, limits = against_line(trace, line, asked)
        result["verdict"] = result["judgement"]["verdict"]
    if plot:
        _draw(plot, path, drawn, limits, result)
        result["plot"] = str(plot)
    return result, trace


def _cautions(trace: SavedTrace, result: dict[str, Any], asked: Question) -> Iterator[str]:
    if trace.unit is None:
        yield tr("The levels are taken to be decibels. Give their unit with --unit.")
    if not trace.even:
        yield tr("The points are unevenly spaced, which distorts the occupied bandwidth.")
    if result.get("channel") and trace.detector not in (None, "rms", "sample"):
        yield tr(
            "The {detector} detector does not show the mean power of a noise-like signal.", detector=trace.detector
        )
    if result.get("bursts") == [] and asked.threshold is None:
        yield tr(
            "No point rises out of the lowest level. That is noise, or a signal that never pauses: give --threshold."
        )


def _draw(plot: Path, path: Path, trace: SavedTrace, limits: Array | None, result: dict[str, Any]) -> None:
    from ..report.chart import Mark, Series, trace_chart
    from ..report.headings import both, word
    from ..report.svg import save

    if trace.zero_span and not trace.time_s:
        raise InputError(tr("the file does not give its sweep time, which the plot needs; give it with --sweep-time"))
    found = result["judgement"]
    title = path.name + (f" against {found['name']}: {both(word(found['verdict']))}" if found else "")
    chart = trace_chart(
        {trace.name: trace.trace()}, edges=() if found else result.get("occupied_band_hz", ()), title=title
    )
    if limits is not None:
        x = chart.series[0].x
        at = float(x[np.argmax(trace.levels)]) if trace.zero_span else found["at_hz"]
        mark = Mark(at, found["level"], f"余裕 margin {found['margin_db']:.2f} dB", found["verdict"])
        chart = replace(chart, series=[*chart.series, Series("許容値 Limit", x, limits, "limit")], marks=[mark])
    if found and str(trace.unit).startswith("dBµ") and 0 < 10 * trace.hz[0] < trace.hz[-1]:
        # As the limits on disturbances are drawn.
        chart = replace(chart, axes="log")
    save(chart, plot)
