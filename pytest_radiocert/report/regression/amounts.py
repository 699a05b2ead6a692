"""Amounts of margin that a user gives for a quantity: a tolerance, or the headroom asked for."""

from collections.abc import Mapping

from ...errors import InputError, expected_one_of
from ...messages import joined, tr
from ...record.measurement import one_sided
from ...record.results import Row
from ...suite import Quantity
from ...units import parse_quantity, read_unit

#: The name under which an amount holds for every margin in dB against a one-sided limit.
EVERY = ""


def _found(where: str, text: object, expected: object) -> str:
    return tr('{where}: found "{text}", {expected}', where=where, text=text, expected=expected)


def amount_for(amounts: Mapping[str, str], row: Row) -> float | None:
    """The amount for a measurement, in the unit of its margin."""
    text = amounts.get(row["quantity"])
    if text is None and row["margin_unit"] == "dB" and one_sided(row):
        text = amounts.get(EVERY)
    try:
        return None if text is None else abs(parse_quantity(text, row["margin_unit"]))
    except ValueError as error:
        raise InputError(_found(row["quantity"], text, error)) from None


def check_amounts(amounts: Mapping[str, str], quantities: Mapping[str, Quantity], where: str) -> None:
    """Refuse a misspelt quantity or a wrong unit before the run. A name far from any may be a user's own."""
    for name, text in amounts.items():
        hint = expected_one_of(name, quantities)
        if name and name not in quantities:
            if "did you mean" in hint:
                raise InputError(_found(where, name, hint))
            continue
        shown = quantities[name].unit if name else "dB"
        unit = (read_unit(shown) or (shown,))[0]
        try:
            parse_quantity(text, "dB" if unit == "W" or unit.startswith("dB") else unit)
        except ValueError as error:
            raise InputError(_found(joined((where, name), ": "), text, error)) from None
