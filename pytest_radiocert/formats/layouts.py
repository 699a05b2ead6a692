"""Where each maker puts a trace's numbers, and what their columns mean."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..errors import InputError
from ..messages import tr
from .cells import Block, Grid
from .columns import find_table, headed
from .headings import Heading, headings_above
from .numbers import split_cell
from .saved import SavedDetector, detector_named
from .settings import Settings

#: The line that announces a trace's rows, in each family.
_MARKERS = {
    "R&S": re.compile(r"values", re.IGNORECASE),
    "Keysight": re.compile(r"data", re.IGNORECASE),
    "FieldFox": re.compile(r"begin", re.IGNORECASE),
    "Agilent handheld": re.compile(r"trace data ?: ?\(unit ?: ?(.*)\)", re.IGNORECASE),
    "Siglent": re.compile(r"trace data:?", re.IGNORECASE),
    "Tektronix": re.compile(r"\[trace\]", re.IGNORECASE),
    "Anritsu": re.compile(r"# ?begin (trace \w) data", re.IGNORECASE),
}
_MOST_MARKERS = 24
_MOST_TRACES = 100
_ANRITSU_POINT = re.compile(r'^"?P_\d+"? ?[=,;\t]')
# Anritsu publishes no list of these codes. 0 is the preset, and the channel power measurement switches to 2.
_ANRITSU_DETECTORS: dict[float | None, SavedDetector] = {0: "peak", 2: "rms"}


@dataclass
class Layout:
    """One block of rows, and what only its family's layout can tell about it."""

    family: str
    block: Block
    headings: list[Heading]
    #: The column of the axis, where no heading tells it.
    x: int | None = None
    x_unit: str = ""
    y_unit: str = ""
    name: str = ""
    #: Settings above this row are another trace's.
    since: int = 0
    #: Settings are looked for above this row.
    until: int = 0
    #: The factor of a frequency setting that has no unit, or None if it cannot be known.
    bare_hz: float | None = 1.0
    #: Whether two levels to a row are the highest and the lowest of one trace.
    min_max: bool = False
    #: Whether the rows are single results, which need not fill the span.
    is_list: bool = False
    #: Settings by their names in `Settings`, where the family's own reading of them holds.
    known: dict[str, str] = field(default_factory=dict)


def without_point_names(lines: list[str]) -> list[str]:
    """Anritsu starts each row with `P_0,` or `P_0=`."""
    return [_ANRITSU_POINT.sub("", line) if "P_" in line[:3] else line for line in lines]


def layouts(grid: Grid, settings: Settings) -> Iterator[Layout]:
    marks = [
        (row, family, match)
        for row in grid.text_rows
        for first in grid.cells(row)[:1]
        for family, pattern in _MARKERS.items()
        if (match := pattern.fullmatch(first))
    ]
    # A table of a user's own may well have the title "Data".
    if not marks or (marks[0][1] in ("Keysight", "R&S") and not settings.all("start") + settings.all("y_unit")):
        yield _plain(grid, settings)
        return
    if len(marks) > _MOST_TRACES:
        raise grid.fault(None, tr("the file has more than the limit of {most_traces} traces", most_traces=_MOST_TRACES))
    since = 0
    for (row, family, match), end in zip(marks, [*(mark[0] for mark in marks[1:]), len(grid.lines)], strict=True):
        if rows := _rows(grid, settings, row, end, family):
            header, headings = headings_above(grid, rows[0]) if family != "Tektronix" else (None, [])
            block, headings = headed(Block(grid, rows), headings if header is not None and header > row else [])
            layout = Layout(family, block, headings, x_unit="Hz", since=since, until=rows[0])
            _FAMILIES.get(family, lambda *_: None)(layout, settings, row, match)
            yield layout
            since = rows[-1]
        elif family == "R&S" and settings.number("points", row + 1):
            raise grid.fault(row, tr("no rows follow this line, so the file is cut short"))


def _plain(grid: Grid, settings: Settings) -> Layout:
    try:
        block, headings = find_table(grid, _after_markers(grid, settings))
    except InputError:
        rows = [row for row in grid.digit_rows if row > max(grid.text_rows, default=0)]
        if not rows or grid.is_data(rows[0]) or not settings.all("points"):
            raise
        block, headings = headed(Block(grid, rows), [])
    return Layout("table", block, headings, until=block.rows[0], bare_hz=None)


def _after_markers(grid: Grid, settings: Settings) -> int:
    """A handheld may list its markers, as rows of numbers, between its settings and its trace."""
    for row in reversed(grid.text_rows if settings.all("rbw") else ()):
        before = bisect_left(grid.digit_rows, row)
        if before <= _MOST_MARKERS and before < len(grid.digit_rows) / 2:
            heads = grid.cells(row)[:1]
            return row if heads and Heading.of(heads[0]).is_frequency else 0
    return 0


def _rows(grid: Grid, settings: Settings, marker: int, end: int, family: str) -> list[int]:
    """The run of rows that a marker announces. No second run may follow it, as a damaged row would make one."""
    digit_rows, text_rows = grid.digit_rows, grid.text_rows
    rows = digit_rows[bisect_left(digit_rows, marker) : bisect_left(digit_rows, end)]
    if not rows:
        return []
    after = next(iter(text_rows[bisect_left(text_rows, rows[0]) :]), len(grid.lines))
    closer = grid.cells(after)[0] if after < len(grid.lines) else ""
    count = bisect_left(rows, after)
    closed = closer.upper() == "END" or closer.startswith(("[", "#")) or settings.number("points", rows[0]) == count
    if count < len(rows) and grid.is_data(rows[count]) and not closed:
        raise grid.not_numbers(after)
    if family == "FieldFox" and closer.upper() != "END":
        raise grid.fault(
            after if closer else rows[-1], tr("expected rows of numbers up to END; is the file cut short?")
        )
    if family in ("R&S", "FieldFox", "Anritsu") and (before := next(grid.filled_above(rows[0]))) != marker:
        raise grid.not_numbers(before)
    for beside in (next(grid.filled_above(rows[0])), after if closer else None):
        grid.refuse_damaged(beside, rows[0])
    return rows[:count]


def _line_above(grid: Grid, row: int, pattern: str) -> tuple[int, re.Match[str]] | None:
    rows = grid.text_rows[: bisect_left(grid.text_rows, row)]
    return next(((r, m) for r in reversed(rows) if (m := re.match(pattern, grid.lines[r][:2000], re.I))), None)


def _rohde_schwarz(layout: Layout, settings: Settings, marker: int, match: re.Match[str]) -> None:
    layout.min_max = True
    if found := _line_above(layout.block.grid, marker, r'"?trace\W{1,3}(\d+)'):
        layout.name = f"Trace {found[1][1]}"


def _fieldfox(layout: Layout, settings: Settings, marker: int, match: re.Match[str]) -> None:
    grid = layout.block.grid
    if found := _line_above(grid, marker, r'"?!\s*DATA\s+(?!UNIT)'):
        names = grid.cells(found[0])
        names[0] = names[0].split(None, 2)[-1]
        layout.headings = headed(layout.block, [Heading.of(name) for name in names])[1]


def _agilent_handheld(layout: Layout, settings: Settings, marker: int, match: re.Match[str]) -> None:
    layout.y_unit = match[1]


def _tektronix(layout: Layout, settings: Settings, marker: int, match: re.Match[str]) -> None:
    grid, first = layout.block.grid, layout.block.rows[0]
    layout.name, _, layout.y_unit = [*grid.cells(min(marker + 1, first)), "", ""][:3]
    start = settings.above("start", first, marker)
    layout.x_unit = settings.above("x_unit", first, marker).text() or start.text(2)
    # The views that give XStart put the level first.
    layout.x = 1 if start.values else 0
    layout.known = {"detector": "", "mode": ""}
    own = [each for each in settings.all("description") if layout.name and each.text().startswith(layout.name)]
    for name in layout.known if own else ():
        following = [each for each in settings.all(name) if 0 < each.row - own[0].row < 6]
        layout.known[name] = following[0].text() if following else ""
    if own and detector_named(own[0].text()):
        layout.known["detector"] = layout.known["detector"] or own[0].text()
    if settings.above("vbw_on", first).text().lower() == "false":
        layout.known["vbw"] = ""


def _anritsu(layout: Layout, settings: Settings, marker: int, match: re.Match[str]) -> None:
    grid = layout.block.grid
    layout.name, layout.x, layout.x_unit, layout.bare_hz = match[1].title(), 1, "MHz", 1e6
    setup = _line_above(grid, marker, f'"?# ?begin {match[1]} setup')
    since = setup[0] if setup else 0
    done = next((row for row in grid.text_rows if row > since and "setup done" in grid.lines[row].lower()), marker)
    layout.since, layout.until = since, done
    layout.known = {
        "y_unit": "dBm" if settings.number("y_unit", done, since=since) == 0 else "",
        "detector": _ANRITSU_DETECTORS.get(settings.number("detector", done, since=since), ""),
        "mode": "",
    }
    if not split_cell(layout.block.first(1)):
        raise grid.fault(layout.block.rows[0], tr("expected a level and a frequency"))


_FAMILIES = {
    "R&S": _rohde_schwarz,
    "FieldFox": _fieldfox,
    "Agilent handheld": _agilent_handheld,
    "Tektronix": _tektronix,
    "Anritsu": _anritsu,
}
