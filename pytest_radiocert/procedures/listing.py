"""A clearance into the record: each band's worst value is judged, and so is all that is over its limit or left open."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

from ..limits import Limit, LimitLine
from ..messages import joined, tr
from ..record.figures import Figure
from ..record.measurement import Conditions
from ..record.recorder import Recorder
from ..units import convert
from .clearance.result import Clearance, Emission


def in_dbm(line: LimitLine, carrier_dbm: float) -> LimitLine:
    """A line that is relative to the carrier, as levels."""
    segments = tuple(
        replace(s, level=s.level + carrier_dbm, stop_level=None if s.stop_level is None else s.stop_level + carrier_dbm)
        for s in line.segments
    )
    return replace(line, unit="dBm", segments=segments)


def limit_dbm_at(limit: Limit | LimitLine, hz: float) -> float | None:
    here = limit.at(hz) if isinstance(limit, LimitLine) else limit
    return None if here.upper is None else convert(here.upper, here.unit, "dBm")


def excess_db(emission: Emission, limit: Limit | LimitLine) -> float:
    """How far over a limit an emission is. Where there is no limit it is infinite, so that it is not overlooked."""
    limit_dbm = limit_dbm_at(limit, emission.hz)
    return math.inf if limit_dbm is None else emission.dbm - limit_dbm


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
    for emission in sorted(emissions, key=lambda e: (-excess_db(e, limit), -e.dbm)):
        part, over = part_of(emission), 0 < excess_db(emission, limit) < math.inf
        first = part not in measured and not (part in bounded and (emission.is_bound or not emission.distinct))
        if emission.blind or first or (over and not any(_same(emission, other) for other in listed)):
            listed.append(emission)
        (bounded if emission.is_bound or emission.blind else measured).add(part)
    return sorted(listed, key=lambda emission: emission.hz)


def _same(emission: Emission, listed: Emission) -> bool:
    """Bands overlap beside a carrier, and a measurement may be repeated."""
    width_hz = emission.band.reference_hz or emission.band.rbw_hz if emission.band else 0.0
    return not (listed.blind or listed.doubt) and abs(emission.hz - listed.hz) <= width_hz / 2


def judge_emissions(
    record: Recorder,
    quantity: str,
    limit: Limit | LimitLine,
    found: Clearance,
    *,
    part_of: Callable[[Emission], Hashable] = lambda emission: emission.band,
    every_signal: bool = False,
    conditions: Conditions | None = None,
    unit: str | None = None,
    carrier_dbm: float | None = None,
    note: str = "",
    excuse: str | None = None,
    figure: Figure | None = None,
) -> list[Emission]:
    """Judge a clearance against a limit on power, with a row for each part, and return what was listed.

    The values are stored in the limit's unit. For a line, `unit` may name another, such as W. A line in dBc
    needs `carrier_dbm`. `excuse` says why a level over the limit is no failure. A `figure` is drawn in place of
    the clearance's own.
    """
    in_force, unit, traces = record.limit(limit), unit or limit.unit, found.traces
    if limit.unit == "dBW":
        traces = tuple(replace(trace, levels=trace.levels - 30, unit="dBW") for trace in traces)
    if carrier_dbm is not None and isinstance(in_force, LimitLine):
        in_force = in_dbm(in_force, carrier_dbm)
    figure = figure or Figure(traces=traces, limit=limit, reference_db=carrier_dbm, ranges=found.ranges)

    def value(level_dbm: float) -> float:
        return convert(level_dbm, "dBm", unit) if carrier_dbm is None else level_dbm - carrier_dbm

    listed = worst_of_each(found.emissions, in_force, part_of)
    if every_signal:
        others = [one for one in found.emissions if one.distinct and not any(one is other for other in listed)]
        listed = sorted([*listed, *others], key=lambda emission: -emission.dbm)
    for emission in listed:
        over = 0 < excess_db(emission, in_force) < math.inf
        notes = emission.how, tr("summed over {count} ports", count=len(found.ports)) if found.ports else "", note
        record.judge(
            quantity,
            value(emission.dbm),
            limit,
            unit=unit,
            at_hz=emission.hz,
            figure=figure,
            doubt=emission.blind or ((excuse or emission.doubt) if over else None),
            note=joined(notes),
            reading=emission.reading,
            conditions={**(conditions or {}), **emission.conditions},
        )
    for number, (hz, level_dbm) in enumerate(found.ports, 1):
        record.show(quantity, value(level_dbm), unit, at_hz=hz, conditions={"port": number})
    return listed


def total_w(emissions: Sequence[Emission]) -> float:
    """The sum of the signals. Noise counts only if there is nothing else."""
    return sum(one.watts for one in emissions if one.distinct) or max(one.watts for one in emissions)


def judge_total(
    record: Recorder, quantity: str, limit: Limit, emissions: Sequence[Emission], conditions: Conditions | None = None
) -> None:
    """The sum of the secondary emissions, which the methods ask to be stated without giving it a limit."""
    total, in_force = total_w(emissions), record.limit(limit)
    doubt = next((emission.blind for emission in emissions if emission.blind), None)
    if not in_force.admits(total) and in_force.status != "declared":
        doubt = tr(
            "the total is over the limit for one wave, and the method does not say whether that fails; settle "
            "it in [limits.{key}]",
            key=limit.key,
        )
    record.judge(quantity, total, limit, conditions=conditions or {}, doubt=doubt)
