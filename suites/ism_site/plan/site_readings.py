"""A site's readings and reference values from files: named curves on one frequency axis."""

import glob
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from pytest_radiocert.api.declaring import InputError, Source, is_touchstone, read_columns, read_touchstone
from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.recording import joined, tr

from ..theory.networks import loss_db
from .characteristics import MEASURE, TABLE_SUFFIXES

#: The curves of V_DIRECT, and of the noise with the transmitting antenna replaced by a load.
DIRECT, NOISE = "direct", "noise"
_NAME = "{name}"


@dataclass(frozen=True, eq=False)
class Curves:
    file: str
    hz: Array
    levels_db: dict[str, Array]

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.levels_db

    def at(self, name: str, hz: Array) -> Array:
        """Between two rows, straight against the logarithm of frequency, as a site's attenuation nearly is."""
        return np.interp(np.log(hz), np.log(self.hz), self[name])

    def __getitem__(self, name: str) -> Array:
        return self.levels_db[name.lower()]


def _from_table(path: Path, units: tuple[str, ...]) -> Curves:
    table = read_columns(path)
    columns = [column for column in table.columns if column.numeric]
    found = {column.unit for column in columns}
    # A level in µV, subtracted as if it were decibels, would give nonsense.
    if len(found) != 1 or not found <= set(units):
        listed = joined(sorted(unit or tr("no unit") for unit in found), ", ")
        raise InputError(
            tr(
                "{path}: found columns in {listed}, expected all in the same unit: {units}",
                path=path,
                listed=listed,
                units=joined(units, " or "),
            )
        )
    levels_db = {column.label.lower(): column.values for column in columns}
    if len(levels_db) < len(columns):
        raise InputError(tr("{path}: two columns have the same name", path=path))
    return Curves(path.name, table.hz, levels_db)


def _from_touchstone(pattern: str, source: Source) -> Curves:
    folder, _, file = pattern.replace("\\", "/").rpartition("/")
    before, name, after = file.partition(_NAME)
    if not name:
        raise InputError(
            tr('there is one Touchstone file for each reading; expected a name such as "nsa/{name}.s2p"', name=_NAME)
        )
    paths = sorted((source.path.parent / folder).glob(f"{glob.escape(before)}*{glob.escape(after)}"))
    if not paths:
        raise InputError(tr("no file in {parent} has such a name", parent=source.path.parent / folder))
    networks = {path: read_touchstone(source.find(str(Path(folder, path.name)))) for path in paths}
    hz, levels_db = networks[paths[0]].hz, {}
    for path, network in networks.items():
        if network.ports < 2 or not np.array_equal(network.hz, hz):
            raise InputError(
                tr("{path}: expected two ports, at the frequencies of {name}", path=path, name=paths[0].name)
            )
        levels_db[path.name[len(before) : -len(after)].lower()] = -loss_db(network.s[:, 1, 0])
    return Curves(pattern, hz, levels_db)


def _readings(given: Any, info: ValidationInfo) -> Curves | None:
    if given == MEASURE:
        return None
    return _curves(
        given,
        info,
        ("dBµV", "dBm", "dB"),
        tr('"{measure}", or the name of a table or of Touchstone files', measure=MEASURE),
    )


def _losses(given: Any, info: ValidationInfo) -> Curves:
    return _curves(given, info, ("dB",), tr("the name of a CSV or xlsx table"))


def _curves(given: Any, info: ValidationInfo, units: tuple[str, ...], expected: str) -> Curves:
    assert isinstance(info.context, Source)
    try:
        if isinstance(given, str) and given.lower().endswith(TABLE_SUFFIXES):
            return _from_table(info.context.find(given), units)
        if isinstance(given, str) and is_touchstone(Path(given)) and len(units) > 1:
            return _from_touchstone(given, info.context)
    except InputError as error:
        raise ValueError(tr("but {error}", error=error)) from None
    raise ValueError(tr("expected {expected}", expected=expected))


#: None is "measure".
Readings = Annotated[Curves | None, PlainValidator(_readings), WithJsonSchema({"type": "string"})]
Losses = Annotated[Curves, PlainValidator(_losses), WithJsonSchema({"type": "string"})]
