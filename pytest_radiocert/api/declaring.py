"""The tables and keys of a declaration, and the files that it names."""

from ..analysis.correction import Correction
from ..config.declaration import Control, Declaration, Environment, Purpose, Simulation, SupplyTable
from ..config.model import Model, Source, WrongKey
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
    Text,
    quantity,
)
from ..config.site import Length
from ..config.spurs import Switching
from ..errors import InputError, expected_one_of
from ..formats.columns import read_columns
from ..formats.touchstone import is_touchstone, read_touchstone
from ..units import parse_quantity, plain

__all__ = [
    "Control",
    "Correction",
    "Corrections",
    "Dbm",
    "Decibels",
    "Declaration",
    "Environment",
    "Hertz",
    "HertzRange",
    "InputError",
    "Length",
    "Line",
    "Metres",
    "Model",
    "OffsetHertz",
    "Purpose",
    "Rising",
    "Simulation",
    "Source",
    "SupplyTable",
    "Switching",
    "Text",
    "WrongKey",
    "expected_one_of",
    "is_touchstone",
    "parse_quantity",
    "plain",
    "quantity",
    "read_columns",
    "read_touchstone",
]
