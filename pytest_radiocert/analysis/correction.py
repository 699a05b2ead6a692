"""A correction in decibels over frequency: a loss, a gain or a transducer factor."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..errors import InvalidMeasurement
from ..messages import tr
from ..units import show
from .trace import Array

#: What a table stands for, which settles the sign of an S21.
Use = Literal["loss", "gain", "factor"]
_GIVES = {"dB/m": "dBµV/m", "dBS/m": "dBµA/m", "dBS": "dBµA", "dB(pT/µV)": "dBpT", "dB(pW/µV)": "dBpW"}


@dataclass(frozen=True, eq=False)
class Table:
    """Values at rising frequencies. It is interpolated between them, and has no value outside them."""

    name: str
    hz: Array
    values_db: Array
    log: bool = False
    #: The heading and the unit of the values in their file.
    column: str = ""
    unit: str = "dB"
    #: "loss", "gain" or "factor", where the file says which.
    kind: str = ""
    #: The file's title says that the values are the simulator's.
    simulated: bool = False

    @property
    def gives(self) -> str | None:
        """The unit that a transducer's factor turns dBµV into. None for a table that leaves the unit as it is."""
        return _GIVES.get(self.unit)

    def at(self, hz: Array) -> Array:
        if not len(hz):
            return np.empty(0)
        low, high = float(np.min(hz)), float(np.max(hz))
        # A millihertz of slack, for an axis that was computed from centre and span.
        if not self.hz[0] - 1e-3 <= low <= high <= self.hz[-1] + 1e-3:
            raise InvalidMeasurement(
                tr(
                    "{name} covers {start} to {stop}, which leaves out {frequency}",
                    name=self.name,
                    start=show(self.hz[0], "Hz", 7),
                    stop=show(self.hz[-1], "Hz", 7),
                    frequency=show(low if low < self.hz[0] - 0.001 else high, "Hz", 7),
                )
            )
        x, known = (np.log(hz), np.log(self.hz)) if self.log else (hz, self.hz)
        return np.asarray(np.interp(x, known, self.values_db))


@dataclass(frozen=True)
class Correction:
    """A fixed part plus any number of tables."""

    fixed_db: float = 0.0
    tables: tuple[Table, ...] = ()

    def over(self, hz: Array) -> Array:
        """The value at each frequency. It raises outside a table."""
        return sum((table.at(hz) for table in self.tables), np.full(len(hz), self.fixed_db))

    def at(self, hz: float) -> float:
        """The value at one frequency. It raises outside a table."""
        return float(self.over(np.array([hz]))[0]) if self.tables else self.fixed_db

    def __str__(self) -> str:
        fixed = [f"{self.fixed_db:g} dB"] if self.fixed_db or not self.tables else []
        return " + ".join(fixed + [table.name for table in self.tables])

    def held(self, hz: Array) -> Array:
        """A cable or an antenna goes on working beyond the ends of its table, so here the last value is held."""
        return sum(
            (t.at(np.clip(hz, t.hz[0], t.hz[-1])) for t in self.tables if len(hz)),
            np.full(len(hz), self.fixed_db),
        )

    @property
    def span_hz(self) -> tuple[float, float]:
        """The frequencies at which a correction has a value."""
        tables = self.tables
        return max((float(t.hz[0]) for t in tables), default=0.0), min(
            (float(t.hz[-1]) for t in tables), default=math.inf
        )
