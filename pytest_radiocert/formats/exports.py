"""Traces from the files that analysers export. The format is recognised from the content."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from ..analysis.trace import Array
from ..errors import InputError
from ..units import show
from .axis import Axis, Listed, NoSpectrum, read_axis
from .columns import Column, value_columns
from .layouts import Layout, layouts, without_point_names
from .saved import Export, SavedDetector, SavedTrace, detector_named, in_decibels, level_unit, mode_named
from .settings import Settings
from .touchstone import is_touchstone
from .workbook import read_grid

_OTHER_APPLICATIONS = re.compile(r"noise|network|vna|distance|dtf|cable|reflect|power ?meter", re.IGNORECASE)
_OTHER_QUANTITIES = re.compile(
    r"(?<![a-z\d])s\d\d|swr|loss|gain|factor|(?<![a-z])af(?![a-z])|phase|損失|利得|係数|減衰|位相", re.IGNORECASE
)
_BESIDE_A_TRACE = re.compile(r"limit|margin|delta|限度|規格|許容|マージン", re.IGNORECASE)
#: No analyser shows a level outside this range. The numbers that mark an unused trace all lie outside it.
_PLAUSIBLE_DB = 300


@dataclass(frozen=True)
class Stated:
    """What the user says of a file. It fills in what the file leaves out, and may not contradict the file."""

    unit: str | None = None
    rbw_hz: float | None = None
    detector: SavedDetector | None = None
    time_s: float | None = None
    frequency_unit: str | None = None
    sheet: str | None = None


def read_export(path: Path, stated: Stated | None = None) -> Export:
    stated = stated or Stated()
    if is_touchstone(path):
        raise InputError(f"{path}: this is not a spectrum, but a Touchstone file; `radiocert table` reads those")
    grid = read_grid(path, stated.sheet, without_point_names, lenient=True)
    settings = Settings(grid)
    for application in settings.all("application"):
        if _OTHER_APPLICATIONS.search(application.text()):
            raise grid.fault(
                application.row, f'this is not a spectrum: it was saved in the mode "{application.text()}"'
            )
    traces, refusals, family = list[SavedTrace](), list[InputError](), "table"
    for layout in layouts(grid, settings):
        family = layout.family
        traces += _traces(Listed(layout, settings), stated, refusals)
    if not traces:
        raise InputError(str(refusals[0])) if refusals else grid.fault(None, "no trace in the file is in use")
    # Of a maximum and a minimum, the maximum is the trace.
    traces.sort(key=lambda trace: trace.detector == "negative-peak")
    model = next((each.text() for each in settings.all("model")), "")
    name = f"{family} {model}".strip() if family != "table" else model or "plain table"
    return Export(path, name, tuple(_completed(trace, stated, path, traces) for trace in traces))


def _traces(listed: Listed, stated: Stated, refusals: list[InputError]) -> Iterator[SavedTrace]:
    layout = listed.layout
    for x, levels in _groups(layout):
        try:
            axis = read_axis(listed, x, stated.frequency_unit)
        except NoSpectrum as error:
            refusals.append(error)
            continue
        columns = [c for c in value_columns(layout.block, layout.headings, x, axis.order) if c.index in levels]
        found = []
        for column in columns:
            try:
                found += [trace] if (trace := _trace(listed, axis, column, stated, len(columns))) else []
            except NoSpectrum as error:
                refusals.append(error)
        if layout.min_max and len(found) == 2:
            found = [replace(found[0], levels=np.maximum(found[0].levels, found[1].levels))]
        yield from found


def _groups(layout: Layout) -> list[tuple[int | None, range]]:
    """Each axis column, with the columns that belong to it. Some models put whole traces side by side."""
    block, headings = layout.block, layout.headings
    numeric = [column for column in range(block.width) if block.holds_numbers(column)]
    if len(numeric) == 1 and not headings[numeric[0]].is_frequency:
        return [(None, range(block.width))]
    if layout.x is not None:
        return [(layout.x, range(2))]
    axes = [column for column in numeric if headings[column].is_frequency]
    axes = axes or [column for column in numeric if headings[column].is_time][:1]
    if not axes and layout.family == "Siglent":
        axes = [column for column in numeric if column % 2 == 0]
    axes = axes or numeric[:1] or [0]
    return [(x, range(0 if x == axes[0] else x, end)) for x, end in zip(axes, [*axes[1:], len(headings)], strict=True)]


def _trace(listed: Listed, axis: Axis, column: Column, stated: Stated, columns: int) -> SavedTrace | None:
    layout, index = listed.layout, column.index
    mode = mode_named(listed.text("mode", index)) or mode_named(re.sub(r"(?i)^av\w*$", "", column.label))
    if mode == "blank" or _BESIDE_A_TRACE.search(column.label) or (columns > 1 and not column.numeric):
        return None
    written = _unit(listed, column) or stated.unit
    levels, unit = in_decibels(column.values, written)
    if not _in_use(column, levels, linear=unit != written):
        return None
    rbw_hz, ranges = _bandwidths(listed)
    averages, vbw_hz = listed.number("averages"), listed.hertz("vbw")
    trace = SavedTrace(
        name=layout.name or listed.text("name", index) or column.label or column.name,
        hz=axis.hz,
        levels=levels,
        unit=unit,
        written_unit=written,
        zero_span=axis.zero_span,
        time_s=axis.time_s,
        rbw_hz=rbw_hz,
        ranges=ranges,
        vbw_hz=vbw_hz if vbw_hz and vbw_hz > 0 else None,
        detector=_detector(listed, column),
        mode=mode,
        averages=round(averages) if averages else None,
        attenuation_db=listed.number("attenuation", "dB"),
        corrections=tuple(_corrections(listed, index)),
        notes=axis.notes,
    )
    if holes := trace.holes():
        where = " and ".join(show(hz, "Hz", 9) for hz in holes[0])
        trace = replace(trace, notes=(*trace.notes, f"Rows are missing in {len(holes)} places, first between {where}."))
    return trace


def _unit(listed: Listed, column: Column) -> str | None:
    layout = listed.layout

    def refuse(why: str) -> NoReturn:
        raise NoSpectrum(str(layout.block.grid.fault(None, f"this is not a spectrum: {why}")))

    written = column.unit or layout.y_unit or listed.text("y_unit", column.index)
    unit = level_unit(written)
    if unit in (None, "dB") and _OTHER_QUANTITIES.search(column.label):
        refuse(f'it holds "{column.name}"')
    if written and (unit is None or (unit == "dB" and layout.family != "table")):
        refuse(f'its values are in "{written}", which is no absolute level')
    return unit


def _in_use(column: Column, levels: Array, linear: bool) -> bool:
    wrong = (np.abs(levels) >= _PLAUSIBLE_DB) | (linear & (column.values < 0))
    if wrong.all() or not column.values.any() or levels.min() == levels.max() <= -200:
        return False
    if wrong.any():
        index = int(np.argmax(wrong))
        raise column.fault(index, f"{column.name}: found {column.values[index]:g}, which is no measured level")
    return True


def _detector(listed: Listed, column: Column) -> SavedDetector | None:
    if column.label.lower() in ("minimum", "min"):
        return "negative-peak"
    stated = listed.text("detector", column.index)
    # "SA Average" in a FieldFox heading is a trace mode.
    detector = detector_named(stated or (column.label if listed.layout.family == "table" else ""))
    scale = listed.text("average_type").lower()
    averaged = mode_named(listed.text("mode", column.index)) == "average"
    if "log" in scale and (detector == "average" or (averaged and detector in ("sample", "rms"))):
        return "log-average"
    # The X-series' one average detector works on the scale of the average type.
    return "rms" if stated.lower() == "average" and re.search(r"rms|power|pwr", scale) else detector


def _bandwidths(listed: Listed) -> tuple[float | None, tuple[tuple[float, float, float], ...]]:
    """The one RBW, or the ranges of a scan that has several."""
    settings, layout, ranges = listed.settings, listed.layout, []
    for setting in settings.all("rbw")[:100] if layout.family in ("R&S", "Tektronix") else ():
        if setting.row < layout.until:
            starts, stops = (settings.above(end, setting.row).numbers("Hz") for end in ("start", "stop"))
            ranges += list(zip(starts, stops, setting.numbers("Hz"), strict=False))
    if len({each[:2] for each in ranges}) > 1 and len({each[2] for each in ranges}) > 1:
        return None, tuple(each for each in ranges if each[2] > 0)
    rbw_hz = listed.hertz("rbw")
    return rbw_hz if rbw_hz and rbw_hz > 0 else None, ()


def _corrections(listed: Listed, column: int) -> Iterator[str]:
    for name, words in (("offset", "a reference level offset"), ("external_gain", "an external gain")):
        if value_db := listed.number(name, "dB"):
            yield f"{words} of {value_db:g} dB"
    for name, words in (("transducer", "the transducer"), ("math", "the trace math")):
        if re.sub(r"[-\s]", "", text := listed.text(name, column)).lower() not in ("", "off", "none"):
            yield f'{words} "{text}"'


def _completed(trace: SavedTrace, stated: Stated, path: Path, traces: list[SavedTrace]) -> SavedTrace:
    def refuse(what: str, own: str, said: str) -> NoReturn:
        raise InputError(f"{path}: the file gives its {what} as {own}, but {said} was stated for it")

    if stated.unit and trace.written_unit != stated.unit:
        if trace.written_unit != "dB":
            refuse("unit", str(trace.written_unit), stated.unit)
        trace = replace(trace, unit=stated.unit, written_unit=stated.unit)
    if stated.rbw_hz and (trace.ranges or abs((trace.rbw_hz or stated.rbw_hz) / stated.rbw_hz - 1) > 0.01):
        refuse("RBW", show(trace.rbw_hz, "Hz") if trace.rbw_hz else "one for each range", show(stated.rbw_hz, "Hz"))
    if stated.detector and not {each.detector for each in traces} & {None, stated.detector}:
        refuse("detector", str(trace.detector), stated.detector)
    return replace(
        trace,
        rbw_hz=trace.rbw_hz or stated.rbw_hz,
        detector=trace.detector or stated.detector,
        time_s=trace.time_s or stated.time_s,
    )
