"""Field types for quantities. Each reads text such as "10 mW" and holds a float in the unit that it is named for."""

import math
import re
from typing import Annotated, Any, get_args

from pydantic import AfterValidator, BeforeValidator, GetPydanticSchema, PlainValidator, ValidationInfo, WithJsonSchema

from ..analysis.correction import Correction, Table, Use
from ..errors import InputError, expected_one_of
from ..messages import tr
from ..units import parse_quantity, plain, show
from .model import Source, WrongKey, quoted

_FILE_NAME = re.compile(r"\.[a-z][a-z0-9]{1,4}$", re.IGNORECASE)
_LONGEST_TEXT = 1000
_TABLE_KEYS = ("file", "column", "sheet", "frequency_unit", "interpolation")


def quantity(unit: str, least: float = -math.inf, most: float = math.inf, positive: bool = False) -> GetPydanticSchema:
    """Use as `Annotated[float, quantity("Hz", positive=True)]`."""

    def read(text: object) -> float:
        value = parse_quantity(text, unit)
        if positive and value <= 0:
            raise ValueError(tr("expected a value above zero"))
        if value < least:
            raise ValueError(tr("expected at least {least}", least=show(least, unit)))
        if value > most:
            raise ValueError(tr("expected at most {most}", most=show(most, unit)))
        return value

    return GetPydanticSchema(lambda _, handler: handler(Annotated[float, PlainValidator(read, str)]))


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError(tr("expected the lower value first"))
    return pair


def _one_line(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise ValueError(tr("expected one line of text"))
    return text


def typed_text(text: str | None, option: str) -> str:
    """A name or a reason from the command line, on one line. It must have something to read in it."""
    line = re.sub(r"[ \t\r\n]+", " ", text or "").strip()
    if not any(character.isalnum() for character in line):
        raise InputError(tr("{option} needs a text, which goes into the record.", option=option))
    if re.search(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]", line):
        raise InputError(
            tr("{option} holds a control character, or bytes that are not in the terminal's encoding.", option=option)
        )
    if len(line) > _LONGEST_TEXT:
        raise InputError(
            tr(
                "{option} has {count} characters, and the record takes {most} at most.",
                option=option,
                count=len(line),
                most=_LONGEST_TEXT,
            )
        )
    return line


def _correction(value: Any, info: ValidationInfo) -> Correction:
    source = info.context
    assert isinstance(source, Source)
    use = next((use for use in get_args(Use) if use in (info.field_name or "")), None)
    if value == []:
        raise ValueError(tr('expected at least one value or table, such as "0 dB"'))
    fixed_db, tables = 0.0, list[Table]()
    for part in value if isinstance(value, list) else [value]:
        if isinstance(part, dict) or (isinstance(part, str) and _FILE_NAME.search(part.strip())):
            tables.append(_table(part if isinstance(part, dict) else {"file": part}, source, use))
            continue
        part_db = parse_quantity(part, _unit_of(part, use))
        if abs(part_db) > 300:
            raise ValueError(tr("expected -300 to 300 dB"))
        if use == "loss" and part_db < 0:
            raise ValueError(tr("which is a negative loss; write a loss as positive, a gain as `gain`"))
        fixed_db += part_db
    return Correction(fixed_db, tuple(tables))


def _unit_of(part: object, use: Use | None) -> str:
    """An antenna's gain may be written in dBi, and its factor in dB/m."""
    own = {"gain": "dBi", "factor": "dB/m"}.get(use or "", "dB")
    return own if plain(str(part)).lower().endswith(own.lower()) else "dB"


def _table(keys: dict[str, Any], source: Source, use: Use | None) -> Table:
    from ..formats.corrections import read_table

    for key, value in keys.items():
        if key not in _TABLE_KEYS:
            raise WrongKey(key, tr("unknown key, {expected}", expected=expected_one_of(key, _TABLE_KEYS)))
        if not isinstance(value, str):
            raise WrongKey(key, tr("found {value}, expected text in quotes", value=quoted(value)))
    if "file" not in keys:
        raise WrongKey("file", tr("this key is required, but it is missing"))
    interpolation = plain(keys.get("interpolation", "linear")).lower()
    if interpolation not in ("linear", "log"):
        raise WrongKey(
            "interpolation",
            tr(
                "found {found}, {expected}",
                found=quoted(interpolation),
                expected=expected_one_of(interpolation, ("linear", "log")),
            ),
        )
    try:
        return read_table(
            source.find(keys["file"].strip()),
            column=keys.get("column"),
            sheet=keys.get("sheet"),
            frequency_unit=keys.get("frequency_unit"),
            log=interpolation == "log" if "interpolation" in keys else None,
            use=use,
        )
    except InputError as error:
        raise ValueError(tr("but {error}", error=error)) from None


#: A frequency or a bandwidth, above zero.
Hertz = Annotated[float, quantity("Hz", positive=True)]
#: A difference of frequency, of either sign.
OffsetHertz = Annotated[float, quantity("Hz")]
Watts = Annotated[float, quantity("W", positive=True)]
#: A level in dBm.
Dbm = Annotated[float, quantity("dBm", -300, 100)]
#: A ratio in decibels.
Decibels = Annotated[float, quantity("dB", -300, 300)]
Volts = Annotated[float, quantity("V", positive=True)]
Amperes = Annotated[float, quantity("A", positive=True)]
Seconds = Annotated[float, quantity("s", 0)]
#: A length, which may be zero.
Metres = Annotated[float, quantity("m", 0)]
Celsius = Annotated[float, quantity("°C", -273, 300)]
Percent = Annotated[float, quantity("%", 0, 100)]
Ppm = Annotated[float, quantity("ppm")]
Ohms = Annotated[float, quantity("ohm", positive=True)]
#: Add to a pair, as in `Annotated[tuple[Volts, Volts], Rising]`.
Rising = AfterValidator(_rising)
#: Two frequencies, the lower first.
HertzRange = Annotated[tuple[Hertz, Hertz], Rising]
#: Text that is sent to an instrument, so it cannot hold a second command on a new line.
Line = Annotated[str, AfterValidator(_one_line)]
#: Free text. A serial number written without quotes is still text.
Text = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
#: Decibels, a table's file name, a table of `_TABLE_KEYS`, or a list of those to be added up. The word loss, gain or
#: factor in the key's name says how a file is used, and so which sign S21 takes.
Corrections = Annotated[
    Correction,
    PlainValidator(_correction),
    WithJsonSchema(
        {"anyOf": [{"type": ["string", "object"]}, {"type": "array", "items": {"type": ["string", "object"]}}]}
    ),
]
