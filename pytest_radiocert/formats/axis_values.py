"""A column of frequencies or times: its values in Hz or s, and their order."""

import numpy as np

from ..analysis.trace import Array
from ..messages import joined, tr
from ..units import read_unit, show
from .cells import Block

_HIGHEST_HZ = 1e13


def scaled(block: Block, column: int, base: str, name: str, stated: str | None) -> Array | None:
    """A column in Hz or s, by the unit of each cell or else the stated one. None if there is neither."""
    values, units = block.numbers(column, name)
    factors = {}
    for written in dict.fromkeys(units or [""]):
        unit, row = written.strip() or stated, block.rows[units.index(written)] if units else None
        if not unit and row is None:
            return None
        try:
            found = read_unit(unit or "", base)
        except ValueError as error:
            raise block.grid.fault(row, joined((name, error), ": ")) from None
        if found is None or found[0] != base:
            raise block.grid.fault(
                row,
                tr(
                    '{name}: found the unit "{unit}", expected one such as {base}',
                    name=name,
                    unit=unit or "",
                    base=base,
                ),
            )
        factors[written] = found[1]
    with np.errstate(over="ignore"):
        return values * (np.array([factors[unit] for unit in units]) if len(factors) > 1 else factors[written])


def frequencies(block: Block, column: int, stated: str | None, given: str | None) -> Array:
    """`stated` is the file's own unit, and `given` the user's."""
    if stated and given and stated.lower() != given.lower():
        raise block.grid.fault(
            None,
            tr(
                "the file gives its frequencies in {stated}, but {given} was stated for them",
                stated=stated,
                given=given,
            ),
        )
    hz = scaled(block, column, "Hz", "frequency", stated or given)
    if hz is None:
        raise block.grid.fault(
            block.rows[0],
            tr(
                'the frequencies have no unit; head them "Frequency [MHz]", or give `frequency_unit` (--frequency-unit)'
            ),
        )
    if len(wrong := np.flatnonzero((hz < 0) | (hz > _HIGHEST_HZ))):
        raise block.grid.fault(
            block.rows[wrong[0]], tr("found a frequency of {hz:g} Hz, expected 0 to 10 THz", hz=hz[wrong[0]])
        )
    # To a microhertz, so that 1.1 GHz is 1100 MHz exactly.
    return np.where(np.abs(hz - np.round(hz)) < 1e-5, np.round(hz), hz)


def rising(block: Block, x: Array, unit: str = "Hz", repeats: bool = False) -> slice:
    """The order that makes the axis rise. Raises where it turns back, or stands still without `repeats`."""
    steps = np.diff(x)
    falling = np.sum(steps < 0) > np.sum(steps > 0)
    steps = -steps if falling else steps
    if len(wrong := np.flatnonzero(steps < 0 if repeats else steps <= 0)):
        index = int(wrong[0]) + 1
        here, before = show(x[index], unit, 10), show(x[index - 1], unit, 10)
        problem = (
            tr("{here} is repeated", here=here)
            if not steps[index - 1]
            else tr("{here} follows {before}, which is out of order", here=here, before=before)
        )
        raise block.grid.fault(block.rows[index], tr("{problem}; expected each row once, in order", problem=problem))
    return slice(None, None, -1 if falling else 1)
