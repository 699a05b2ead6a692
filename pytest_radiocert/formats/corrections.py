"""Correction tables from CSV, xlsx and Touchstone files."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..analysis.correction import Table, Use
from ..analysis.trace import Array
from ..errors import InputError
from ..units import show
from .columns import Column, read_columns
from .touchstone import is_touchstone, read_touchstone

#: What a heading can say that its values are. The first that matches holds, so "S21 loss" is a loss.
_KINDS = {
    "other": r"uncert|不確かさ|toler|swr|return.?loss|リターンロス|(?<![a-z])s(\d)\1|phase|位相",
    "loss": r"loss|atten|d[äa]mpf|損失|減衰|ロス",
    "transmission": r"(?<![a-z])s_?(21|12)|transmission",
    "factor": r"factor|(?<![a-z])a\.?c?f(?![a-z])|係数|ファクタ",
    "gain": r"gain|利得|ゲイン",
}
_CORRECTION_UNIT = re.compile(r"(db([id]|\(?(1|s)?/m\)?|\(?m-1\)?|\(?s\)?|\(?pt/uv\)?)?)?", re.IGNORECASE)
#: A network analyser's noise and ripple can put a short cable this far below zero.
_LEAST_LOSS_DB = -0.2


@dataclass(frozen=True)
class _Values:
    hz: Array
    db: Array
    column: str
    unit: str
    kind: str
    head: str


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

    With `use`, a table is refused if its heading or its sign says that it is something else.
    """
    if is_touchstone(path):
        if sheet or frequency_unit:
            raise InputError(f"{path}: a Touchstone file has no sheets, and states its own frequency unit")
        read = _from_touchstone(path, column)
    else:
        read = _from_columns(path, column, sheet, frequency_unit)
    hz, db, kind = read.hz, read.db, read.kind
    if kind == "transmission":
        db, kind = (db, "gain") if use == "gain" else (0.0 - db, "loss")
    if use and kind not in ("", use) and (use, kind) != ("loss", "factor") and (use, read.kind) != ("factor", "loss"):
        what = {"other": "no correction", "transmission": "a transmission"}.get(read.kind, f"a {kind}")
        raise InputError(f'{path}: "{read.column}" is {what}, but it is used as a {use}')
    if log and hz[0] <= 0:
        raise InputError(f"{path}: the table starts at 0 Hz, so it cannot be interpolated in log frequency")
    name = path.name + (f" ({read.column})" if column else "")
    table = Table(name, hz, db, bool(log), read.column, read.unit, kind, "SIMULATED" in read.head)
    if use and "loss" in (use, kind) and (problem := negative_loss(table)):
        raise InputError(f"{path}: {problem}")
    return table


def negative_loss(table: Table) -> str | None:
    """Why the table cannot be a loss. Taken as one, it would make every emission read low."""
    index = int(np.argmin(table.values_db))
    if table.values_db[index] >= _LEAST_LOSS_DB and np.median(table.values_db) >= 0:
        return None
    return (
        f'"{table.column}" gives a negative loss, {show(table.values_db[index], "dB")} at '
        f'{show(table.hz[index], "Hz", 7)}; write a loss as positive, head negative values "S21 [dB]", '
        "and give an amplifier as `gain`"
    )


def _kind(column: Column) -> str:
    named = next((kind for kind, words in _KINDS.items() if re.search(words, column.label, re.IGNORECASE)), "")
    by_unit = "factor" if re.search(r"/|-1", column.unit) else "gain" if column.unit.lower() in ("dbi", "dbd") else ""
    return named or by_unit


def _from_columns(path: Path, name: str | None, sheet: str | None, frequency_unit: str | None) -> _Values:
    columns = read_columns(path, frequency_unit, sheet)
    usable = [c for c in columns.columns if c.numeric and _CORRECTION_UNIT.fullmatch(c.unit) and _kind(c) != "other"]
    column = columns.pick(name, usable)
    if not _CORRECTION_UNIT.fullmatch(column.unit):
        raise InputError(f'{path}: "{column.name}" is in {column.unit}, expected a correction in dB, dB/m or dBi')
    db, kind = column.values, _kind(column)
    if len(wrong := np.flatnonzero(np.abs(db) > 300)):
        raise column.fault(int(wrong[0]), f"{column.name}: found {db[wrong[0]]:g}, expected -300 to 300 dB")
    if kind == "transmission" and not column.unit and db.min() >= 0:
        raise InputError(f'{path}: "{column.name}" may be a ratio or in dB; if it is in dB, head it "S21 [dB]"')
    if column.unit.lower() == "dbd":
        # A half-wave dipole has 2.15 dBi.
        return _Values(columns.hz, db + 2.15, column.name, "dBi", kind, columns.head)
    return _Values(columns.hz, db, column.name, column.unit or "dB", kind, columns.head)


def _from_touchstone(path: Path, name: str | None) -> _Values:
    network = read_touchstone(path)
    if network.ports == 1:
        raise InputError(f"{path}: the file has one port, so no transmission; expected a two-port file (.s2p)")
    chosen = re.fullmatch(r"s([1-9])([1-9])", (name or ("S21" if network.ports == 2 else "")).strip().lower())
    if not chosen or chosen[1] == chosen[2] or max(map(int, chosen.groups())) > network.ports:
        raise InputError(f'{path}: choose a path between two of its {network.ports} ports as `column`, such as "S21"')
    magnitude = np.abs(network.s[:, int(chosen[1]) - 1, int(chosen[2]) - 1])
    if len(wrong := np.flatnonzero((magnitude < 1e-15) | (magnitude > 1e15))):
        at = show(network.hz[wrong[0]], "Hz", 7)
        raise InputError(f"{path}: {chosen[0].upper()} is {magnitude[wrong[0]]:g} at {at}, so it was not measured")
    return _Values(network.hz, 20 * np.log10(magnitude), chosen[0].upper(), "dB", "transmission", network.head)
