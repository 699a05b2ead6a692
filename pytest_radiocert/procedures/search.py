"""One band of a search for emissions, its RBW, and its limit as levels."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.trace import Array
from ..limits import Limit, LimitLine
from ..units import convert


@dataclass(frozen=True)
class SearchBand:
    """A range to be searched, with the RBW that the method gives it."""

    start_hz: float
    stop_hz: float
    rbw_hz: float
    #: The RBW in zero span, where the method gives another.
    mean_rbw_hz: float | None = None
    #: The VBW in zero span with the sample detector, where it is not three times the RBW.
    mean_vbw_hz: float | None = None
    #: The limit's bandwidth, where the RBW is narrower. The readings are then summed over it.
    reference_hz: float | None = None
    #: Whether the limit is on peak power, so that no mean is taken.
    peak: bool = False
    #: Whether an emission counts with its mean while it is on, also if that is shorter than the timing's burst.
    own_burst: bool = False

    @property
    def widening_db(self) -> float:
        return 10 * math.log10((self.reference_hz or self.rbw_hz) / self.rbw_hz)


def usual_rbw_hz(at_most_hz: float) -> float:
    """The widest RBW in the 1, 3, 10 sequence, which every analyser has."""
    decade = 10.0 ** math.floor(math.log10(at_most_hz) + 1e-9)
    return min(3e6, 3 * decade if at_most_hz >= 3 * decade else decade)


def limits_dbm(limit: Limit | LimitLine, hz: Array) -> Array:
    """A limit on power at each frequency, and NaN where there is none."""
    if isinstance(limit, LimitLine):
        return np.asarray(limit.levels(hz) + convert(0, limit.unit, "dBm"))
    return np.full(len(hz), np.nan if limit.upper is None else convert(limit.upper, limit.unit, "dBm"))
