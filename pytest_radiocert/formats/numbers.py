"""Numbers in the cells of a table, with a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ..analysis.trace import Array
from ..errors import InputError
from ..messages import tr

#: Digits as any locale writes them, and the unit that may follow in the same cell.
_CELL = re.compile(
    r"([-+]? ?(?:\d(?:[\d.,]|[ '](?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][-+]?\d{1,3})?) ?"
    r"([kmg]?hz|db[a-zµμΩ/()]{0,14}|[munµμ]?[swv]|sec)?",
    re.IGNORECASE | re.ASCII,
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
#: Makes the error for the cell with this index.
Fault = Callable[[int, str], InputError]


def split_cell(cell: str) -> tuple[str, str] | None:
    """The digits and the unit of a cell such as "1,5" or "100 MHz", or None if it holds no number."""
    match = _CELL.fullmatch(cell.strip()) if len(cell) < 200 else None
    return (match[1].replace(" ", "").replace("'", ""), match[2] or "") if match else None


def is_number(cell: str) -> bool:
    return split_cell(cell) is not None


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark that the first telling cell shows. "1,500" and "1.500" do not tell."""
    for cell in cells:
        digits = (split_cell(cell) or ("", ""))[0]
        marks = [character for character in digits if character in ".,"]
        if marks and not _EITHER.fullmatch(digits):
            grouped_only = len(marks) > 1 and len(set(marks)) == 1
            return {".": ",", ",": "."}[marks[0]] if grouped_only else marks[-1]
    return None


def to_float(digits: str, mark: str) -> float:
    """Raises ValueError if the digits do not go with this decimal mark."""
    other = "," if mark == "." else "."
    if other in digits and not _GROUPED[mark].fullmatch(digits):
        raise ValueError(digits)
    return float(digits.replace(other, "").replace(",", "."))


def read_numbers(cells: Sequence[str], file_mark: str | None, fault: Fault) -> tuple[Array, list[str]]:
    """A column's numbers, and each cell's unit if any has one. `file_mark` is the mark that other cells show."""
    joined = "\n".join(cells)
    present = [mark for mark in ".," if mark in joined]
    mark = decimal_mark(cells) if present and present != [file_mark or "."] else file_mark or "."
    if mark is None and "," in present and file_mark == ".":
        mark = "."
    if mark is None and present:
        index = next(i for i, cell in enumerate(cells) if present[0] in cell)
        if is_number(cells[index]):
            raise fault(
                index,
                tr(
                    'the "{present}" in {cells} may be a decimal mark or a thousands mark; write decimal points, and '
                    "no thousands marks",
                    present=present[0],
                    cells=cells[index].strip(),
                ),
            )
    if "_" not in joined and present in ([], [mark]):
        # Most columns are regular: no unit in any cell, or the same one in all.
        unit = (split_cell(cells[0]) or ("", ""))[1]
        unit = unit if unit and joined.count(f"{unit}\n") == len(cells) - 1 and joined.endswith(unit) else ""
        bare = joined.removesuffix(unit).replace(f"{unit}\n", "\n") if unit else joined
        try:
            digits = bare.replace(",", ".").split("\n") if unit or "," in present else cells
            values = np.fromiter(map(float, digits), np.float64, len(cells))
        except ValueError:
            pass
        else:
            if np.isfinite(values).all():
                return values, [unit] * len(cells) if unit else []
    return _one_by_one(cells, mark or ".", fault)


def _one_by_one(cells: Sequence[str], mark: str, fault: Fault) -> tuple[Array, list[str]]:
    values, units = [], []
    for index, cell in enumerate(cells):
        parts = split_cell(cell)
        if parts is None:
            found = tr('found "{cell}"', cell=cell.strip()[:40]) if cell.strip() else tr("the cell is empty")
            raise fault(index, tr("{found}, expected a number", found=found))
        try:
            values.append(to_float(parts[0], mark))
        except ValueError:
            name = tr("a decimal point") if mark == "." else tr("a decimal comma")
            raise fault(
                index, tr('found "{text}", expected a number with {mark} as the others', text=parts[0], mark=name)
            ) from None
        if abs(values[-1]) == np.inf:
            raise fault(index, tr('found "{text}", expected a finite number', text=parts[0]))
        units.append(parts[1])
    return np.array(values), units if any(units) else []
