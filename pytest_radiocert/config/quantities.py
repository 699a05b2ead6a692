"""Field types for quantities. Each reads text such as "10 mW" and holds a float in the unit that it is named for."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, GetPydanticSchema, PlainValidator, ValidationInfo, WithJsonSchema

from ..analysis.correction import Correction, Table
from ..errors import InputError
from ..formats.tables import read_table
from ..units import parse_quantity, plain, show
from .model import Source


def quantity(unit: str, least: float = -math.inf, most: float = math.inf, positive: bool = False) -> GetPydanticSchema:
    """Use as `Annotated[float, quantity("Hz", positive=True)]`."""

    def read(text: object) -> float:
        value = parse_quantity(text, unit)
        if positive and value <= 0:
            raise ValueError("expected a value above zero")
        if not least <= value <= most:
            bound = f"at least {show(least, unit)}" if value < least else f"at most {show(most, unit)}"
            raise ValueError(f"expected {bound}")
        return value

    return GetPydanticSchema(lambda _, handler: handler(Annotated[float, PlainValidator(read, str)]))


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("expected the lower value first")
    return pair


def _one_line(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise ValueError("expected one line of text")
    return text


def _correction(value: Any, info: ValidationInfo) -> Correction:
    source = info.context
    assert isinstance(source, Source)
    fixed_db, tables = 0.0, list[Table]()
    for part in value if isinstance(value, list) else [value]:
        if isinstance(part, str) and plain(part).lower().endswith(".csv"):
            try:
                tables.append(read_table(source.find(part)))
            except InputError as error:
                raise ValueError(f"but {error}") from None
        else:
            fixed_db += parse_quantity(part, "dB")
    return Correction(fixed_db, tuple(tables))


Hertz = Annotated[float, quantity("Hz", positive=True)]
OffsetHertz = Annotated[float, quantity("Hz")]
Watts = Annotated[float, quantity("W", positive=True)]
Dbm = Annotated[float, quantity("dBm", -300, 100)]
Decibels = Annotated[float, quantity("dB", -300, 300)]
Volts = Annotated[float, quantity("V", positive=True)]
Amperes = Annotated[float, quantity("A", positive=True)]
Seconds = Annotated[float, quantity("s", 0)]
Metres = Annotated[float, quantity("m", 0)]
Celsius = Annotated[float, quantity("°C", -273, 300)]
Percent = Annotated[float, quantity("%", 0, 100)]
Ppm = Annotated[float, quantity("ppm")]
Ohms = Annotated[float, quantity("ohm", positive=True)]
#: Add to a pair, as in `Annotated[tuple[Volts, Volts], Rising]`.
Rising = AfterValidator(_rising)
#: Text that is sent to an instrument, so it cannot hold a second command on a new line.
Line = Annotated[str, AfterValidator(_one_line)]
#: Free text. A serial number written without quotes is still text.
Text = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
#: Decibels, a table's file name, or a list of those to be added up.
Corrections = Annotated[
    Correction,
    PlainValidator(_correction),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": ["string", "object"]}}]}),
]
