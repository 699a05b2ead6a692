"""A table of frequencies and named columns of values, from CSV or xlsx."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..analysis.trace import Array
from ..errors import InputError, expected_one_of
from ..messages import tr
from .axis_values import frequencies, rising
from .cells import Block, Grid
from .headings import Heading, headings_above
from .numbers import is_number, split_cell
from .settings import Settings
from .spellings import unit_name
from .workbook import read_grid

_ROW_NUMBER = re.compile(r"|#|no\.?|index|point|row|id|unnamed: 0|番号|項番", re.IGNORECASE)
#: Excel's errors, such as #N/A, are no remarks. Nor is a "!" in a cell of its own, which marks a result near its limit.
_REMARK = re.compile(r'\s*"?(#|!(?!"? *[,;\t] *"?\d)|//|%)(?![A-Z/]{3})')
_UNITS = re.compile(r"\bunits?\b|単位", re.IGNORECASE)
_TOTAL = re.compile(r"total|sum|合計", re.IGNORECASE)


class Column:
    def __init__(self, block: Block, index: int, heading: Heading, order: slice = slice(None)) -> None:
        self._block, self.index, self._order, self.heading = block, index, order, heading
        self.name = heading.name or tr("column {index}", index=index + 1)
        self.label = heading.label
        in_cell = (split_cell(block.first(index)) or ("", ""))[1]
        self.unit = heading.unit or unit_name(in_cell or block.unit_beside(index)) or ""

    def within(self, block: Block, order: slice) -> "Column":
        """The same column over some of its rows."""
        return Column(block, self.index, replace(self.heading, unit=self.unit), order)

    @property
    def numeric(self) -> bool:
        return self._block.holds_numbers(self.index)

    @property
    def texts(self) -> list[str]:
        return [cell.strip() for cell in self._block.texts(self.index)[self._order]]

    @cached_property
    def values(self) -> Array:
        values, units = self._block.numbers(self.index, self.name)
        for unit in dict.fromkeys(units):
            if unit.strip() and unit_name(unit) != self.unit:
                problem = tr(
                    '{name}: found "{unit}" in a column of {column_unit}',
                    name=self.name,
                    unit=unit.strip(),
                    column_unit=self.unit or tr("plain numbers"),
                )
                raise self._block.grid.fault(self._block.rows[units.index(unit)], problem)
        return values[self._order]

    def fault(self, index: int, problem: str) -> InputError:
        return self._block.grid.fault(self._block.rows[self._order][index], problem)


@dataclass(frozen=True, eq=False)
class Columns:
    path: Path
    hz: Array
    columns: tuple[Column, ...]
    #: The text from the top of the file to its first row of numbers.
    head: str

    def find(self, name: str) -> Column | None:
        """The column with this heading, with or without its unit, in any letter case."""
        found = [c for c in self.columns if c.name == name] or [c for c in self.columns if c.heading.answers_to(name)]
        if len(found) > 1:
            raise InputError(
                tr(
                    '{path}: several columns answer to "{name}": {found}',
                    path=self.path,
                    name=name,
                    found=_listed(found),
                )
            )
        return found[0] if found else None

    def pick(self, name: str | None, among: Sequence[Column] | None = None) -> Column:
        """The named column, or without a name the only one that holds numbers."""
        if name is not None:
            if found := self.find(name):
                return found
            names = [column.name for column in self.columns]
            raise InputError(
                tr(
                    '{path}: there is no column "{name}", {choices}',
                    path=self.path,
                    name=name,
                    choices=expected_one_of(name, names),
                )
            )
        among = among or [column for column in self.columns if column.numeric] or self.columns
        if len(among) > 1:
            raise InputError(
                tr(
                    "{path}: choose one of the columns {among} with `column` (--column)",
                    path=self.path,
                    among=_listed(among),
                )
            )
        return among[0]


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(f'"{column.name}"' for column in columns[:20])


def read_columns(
    path: Path, frequency_unit: str | None = None, sheet: str | None = None, repeats: bool = False
) -> Columns:
    """Frequencies rise: a table that falls throughout is turned round. With `repeats`, the file's order is kept."""
    return table_in(read_grid(path, sheet), frequency_unit, repeats)


def table_in(grid: Grid, frequency_unit: str | None, repeats: bool = False) -> Columns:
    block, headings = find_table(grid)
    x, stated = _frequency_column(block, headings), Settings(grid).above("x_unit", block.rows[0]).text()
    if not headings[x].unit and Heading(unit=stated).is_frequency:
        headings[x] = replace(headings[x], unit=stated)
    return columns_of(block, headings, frequency_unit, repeats)


def columns_of(block: Block, headings: list[Heading], frequency_unit: str | None, repeats: bool = False) -> Columns:
    x = _frequency_column(block, headings)
    hz = frequencies(block, x, headings[x].unit, frequency_unit)
    if len(hz) < 2:
        raise block.grid.fault(block.rows[0], tr("this is the only row of numbers, expected two or more"))
    order = slice(None) if repeats else rising(block, hz)
    head = "\n".join(block.grid.lines[: block.rows[0] + 1])
    return Columns(block.grid.path, hz[order], value_columns(block, headings, x, order), head)


def find_table(grid: Grid, since: int = 0) -> tuple[Block, list[Heading]]:
    """The file's one table, and a heading for each column. Titles may stand above it, and remarks below."""
    first = _first_row(grid, since)
    header, headings = headings_above(grid, first)
    for row in grid.filled_above(first):
        if row == header:
            break
        if _REMARK.match(grid.lines[row]):
            continue
        if header is None and row not in grid.digit_rows[:100]:
            grid.refuse_damaged(row, first)
            break
        if grid.like_data(row, first):
            raise grid.not_numbers(row)
    below = [row for row in grid.text_rows if row >= first and not _REMARK.match(grid.lines[row])]
    rows = grid.digit_rows[bisect_left(grid.digit_rows, first) :]
    rows = sorted(rows + below) if below else rows
    while len(rows) > 1 and (not grid.like_data(rows[-1], first) or _TOTAL.fullmatch(grid.cells(rows[-1])[0])):
        rows.pop()
    return headed(Block(grid, rows), headings)


def headed(block: Block, headings: list[Heading]) -> tuple[Block, list[Heading]]:
    """Refuse numbers that have no heading while others have: they are the sign of a row split in the wrong places."""
    named = [index for index, heading in enumerate(headings) if heading.name]
    block.named = {index for index in named if not _UNITS.search(headings[index].name)}
    if len(named) > 1 and named[0] and named[-1] == block.width and not counts_rows(block.texts(0)):
        # The header starts with a comment mark in a cell of its own, so each heading may stand one column too far.
        problem = tr("there is one heading more than there are cells in a row; start the header with its first name")
        raise block.grid.fault(block.rows[0], problem)
    for column in range(named[-1] + 1 if len(named) > 1 else block.width, block.width):
        if (index := block.first_filled(column)) is not None and is_number(block.texts(column)[index]):
            row = block.rows[index]
            raise block.grid.fault(
                row,
                tr(
                    "{row} has more numbers than there are headings; is a comma used both within numbers and between "
                    "them?",
                    row=block.grid.quote(row),
                ),
            )
    return block, (headings + [Heading()] * block.width)[: max(block.width, len(headings))]


def _first_row(grid: Grid, since: int) -> int:
    rows = grid.digit_rows[bisect_left(grid.digit_rows, since) :][:1000]
    for row, following in pairwise(rows):
        between = next(grid.filled_above(following))
        if grid.is_data(row) and grid.is_data(following) and (between == row or _REMARK.match(grid.lines[between])):
            return row
    # Each row may start with a name, or the table may be too short or too damaged for the test above.
    for row in sorted(rows + grid.text_rows[:1000]):
        if grid.like_data(row, row) and any(heading.is_frequency for heading in headings_above(grid, row)[1]):
            return row
    found = tr("a single column") if rows and len(grid.cells(rows[-1])) == 1 else tr("no rows of numbers")
    raise grid.fault(
        None, tr('found {found}, expected a header such as "Frequency [MHz],Level [dB]" and rows below it', found=found)
    )


def _frequency_column(block: Block, headings: list[Heading]) -> int:
    """Without a heading to tell, it is the first that holds numbers."""
    named = [i for i, heading in enumerate(headings) if heading.is_frequency and block.first_filled(i) is not None]
    side_by_side = named and not all(heading.is_frequency for heading in headings[named[0] : named[-1]])
    if side_by_side and any(block.texts(column) != block.texts(named[0]) for column in named):
        raise block.grid.fault(
            None, tr("there are several columns of frequencies, which differ; keep one table a file")
        )
    return named[0] if named else unnamed_axis(block, headings)


def unnamed_axis(block: Block, headings: list[Heading]) -> int:
    """The first column of numbers, unless that numbers the rows."""
    numeric = [column for column in range(block.width) if block.holds_numbers(column)] or [0]
    first = headings[numeric[0]].name
    if len(numeric) > 2 and counts_rows(block.texts(numeric[0])):
        following = block.numbers(numeric[1])[0]
        if (first and _ROW_NUMBER.fullmatch(first)) or (following[0] > 0 and (np.diff(following) > 0).all()):
            problem = tr(
                'the first column may number the rows; head the frequencies "Frequency [MHz]" to tell them apart'
            )
            raise block.grid.fault(block.rows[0], problem)
    return numeric[0]


def counts_rows(cells: list[str]) -> bool:
    texts = [cell.strip() for cell in cells[:50]]
    return len(texts) > 2 and any(texts == [str(first + n) for n in range(len(texts))] for first in (0, 1))


def value_columns(block: Block, headings: list[Heading], x: int | None, order: slice) -> tuple[Column, ...]:
    columns = tuple(
        Column(block, index, _with_unit(block, headings, index), order)
        for index, heading in enumerate(headings)
        if index != x
        and not heading.is_frequency
        and not (x and index < x and headings[x].name and _ROW_NUMBER.fullmatch(heading.name))
        and not (index and block.unit_beside(index - 1))
        and (heading.name or block.holds_numbers(index))
    )
    if not columns:
        raise block.grid.fault(block.rows[0], tr("expected a value beside the frequency"))
    return columns


def _with_unit(block: Block, headings: list[Heading], index: int) -> Heading:
    """The heading, with the unit that a column of units gives it."""
    heading, beside = headings[index], block.first(index + 1)
    name = headings[index + 1].name if index + 1 < len(headings) else ""
    if heading.unit or not beside or is_number(beside) or block.unit_beside(index) or not block.holds_numbers(index):
        return heading
    if not (_UNITS.fullmatch(name) or (not name and len(beside) > 1 and unit_name(beside))):
        return heading
    for row, cell in zip(block.rows, block.texts(index + 1), strict=True):
        if cell.strip() not in (beside, ""):
            raise block.grid.fault(
                row, tr('found the unit "{cell}" in a column of {beside}', cell=cell.strip()[:20], beside=beside[:20])
            )
    return replace(heading, unit=unit_name(beside) or beside)
