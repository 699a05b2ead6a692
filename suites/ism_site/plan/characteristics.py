"""A declared characteristic over frequency: "measure", a file's name, or the figures of a certificate."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Final, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import GetPydanticSchema, PlainValidator, ValidationInfo, WithJsonSchema

from pytest_radiocert.api.declaring import (
    InputError,
    Source,
    is_touchstone,
    parse_quantity,
    read_columns,
    read_touchstone,
)
from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.recording import tr

from ..theory import networks
from ..theory.networks import Complex

MEASURE: Final = "measure"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


@dataclass(frozen=True)
class Form:
    """The forms that a key takes. `units` are those of a row's values.

    `convert` makes them from a `parameter` and its reference impedance.
    """

    units: tuple[str, ...]
    parameter: Literal["S11", "S21"] | None = None
    convert: Callable[[Complex, float], NDArray[Any]] = lambda s, ohm: s
    least: float = -math.inf
    measurable: bool = True
    #: Whether one worst figure may stand for the whole range.
    single: bool = False


@dataclass(frozen=True, eq=False)
class Data:
    """Without `values` it is to be measured. Without `hz` it is one figure. Without a `file` it was entered."""

    form: Form
    values: NDArray[Any] | None = None
    hz: Array | None = None
    file: str = ""

    @property
    def to_measure(self) -> bool:
        return self.values is None

    @property
    def entered(self) -> bool:
        return not self.to_measure and not self.file


def is_measured(given: object) -> bool:
    """Whether a key's value is "measure"."""
    return given.to_measure if isinstance(given, Data) else given == MEASURE


def _read(form: Form, given: Any, source: Source) -> Data:
    if given == MEASURE:
        if not form.measurable:
            raise ValueError(tr("but the bench cannot measure this; expected a file's name or a certificate's figures"))
        return Data(form)
    if isinstance(given, str) and (is_touchstone(Path(given)) or given.lower().endswith(TABLE_SUFFIXES)):
        try:
            return _from_file(form, source.find(given))
        except InputError as error:
            raise ValueError(tr("but {error}", error=error)) from None
    row = "[" + ", ".join(f'"{text}"'.replace(' "', '"') for text in ("1 MHz", *(f"10 {u}" for u in form.units))) + "]"
    if not isinstance(given, list):
        if not form.single:
            raise ValueError(
                tr('expected "{measure}", a file\'s name, or rows such as {row}', measure=MEASURE, row=row)
            )
        return Data(form, _joined(form, [np.array([_number(given, form.units[0])])]))
    if len(given) < 2 or any(not isinstance(cells, list) or len(cells) != 1 + len(form.units) for cells in given):
        raise ValueError(tr("expected two or more rows such as {row}", row=row))
    hz, *columns = np.array([list(map(_number, cells, ("Hz", *form.units))) for cells in given]).T
    if hz[0] <= 0 or (np.diff(hz) <= 0).any():
        raise ValueError(tr("expected the rows at rising frequencies"))
    return Data(form, _joined(form, columns), hz)


def _number(given: object, unit: str) -> float:
    return parse_quantity(str(given) if not unit and type(given) in (int, float) else given, unit)


def _joined(form: Form, columns: list[Array]) -> NDArray[Any]:
    if columns[0].min() < form.least:
        raise ValueError(
            tr("but it has the value {value:g}; expected {least:g} or more", value=columns[0].min(), least=form.least)
        )
    return columns[0] * np.exp(1j * np.radians(columns[1])) if len(columns) > 1 else columns[0]


def _from_file(form: Form, path: Path) -> Data:
    if is_touchstone(path):
        network = read_touchstone(path)
        if form.parameter is None or (form.parameter == "S21" and network.ports < 2):
            raise InputError(
                tr(
                    "{path}: expected {expected}",
                    path=path,
                    expected=tr("a file of two ports") if form.parameter else tr("a CSV or xlsx table"),
                )
            )
        s = network.s[:, int(form.parameter == "S21"), 0]
        return Data(form, form.convert(s, network.impedance_ohm), network.hz, path.name)
    table, columns = read_columns(path), []
    for unit in form.units:
        fitting = [column for column in table.columns if column.numeric and column.unit == unit]
        if len(fitting) > 1 and form.parameter:
            fitting = [column for column in fitting if form.parameter in column.label.upper()]
        if len(fitting) != 1:
            found = ", ".join(f'"{column.name}"' for column in table.columns)
            wanted = tr("in {unit}", unit=unit) if unit else tr("of plain numbers")
            raise InputError(
                tr(
                    "{path}: found the columns {found}, expected exactly one {wanted}",
                    path=path,
                    found=found,
                    wanted=wanted,
                )
            )
        columns.append(fitting[0].values)
    return Data(form, _joined(form, columns), table.hz, path.name)


def over_frequency(form: Form) -> GetPydanticSchema:
    """Use as `Annotated[Data, over_frequency(form)]`."""

    def read(given: Any, info: ValidationInfo) -> Data:
        assert isinstance(info.context, Source)
        return _read(form, given, info.context)

    schema = WithJsonSchema({"type": ["string", "number", "array"]})
    return GetPydanticSchema(lambda _, handler: handler(Annotated[Any, PlainValidator(read), schema]))


def _vswr_in_50_ohm(s11: Complex, ohm: float) -> Array:
    return networks.vswr(s11 if ohm == 50 else networks.reflection(networks.impedance_ohm(s11, ohm)))


def _loss_db(s21: Complex, ohm: float) -> Array:
    return networks.loss_db(s21)


def _magnitude(s: Complex, ohm: float) -> Array:
    return np.abs(s)


Impedance = Annotated[Data, over_frequency(Form(("ohm", "°"), "S11", networks.impedance_ohm, least=0))]
Loss = Annotated[Data, over_frequency(Form(("dB",), "S21", _loss_db, least=0))]
LeastLoss = Annotated[Data, over_frequency(Form(("dB",), "S21", _loss_db, least=0, single=True))]
Reflection = Annotated[Data, over_frequency(Form(("",), "S11", _magnitude, least=0))]
Transmission = Annotated[Data, over_frequency(Form(("",), "S21", _magnitude, least=0, single=True))]
Vswr = Annotated[Data, over_frequency(Form(("",), "S11", _vswr_in_50_ohm, least=1, single=True))]
Ohmic = Annotated[Data, over_frequency(Form(("ohm",), least=0, measurable=False, single=True))]
Ratio = Annotated[Data, over_frequency(Form(("dB",), least=0, measurable=False, single=True))]
Response = Annotated[Data, over_frequency(Form(("dB",)))]
LevelError = Annotated[Data, over_frequency(Form(("dB",), single=True))]
TuningError = Annotated[Data, over_frequency(Form(("%",), single=True))]
