"""The files in which instruments keep their own corrections."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ..messages import tr
from .cells import Block, Grid
from .columns import Columns, columns_of, headed, table_in
from .headings import Heading
from .settings import Settings
from .spellings import respelled

#: These files name the unit of the corrected level. This is the unit of the factor that leads there from dBµV.
_FACTOR_UNITS = {
    **dict.fromkeys(("", "none", "noconversion", "db", "dbuv"), "dB"),
    "dbuv/m": "dB/m",
    "dbua/m": "dBS/m",
    "dbua": "dBS",
    "dbpt": "dBpT/uV",
    "dbpw": "dBpW/uV",
}
_SECTION = re.compile(r'\s*"?\[([^\]]{1,40})\]"?[\s,;]*')
_MOST_SECTIONS = 100


@dataclass(frozen=True)
class OwnTable:
    columns: Columns
    #: Whether the file asks for interpolation in log frequency.
    log: bool = False
    #: The section that was read, where the file has sections.
    section: str = ""


def holds(grid: Grid, settings: Settings) -> str | None:
    """Whether a Keysight or R&S file is a "correction" or a "limit". None if it is neither."""
    titles = [each.text() for each in settings.all("model")] + [grid.cells(row)[0] for row in grid.text_rows[:3]]
    if any(re.match(r"RS_Limit", title, re.IGNORECASE) for title in titles) or (
        settings.all("interpolation") and any(title.lower() == "limit" for title in titles)
    ):
        return "limit"
    named = any(re.fullmatch(r"RS_Transducer\w*", title, re.IGNORECASE) for title in titles)
    marked = any(grid.cells(row)[0].upper() == "DATA" for row in grid.text_rows[:100])
    return "correction" if named or (marked and settings.all("interpolation") + settings.all("antenna_unit")) else None


def instruments_table(grid: Grid, settings: Settings, frequency_unit: str | None) -> OwnTable:
    """A Keysight amplitude correction or an R&S transducer factor. The instrument adds both to its reading."""
    ends = [row for row in grid.text_rows if grid.cells(row)[0].upper() == "DATA"]
    ends = ends or [each.row for each in settings.all("points")]
    if not ends:
        raise grid.fault(None, tr("expected a line DATA or NoOfPoints above the rows of the correction"))
    rows = sorted(row for row in grid.digit_rows + grid.text_rows if row > ends[0])
    rows = [row for row in rows if not grid.lines[row].lstrip().startswith(("!", "#"))]
    while rows and not grid.like_data(rows[-1], rows[0]):
        rows.pop()
    if not rows:
        raise grid.fault(ends[0], tr("no rows follow this line, so the file is cut short"))
    if (points := settings.number("points", rows[0])) not in (None, len(rows)):
        problem = tr(
            "the table has {count} rows, but the file says {points:g}; is it cut short, or edited?",
            count=len(rows),
            points=points,
        )
        raise grid.fault(rows[-1], problem)
    unit, scale = (settings.above(name, rows[0]) for name in ("antenna_unit", "interpolation"))
    unit = unit if unit.values else settings.above("y_unit", rows[0])
    if (factor_unit := _FACTOR_UNITS.get(respelled(unit.text()).lower())) is None:
        raise grid.fault(
            unit.row, tr('found the unit "{unit}", expected dB, dBµV, dBµV/m, dBµA, dBµA/m or dBpT', unit=unit.text())
        )
    if not re.fullmatch(r"|lin(ear)?|log(arithmic)?", scale.text(), re.IGNORECASE):
        raise grid.fault(
            scale.row, tr('found the interpolation "{scale}", expected linear or logarithmic', scale=scale.text())
        )
    x_unit = settings.above("x_unit", rows[0]).text() or ("Hz" if points else "")
    headings = [Heading("Frequency", "Frequency", x_unit), Heading("Factor", "Factor", factor_unit)]
    columns = columns_of(*headed(Block(grid, rows), headings), frequency_unit)
    return OwnTable(columns, scale.text().lower().startswith("log"))


def section_table(grid: Grid, name: str | None, frequency_unit: str | None) -> OwnTable | None:
    """One table of a file that has several under names in brackets, as Anritsu's .cbl has [Tx] and [Rx]."""
    starts = {row: found[1] for row in grid.text_rows if (found := _SECTION.fullmatch(grid.lines[row][:200]))}
    if len(starts) > _MOST_SECTIONS:
        raise grid.fault(
            None, tr("the file has more than the limit of {most_sections} sections", most_sections=_MOST_SECTIONS)
        )
    sections = [
        (starts[start], range(start + 1, end))
        for start, end in pairwise([*starts, len(grid.lines)])
        if any(grid.is_data(row) for row in range(start + 1, min(end, start + 50)))
    ]
    chosen = [each for each in sections if name and Heading(each[0]).answers_to(name)]
    if len(sections) < 2 and not chosen:
        return None
    if len(chosen) != 1:
        names = ", ".join(f'"{title}"' for title, _ in sections)
        raise grid.fault(None, tr("choose one of the tables {names} with `column` (--column)", names=names))
    title, rows = chosen[0]
    own = Grid(grid.path, [""] * rows.start + grid.lines[rows.start : rows.stop], sheet=grid.sheet)
    return OwnTable(table_in(own, frequency_unit), section=title)
