"""Correction tables from CSV, xlsx and Touchstone files."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..analysis.correction import Table, Use
from ..analysis.trace import Array
from ..errors import InputError
from ..messages import tr
from ..units import show
from .columns import Column, Columns, counts_rows, table_in
from .correction_files import OwnTable, holds, instruments_table, section_table
from .correction_units import Conversion, conversion, could_be_a_unit, doubtful_unit, kind_of
from .roles import is_aside
from .settings import Settings
from .spellings import unit_name
from .touchstone import is_touchstone, read_touchstone
from .workbook import read_grid

#: A network analyser's noise and ripple can put a short cable this far below zero.
_LEAST_LOSS_DB = -0.2
#: A heading that names a part of the bench is that part's loss, whatever else it says, as in "Turntable cable".
_PART = re.compile(r"cable|coax|path|filter|(?<![a-z])(?:pad|lisn|amn)(?![a-z])|ケーブル|経路|フィルタ", re.IGNORECASE)
#: A table's only column is taken for its correction, even if it is called "Mast" or "Ch A". These never are.
_NO_CORRECTION = re.compile(
    r"height|angle|azimuth|wavelength|efficiency|temperature|humid|^(?:no\.?|index|#)$|高さ|アンテナ高|角度|温度|湿度|番号",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Values:
    hz: Array
    db: Array
    column: str
    unit: str
    kind: str
    head: str
    log: bool = False


def read_table(
    path: Path,
    *,
    column: str | None = None,
    sheet: str | None = None,
    frequency_unit: str | None = None,
    log: bool | None = None,
    use: Use | None = None,
) -> Table:
    """One column of decibels. S21 is turned into a loss, unless it is to be used as a gain.

    With `use`, a table is refused if its heading or its sign says that it is something else. Without `log`, the
    interpolation is the one that the file states, or else linear.
    """
    if is_touchstone(path):
        if sheet or frequency_unit:
            raise InputError(
                tr("{path}: a Touchstone file has no sheets, and states its own frequency unit", path=path)
            )
        read = _from_touchstone(path, column)
    else:
        read = _from_columns(path, column, sheet, frequency_unit)
    hz, db, kind = read.hz, read.db, read.kind
    if kind == "transmission":
        db, kind = (db, "gain") if use == "gain" else (0.0 - db, "loss")
    if use and kind not in ("", use) and (use, kind) != ("loss", "factor") and (use, read.kind) != ("factor", "loss"):
        kinds = {"loss": tr("a loss"), "gain": tr("a gain"), "factor": tr("a factor")}
        what = {"other": tr("no correction"), "transmission": tr("a transmission")}.get(read.kind, kinds.get(kind))
        raise InputError(
            tr(
                '{path}: "{column}" is {what}, but it is used as {use}',
                path=path,
                column=read.column,
                what=what,
                use=kinds[use],
            )
        )
    if use == "loss" and read.unit == "dBS":
        raise InputError(
            tr(
                '{path}: "{column}" is the factor of a current probe, but it is used as a loss',
                path=path,
                column=read.column,
            )
        )
    log = read.log if log is None else log
    if log and hz[0] <= 0:
        raise InputError(
            tr("{path}: the table starts at 0 Hz, so it cannot be interpolated in log frequency", path=path)
        )
    name = path.name + (f" ({read.column})" if column else "")
    table = Table(name, hz, db, log, read.column, read.unit, kind, "SIMULATED" in read.head)
    if use and "loss" in (use, kind) and (problem := negative_loss(table)):
        raise InputError(f"{path}: {problem}")
    return table


def negative_loss(table: Table) -> str | None:
    """Why the table cannot be a loss. Taken as one, it would make every emission read low."""
    index = int(np.argmin(table.values_db))
    if table.values_db[index] >= _LEAST_LOSS_DB and np.median(table.values_db) >= 0:
        return None
    return tr(
        '"{column}" gives a negative loss, {values_db} at {hz}; write a loss as positive, head negative '
        'values "S21 [dB]", and give an amplifier as `gain`',
        column=table.column,
        values_db=show(table.values_db[index], "dB"),
        hz=show(table.hz[index], "Hz", 7),
    )


def _from_columns(path: Path, name: str | None, sheet: str | None, frequency_unit: str | None) -> _Values:
    grid = read_grid(path, sheet)
    settings = Settings(grid)
    if (held := holds(grid, settings)) == "limit":
        raise grid.fault(None, tr("this is a limit line, expected a correction"))
    own = instruments_table(grid, settings, frequency_unit) if held else section_table(grid, name, frequency_unit)
    own = own or OwnTable(table_in(grid, frequency_unit))
    columns = own.columns
    above = "" if held else _unit_above(settings, columns)
    titles = "\n".join(line for line in columns.head.split("\n")[:50] if not re.search("(?i)freq|周波数|Hz", line))
    conversions = {column: conversion(column, above, titles) for column in columns.columns if column.numeric}
    candidates = _candidates(conversions)
    # A name without its unit may head both the decibels and the ratios.
    named = [column for column in candidates if name and column.heading.answers_to(name)]
    named = [] if any(column.name == name for column in columns.columns) else named
    column = named[0] if len(named) == 1 else columns.pick(None if own.section else name, candidates)
    if isinstance(found := conversions.get(column) or conversion(column, above), str):
        raise InputError(f"{path}: {found}")
    if name is None and _describes(column) and _NO_CORRECTION.search(column.label):
        raise InputError(tr('{path}: "{name}" is no loss, gain or factor', path=path, name=column.name))
    db = found.decibels(column)
    if found.kind == "transmission" and not (column.unit or above) and db.min() >= 0:
        raise InputError(
            tr(
                '{path}: "{name}" may be a ratio or in dB; if it is in dB, head it "S21 [dB]"',
                path=path,
                name=column.name,
            )
        )
    # Anritsu heads a cable's loss "Level".
    kind = found.kind or ("loss" if own.section and path.suffix.lower() == ".cbl" else "")
    return _Values(columns.hz, db, own.section or column.name, found.unit, kind, columns.head, own.log)


def _unit_above(settings: Settings, columns: Columns) -> str:
    """The unit in a line such as "Unit: dBΩ". That key may also give the name of a device, or the frequencies' unit."""
    text = settings.above("y_unit", columns.head.count("\n")).text()
    unit = unit_name(text) or (text if " " not in text and could_be_a_unit(text) else "")
    return "" if unit.lower().endswith("hz") else unit


def _describes(column: Column) -> bool:
    """Whether it is a counter or a setting, such as a height."""
    if column.unit.startswith("dB") or kind_of(column) or _PART.search(column.label):
        return False
    return is_aside(column) or (column.label.lower() == "n" and counts_rows(column.texts))


def _candidates(conversions: dict[Column, Conversion | str]) -> list[Column]:
    """The columns that may be meant. Where a table gives its values both ways, the decibels are taken."""
    conversions = {column: found for column, found in conversions.items() if not _describes(column)}
    usable = {c: found for c, found in conversions.items() if not isinstance(found, str) and found.kind != "other"}
    in_decibels = {found.kind for found in usable.values() if not found.linear}
    chosen = [column for column, found in usable.items() if not found.linear or found.kind not in in_decibels]
    # A column whose unit is unknown may still be the one that is meant, so another is not taken in its place.
    refused = [column for column, found in conversions.items() if isinstance(found, str) and kind_of(column) != "other"]
    return chosen + [column for column in refused if not chosen or doubtful_unit(column)]


def _from_touchstone(path: Path, name: str | None) -> _Values:
    network = read_touchstone(path)
    if network.ports == 1:
        raise InputError(
            tr("{path}: the file has one port, so no transmission; expected a two-port file (.s2p)", path=path)
        )
    chosen = re.fullmatch(r"s([1-9])([1-9])", (name or ("S21" if network.ports == 2 else "")).strip().lower())
    if not chosen or chosen[1] == chosen[2] or max(map(int, chosen.groups())) > network.ports:
        raise InputError(
            tr(
                '{path}: choose a path between two of its {ports} ports as `column`, such as "S21"',
                path=path,
                ports=network.ports,
            )
        )
    magnitude = np.abs(network.s[:, int(chosen[1]) - 1, int(chosen[2]) - 1])
    if len(wrong := np.flatnonzero((magnitude < 1e-15) | (magnitude > 1e15))):
        at = show(network.hz[wrong[0]], "Hz", 7)
        raise InputError(
            tr(
                "{path}: {chosen} is {magnitude:g} at {at}, so it was not measured",
                path=path,
                chosen=chosen[0].upper(),
                magnitude=magnitude[wrong[0]],
                at=at,
            )
        )
    return _Values(network.hz, 20 * np.log10(magnitude), chosen[0].upper(), "dB", "transmission", network.head)
