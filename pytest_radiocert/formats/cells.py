"""A text file or a worksheet as rows of cells, whatever separates them."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from ..analysis.trace import Array
from ..errors import InputError
from ..messages import joined, tr
from ..units import folded
from .numbers import decimal_mark, is_number, read_numbers

MOST_LINES = 5_000_000
MOST_CELLS = 25_000_000
_MOST_COLUMNS = 2000
#: No export has this many lines of settings and remarks.
_MOST_TEXT_LINES = 50_000
_DELIMITERS = (";", "\t", ",", "|", " ")
_STARTS_WITH_DIGITS = re.compile(r"""[\s,;|"']*[-+]? ?[.,]?\d""", re.ASCII)
_FILLED = re.compile(r'[^\s,;|"]')
# Japanese input gives the long-vowel mark for a minus, and Japanese accounts write ▲.
_MINUS = re.compile(r"[−–—‐‑]|(?<![\u3040-\u30ff])[ー▲△](?= ?[\d.])")
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060]")
_OPEN_CELL = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*+$')
_TWO_NUMBERS = re.compile(r"[-+ ]*\d[\d.eE+-]* *[,;\t|] *[-+]?\.?\d")
_MOST_LINES_IN_A_CELL = 30
_WORD = re.compile(r'"[^"]*"|\S+(?: ?[(\[][^)\]]{0,20}[)\]]| (?:[kMG]?Hz|dB\S*)(?!\S))?')


def folded_lines(text: str, path: Path) -> list[str]:
    """The lines, with full-width characters and the several minus signs made ASCII."""
    if text.count("\n") > MOST_LINES:
        raise InputError(
            tr("{path}: the file has more than the limit of {most_lines} lines", path=path, most_lines=MOST_LINES)
        )
    lines = text.replace("\x00", "").split("\n")
    if text.isascii():
        return lines
    return [line if line.isascii() else _MINUS.sub("-", _INVISIBLE.sub("", folded(line))) for line in lines]


class Grid:
    """Rows are counted from 0 here, and from 1 in messages."""

    def __init__(self, path: Path, lines: list[str], delimiter: str | None = None, sheet: str | None = None) -> None:
        self.path, self.lines, self.sheet = path, lines, sheet
        _join_broken_cells(lines)
        #: The rows that start with digits, and the other rows that are not empty.
        self.digit_rows: list[int] = []
        self.text_rows: list[int] = []
        for row, line in enumerate(lines):
            if _STARTS_WITH_DIGITS.match(line):
                self.digit_rows.append(row)
            elif _FILLED.search(line):
                self.text_rows.append(row)
        if not self.digit_rows and not self.text_rows:
            raise self.fault(None, tr("the file is empty"))
        if len(self.text_rows) > _MOST_TEXT_LINES:
            raise self.fault(
                None,
                tr(
                    "more than {most_text_lines} lines do not start with a number, so it is no table",
                    most_text_lines=_MOST_TEXT_LINES,
                ),
            )
        self.delimiter = delimiter or max(_DELIMITERS, key=self._rows_split_by)

    def fault(self, row: int | None, problem: str) -> InputError:
        place = tr('{path}, sheet "{sheet}"', path=self.path, sheet=self.sheet) if self.sheet else str(self.path)
        if row is not None and self.sheet:
            place = tr("{place}, row {row}", place=place, row=row + 1)
        elif row is not None:
            place = tr("{place}, line {line}", place=place, line=row + 1)
        return InputError(joined((place, problem), ": "))

    def quote(self, row: int) -> str:
        text = " ".join(self.lines[row][:200].split())
        return '"' + "".join(c if c.isprintable() else "?" for c in text[:60]) + ('..."' if len(text) > 60 else '"')

    def cells(self, row: int) -> list[str]:
        return [cell.strip() for cell in _split(self.lines[row][:100_000], self.delimiter)]

    def is_data(self, row: int) -> bool:
        """Whether the row starts with a number, and holds another or the dashes that stand for one."""
        cells = [cell for cell in self.cells(row) if cell]
        return len(cells) > 1 and is_number(cells[0]) and any(is_number(cell) or cell == "---" for cell in cells[1:])

    def filled_above(self, row: int) -> Iterator[int]:
        return (above for above in range(row - 1, -1, -1) if _FILLED.search(self.lines[above]))

    def like_data(self, row: int, model: int) -> bool:
        """Whether the row may be a damaged one of the table that `model` is a row of."""
        cells = self.cells(row)
        if self.delimiter == " " and len(cells) != len(self.cells(model)):
            return any(map(is_number, cells[:1]))
        return any(map(is_number, cells))

    def refuse_damaged(self, row: int | None, model: int) -> None:
        """For a row beside the data. A setting there has no digits in its key."""
        if row is not None and self.like_data(row, model) and re.search(r"\d\d|\d[.,]\d", self.cells(row)[0]):
            raise self.not_numbers(row)

    def not_numbers(self, row: int) -> InputError:
        return self.fault(row, tr("found {row}, expected a row of numbers", row=self.quote(row)))

    def _rows_split_by(self, delimiter: str) -> tuple[int, int]:
        """How well the delimiter splits the data, and for a single column of data, the settings."""
        settings = sum(delimiter in self.lines[row] for row in self.text_rows[:100] if delimiter != " ")
        rows = self.digit_rows if len(self.digit_rows) > 1 else self.text_rows
        count = 0
        for row in rows[:: len(rows) // 50 + 1]:
            cells = _split(self.lines[row][:2000], delimiter)
            # A cell with digits that is no number was split at the wrong places.
            first = [cell for cell in cells if re.search(r"\d", cell)][:2]
            count += (len(cells) > 1) + 4 * (len(first) == 2 and all(map(is_number, first)))
        return count, settings


def _join_broken_cells(lines: list[str]) -> None:
    """A spreadsheet quotes a cell that holds line breaks. Its row is put on its first line, and the others emptied."""
    for row in [row for row, line in enumerate(lines) if '"' in line and line.count('"') % 2]:
        joined = lines[row]
        if not joined.count('"') % 2 or len(joined) > 2000 or not _OPEN_CELL.search(joined):
            continue
        for end in range(row + 1, min(row + _MOST_LINES_IN_A_CELL, len(lines))):
            # A stray quote must not swallow rows of data.
            if _TWO_NUMBERS.match(lines[end][:200]):
                break
            joined = f"{joined} {lines[end]}"
            if not joined.count('"') % 2:
                lines[row : end + 1] = [joined] + [""] * (end - row)
                break


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


class Block:
    """Rows of data, by column. A column is only converted, and only found at fault, when it is asked for."""

    def __init__(self, grid: Grid, rows: Sequence[int]) -> None:
        self.grid, self.rows = grid, rows
        #: The columns whose heading shows that they hold something other than their neighbour's unit.
        self.named: set[int] = set()
        lines, delimiter = [grid.lines[row] for row in rows], grid.delimiter
        body = "\n".join(lines)
        if delimiter == " " and not re.search(r'["a-df-zA-DF-Z]', body):
            lines, delimiter = ["\t".join(line.split()) for line in lines], "\t"
            body = "\n".join(lines)
        quoted = f'"{delimiter}"'
        if delimiter != " " and body.count('"') == 2 * (body.count(delimiter) + len(lines)) == 2 * (
            body.count(quoted) + body.count('"\n"') + 1
        ):
            # Every cell is in quotes, and none holds a separator.
            body = body.replace('"', "")
        counts = {line.count(delimiter) for line in lines}
        self.width = max(counts) + 1
        if self.width * len(rows) > MOST_CELLS or (delimiter != " " and self.width > _MOST_COLUMNS):
            raise grid.fault(
                None,
                tr(
                    "the table is past the limit of {most_columns} columns or {most_cells} cells",
                    most_columns=_MOST_COLUMNS,
                    most_cells=MOST_CELLS,
                ),
            )
        if len(counts) == 1 and delimiter != " " and '"' not in body:
            self._cells = body.replace("\n", delimiter).split(delimiter)
        else:
            self._cells = []
            padding = [""] * self.width
            for line in lines:
                cells = _split(line, delimiter)
                self._cells += (cells + padding)[: self.width]

    def part(self, indices: Sequence[int]) -> "Block":
        """These rows alone, in this order."""
        if len(indices) == len(self.rows) and (isinstance(indices, range) or indices == sorted(indices)):
            return self
        block = Block(self.grid, [self.rows[index] for index in indices])
        block._decimal_mark, block.named = self._decimal_mark, self.named
        return block

    def texts(self, column: int) -> list[str]:
        return self._cells[column :: self.width] if column < self.width else [""] * len(self.rows)

    def first(self, column: int) -> str:
        return self._cells[column].strip() if column < self.width else ""

    def first_filled(self, column: int) -> int | None:
        """The index of the first row that has anything in this column."""
        return next((index for index, cell in enumerate(self.texts(column)) if cell.strip()), None)

    def holds_numbers(self, column: int) -> bool:
        return column < self.width and any(
            map(is_number, self._cells[column :: self.width * (len(self.rows) // 200 + 1)])
        )

    def numbers(self, column: int, name: str = "") -> tuple[Array, list[str]]:
        """The column's numbers, and the unit of each if they have one, in the cell or in the next one."""

        def fault(index: int, problem: str) -> InputError:
            return self.grid.fault(
                self.rows[index], joined((name or tr("column {index}", index=column + 1), problem), ": ")
            )

        values, units = read_numbers(self.texts(column), self._decimal_mark, fault)
        return values, units or (self.texts(column + 1) if self.unit_beside(column) else [])

    def unit_beside(self, column: int) -> str:
        """The unit that the first row gives in the cell after this column's."""
        cell = self.first(column + 1)
        # Under a heading of its own, V is a polarisation and W is a phase of the mains.
        if len(cell) == 1 and (cell in "Ee" or column + 1 in self.named):
            return ""
        return cell if cell[:1].isalpha() and is_number(f"1 {cell}") else ""

    @cached_property
    def _decimal_mark(self) -> str | None:
        mark = decimal_mark(self._cells[:2000])
        if mark is None and self.grid.delimiter == ";" and any("," in cell for cell in self._cells[:2000]):
            # Semicolons are what a spreadsheet writes where the comma is the decimal mark.
            return ","
        return mark
