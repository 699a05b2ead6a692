"""What every analyser offers a step, whatever stands in front of it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..analysis.bursts import Timing
from ..analysis.trace import Array, Sweep, Trace
from ..errors import InvalidMeasurement
from ..instruments.abilities import Abilities
from ..messages import tr
from ..units import show

#: A sweep that waits for bursts has at least so many points, as the methods ask.
FEWEST_POINTS = 401


class Sweeper(ABC):
    """An analyser with whatever is in front of it: a path from a port, a filter, or an antenna."""

    @property
    @abstractmethod
    def abilities(self) -> Abilities:
        """What the analyser can do."""

    @abstractmethod
    def sweep(self, sweep: Sweep) -> Trace:
        """One trace with these settings."""

    @abstractmethod
    def floor_dbm(self, sweep: Sweep) -> float:
        """The bench's own noise with these settings, on the same scale as the traces."""

    def corrected(self, added_db: Callable[[Array], Array]) -> "Sweeper":
        """The same analyser with decibels added over frequency: antenna gain less feeder loss gives EIRP."""
        return _Corrected(self, added_db)

    def sweep_in_parts(self, sweep: Sweep) -> Trace:
        """A sweep of any length and any number of points. One that the analyser would refuse is taken part by part.

        No point gets less time, and no two points are further apart, than the sweep asks.
        """
        abilities, steps = self.abilities, sweep.points - 1
        step_s = (sweep.time_s or 0) / steps
        for count in range(1, steps + 1):
            points = abilities.points(math.ceil(steps / count) + 1)
            if (points - 1) * count >= steps and (points - 1) * step_s <= abilities.longest_sweep_s:
                break
        else:
            raise InvalidMeasurement(
                tr(
                    "each point needs {step}, which no sweep of this analyser gives; use a faster test mode",
                    step=show(step_s, "s", 3),
                )
            )
        part = replace(sweep, span_hz=sweep.span_hz / count, points=points, time_s=(points - 1) * step_s or None)
        centers_hz = [sweep.start_hz + (index + 0.5) * part.span_hz for index in range(count)]
        first, *rest = (self.sweep(replace(part, center_hz=hz)) for hz in centers_hz)
        if not rest:
            return first
        levels = np.concatenate([first.levels, *(trace.levels[1:] for trace in rest)])
        whole = replace(first.sweep, center_hz=sweep.center_hz, span_hz=sweep.span_hz, points=len(levels))
        return replace(
            first, hz=whole.axis_hz(), levels=levels, sweep=replace(whole, time_s=count * (whole.time_s or 0))
        )

    def sweep_over(
        self, start_hz: float, stop_hz: float, timing: Timing | None, points: int = 1001, **settings: Any
    ) -> Trace:
        """A trace with a burst in every point. With bursts it has only the points that its RBW needs."""
        sweep = Sweep.between(start_hz, stop_hz, points=min(points, self.abilities.most_points), **settings)
        if timing:
            needed = max(FEWEST_POINTS, math.ceil(2 * sweep.span_hz / sweep.rbw_hz) + 1)
            sweep = replace(sweep, points=min(sweep.points, needed))
        return self.sweep_in_parts(sweep.timed(timing))


@dataclass(frozen=True)
class _Corrected(Sweeper):
    analyzer: Sweeper
    added_db: Callable[[Array], Array]

    @property
    def abilities(self) -> Abilities:
        return self.analyzer.abilities

    def sweep(self, sweep: Sweep) -> Trace:
        asked = sweep.trigger
        if asked and asked.level_dbm is not None:
            # A trigger's level is on the same scale as the traces.
            level_dbm = asked.level_dbm - float(self.added_db(np.array([sweep.center_hz]))[0])
            sweep = replace(sweep, trigger=replace(asked, level_dbm=level_dbm))
        trace = self.analyzer.sweep(sweep)
        return replace(trace, levels=trace.levels + self.added_db(trace.hz))

    def floor_dbm(self, sweep: Sweep) -> float:
        return self.analyzer.floor_dbm(sweep) + float(self.added_db(np.array([sweep.center_hz]))[0])
