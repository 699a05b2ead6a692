"""The places that a site's sweeps are taken from, with a motor or with a table that is turned by hand."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ...analysis.trace import Sweep, Trace
from ...instruments.positioners import SLOWEST_TURN_S, Polarization
from ...messages import tr
from ..site import Site
from ..turning import around, pace_s

#: What an analyser may take to change its settings and to send a trace, and between two held sweeps.
_OVERHEAD_S, _DEAD_S = 0.15, 0.025
#: With more turns than this at each height, a prompt for each azimuth is less work.
_MOST_TURNS = 6


class Place(NamedTuple):
    """The arguments of `Site.move`. In a steady turn, minus the number of the sweep stands for the azimuth."""

    azimuth_deg: float
    height_m: float
    polarization: Polarization


#: The height and polarisation of one turn.
Lap = tuple[float, Polarization]
Views = dict[Place, Trace]


def while_turning(
    site: Site, sweeps: Sequence[Sweep], laps: Sequence[Sequence[Lap]], step_deg: float, take: Callable[[Sweep], Trace]
) -> list[Views]:
    """Each sweep, repeated through a steady turn on each of its laps. One that is too slow for that gets no view."""
    views: list[Views] = [{} for _ in sweeps]
    batches = _batches(sweeps, step_deg)
    turns = [(lap, batch) for lap in dict.fromkeys(lap for its in laps for lap in its) for batch in batches]
    turns = [(lap, wanted) for lap, batch in turns if (wanted := [i for i in batch if lap in laps[i]])]
    late: set[int] = set()

    def take_all(batch: Sequence[int]) -> list[Trace]:
        return [take(sweeps[index]) for index in batch]

    with site.bench.operator.progress(tr("Keep the table turning"), len(turns) * SLOWEST_TURN_S) as done:
        for number, (lap, batch) in enumerate(turns, 1):
            if late.isdisjoint(batch):
                site.move(None, *lap)
                rounds = around(site, partial(take_all, batch), step_deg, max(_wait_s(sweeps[i]) for i in batch))
                for count, traces in enumerate(rounds or (), 1):
                    for index, trace in zip(batch, traces, strict=True):
                        views[index][Place(-count, *lap)] = trace
            else:
                rounds = None
            late.update(() if rounds else batch)
            done(number * SLOWEST_TURN_S)
    return [{} if index in late else seen for index, seen in enumerate(views)]


def _wait_s(sweep: Sweep) -> float:
    """The longest period of bursts that the sweep can have been timed for. It gives an RBW 0.7 periods or more."""
    return (sweep.time_s or 0.0) * min(1.0, sweep.rbw_hz / sweep.span_hz / 0.7)


def _batches(sweeps: Sequence[Sweep], step_deg: float) -> list[list[int]]:
    """The sweeps, by index, in groups that can each be repeated in time."""
    batches: list[list[int]] = []

    def fits(batch: Sequence[int]) -> bool:
        taken_s = sum(sweeps[i].averages * ((sweeps[i].time_s or 0.0) + _DEAD_S) + _OVERHEAD_S for i in batch)
        return taken_s + max(_wait_s(sweeps[index]) for index in batch) <= pace_s(step_deg)

    for index in range(len(sweeps)):
        if batch := next((batch for batch in batches if fits([*batch, index])), None):
            batch.append(index)
        elif fits([index]):
            batches.append([index])
        else:
            # The table has to be stepped for this one, and the others can be taken at the same stops.
            return []
    return batches if len(batches) <= _MOST_TURNS else []
