"""Emissions into the record: the highest up to 1 GHz, the highest above, and any other that does not pass."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pytest_radiocert.analysis.trace import Trace
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.procedures.emissions import Emission, Survey, doubt_on
from pytest_radiocert.procedures.listing import limit_dbm_at
from pytest_radiocert.procedures.search import Sweeper
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.record.recorder import Recorder

from .notes import joined


@dataclass(frozen=True)
class Found:
    emission: Emission
    conditions: dict[str, str | float]

    @property
    def above_1ghz(self) -> bool:
        return self.emission.hz > 1e9


@dataclass(frozen=True)
class Listing:
    """`line` is the limit in force."""

    line: LimitLine
    found: Sequence[Found]
    traces: Sequence[Trace]

    @property
    def margin_db(self) -> float:
        return min(map(self._margin_db, self.found), default=math.inf)

    def judge(self, record: Recorder, quantity: str, note: str = "", excuse: str | None = None) -> None:
        """`excuse` says why a level over the limit is no failure."""
        figure, ranges = Figure(traces=tuple(sorted(self.traces, key=lambda t: t.hz[0])), limit=self.line), set()
        listed = []
        for one in sorted(self.found, key=self._margin_db):
            if one.above_1ghz not in ranges or self._margin_db(one) < 0 or one.emission.blind:
                listed.append(one)
            ranges.add(one.above_1ghz)
        for one in sorted(listed, key=lambda one: one.emission.hz):
            record.judge(
                quantity,
                one.emission.watts,
                self.line,
                unit="W",
                at_hz=one.emission.hz,
                figure=figure,
                doubt=(excuse or one.emission.doubt) if self._margin_db(one) < 0 else one.emission.blind,
                note=joined(one.emission.note, note),
                reading=one.emission.reading,
                conditions=one.conditions,
            )

    def _margin_db(self, one: Found) -> float:
        limit_dbm = limit_dbm_at(self.line, one.emission.hz)
        return -1.0 if limit_dbm is None else limit_dbm - one.emission.dbm


def worst_of(listings: Sequence[Listing]) -> Listing:
    """On either side of 1 GHz, the measurement with the least margin. What could not be seen in any of them stays."""
    found: list[Found] = []
    for above_1ghz in (False, True):
        sides = [replace(one, found=[f for f in one.found if f.above_1ghz == above_1ghz]) for one in listings]
        worst, *others = sorted(sides, key=lambda side: side.margin_db)
        found += [*worst.found, *(one for side in others for one in side.found if one.emission.blind)]
    return replace(min(listings, key=lambda listing: listing.margin_db), found=found)


def found_in(survey: Survey, analyzer: Sweeper, line: LimitLine) -> Iterable[Found]:
    """A survey's emissions. The worst is held against the bench's own noise, if it is over the limit."""
    failed = False
    for emission in survey.emissions:
        limit_dbm = limit_dbm_at(line, emission.hz)
        if not failed and limit_dbm is not None and emission.dbm > limit_dbm:
            emission = replace(emission, doubt=doubt_on(emission, analyzer, limit_dbm))
            failed = emission.doubt is None
        yield Found(emission, {})
