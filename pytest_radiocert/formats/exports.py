"""Traces from the files that analysers export. The format is recognised from the content."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from ..analysis.trace import Array
from ..errors import InputError
from ..messages import joined, text_of, tr
from ..units import show
from .axis import Axis, Listed, NoSpectrum, read_axis
from .axis_values import scaled
from .cells import Block, Grid
from .columns import Column, unnamed_axis, value_columns
from .correction_files import holds
from .layouts import Layout, layouts, without_point_names
from .levels import Level, Levels
from .numbers import is_number
from .roles import detector_of
from .saved import Export, SavedDetector, SavedTrace, detector_named, in_decibels, level_unit, mode_named
from .settings import Settings
from .sweep_logs import sweep_log
from .touchstone import is_touchstone
from .workbook import read_grid

_OTHER_APPLICATIONS = re.compile(r"noise|network|vna|distance|dtf|cable|reflect|power ?meter", re.IGNORECASE)
_NETWORK_ANALYSERS = re.compile(
    r"network.?analy|ネットワーク.?アナライザ|vna\b|"
    r"\b(?:E50[678]\d|N52\d\d|E836\d|ZN[ABCD]|ZV[ABT]\d|MS46\d{3})|copper mountain",
    re.IGNORECASE,
)
_NO_TRACE = {
    "correction": tr("this is not a spectrum, but a correction; `radiocert table` reads those"),
    "limit": tr("this is not a spectrum, but a limit line"),
}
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
        raise InputError(
            tr("{path}: this is not a spectrum, but a Touchstone file; `radiocert table` reads those", path=path)
        )
    grid = read_grid(path, stated.sheet, without_point_names, lenient=True)
    if logged := sweep_log(grid):
        return Export(path, "rtl_power or hackrf_sweep", (_completed(logged, stated, path, [logged]),))
    settings = Settings(grid)
    if held := holds(grid, settings):
        raise grid.fault(None, _NO_TRACE[held])
    for application in settings.all("application"):
        if _OTHER_APPLICATIONS.search(application.text()):
            raise grid.fault(
                application.row,
                tr('this is not a spectrum: it was saved in the mode "{application}"', application=application.text()),
            )
    traces, refusals, family = list[SavedTrace](), list[InputError](), "table"
    for layout in layouts(grid, settings):
        family = layout.family
        traces += _traces(Listed(layout, settings), stated, refusals)
    if not traces:
        raise InputError(text_of(refusals[0])) if refusals else grid.fault(None, tr("no trace in the file is in use"))
    _refuse_network_analysers(grid)
    # Of a maximum and a minimum, the maximum is the trace.
    traces.sort(key=lambda trace: (trace.secondary, trace.detector == "negative-peak"))
    model = next((each.text() for each in settings.all("model")), "")
    name = f"{family} {model}".strip() if family != "table" else model or "plain table"
    ranked = family != "table" or any(trace.detector == "negative-peak" for trace in traces)
    return Export(path, name, tuple(_completed(trace, stated, path, traces) for trace in traces), ranked)


def _refuse_network_analysers(grid: Grid) -> None:
    """Some of them can also work as spectrum analysers, and then name an absolute unit."""
    lines = {row: grid.lines[row][:200] for row in grid.text_rows[:500]}
    row = next((row for row in grid.text_rows[:20] if _NETWORK_ANALYSERS.search(lines[row])), None)
    if row is not None and not re.search(r"dB\(?(m|[uμ][VA])", "\n".join(lines.values()), re.IGNORECASE):
        raise grid.fault(row, tr("this is not a spectrum, but a network analyser's data: {row}", row=grid.quote(row)))


def _traces(listed: Listed, stated: Stated, refusals: list[InputError]) -> Iterator[SavedTrace]:
    layout = listed.layout
    for x, indices in _groups(layout):
        columns = [c for c in value_columns(layout.block, layout.headings, x, slice(None)) if c.index in indices]
        levels = Levels(layout.block, columns)
        if not levels.columns:
            refusals.append(layout.block.grid.fault(None, levels.why_none()))
        over_frequency = x is not None and layout.headings[x].is_frequency and listed.number("points") is None
        found, axes = [], dict[Block, Axis]()
        for level in levels.traces(x if over_frequency else None):
            is_list = levels.is_list or level.block is not layout.block
            own = Listed(replace(layout, block=level.block, is_list=over_frequency and is_list), listed.settings)
            try:
                if level.block not in axes:
                    axes[level.block] = read_axis(own, x, stated.frequency_unit)
                found += [trace] if (trace := _trace(own, axes[level.block], level, stated)) else []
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
        if layout.x >= block.width:
            raise block.grid.fault(block.rows[0], tr("expected a frequency and a level in each row"))
        return [(layout.x, range(2))]
    axes = [column for column in numeric if headings[column].is_frequency]
    axes = axes or [column for column in numeric if headings[column].is_time][:1]
    if not axes and layout.family == "Siglent":
        axes = [column for column in numeric if column % 2 == 0]
    axes = axes or [unnamed_axis(block, headings) if layout.family == "table" else (numeric or [0])[0]]
    return [(x, range(0 if x == axes[0] else x, end)) for x, end in zip(axes, [*axes[1:], len(headings)], strict=True)]


def _trace(listed: Listed, axis: Axis, level: Level, stated: Stated) -> SavedTrace | None:
    layout, index, column = listed.layout, level.column.index, level.column.within(level.block, axis.order)
    mode = mode_named(listed.text("mode", index)) or mode_named(re.sub(r"(?i)^av\w*$", "", column.label))
    if mode == "blank":
        return None
    written = _unit(listed, column) or stated.unit
    levels, unit = in_decibels(column.values, written)
    if not _in_use(column, levels, linear=unit != written):
        return None
    rbw_hz, ranges = _row_bandwidths(layout, axis) or _bandwidths(listed)
    averages, vbw_hz = listed.number("averages"), listed.hertz("vbw")
    name = layout.name or listed.text("name", index) or column.label or column.name
    trace = SavedTrace(
        name=f"{name} {level.part}".strip(),
        hz=axis.hz,
        levels=levels,
        unit=unit,
        written_unit=written,
        zero_span=axis.zero_span,
        time_s=axis.time_s,
        rbw_hz=rbw_hz,
        ranges=ranges,
        vbw_hz=vbw_hz if vbw_hz and vbw_hz > 0 else None,
        detector=level.detector or _detector(listed, column),
        mode=mode,
        averages=round(averages) if averages else None,
        attenuation_db=listed.number("attenuation", "dB"),
        corrections=(*_corrections(listed, index), *level.corrections),
        secondary=level.secondary,
        incomplete=level.incomplete,
        notes=axis.notes + level.notes,
    )
    if holes := trace.holes():
        where = joined((show(hz, "Hz", 9) for hz in holes[0]), " and ")
        trace = replace(
            trace,
            notes=(
                *trace.notes,
                tr("Rows are missing in {count} places, first between {where}.", count=len(holes), where=where),
            ),
        )
    return trace


def _unit(listed: Listed, column: Column) -> str | None:
    layout = listed.layout

    def refuse(why: str) -> NoReturn:
        raise NoSpectrum(text_of(layout.block.grid.fault(None, tr("this is not a spectrum: {why}", why=why))))

    unknown = column.heading.unknown_unit if layout.family == "table" else ""
    written = column.unit or unknown or layout.y_unit or listed.text("y_unit", column.index)
    unit = level_unit(written)
    if written and (unit is None or (unit == "dB" and layout.family != "table")):
        refuse(tr('its values are in "{written}", which is no absolute level', written=written))
    return unit


def _in_use(column: Column, levels: Array, linear: bool) -> bool:
    wrong = (np.abs(levels) >= _PLAUSIBLE_DB) | (linear & (column.values < 0))
    if wrong.all() or not column.values.any() or levels.min() == levels.max() <= -200:
        return False
    if wrong.any():
        index = int(np.argmax(wrong))
        raise column.fault(
            index,
            tr("{name}: found {value:g}, which is no measured level", name=column.name, value=column.values[index]),
        )
    return True


def _detector(listed: Listed, column: Column) -> SavedDetector | None:
    if re.fullmatch(r"((amplitude|level|power)[ _])?min(imum)?", column.label, re.IGNORECASE):
        return "negative-peak"
    stated = listed.text("detector", column.index)
    # "SA Average" in a FieldFox heading is a trace mode.
    detector = detector_named(stated) if stated or listed.layout.family != "table" else detector_of(column)
    scale = listed.text("average_type").lower()
    averaged = mode_named(listed.text("mode", column.index)) == "average"
    if "log" in scale and (detector == "average" or (averaged and detector in ("sample", "rms"))):
        return "log-average"
    # The X-series' one average detector works on the scale of the average type.
    return "rms" if stated.lower() == "average" and re.search(r"rms|power|pwr", scale) else detector


def _row_bandwidths(layout: Layout, axis: Axis) -> tuple[float | None, tuple[tuple[float, float, float], ...]] | None:
    """As `_bandwidths`, from a list that gives the RBW of each row."""
    for index, heading in enumerate(layout.headings if layout.is_list else ()):
        named = re.fullmatch(r"(?i)(rbw|if ?bw|(res\w*\.? )?(bw|bandwidth)|(分解能)?帯域幅)", heading.label)
        if named and heading.unit and all(map(is_number, layout.block.texts(index))):
            rbws_hz = np.asarray(scaled(layout.block, index, "Hz", heading.name, heading.unit))[axis.order].round(6)
            if rbws_hz.min() > 0:
                ranges = tuple(zip(axis.hz.tolist(), axis.hz.tolist(), rbws_hz.tolist(), strict=True))
                return (float(rbws_hz[0]), ()) if rbws_hz.min() == rbws_hz.max() else (None, ranges)
    return None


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
    for name, words in (("offset", tr("a reference level offset")), ("external_gain", tr("an external gain"))):
        if value_db := listed.number(name, "dB"):
            yield tr("{correction} of {value_db:g} dB", correction=words, value_db=value_db)
    for name, words in (("transducer", tr("the transducer")), ("math", tr("the trace math"))):
        if re.sub(r"[-\s]", "", text := listed.text(name, column)).lower() not in ("", "off", "none"):
            yield words + f' "{text}"'


def _completed(trace: SavedTrace, stated: Stated, path: Path, traces: list[SavedTrace]) -> SavedTrace:
    def refuse(what: str, own: str, said: str) -> NoReturn:
        raise InputError(
            tr(
                "{path}: the file gives its {what} as {own}, but {said} was stated for it",
                path=path,
                what=what,
                own=own,
                said=said,
            )
        )

    if stated.unit and trace.written_unit != stated.unit:
        if trace.written_unit != "dB":
            refuse(tr("unit"), str(trace.written_unit), stated.unit)
        trace = replace(trace, unit=stated.unit, written_unit=stated.unit)
    if stated.rbw_hz and (trace.ranges or abs((trace.rbw_hz or stated.rbw_hz) / stated.rbw_hz - 1) > 0.01):
        refuse("RBW", show(trace.rbw_hz, "Hz") if trace.rbw_hz else tr("one for each range"), show(stated.rbw_hz, "Hz"))
    if stated.detector and not {each.detector for each in traces} & {None, stated.detector}:
        refuse(tr("detector"), str(trace.detector), stated.detector)
    return replace(
        trace,
        rbw_hz=trace.rbw_hz or stated.rbw_hz,
        detector=trace.detector or stated.detector,
        time_s=trace.time_s or stated.time_s,
    )
