"""One emission that a search found, and the choice of those that the record lists."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field

from ...analysis.spectrum import Reading, reading_at
from ...analysis.trace import Trace
from ...limits import Limit, LimitLine
from ...messages import tr
from ...units import watts
from ..search import SearchBand


@dataclass(frozen=True)
class Emission:
    """One result of a search: a signal, or a bound on whatever is there."""

    hz: float
    dbm: float
    #: The sweep that gave the level.
    trace: Trace
    band: SearchBand | None = None
    #: How the level was arrived at.
    how: str = tr("peak in the search")
    #: Why a level over the limit proves no failure.
    doubt: str | None = None
    #: Why there is no verdict, whatever the level.
    blind: str | None = None
    #: Whether the level is only a bound on whatever is there.
    is_bound: bool = False
    #: Whether it stands out from the noise.
    distinct: bool = True
    #: Where a radiated emission had its maximum.
    conditions: Mapping[str, str | float] = field(default_factory=dict)
    #: Whether the level is a mean power, whichever detector drew the trace.
    is_mean: bool = False

    @property
    def watts(self) -> float:
        return watts(self.dbm)

    @property
    def reading(self) -> Reading:
        return "mean" if self.is_mean else reading_at(self.trace, self.hz)

    def excess_db(self, limit: Limit | LimitLine) -> float:
        """How far over a limit an emission is. Where there is no limit it is infinite, so that it is not overlooked."""
        limit_dbm = limit.dbm_at(self.hz)
        return math.inf if limit_dbm is None else self.dbm - limit_dbm


def worst_of_each(
    emissions: Iterable[Emission],
    limit: Limit | LimitLine,
    part_of: Callable[[Emission], Hashable] = lambda emission: emission.band,
) -> list[Emission]:
    """By rising frequency: the least margin of each part, and all else that is over the limit in force or left open.

    Where the least margin is only a bound, the worst emission that was measured is listed beside it.
    """
    measured: set[Hashable] = set()
    bounded: set[Hashable] = set()
    listed: list[Emission] = []
    for emission in sorted(emissions, key=lambda e: (-e.excess_db(limit), -e.dbm)):
        part, over = part_of(emission), 0 < emission.excess_db(limit) < math.inf
        first = part not in measured and not (part in bounded and (emission.is_bound or not emission.distinct))
        if emission.blind or first or (over and not any(_same(emission, other) for other in listed)):
            listed.append(emission)
        (bounded if emission.is_bound or emission.blind else measured).add(part)
    return sorted(listed, key=lambda emission: emission.hz)


def _same(emission: Emission, listed: Emission) -> bool:
    """Bands overlap beside a carrier, and a measurement may be repeated."""
    width_hz = emission.band.reference_hz or emission.band.rbw_hz if emission.band else 0.0
    return not (listed.blind or listed.doubt) and abs(emission.hz - listed.hz) <= width_hz / 2
