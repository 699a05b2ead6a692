"""Show a correction table as it is read, or its value at a frequency."""

import argparse
import json
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..formats.corrections import negative_loss, read_table
from ..units import show
from ._common import say
from ._options import quantity

_MOST_ROWS = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a CSV, xlsx or Touchstone file")
    parser.add_argument("--at", type=quantity("Hz"), metavar="FREQUENCY", help='such as "315 MHz"')
    parser.add_argument("--column", metavar="NAME", help="the column, where there are several")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet, where a workbook has several")
    parser.add_argument("--frequency-unit", metavar="UNIT", help="the unit of the frequencies, if the file has none")
    parser.add_argument("--interpolation", choices=("linear", "log"), help="default: the file's, or linear")
    parser.add_argument("--json", action="store_true", help="print JSON alone")


def run(options: argparse.Namespace) -> int:
    table = read_table(
        options.file,
        column=options.column,
        sheet=options.sheet,
        frequency_unit=options.frequency_unit,
        log=options.interpolation == "log" if options.interpolation else None,
    )
    if table.kind == "other":
        raise InputError(f'{options.file}: "{table.column}" is no loss, gain or factor')
    interpolation = "log" if table.log else "linear"
    value_db = None if options.at is None else float(table.at(np.array([options.at]))[0])
    warning = negative_loss(table) if table.kind == "loss" else None
    if options.json:
        summary = {
            "column": table.column,
            "kind": table.kind or None,
            "unit": table.unit,
            "points": len(table.hz),
            "start_hz": float(table.hz[0]),
            "stop_hz": float(table.hz[-1]),
            "interpolation": interpolation,
            "gives": table.gives,
            "at_hz": options.at,
            "value_db": value_db,
            "warning": warning,
        }
        print(json.dumps(summary, indent=2))
        return 0
    say(
        f'{options.file}: "{table.column}"{f" as a {table.kind}" if table.kind else ""}, {len(table.hz)} points from '
        f"{show(table.hz[0], 'Hz', 7)} to {show(table.hz[-1], 'Hz', 7)}, {interpolation} interpolation"
    )
    if table.gives:
        say(f"Added to a reading in dBµV, it gives {table.gives}.")
    if value_db is not None:
        say(f"{show(options.at, 'Hz', 10)}: {value_db:.3f} {table.unit}")
    else:
        shown = np.unique(np.linspace(0, len(table.hz) - 1, _MOST_ROWS).round().astype(int))
        for index in map(int, shown):
            say(f"{show(table.hz[index], 'Hz', 7):>14}  {table.values_db[index]:9.3f} {table.unit}")
        if len(shown) < len(table.hz):
            say(f"({len(shown)} of the {len(table.hz)} rows are shown)")
    if warning:
        say(f"A bench file cannot use this as a loss: {warning}")
    return 0
