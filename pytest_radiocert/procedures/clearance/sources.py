"""Where a clearance gets its readings: one view of the device, or several that are combined."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...analysis.bursts import Timing
from ...analysis.trace import PEAK, Array, Sweep, Trace
from ...bench.sweeper import Sweeper
from ...instruments.abilities import Abilities
from ..search import SearchBand
from .bounds import highest_near
from .mean_power import Measured, Stretch, measure


@dataclass(frozen=True, eq=False)
class Seen:
    """A sweep from every view, as one trace. `most` allows for the directions that lie between the views."""

    trace: Trace
    most: Array


class Source(ABC):
    #: Whether an emission has a direction, so that only its own maximum gives its level.
    directional = False
    #: What is added to the noise's peaks, in decibels, when the views are combined.
    noise_rise_db = 0.0

    def __init__(self, abilities: Abilities, views: int) -> None:
        self.abilities, self.views = abilities, views
        self._searched: dict[Hashable, list[Trace]] = {}

    def begin(self) -> None:
        """A source may serve one clearance after another."""
        self._searched.clear()

    def end(self) -> None:  # noqa: B027
        """Called after the last reading. It raises if the readings do not hold."""

    def groups(self, bands: Sequence[SearchBand]) -> list[list[SearchBand]]:
        """The bands in groups that one set-up serves. Each group is bounded before the next is begun."""
        return [list(bands)]

    @abstractmethod
    def glance(self, sweep: Sweep) -> Trace:
        """A quick sweep, for the level of the noise."""

    @abstractmethod
    def look(self, sweeps: Sequence[Sweep], everywhere: bool) -> list[Seen]:
        """Without `everywhere`, the views that saw most there will do."""

    @abstractmethod
    def measure(self, stretches: Sequence[Stretch], timing: Timing | None) -> list[Measured]:
        """The results cover the stretches, perhaps in smaller parts."""

    @abstractmethod
    def floor_dbm(self, sweep: Sweep) -> float:
        """The bench's own noise with these settings."""

    def watch(self, sweeps: Sequence[Sweep]) -> list[Trace]:
        """Sweeps that no result rests on. Only a source that is not `directional` is asked for them."""
        return [self.glance(sweep) for sweep in sweeps]

    def highest_by_port(self) -> list[tuple[float, float]]:
        """Where there are several ports, the frequency and level of each one's highest reading."""
        return []

    def _sweep(self, view: Hashable, analyzer: Sweeper, sweep: Sweep) -> Trace:
        trace = analyzer.sweep_in_parts(sweep)
        if sweep.detector == PEAK:
            self._searched.setdefault(view, []).append(trace)
        return trace

    def _latest(self, view: Hashable, start_hz: float, stop_hz: float, rbw_hz: float | None = None) -> Trace | None:
        """The last peak sweep of a view that holds the middle of a range. Where bands overlap, the RBW tells whose."""
        hz = (start_hz + stop_hz) / 2
        holding = [t for t in reversed(self._searched.get(view, [])) if t.hz[0] <= hz <= t.hz[-1]]
        return next(
            (t for t in holding if rbw_hz and math.isclose(t.sweep.rbw_hz, rbw_hz, rel_tol=0.02)), None
        ) or next(iter(holding), None)


class Ports(Source):
    """A device's connectors, whose powers add.

    Each turn at a port is taken inside `guard`, and `then` is called after it. A search leaves the carrier out, so
    one of them should check that it is still there.
    """

    def __init__(
        self,
        analyzers: Sequence[Sweeper],
        guard: Callable[[Any], AbstractContextManager[object]] = nullcontext,
        then: Callable[[], object] | None = None,
    ) -> None:
        super().__init__(analyzers[0].abilities, len(analyzers))
        self._ports, self._guard, self._then = list(enumerate(analyzers)), guard, then
        self._measured: dict[int, list[Measured]] = {}

    def begin(self) -> None:
        super().begin()
        self._measured = {number: [] for number, _ in self._ports}

    def glance(self, sweep: Sweep) -> Trace:
        trace = self._ports[0][1].sweep(sweep)
        return replace(trace, levels=trace.levels + 10 * np.log10(self.views))

    def look(self, sweeps: Sequence[Sweep], everywhere: bool) -> list[Seen]:
        traces = self._on_each(lambda number, port: [self._sweep(number, port, sweep) for sweep in sweeps])
        sums = [parts[0] if len(parts) == 1 else _added_sweeps(parts) for parts in zip(*traces, strict=True)]
        return [Seen(trace, trace.levels) for trace in sums]

    def watch(self, sweeps: Sequence[Sweep]) -> list[Trace]:
        traces = self._on_each(lambda _, port: [port.sweep(sweep) for sweep in sweeps]) if sweeps else []
        return [parts[0] if len(parts) == 1 else Trace.added_as_power(parts) for parts in zip(*traces, strict=True)]

    def measure(self, stretches: Sequence[Stretch], timing: Timing | None) -> list[Measured]:
        def on_port(number: int, port: Sweeper) -> list[Measured]:
            searched = [self._latest(number, one.start_hz, one.stop_hz, one.band.rbw_hz) for one in stretches]
            results = [measure(port, one, timing, t) for one, t in zip(stretches, searched, strict=True) if t]
            self._measured[number] += results
            return results

        return [added(parts) for parts in zip(*self._on_each(on_port), strict=True)]

    def floor_dbm(self, sweep: Sweep) -> float:
        return self._ports[0][1].floor_dbm(sweep) + float(10 * np.log10(self.views))

    def highest_by_port(self) -> list[tuple[float, float]]:
        def highest(number: int) -> tuple[float, float]:
            if measured := self._measured[number]:
                return max(((one.top_hz, float(one.levels.max())) for one in measured), key=lambda top: top[1])
            # A wide sweep reads high, and is left out where a narrower one followed it.
            traces = self._searched[number]
            finest = [t for t in traces if self._latest(number, *[t.peak()[0]] * 2) is t]
            return max((trace.peak() for trace in finest), key=lambda top: top[1])

        return [highest(number) for number in range(self.views) if self.views > 1 and number in self._searched]

    def _on_each(self, work: Callable[[int, Sweeper], list[Any]]) -> list[list[Any]]:
        """The port that is still connected goes first, which spares a change of cable."""
        results = []
        for number, port in self._ports:
            with self._guard(port):
                results.append(work(number, port))
            if self._then:
                self._then()
        self._ports.reverse()
        return results


def burst_reach(sweep: Sweep) -> int:
    """Before two peak traces are added, each counts with its highest within so many points.

    A peak trace shows bursts only in the points that met one, and those differ from sweep to sweep. No rung moves by
    more than 1.5 RBWs between two bursts.
    """
    return math.ceil(0.75 * sweep.rbw_hz / sweep.step_hz) if sweep.detector == PEAK else 0


def _added_sweeps(traces: Sequence[Trace]) -> Trace:
    """One sweep on several ports, added as power."""
    return Trace.added_as_power([replace(t, levels=highest_near(t.levels, burst_reach(t.sweep))) for t in traces])


def added(parts: Sequence[Measured]) -> Measured:
    """Measurements of one stretch, added as power."""
    strongest = max(parts, key=lambda part: part.levels.max())
    if len(parts) == 1:
        return strongest
    levels, raw = (
        10 * np.log10(np.sum([10 ** (getattr(part, name) / 10) for part in parts], axis=0))
        for name in ("levels", "raw")
    )
    blind = next((part.blind for part in parts if part.blind), None)
    return replace(strongest, levels=levels, raw=raw, blind=blind, lost=any(part.lost for part in parts))
