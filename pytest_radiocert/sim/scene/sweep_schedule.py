"""When each sweep of a measurement runs: the dead time before it, and the wait for a trigger or a gate."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...analysis.trace import Array, Gate, Sweep
from .burst_timing import as_share, on_until, share_on
from .signals import Bursts, Signal

#: The dead time before each sweep. It varies, so that a free-running sweep does not lock to the bursts.
RETRACE_S = (5e-3, 35e-3)
#: A gate that has not fallen into step with the signals by then is taken to repeat these openings.
_MOST_OPENINGS = 2000
_INSTANT_S = 1e-9
#: Some edges from a time on, in order, beginning with the first. There are none if no more will come.
Edges = Callable[[float], list[float]]


class Schedule(NamedTuple):
    """When each sweep of a measurement starts, and when the last one ends.

    A gated sweep has a time of its own, which runs from 0 and only while the gate is open. `starts_s` is in that time.
    """

    starts_s: Array
    end_s: float
    #: When the gate opens. The last is the first of the next round, which sees the same again.
    opens_s: Array | None = None
    open_for_s: float = 0.0

    @property
    def start_s(self) -> float:
        return float((self.starts_s if self.opens_s is None else self.opens_s)[0])

    def on_the_clock(self, times_s: Array) -> Array:
        if self.opens_s is None:
            return times_s
        rounds, index, within_s = self._opening(times_s, len(self.opens_s) - 1)
        return np.asarray(rounds * (self.opens_s[-1] - self.opens_s[0]) + self.opens_s[index] + within_s)

    def share_on(self, bursts: Bursts, middles_s: Array, window_s: float) -> Array:
        """The share of a window around each of the sweep's times for which a signal is on."""
        if self.opens_s is None:
            return share_on(bursts, middles_s, window_s)
        opens_s = self.opens_s[:-1]
        before_s = on_until(bursts, opens_s)
        sums_s = np.concatenate(([0.0], np.cumsum(on_until(bursts, opens_s + self.open_for_s) - before_s)))

        def until(times_s: Array) -> Array:
            rounds, index, within_s = self._opening(times_s, len(opens_s))
            own_s = on_until(bursts, opens_s[index] + within_s) - before_s[index]
            return np.asarray(rounds * sums_s[-1] + sums_s[index] + own_s)

        on_s = until(middles_s + window_s / 2) - until(middles_s - window_s / 2)
        share = as_share(on_s, window_s, self.end_s * max(1.0, window_s / self.open_for_s))
        if math.isfinite(bursts.until_s):
            share *= self.on_the_clock(middles_s) < bursts.until_s
        return share

    def _opening(self, times_s: Array, count: int) -> tuple[Array, "np.typing.NDArray[np.intp]", Array]:
        numbers, within_s = np.divmod(times_s, self.open_for_s)
        rounds, index = np.divmod(numbers, count)
        return rounds, index.astype(np.intp), within_s


def free_running(sweep: Sweep, armed_s: float, rng: np.random.Generator) -> Schedule:
    time_s = sweep.time_s or 0.0
    ends_s = armed_s + (time_s + rng.uniform(*RETRACE_S, sweep.averages)).cumsum()
    return Schedule(ends_s - time_s, float(ends_s[-1]))


def triggered(sweep: Sweep, delay_s: float, armed_s: float, edges: Edges, rng: np.random.Generator) -> Schedule | None:
    """None if a trigger never comes. One counts only when the time before it has been recorded."""
    starts_s, ready_s, end_s, after = [], armed_s, armed_s, _next_of(edges)
    for retrace_s in rng.uniform(*RETRACE_S, sweep.averages).tolist():
        if (edge_s := after(ready_s + max(0.0, -delay_s))) is None:
            return None
        starts_s.append(edge_s + delay_s)
        end_s = max(edge_s, edge_s + delay_s + (sweep.time_s or 0.0))
        ready_s = end_s + retrace_s
    return Schedule(np.array(starts_s), end_s)


def gated(sweep: Sweep, gate: Gate, armed_s: float, edges: Edges, signals: Sequence[Signal]) -> Schedule | None:
    """None if the edges run out. Each edge opens the gate, unless it comes before the gate has closed."""
    time_s, after, frame_s = sweep.time_s or 0.0, _next_of(edges), _common_period_s(signals)
    needed = max(1, math.ceil(sweep.averages * time_s / gate.length_s - 1e-9))
    found_s: list[float] = []
    phases: dict[int, int] = {}
    ready_s = armed_s
    while len(found_s) < min(needed, _MOST_OPENINGS):
        if (edge_s := after(ready_s)) is None:
            return None
        found_s.append(edge_s)
        ready_s = edge_s + gate.delay_s + gate.length_s - _INSTANT_S
        if frame_s:
            phase = round((edge_s - found_s[0]) / frame_s * 1e6) % 1_000_000
            if (earlier := phases.setdefault(phase, len(found_s) - 1)) < len(found_s) - 1:
                found_s = found_s[earlier:]
                break
    else:
        found_s.append(after(ready_s) or ready_s)
    starts_s = np.arange(sweep.averages, dtype=np.float64) * time_s
    plan = Schedule(starts_s, 0.0, np.array(found_s) + gate.delay_s, gate.length_s)
    end_s = float(plan.on_the_clock(np.array((needed - 0.5) * gate.length_s))) + gate.length_s / 2
    return plan._replace(end_s=end_s + (sweep.averages - 1) * sum(RETRACE_S) / 2)


def _common_period_s(signals: Sequence[Signal]) -> float | None:
    """The time after which all the signals do the same again, if it is the period of one of them."""
    timings = {signal.bursts for signal in signals if signal.bursts}
    longest_s = max((bursts.period_s for bursts in timings), default=math.inf)
    if math.isinf(longest_s) or any(bursts.jitters for bursts in timings):
        return None
    turns = [longest_s / bursts.period_s for bursts in timings]
    return longest_s if all(abs(one - round(one)) < 1e-9 for one in turns) else None


def _next_of(edges: Edges) -> Callable[[float], float | None]:
    """The first edge from a time on, for times that only rise."""
    known_s: list[float] = []

    def after(time_s: float) -> float | None:
        if not known_s or known_s[-1] < time_s:
            known_s[:] = edges(time_s)
        return known_s[bisect_left(known_s, time_s)] if known_s else None

    return after
