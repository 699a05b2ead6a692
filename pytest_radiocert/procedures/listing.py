"""Emissions into the record: their sum over the ports is judged, and each port's highest is shown."""

import math
from collections.abc import Iterable, Sequence

from ..limits import Limit, LimitLine
from ..record.figures import Figure
from ..record.measurement import Conditions
from ..record.recorder import Recorder
from ..units import convert
from .emissions import Emission, Survey, doubt_on
from .search import SearchBand, Sweeper


def limit_dbm_at(limit: Limit | LimitLine, hz: float) -> float | None:
    here = limit.at(hz) if isinstance(limit, LimitLine) else limit
    return None if here.upper is None else convert(here.upper, here.unit, "dBm")


def worst_of_each_band(emissions: Iterable[Emission], limit: Limit | LimitLine) -> list[Emission]:
    """By rising frequency: the least margin of each band, and all else that is over the limit in force."""

    def excess_db(emission: Emission) -> float:
        limit_dbm = limit_dbm_at(limit, emission.hz)
        return math.inf if limit_dbm is None else emission.dbm - limit_dbm

    seen: set[SearchBand | None] = set()
    listed = []
    for emission in sorted(emissions, key=lambda e: (-excess_db(e), -e.dbm)):
        if emission.band not in seen or 0 < excess_db(emission) < math.inf:
            listed.append(emission)
        seen.add(emission.band)
    return sorted(listed, key=lambda emission: emission.hz)


def judge_emissions(
    record: Recorder,
    quantity: str,
    limit: Limit | LimitLine,
    emissions: Sequence[Emission],
    surveys: Sequence[Survey],
    analyzer: Sweeper,
    conditions: Conditions | None = None,
    unit: str | None = None,
) -> None:
    """Judge `emissions` against a limit on power. `surveys` are the ports' that they were summed from.

    The values are stored in the limit's unit. For a line, `unit` may name another, such as W.
    """
    in_force, unit = record.limit(limit), unit or limit.unit
    figure = Figure(traces=tuple(trace for one in surveys for trace in one.traces), limit=limit)
    failed = False
    for emission in emissions:
        limit_dbm, doubt = limit_dbm_at(in_force, emission.hz), None
        if limit_dbm is not None and emission.dbm > limit_dbm:
            # Once one emission has failed for certain, a look at the noise for the others would change nothing.
            doubt = emission.doubt if failed else doubt_on(emission, analyzer, limit_dbm)
        note = emission.note + (f", summed over {len(surveys)} ports" if len(surveys) > 1 else "")
        judged = record.judge(
            quantity,
            convert(emission.dbm, "dBm", unit),
            limit,
            unit=unit,
            at_hz=emission.hz,
            figure=figure,
            doubt=doubt,
            note=note,
            conditions=conditions or {},
        )
        failed |= judged.verdict == "fail"
    for number, one in enumerate(surveys if len(surveys) > 1 else (), 1):
        top = one.emissions[0]
        value = convert(top.dbm, "dBm", unit)
        record.show(quantity, value, unit, at_hz=top.hz, conditions={"port": number}, note=top.note)
