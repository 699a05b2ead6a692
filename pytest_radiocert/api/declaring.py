"""The tables and keys of a declaration, and the files that it names."""

from ..analysis.correction import Correction
from ..config.declaration import Declaration, Environment, Supply
from ..config.model import Model, WrongKey
from ..config.quantities import (
    Corrections,
    Dbm,
    Decibels,
    Hertz,
    HertzRange,
    Line,
    Metres,
    OffsetHertz,
    Rising,
    Seconds,
    Text,
    Volts,
    quantity,
)
from ..config.site import span_hz
from ..config.spurs import Switching
from ..errors import InputError
from ..units import parse_quantity, plain

__all__ = [
    "Correction",
    "Corrections",
    "Dbm",
    "Decibels",
    "Declaration",
    "Environment",
    "Hertz",
    "HertzRange",
    "InputError",
    "Line",
    "Metres",
    "Model",
    "OffsetHertz",
    "Rising",
    "Seconds",
    "Supply",
    "Switching",
    "Text",
    "Volts",
    "WrongKey",
    "parse_quantity",
    "plain",
    "quantity",
    "span_hz",
]
