"""The logs of rtl_power, hackrf_sweep and soapy_power.

A row holds a date, a time, the lowest and highest frequency, the step, a count of samples, and then levels from the
lowest frequency up. Rows tile a sweep in any order, and sweeps repeat.
"""

import re

import numpy as np

from ..analysis.trace import Array
from ..messages import tr
from .cells import MOST_CELLS, Grid
from .saved import SavedTrace

_ROW = re.compile(r"[^,;\t]{4,24}([,;\t]) *\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?(?:\1 *\d[\d.,]*){4}\1")
#: How C libraries print the logarithm of no power.
_NO_VALUE = re.compile(r"-?nan(\(ind\))?|-inf|-1\.#(J|INF?|IO|IND)0*", re.IGNORECASE)
_Hop = tuple[float, float, float]


def sweep_log(grid: Grid) -> SavedTrace | None:
    """The highest level of all sweeps at each frequency, or None if the file is no such log."""
    heads = {row: _head(grid.lines[row]) for row in sorted(grid.digit_rows[:3] + grid.text_rows[:3])}
    first, start = next(((row, head) for row, head in heads.items() if head), (0, None))
    if start is None or not _tiles(start.string, start[1]):
        return None
    hops, sweeps, cells, notes = dict[_Hop, Array](), dict[_Hop, int](), 0, list[str]()
    rows = sorted(grid.digit_rows + grid.text_rows)
    # Only a title may stand above the first row.
    rows = [row for row in rows if row >= first or (len(grid.cells(row)) > 6 and grid.like_data(row, row))]
    rows = [row for row in rows if not grid.lines[row].startswith("#")]
    for row in rows:
        try:
            hop, levels = _read(grid.lines[row], start[1])
        except ValueError:
            raise grid.not_numbers(row) from None
        if (cells := cells + len(levels)) > MOST_CELLS:
            raise grid.fault(None, tr("the log is past the limit of {most_cells} cells", most_cells=MOST_CELLS))
        bins = round((hop[1] - hop[0]) / hop[2])
        # rtl_power writes its last level twice.
        levels = levels[:-1] if len(levels) > bins else levels
        if row == rows[-1] and hop in hops and len(levels) < len(hops[hop]):
            notes.append(
                tr("Line {row} is cut short and is left out. Earlier sweeps cover its frequencies.", row=row + 1)
            )
            break
        # Cropping can leave rtl_power a bin more at each end, and its step is rounded.
        if not 0 <= len(levels) - bins <= 2 + bins * 0.005 / hop[2] or len(levels) != len(hops.get(hop, levels)):
            raise grid.fault(
                row,
                tr(
                    "found {count} levels, expected {bins}; is the file cut short, or edited?",
                    count=len(levels),
                    bins=bins,
                ),
            )
        hops[hop], sweeps[hop] = np.fmax(hops.get(hop, levels), levels), sweeps.get(hop, 0) + 1
    every_hz = np.concatenate([low + step * np.arange(len(own)) for (low, _, step), own in hops.items()])
    hz, places = np.unique(every_hz.round(2), return_inverse=True)
    highest = np.full(len(hz), np.nan)
    np.fmax.at(highest, places, np.concatenate(list(hops.values())))
    known = ~np.isnan(highest)
    if known.sum() < 2:
        raise grid.fault(None, tr("the log has levels at fewer than two frequencies"))
    if not known.all():
        notes.append(
            tr("There is no level at {known} of the {count} frequencies.", known=np.sum(~known), count=len(hz))
        )
    if (most := max(sweeps.values())) > 1:
        notes.append(tr("The trace is the highest level of {most} sweeps at each frequency.", most=most))
    return SavedTrace(
        name="Power",
        hz=hz[known],
        levels=highest[known],
        unit="dB",
        written_unit="dB",
        mode="max-hold" if most > 1 else None,
        notes=(tr("The receiver that writes such a log is not calibrated, so its levels are relative."), *notes),
    )


def _head(line: str) -> re.Match[str] | None:
    return _ROW.match(line[:160].replace('"', ""))


def _cells(line: str, delimiter: str) -> list[str]:
    cells = line.replace('"', "").rstrip(f"{delimiter} ").split(delimiter)[2:]
    return cells if delimiter == "," else [cell.replace(",", ".") for cell in cells]


def _hop(cells: list[str]) -> _Hop:
    low, high, step = map(float, cells[:3])
    if not (0 <= low < high < 1e13 and 1e-3 < step <= high - low + 1):
        raise ValueError(cells[:3])
    return low, high, step


def _tiles(line: str, delimiter: str) -> bool:
    """A logger's table also starts its rows with a date and a time."""
    try:
        return _hop(_cells(line, delimiter))[1] > 1e4
    except ValueError:
        return False


def _read(line: str, delimiter: str) -> tuple[_Hop, Array]:
    cells = _cells(_NO_VALUE.sub("nan", line) if re.search("[n#N]", line) else line, delimiter)
    levels = np.array(cells[4:], dtype=float)
    if "_" in line or not _head(line) or (np.abs(levels) > 300).any():
        raise ValueError(line[:120])
    return _hop(cells), levels
