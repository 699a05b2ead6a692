"""The method's power sum, ΣE × Sw / (RBW × k × n), over any part of a trace of mean power (5.4.11, 12.4.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pytest_radiocert.api.measuring import Array, Trace

from .sweeps import joined


@dataclass(frozen=True)
class Spectrum:
    """Mean power over a range of frequencies, summed from its lower end."""

    edges_hz: Array
    totals_mw: Array

    @classmethod
    def of(cls, pieces: Sequence[Trace], factor: float) -> "Spectrum":
        """Of traces that follow each other. `factor` is the filter's noise bandwidth over its RBW."""
        trace = joined(pieces)
        mw = trace.linear
        steps_mw = (mw[1:] + mw[:-1]) / 2 * np.diff(trace.hz) / (trace.sweep.rbw_hz * factor)
        return cls(trace.hz, np.concatenate(([0.0], np.cumsum(steps_mw))))

    def dbm(self, centers_hz: Array, width_hz: float) -> Array:
        below, above = (np.interp(centers_hz + side * width_hz / 2, self.edges_hz, self.totals_mw) for side in (-1, 1))
        return np.asarray(10 * np.log10(above - below))
