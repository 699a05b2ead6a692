"""Emissions into the record: their sum over the ports is judged, and each port's highest is shown."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

from ..limits import Limit, LimitLine
from ..record.figures import Figure
from ..record.measurement import Conditions
from ..record.recorder import Recorder
from ..units import convert
from .emissions import Emission, Survey, doubt_on
from .search import Sweeper


def in_dbm(line: LimitLine, carrier_dbm: float) -> LimitLine:
    """A line in dBc as levels, for a search's threshold."""
    segments = tuple(
        replace(s, level=s.level + carrier_dbm, stop_level=None if s.stop_level is None else s.stop_level + carrier_dbm)
        for s in line.segments
    )
    return replace(line, unit="dBm", segments=segments)


def limit_dbm_at(limit: Limit | LimitLine, hz: float) -> float | None:
    here = limit.at(hz) if isinstance(limit, LimitLine) else limit
    return None if here.upper is None else convert(here.upper, here.unit, "dBm")


def worst_of_each_band(
    emissions: Iterable[Emission],
    limit: Limit | LimitLine,
    band_of: Callable[[Emission], Hashable] = lambda emission: emission.band,
) -> list[Emission]:
    """By rising frequency: the least margin of each band, and all else that is over the limit in force."""

    def excess_db(emission: Emission) -> float:
        limit_dbm = limit_dbm_at(limit, emission.hz)
        return math.inf if limit_dbm is None else emission.dbm - limit_dbm

    seen: set[Hashable] = set()
    listed = []
    for emission in sorted(emissions, key=lambda e: (-excess_db(e), -e.dbm)):
        if band_of(emission) not in seen or emission.blind or 0 < excess_db(emission) < math.inf:
            listed.append(emission)
        seen.add(band_of(emission))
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
    carrier_dbm: float | None = None,
) -> None:
    """Judge `emissions` against a limit on power. `surveys` are the ports' that they were summed from.

    The values are stored in the limit's unit. For a line, `unit` may name another, such as W. A line in dBc
    needs `carrier_dbm`.
    """
    in_force, unit = record.limit(limit), unit or limit.unit
    traces = tuple(trace for one in surveys for trace in one.traces)
    if limit.unit == "dBW":
        traces = tuple(replace(trace, levels=trace.levels - 30, unit="dBW") for trace in traces)
    if carrier_dbm is not None and isinstance(in_force, LimitLine):
        in_force = in_dbm(in_force, carrier_dbm)
    figure = Figure(traces=traces, limit=limit, reference_db=carrier_dbm)

    def value(emission: Emission) -> float:
        return convert(emission.dbm, "dBm", unit) if carrier_dbm is None else emission.dbm - carrier_dbm

    failed = False
    for emission in emissions:
        limit_dbm, doubt = limit_dbm_at(in_force, emission.hz), None
        if limit_dbm is not None and emission.dbm > limit_dbm:
            # Once one emission has failed for certain, a look at the noise for the others would change nothing.
            doubt = emission.doubt if failed else doubt_on(emission, analyzer, limit_dbm)
        note = emission.note + (f", summed over {len(surveys)} ports" if len(surveys) > 1 else "")
        judged = record.judge(
            quantity,
            value(emission),
            limit,
            unit=unit,
            at_hz=emission.hz,
            figure=figure,
            doubt=emission.blind or doubt,
            note=note,
            reading=emission.reading,
            conditions=conditions or {},
        )
        failed |= judged.verdict == "fail"
    for number, one in enumerate(surveys if len(surveys) > 1 else (), 1):
        top = one.emissions[0]
        record.show(quantity, value(top), unit, at_hz=top.hz, conditions={"port": number}, note=top.note)


def judge_total(
    record: Recorder, quantity: str, limit: Limit, emissions: Sequence[Emission], conditions: Conditions | None = None
) -> None:
    """The sum of the secondary emissions, which the methods ask to be stated without giving it a limit."""
    total_w, in_force = sum(emission.watts for emission in emissions), record.limit(limit)
    doubt = next((emission.doubt for emission in emissions if emission.for_the_rest), None)
    if not in_force.admits(total_w) and in_force.status != "declared":
        doubt = "the total is over the limit for one wave, and the method does not say whether that fails; "
        doubt += f"settle it in [limits.{limit.key}]"
    record.judge(quantity, total_w, limit, conditions=conditions or {}, doubt=doubt)
