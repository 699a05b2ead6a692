"""The result of a clearance, and how it is judged: each band's worst value, and all that is over or left open."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

from ...analysis.trace import Sweep, Trace
from ...bench.sweeper import Sweeper
from ...limits import Limit, LimitLine
from ...messages import joined, tr
from ...record.figures import Cleared, Figure
from ...record.measurement import Conditions
from ...record.recorder import Recorder
from ...units import convert, watts
from ..search import limits_dbm
from .emission import Emission, worst_of_each
from .sources import Source


@dataclass(frozen=True)
class Clearance:
    """What `clear` found: the emissions, and the bound on everything else."""

    #: Every signal, highest first. Each band's worst value is among them, and so is each range that is left open.
    emissions: tuple[Emission, ...]
    #: For each band, what was judged or what bounds it, at every frequency.
    traces: tuple[Trace, ...]
    ranges: tuple[Cleared, ...] = ()
    #: Where several ports were added up, the frequency and level of each one's highest emission.
    ports: tuple[tuple[float, float], ...] = ()

    def __add__(self, other: "Clearance") -> "Clearance":
        emissions = sorted((*self.emissions, *other.emissions), key=lambda emission: -emission.dbm)
        return Clearance(tuple(emissions), self.traces + other.traces, self.ranges + other.ranges, self.ports)

    def judge(
        self,
        record: Recorder,
        quantity: str,
        limit: Limit | LimitLine,
        *,
        part_of: Callable[[Emission], Hashable] = lambda emission: emission.band,
        every_signal: bool = False,
        highest_first: bool = False,
        conditions: Conditions | None = None,
        unit: str | None = None,
        carrier_dbm: float | None = None,
        note: str = "",
        excuse: str | None = None,
        figure: Figure | None = None,
    ) -> list[Emission]:
        """Judge it against a limit on power, with a row for each part, and return what was listed.

        The values are stored in the limit's unit. For a line, `unit` may name another, such as W. A line in dBc
        needs `carrier_dbm`. `excuse` says why a level over the limit is no failure. A `figure` is drawn in place of
        the clearance's own. The rows go by frequency, unless they are asked for `highest_first`.
        """
        in_force, unit, traces = record.limit(limit), unit or limit.unit, self.traces
        if limit.unit == "dBW":
            traces = tuple(replace(trace, levels=trace.levels - 30, unit="dBW") for trace in traces)
        if carrier_dbm is not None and isinstance(in_force, LimitLine):
            in_force = in_force.in_dbm(carrier_dbm)
        figure = figure or Figure(traces=traces, limit=limit, reference_db=carrier_dbm, ranges=self.ranges)

        def value(level_dbm: float) -> float:
            return convert(level_dbm, "dBm", unit) if carrier_dbm is None else level_dbm - carrier_dbm

        listed = worst_of_each(self.emissions, in_force, part_of)
        if every_signal:
            others = [one for one in self.emissions if one.distinct and not any(one is other for other in listed)]
            listed += others
        if every_signal or highest_first:
            listed.sort(key=lambda emission: -emission.dbm)
        for emission in listed:
            over = 0 < emission.excess_db(in_force) < math.inf
            notes = emission.how, tr("summed over {count} ports", count=len(self.ports)) if self.ports else "", note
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
                bound=emission.is_bound,
                conditions={**(conditions or {}), **emission.conditions},
            )
        for number, (hz, level_dbm) in enumerate(self.ports, 1):
            record.show(quantity, value(level_dbm), unit, at_hz=hz, conditions={"port": number})
        return listed

    @property
    def total_w(self) -> float:
        """The sum of the signals. Noise counts only if there is nothing else."""
        return sum(one.watts for one in self.emissions if one.distinct) or max(one.watts for one in self.emissions)

    def judge_total(self, record: Recorder, quantity: str, limit: Limit, conditions: Conditions | None = None) -> None:
        """Judge the sum of the secondary emissions, which the methods ask to be stated without giving it a limit."""
        total, in_force = self.total_w, record.limit(limit)
        doubt = next((emission.blind for emission in self.emissions if emission.blind), None)
        if not in_force.admits(total) and in_force.status != "declared":
            doubt = tr(
                "the total is over the limit for one wave, and the method does not say whether that fails; settle "
                "it in [limits.{key}]",
                key=limit.key,
            )
        record.judge(quantity, total, limit, conditions=conditions or {}, doubt=doubt)

    @classmethod
    def of_peaks(cls, ports: Sequence[Sequence[Trace]], limit: Limit, how: str, analyzer: Sweeper) -> "Clearance":
        """For a method whose result is the peak of its own sweeps of a steady signal. Each port has the same sweeps."""
        sums = [Trace.added_as_power(traces) for traces in zip(*ports, strict=True)]
        emissions, ranges = [], []
        for trace in sums:
            hz, level_dbm = trace.peak()
            excess_db = level_dbm - (limit_dbm := float(limits_dbm(limit, trace.hz)[0]))
            ports_db = 10 * math.log10(len(ports))
            doubt = noise_doubt(analyzer, trace.sweep, level_dbm, limit_dbm, ports_db) if excess_db > 0 else None
            emissions.append(Emission(hz, level_dbm, trace, how=how, doubt=doubt))
            ends_hz = float(trace.hz[0]), float(trace.hz[-1])
            ranges.append(Cleared((ends_hz,), "peak", trace.sweep.rbw_hz, level_dbm, -excess_db))
        tops = [max((trace.peak() for trace in traces), key=lambda top: top[1]) for traces in ports if len(ports) > 1]
        return Clearance(tuple(sorted(emissions, key=lambda one: -one.dbm)), tuple(sums), tuple(ranges), tuple(tops))


def noise_doubt(
    analyzer: Sweeper | Source, sweep: Sweep, level_dbm: float, limit_dbm: float, widening_db: float = 0.0
) -> str | None:
    """For a reading over its limit: a doubt if the bench's own noise is enough to have put it there."""
    floor_dbm = analyzer.floor_dbm(sweep) + widening_db
    # The highest of many noisy points lies well over their median. A mean in zero span does not.
    crest_db = 0.0 if not sweep.span_hz else 3.0 if sweep.averages > 1 else 10.0
    if watts(level_dbm) - watts(floor_dbm + crest_db) > watts(limit_dbm):
        return None
    return tr(
        "the bench's noise ({floor_dbm:.1f} dBm) is too near the limit ({limit_dbm:.1f} dBm) to tell; use "
        "less loss, or a preamplifier",
        floor_dbm=floor_dbm,
        limit_dbm=limit_dbm,
    )
