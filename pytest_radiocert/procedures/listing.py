"""Emissions into the record: their sum over the ports is judged, and each port's highest is shown."""

from collections.abc import Sequence

from ..bench.ports import PortAnalyzer
from ..limits import Limit
from ..record.figures import Figure
from ..record.measurement import Conditions
from ..record.recorder import Recorder
from ..units import dbm
from .emissions import Emission, Survey, doubt_on


def judge_emissions(
    record: Recorder,
    quantity: str,
    limit: Limit,
    emissions: Sequence[Emission],
    surveys: Sequence[Survey],
    analyzer: PortAnalyzer,
    conditions: Conditions | None = None,
) -> None:
    """Judge `emissions` against a limit in watts. `surveys` are the ports' that they were summed from."""
    limit_dbm = dbm(record.limit(limit).upper or 0)
    figure = Figure(traces=tuple(trace for one in surveys for trace in one.traces), limit=limit)
    failed = False
    for emission in emissions:
        # Once one emission has failed for certain, a look at the noise for each of the others would change nothing.
        doubt = emission.doubt if failed and emission.dbm > limit_dbm else None
        doubt = doubt if failed else doubt_on(emission, analyzer, limit_dbm)
        note = emission.note + (f", summed over {len(surveys)} ports" if len(surveys) > 1 else "")
        judged = record.judge(
            quantity,
            emission.watts,
            limit,
            at_hz=emission.hz,
            figure=figure,
            doubt=doubt,
            note=note,
            conditions=conditions or {},
        )
        failed |= judged.verdict == "fail"
    for number, one in enumerate(surveys if len(surveys) > 1 else (), 1):
        top = one.emissions[0]
        record.show(quantity, top.watts, "W", at_hz=top.hz, conditions={"port": number}, note=top.note)
