"""A plot's axes, and the thinning of a trace to what can be seen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis.trace import Array

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ"))


def prefix_for(value: float) -> tuple[float, str]:
    return next((pair for pair in _PREFIXES if abs(value) >= pair[0] * 0.9999999), (1.0, ""))


def _step(span: float, most: int) -> float:
    decade = 10.0 ** math.floor(math.log10(span / most))
    return next(decade * n for n in (1, 2, 5, 10) if span / (decade * n) <= most * 1.000001)


@dataclass(frozen=True)
class Scale:
    """Maps the values from `low` to `high` onto the drawing's `start` to `stop`."""

    low: float
    high: float
    start: float
    stop: float
    log: bool = False

    @classmethod
    def over(cls, values: Array, start: float, stop: float, log: bool = False, pad: float = 0.0) -> "Scale":
        """A scale that holds the values. With `pad`, a share of their span is added, and it ends on ticks."""
        values = values[np.isfinite(values) & ((values > 0) | (not log))]
        low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 10.0)
        if high - low <= abs(high) * 1e-13:
            half = abs(high) / 10 or 1.0
            low, high = low - half, high + half
        if pad and not log:
            room = (high - low) * pad
            step = _step(high - low + 2 * room, 7)
            bottom = math.floor((low - room / 4) / step) * step
            low, high = max(bottom, 0.0) if low >= 0 else bottom, math.ceil((high + room) / step) * step
        return cls(low, high, start, stop, log)

    def place(self, values: Array) -> Array:
        """Where the values fall. What is off the scale stays on its edge."""
        values = np.clip(values, self.low, self.high)
        if self.log:
            share = np.log(values / self.low) / math.log(self.high / self.low)
        else:
            share = (values - self.low) / (self.high - self.low)
        return np.asarray(self.start + share * (self.stop - self.start))

    def at(self, value: float) -> float:
        return round(float(self.place(np.array([value]))[0]), 1)

    def ticks(self, most: int, factor: float = 1.0, unit: str = "") -> Sequence[tuple[float, str]]:
        """Values and their labels, in multiples of `factor`. A log scale's carry a prefix and `unit` instead."""
        if self.log and self.high / self.low >= 5:
            named = (1,) if self.high / self.low > 200 else (1, 2, 5)
            decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            return [
                (value, (_prefixed(value) if unit else f"{value:g}") if n in named else "")
                for decade in decades
                for n in range(1, 10)
                if self.low * 0.9999 <= (value := n * 10.0**decade) <= self.high * 1.0001
            ]
        step = _step(self.high - self.low, most)
        decimals = max(0, -math.floor(math.log10(step / factor) + 1e-9))
        numbers = range(math.ceil(self.low / step - 1e-6), math.floor(self.high / step + 1e-6) + 1)
        ticks = [(n * step, f"{n * step / factor:.{decimals}f}") for n in numbers]
        # Long labels would run into each other.
        crowded = most > 4 and factor != 1 and max(len(label) for _, label in ticks) > 7
        return self.ticks(4, factor) if crowded else ticks


def _prefixed(value: float) -> str:
    factor, prefix = prefix_for(value)
    return f"{value / factor:g}{prefix}"


def thin(x: Array, y: Array, width: float = 1.0) -> tuple[Array, Array]:
    """The ends of a line, and the lowest and highest point of each column of that width, in their own order."""
    columns = np.floor(x / width)
    starts = np.flatnonzero(np.diff(columns, prepend=np.nan))
    if len(x) <= 2 * len(starts):
        return x, y
    group = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(x)))
    keep = np.zeros(len(x), bool)
    keep[[0, -1]] = True
    for extreme in (np.minimum, np.maximum):
        hits = np.flatnonzero(y == extreme.reduceat(y, starts)[group])
        keep[hits[np.diff(group[hits], prepend=-1) > 0]] = True
    return x[keep], y[keep]
