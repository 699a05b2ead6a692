"""Bursts as an analyser meets them: what starts a sweep, and how much of a burst each point sees."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..analysis.trace import Array, Gate, Sweep
from .world import Bursts, Signal

#: The dead time before each sweep. It varies, so that a free-running sweep does not lock to the bursts.
_RETRACE_S = (1e-3, 11e-3)
#: Sweeps times points. Further sweeps of a long average would show nothing new.
_MOST_SAMPLES = 1_000_000
_INSTANT_S = 1e-9
#: The time of the first edge from a time on, or None if there is no more.
Edges = Callable[[float], float | None]


@lru_cache(maxsize=64)
def _outline(on_s: tuple[tuple[float, float], ...], period_s: float) -> tuple[Array, Array]:
    """The edges within one period, and the time spent on up to each. Overlaps are joined, and an overhang wraps."""
    parts = [(start, min(end, period_s)) for start, end in on_s] + [(0.0, e - period_s) for _, e in on_s]
    edges: list[float] = []
    for start, end in sorted(part for part in parts if part[1] > part[0]):
        if edges and start <= edges[-1]:
            edges[-1] = max(edges[-1], min(end, 1e12))
        else:
            edges += [start, min(end, 1e12)]
    times_s = np.array(edges or [0.0, 0.0])
    return times_s, np.concatenate(([0.0], np.cumsum(np.diff(times_s) * (np.arange(len(times_s) - 1) % 2 == 0))))


def _on_until(bursts: Bursts, times_s: Array) -> Array:
    edges_s, totals_s = _outline(bursts.on_s, bursts.period_s)
    elapsed_s = np.maximum(times_s - bursts.since_s, 0)
    if math.isinf(bursts.period_s):
        return np.asarray(np.interp(elapsed_s, edges_s, totals_s))
    periods = np.floor(elapsed_s / bursts.period_s)
    return np.asarray(periods * totals_s[-1] + np.interp(elapsed_s - periods * bursts.period_s, edges_s, totals_s))


def share_on(bursts: Bursts, middles_s: Array, window_s: float) -> Array:
    """The share of a window around each time for which the signal is on."""
    share = (_on_until(bursts, middles_s + window_s / 2) - _on_until(bursts, middles_s - window_s / 2)) / window_s
    # The rounding of a large clock reading must not leak a strong burst into its pauses.
    return np.where(share * window_s < 1e-14 * np.abs(middles_s), 0, np.minimum(share, 1))


def duty(bursts: Bursts | None) -> float:
    """The share of the time for which a signal is on, in the long run."""
    return 1.0 if bursts is None else float(_outline(bursts.on_s, bursts.period_s)[1][-1] / bursts.period_s)


def share_between(bursts: Bursts | None, start_s: float, end_s: float) -> float:
    return 1.0 if bursts is None else float(share_on(bursts, np.array((start_s + end_s) / 2), end_s - start_s))


def frame_edges(signals: Sequence[Signal]) -> Edges:
    """The pulses at the trigger input: one at the start of each period of the strongest signal in bursts."""
    bursts = strongest_bursts(signals)

    def after(time_s: float) -> float | None:
        if bursts is None or (time_s > bursts.since_s and math.isinf(bursts.period_s)):
            return None
        if time_s <= bursts.since_s:
            return bursts.since_s
        return bursts.since_s + math.ceil((time_s - bursts.since_s) / bursts.period_s) * bursts.period_s

    return after


def strongest_bursts(signals: Sequence[Signal]) -> Bursts | None:
    return max((s for s in signals if s.bursts), key=lambda signal: signal.mw, default=Signal(0, 0)).bursts


def level_edges(steady_mw: float, bursts_mw: Mapping[Bursts, float], level_mw: float) -> Edges:
    """The times at which the sum of a steady power and of bursts rises through a level."""

    def total_mw(times_s: Array) -> Array:
        total = np.full(len(times_s), float(steady_mw))
        for bursts, mw in bursts_mw.items():
            total[share_on(bursts, times_s, 20 * _INSTANT_S) > 0.5] += mw
        return total

    def after(time_s: float) -> float | None:
        starts_s = np.concatenate([np.empty(0), *(_next_starts(bursts, time_s) for bursts in bursts_mw)])
        rising = (total_mw(starts_s - 20 * _INSTANT_S) < level_mw) & (total_mw(starts_s + 20 * _INSTANT_S) >= level_mw)
        return float(starts_s[rising].min()) if rising.any() else None

    return after


def _next_starts(bursts: Bursts, time_s: float) -> Array:
    starts_s = bursts.since_s + _outline(bursts.on_s, bursts.period_s)[0][::2]
    if math.isfinite(bursts.period_s):
        periods = max(0, math.floor((time_s - bursts.since_s) / bursts.period_s))
        starts_s = np.concatenate([starts_s + (periods + more) * bursts.period_s for more in (0, 1)])
    return starts_s[starts_s >= time_s]


class Schedule(NamedTuple):
    """When each sweep of a measurement starts, and when the last one ends."""

    starts_s: Array
    end_s: float
    #: For a gated sweep: when the gate first opens, and its period. `starts_s` then counts open time from 0.
    gate_s: tuple[float, float] | None = None


def schedule(sweep: Sweep, armed_s: float, edges: Edges, rng: np.random.Generator) -> Schedule | None:
    """None if a trigger or a gate that the measurement needs never comes."""
    time_s = sweep.time_s or 0.0
    if sweep.gate:
        if (first_s := edges(armed_s)) is None:
            return None
        if (second_s := edges(first_s + sweep.gate.delay_s + sweep.gate.length_s - _INSTANT_S)) is None:
            return None
        gates = math.ceil(sweep.averages * time_s / sweep.gate.length_s)
        period_s = second_s - first_s
        return Schedule(
            np.arange(sweep.averages, dtype=np.float64) * time_s,
            first_s + gates * period_s,
            (first_s + sweep.gate.delay_s, period_s),
        )
    if not sweep.trigger:
        starts_s = armed_s + np.cumsum(np.r_[0, time_s + rng.uniform(*_RETRACE_S, sweep.averages - 1)])
        return Schedule(starts_s, float(starts_s[-1]) + time_s)
    delay_s, starts, ready_s = sweep.trigger.delay_s, [], armed_s
    for _ in range(sweep.averages):
        if (edge_s := edges(ready_s)) is None:
            return None
        starts.append(edge_s + delay_s)
        ready_s = max(edge_s, edge_s + delay_s + time_s) + _RETRACE_S[0]
    return Schedule(np.array(starts), ready_s)


def seen(sweep: Sweep, bursts: Bursts, plan: Schedule) -> Array:
    """The share of a signal's burst power that each point shows, after detector and trace mode."""
    dwell_s = (sweep.time_s or 0.0) / (sweep.points - 1)
    # The filters average over their response time. The video filter is not in the RMS detector's way.
    response_s = 0.5 / (sweep.rbw_hz if sweep.detector == "rms" else min(sweep.rbw_hz, sweep.video_hz))
    window_s = response_s if sweep.detector == "sample" else max(response_s, dwell_s)
    times_s = plan.starts_s[: max(1, _MOST_SAMPLES // sweep.points), None] + np.arange(sweep.points) * dwell_s
    if sweep.gate and plan.gate_s:
        bursts = _through_gate(bursts, sweep.gate, *plan.gate_s)
    share = share_on(bursts, times_s, window_s)
    if sweep.detector == "peak":
        share = np.minimum(share * window_s / response_s, _fullest(bursts, response_s))
    return np.asarray(share.max(axis=0) if sweep.max_hold else share.mean(axis=0))


def _fullest(bursts: Bursts, response_s: float) -> float:
    """The most that a filter with this response time ever fills."""
    starts_s = _outline(bursts.on_s, bursts.period_s)[0][::2]
    return float(share_on(bursts._replace(since_s=0.0), starts_s + response_s / 2, response_s).max())


def _through_gate(bursts: Bursts, gate: Gate, opens_s: float, period_s: float) -> Bursts:
    """The bursts on a clock that runs only while the gate is open, and reads 0 when it first opens."""
    # Bursts of another period drift through the gate, so it takes many openings to show them fairly.
    frames = period_s / bursts.period_s
    openings = 1 if frames > 0.5 and abs(frames - round(frames)) < 1e-6 else 200
    edges_s = _outline(bursts.on_s, bursts.period_s)[0].reshape(-1, 2)
    on_s: list[tuple[float, float]] = []
    for opening in range(openings):
        at_s = opens_s + opening * period_s - bursts.since_s
        repeats: Array = np.zeros(1)
        if math.isfinite(bursts.period_s):
            first, last = (max(0, math.floor(t / bursts.period_s)) for t in (at_s, at_s + gate.length_s))
            repeats = np.arange(first, last + 1, dtype=np.float64) * bursts.period_s
        inside_s = np.clip((edges_s + repeats[:, None, None]).reshape(-1, 2) - at_s, 0, gate.length_s)
        inside_s = inside_s[inside_s[:, 1] - inside_s[:, 0] > _INSTANT_S] + opening * gate.length_s
        on_s += [(start, end) for start, end in inside_s.tolist()]
    # It has been repeating for a while, so that the first point's window is full.
    return Bursts(tuple(on_s), openings * gate.length_s, -1000 * openings * gate.length_s)
