"""Which stored figures the record draws, and each of them as charts with the judged points marked."""

import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.trace import Array
from ..errors import InputError
from ..record.figures import FOLDER
from ..record.results import Results, Row
from ..units import in_unit
from .chart import Chart, Mark, Series, frequency_axes
from .display import ItemSummary, at_text, grouped, quantity_of, value_text, worst
from .headings import DETECTORS, Words, conditions_text, curve_label, quantity_heading
from .svg import draw

Stored = Mapping[str, Any]


@dataclass(frozen=True)
class Plot:
    title: Words
    conditions: str
    #: The worst result that it shows, and the verdict on that.
    result: str
    verdict: str
    #: SVG, or nothing if the stored data cannot be read.
    picture: str
    ruled: bool = False


def chosen(item: ItemSummary, plots: str) -> list[list[Row]]:
    """For each figure to be drawn, the rows that refer to it."""
    figures = grouped((row for row in item.measurements if row["figure"]), lambda row: row["figure"])
    if plots != "worst":
        return list(figures.values()) if plots == "all" else []
    with_figures = {rows[0]["case"] for rows in figures.values()}
    frequencies = {case["case"]: case.get("conditions", {}).get("frequency_hz") for case in item.cases}
    judged = (row for row in item.measurements if row["verdict"] != "info" and row["case"] in with_figures)
    # Each detector has a limit line of its own, and so a plot of its own.
    kinds = grouped(judged, lambda r: (r["quantity"], frequencies[r["case"]], r["conditions"].get("detector")))
    worst_rows = [worst(rows) for rows in kinds.values()]
    worst_figures, worst_cases = ({row[key] for row in worst_rows} for key in ("figure", "case"))
    not_passed = {case["case"] for case in item.cases if case["status"] != "pass" or case.get("ruled")}
    return [
        rows
        for name, rows in figures.items()
        if name in worst_figures
        or rows[0]["case"] in not_passed
        # A figure that no judged value refers to, such as a pattern, goes with its case.
        or (rows[0]["case"] in worst_cases and worst(rows)["verdict"] == "info")
    ]


def plots_of(folder: Path, results: Results, item: ItemSummary, plots: str) -> Iterator[Plot]:
    for rows in chosen(item, plots):
        row = worst(rows)
        quantity = quantity_of(results, row)
        shared = {k: v for k, v in row["conditions"].items() if all(r["conditions"].get(k) == v for r in rows)}
        result = value_text(row, quantity) + (f" @ {at_text(row, quantity)} MHz" if row["at_hz"] else "")
        title = quantity_heading(results, row["quantity"])
        for picture in [draw(chart) for chart in charts_of(folder, results, rows)] or [""]:
            yield Plot(
                title,
                conditions_text(results, shared),
                result,
                row["verdict"],
                picture,
                any("ruling" in one for one in rows),
            )


def charts_of(folder: Path, results: Results, rows: list[Row]) -> list[Chart]:
    """The figure that these rows refer to: its swept traces, its zero-span traces, and its curves."""
    try:
        stored = results["figures"][rows[0]["figure"]]
        with np.load(folder / FOLDER / Path(stored["file"]).name) as file:
            arrays = {name: file[name].astype(float) for name in file.files}
        label = value_text(worst(rows), quantity_of(results, worst(rows)))
        charts = [_traces(stored, arrays, rows, label, timed) for timed in (False, True)]
        return [chart for chart in (*charts, _curves(stored, arrays, rows, label)) if chart.series]
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return []


def _in(value: float | None, unit: str, wanted: str) -> float | None:
    try:
        return None if value is None else in_unit(value, unit, wanted)
    except (InputError, ValueError):
        return None


def _traces(stored: Stored, arrays: Mapping[str, Array], rows: list[Row], label: str, timed: bool) -> Chart:
    lines: list[Series] = []
    limits, unit = [], ""
    paths, detectors = ({get(t) for t in stored["traces"]} for get in (lambda t: t["path"], _detector))
    for index, trace in enumerate(stored["traces"]):
        settings, levels = trace["settings"], arrays[f"levels{index}"] - (stored["reference_db"] or 0)
        if (settings["span_hz"] == 0) != timed:
            continue
        if timed:
            x = np.linspace(0, settings["time_s"] or 0, len(levels)) + (settings.get("trigger") or {}).get("delay_s", 0)
        else:
            x = arrays.get(f"hz{index}", np.linspace(trace["start_hz"], trace["stop_hz"], len(levels)))
        name = [trace["path"].partition("_to_")[0]] * (len(paths) > 1)
        name += [_detector(trace)] * (len(detectors) > 1 or not name)
        name += [f"{trace['start_hz'] / 1e6:.9g} MHz"] * timed
        lines.append(Series(", ".join(name), x, levels))
        if f"limit{index}" in arrays:
            limits.append(Series("許容値 Limit", x, arrays[f"limit{index}"], "limit"))
        unit = trace["unit"] if stored["reference_db"] is None else "dB"
    if not lines:
        return Chart(series=())
    low, high = min(line.x[0] for line in lines), max(line.x[-1] for line in lines)
    marks, worst_row = [], worst(rows)
    for row in rows:
        level = _in(row["value"], row["unit"], unit)
        if timed:
            x_at = _time_of(lines, level)
        else:
            x_at = row["at_hz"] if row["at_hz"] is not None and low <= row["at_hz"] <= high else None
            level = _level_at(lines, x_at) if level is None and x_at is not None else level
        if x_at is not None and level is not None:
            level += _rescaling(row, stored["traces"][0]["settings"]["rbw_hz"], limits, x_at, unit)
            marks.append(Mark(x_at, level, label if row is worst_row else "", row["verdict"]))
    return Chart(
        series=lines + limits,
        marks=sorted(marks, key=lambda mark: bool(mark.label)),
        edges=[edge for edge in stored["edges"] if low <= edge <= high],
        axes="linear" if timed else "log" if stored["axes"] == "log" else frequency_axes(low, high),
        x_label="時間 Time" if timed else "周波数 Frequency",
        x_unit="s" if timed else "Hz",
        y_label=(not stored["curves"] and stored["y_label"]) or f"レベル Level ({unit})",
    )


def _detector(trace: Stored) -> str:
    settings = trace["settings"]
    return DETECTORS.get(settings["detector"], str(settings["detector"])) + (
        ", 最大値保持 max hold" if settings.get("max_hold") else ""
    )


def _level_at(lines: list[Series], hz: float) -> float:
    line = min(lines, key=lambda one: np.abs(one.x - hz).min())
    return float(line.y[np.abs(line.x - hz).argmin()])


def _rescaling(row: Row, rbw_hz: float, limits: list[Series], x: float, unit: str) -> float:
    """A limit on a band's power may be drawn for the trace's narrower RBW. The mark then moves with it."""
    upper, width_hz = _in(row["upper"], row["unit"], unit), row["reference_bandwidth_hz"]
    if upper is None or not width_hz or not limits:
        return 0.0
    gap, narrower_db = _level_at(limits, x) - upper, 10 * math.log10(rbw_hz / width_hz)
    return gap if abs(gap - narrower_db) < min(1, abs(gap)) else 0.0


def _time_of(lines: list[Series], level: float | None) -> float | None:
    """A level taken in zero span belongs to no one moment. It is marked where the trace comes nearest to it."""
    if level is None:
        return None
    return float(lines[0].x[np.nan_to_num(np.abs(lines[0].y - level), nan=np.inf).argmin()])


def _unit_in(label: str) -> str:
    found = re.search(r"[(\[]([^(\[]+)[)\]]\s*$", label)
    return found[1] if found else ""


def _curves(stored: Stored, arrays: Mapping[str, Array], rows: list[Row], label: str) -> Chart:
    series = []
    for index, curve in enumerate(stored["curves"]):
        x, y = arrays[f"x{index}"], arrays[f"y{index}"]
        few = curve["style"] == "line" and len(x) <= 20 and stored["axes"] != "polar"
        series.append(Series(curve_label(curve["label"]), x, y, "joined" if few else curve["style"]))
    measured = [one for one in series if one.style != "limit" and len(one.x)]
    x_unit, y_unit, worst_row = _unit_in(stored["x_label"]), _unit_in(stored["y_label"]), worst(rows)
    marks = []
    for row in rows if measured else ():
        level, x_at = _in(row["value"], row["unit"], y_unit), _in(row["at_hz"], "Hz", x_unit)
        x_at = _where(measured, level, y_unit) if x_at is None and level is not None else x_at
        # A power that was worked out from the curves, such as their sum, lies on none of them.
        if level is None or (x_at is None and row["unit"] != "W"):
            continue
        if x_at is not None:
            marks.append(Mark(x_at, level, label if row is worst_row else "", row["verdict"]))
        # A limit that belongs to no frequency holds for the whole curve.
        if row is worst_row and len(measured) == len(series) and (row["at_hz"] is None or stored["axes"] == "polar"):
            every_x = np.concatenate([one.x for one in measured])
            x = np.linspace(0, 360, 73) if stored["axes"] == "polar" else np.array([every_x.min(), every_x.max()])
            if x_at is None:
                series.append(Series(f"測定値 Result {label}", x, np.full(len(x), level)))
            bounds = (_in(row[side], row["unit"], y_unit) for side in ("lower", "upper"))
            series += [Series("許容値 Limit", x, np.full(len(x), b), "limit") for b in bounds if b is not None]
    return Chart(
        series=series,
        marks=marks,
        edges=() if stored["traces"] else stored["edges"],
        axes=stored["axes"],
        x_label=stored["x_label"],
        y_label=stored["y_label"],
    )


def _where(curves: list[Series], level: float, unit: str) -> float | None:
    """Where a curve has this value, if one has."""
    x, y = (np.concatenate([getattr(one, axis) for one in curves]) for axis in "xy")
    index = int(np.nan_to_num(np.abs(y - level), nan=np.inf).argmin())
    near = math.isclose(y[index], level, rel_tol=0.0 if "dB" in unit else 1e-3, abs_tol=0.5 if "dB" in unit else 0.0)
    return float(x[index]) if near else None
