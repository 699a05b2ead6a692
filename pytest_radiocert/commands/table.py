"""`radiocert table`."""

import argparse
import json
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..formats.corrections import negative_loss, read_table
from ..messages import tr
from ..units import show
from ._common import say
from ._options import quantity

SUMMARY = tr("Show a correction table as it is read, or its value at a frequency.")

_MOST_ROWS = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help=tr("a CSV, xlsx or Touchstone file"))
    parser.add_argument("--at", type=quantity("Hz"), metavar="FREQUENCY", help=tr('such as "315 MHz"'))
    parser.add_argument("--column", metavar="NAME", help=tr("the column, where there are several"))
    parser.add_argument("--sheet", metavar="NAME", help=tr("the sheet, where a workbook has several"))
    parser.add_argument(
        "--frequency-unit", metavar="UNIT", help=tr("the unit of the frequencies, if the file has none")
    )
    parser.add_argument("--interpolation", choices=("linear", "log"), help=tr("default: the file's, or linear"))
    parser.add_argument("--json", action="store_true", help=tr("print JSON alone"))


def run(options: argparse.Namespace) -> int:
    table = read_table(
        options.file,
        column=options.column,
        sheet=options.sheet,
        frequency_unit=options.frequency_unit,
        log=options.interpolation == "log" if options.interpolation else None,
    )
    if table.kind == "other":
        raise InputError(tr('{file}: "{column}" is no loss, gain or factor', file=options.file, column=table.column))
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
    column = tr('"{name}" as a {kind}', name=table.column, kind=table.kind) if table.kind else f'"{table.column}"'
    say(
        tr(
            "{file}: {column}, {count} points from {low} to {high}, {interpolation} interpolation",
            file=options.file,
            column=column,
            count=len(table.hz),
            low=show(table.hz[0], "Hz", 7),
            high=show(table.hz[-1], "Hz", 7),
            interpolation=interpolation,
        )
    )
    if table.gives:
        say(tr("Added to a reading in dBµV, it gives {gives}.", gives=table.gives))
    if value_db is not None:
        say(f"{show(options.at, 'Hz', 10)}: {value_db:.3f} {table.unit}")
    else:
        shown = np.unique(np.linspace(0, len(table.hz) - 1, _MOST_ROWS).round().astype(int))
        for index in map(int, shown):
            say(f"{show(table.hz[index], 'Hz', 7):>14}  {table.values_db[index]:9.3f} {table.unit}")
        if len(shown) < len(table.hz):
            say(tr("({count} of the {total} rows are shown)", count=len(shown), total=len(table.hz)))
    if warning:
        say(tr("A bench file cannot use this as a loss: {warning}", warning=warning))
    return 0
