"""A file of rows, from text or from an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path

from ..errors import InputError, expected_one_of
from ..messages import tr
from .cells import MOST_CELLS, Grid, folded_lines
from .text import DATA_LIMIT_BYTES, MEGABYTE, decode, read_bytes

# What an instrument puts before a file that is fetched over SCPI: #, a digit n, and n digits of length.
_SCPI_BLOCK = re.compile("|".join(f"#{n}[0-9]{{{n}}}" for n in range(2, 10)))
_EXCEL_ROWS = 1_048_576


def read_grid(
    path: Path, sheet: str | None = None, prepare: Callable[[list[str]], list[str]] = list, lenient: bool = False
) -> Grid:
    """`prepare` may rewrite the lines of a text file, one for one."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _worksheet(path, data, sheet)
    if sheet is not None:
        raise InputError(
            tr('{path}: the sheet "{sheet}" is asked for, but this is no .xlsx workbook', path=path, sheet=sheet)
        )
    lines = folded_lines(decode(data, path, lenient), path)
    if header := _SCPI_BLOCK.match(lines[0]):
        lines[0] = lines[0][header.end() :]
    if re.fullmatch(r'"?sep=."?[,;\t]*', lines[0], re.IGNORECASE):
        lines[0] = ""
    return Grid(path, prepare(lines))


def _worksheet(path: Path, data: bytes, sheet: str | None) -> Grid:
    try:
        texts = _sheets_as_text(path, data, sheet)
    except InputError:
        raise
    # openpyxl passes on whatever its zip and XML readers raise.
    except Exception as error:
        raise InputError(
            tr("{path}: this is no .xlsx workbook, or it is damaged ({error})", path=path, error=str(error)[:80])
        ) from None
    grids = [Grid(path, folded_lines(text, path), "\t", name) for name, text in texts.items() if re.search(r"\w", text)]
    tables = [grid for grid in grids if sum(map(grid.is_data, grid.digit_rows[:50])) > 1] or grids
    if not tables:
        raise InputError(
            tr("{path}: the sheet is empty", path=path) if sheet else tr("{path}: the workbook is empty", path=path)
        )
    if len(tables) > 1:
        names = ", ".join(f'"{grid.sheet}"' for grid in tables)
        raise InputError(
            tr("{path}: there are several sheets ({names}); choose one with `sheet` (--sheet)", path=path, names=names)
        )
    return tables[0]


def _sheets_as_text(path: Path, data: bytes, sheet: str | None) -> dict[str, str]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > DATA_LIMIT_BYTES:
            raise InputError(
                tr(
                    "{path}: unpacked, it is larger than the limit of {limit_mb} MB",
                    path=path,
                    limit_mb=DATA_LIMIT_BYTES // MEGABYTE,
                )
            )
    texts, cells = {}, 0
    with warnings.catch_warnings():
        # They are about styles and extensions, which play no part here.
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        names = [page.title for page in book.worksheets]
        if sheet is not None and sheet not in names:
            raise InputError(
                tr(
                    '{path}: there is no sheet "{sheet}", {choices}',
                    path=path,
                    sheet=sheet,
                    choices=expected_one_of(sheet, names),
                )
            )
        for page in book.worksheets:
            if page.title == sheet or (sheet is None and page.sheet_state == "visible"):
                # Some programs state a wrong size, which would cut the table short.
                page.reset_dimensions()
                lines: list[str] = []
                for row in page.iter_rows(values_only=True):
                    cells += len(row)
                    if cells > MOST_CELLS or len(lines) > _EXCEL_ROWS:
                        raise InputError(
                            tr(
                                "{path}: the workbook has more than the limit of {most_cells} cells",
                                path=path,
                                most_cells=MOST_CELLS,
                            )
                        )
                    lines.append("\t".join(map(_cell_text, row)))
                texts[page.title] = "\n".join(lines)
    return texts


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        # In this form, 1.234 cannot be taken for a thousand and more.
        return f"{value:.16e}"
    return "" if value is None else " ".join(str(value).replace('"', "'").split())
