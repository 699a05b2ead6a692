"""Correction tables from files."""

import csv
import math
import re
from pathlib import Path

import numpy as np

from ..analysis.correction import Table
from ..errors import InputError
from ..units import plain, read_unit
from .text import read_text


def read_table(path: Path) -> Table:
    """A CSV file of frequency and decibels, whose header names the frequency unit."""
    factor, rows = None, list[tuple[float, float]]()
    for line, cells in enumerate(csv.reader(read_text(path).splitlines()), 1):
        if not any(cell.strip() for cell in cells):
            continue
        try:
            hz, value = (float(plain(cell)) for cell in cells)
        except ValueError:
            if rows:
                raise InputError(f"{path}, line {line}: expected a frequency and a value") from None
            unit = re.search(r"[kmg]?hz", plain(cells[0]), re.IGNORECASE)
            factor = (read_unit(unit[0].lower(), "Hz") or ("", None))[1] if unit else factor
            continue
        if not math.isfinite(hz + value) or (rows and hz <= rows[-1][0]):
            raise InputError(f"{path}, line {line}: expected finite numbers at rising frequencies")
        rows.append((hz, value))
    if factor is None or len(rows) < 2:
        raise InputError(f'{path}: expected a header such as "Frequency [MHz],Loss [dB]", and two rows or more')
    columns = np.array(rows).T
    return Table(path.name, columns[0] * factor, columns[1])
