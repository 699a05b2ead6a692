"""The edges that start a sweep or open a gate. They follow from the signals, whichever of them was meant."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ...analysis.trace import Array, Sweep
from .burst_timing import rises_s, share_on
from .pulse_response import response
from .signals import Bursts, Signal, ratio
from .sweep_schedule import Edges, Schedule, free_running, gated, triggered
from .swept_filter import NOISE_BANDWIDTH, through_filter

#: Noise peaks reach this far over their mean, and fire a trigger that is set lower.
_NOISE_CREST = 10.0
#: A gate on RF power is taken from the IF, so it sees a signal only while tuned this near to it.
_GATE_REACH_HZ = 25e6
#: Edges are worked out for so many periods at a time.
_PERIODS = 32
_INSTANT_S = 2e-8


def schedule(
    sweep: Sweep, signals: Sequence[Signal], noise_mw_per_hz: float, armed_s: float, rng: np.random.Generator
) -> Schedule | None:
    """None if a trigger or a gate that the measurement needs never comes."""
    if (timing := sweep.trigger or sweep.gate) is None:
        return free_running(sweep, armed_s, rng)
    if timing.level_dbm is None:
        edges = _frame_edges(signals)
    else:
        edges = _power_edges(sweep, [s.at(armed_s) for s in signals], noise_mw_per_hz, ratio(timing.level_dbm))
    if sweep.gate:
        return gated(sweep, sweep.gate, armed_s, edges, signals)
    return triggered(sweep, timing.delay_s, armed_s, edges, rng)


def _frame_edges(signals: Sequence[Signal]) -> Edges:
    """The pulses at the trigger input: one at the start of each period of the strongest signal in bursts."""
    bursts = max((s for s in signals if s.bursts), key=lambda signal: signal.mw, default=Signal(0, 0)).bursts
    return lambda time_s: rises_s(bursts, time_s, _horizon_s(bursts, time_s), frames=True).tolist() if bursts else []


def _horizon_s(bursts: Bursts, time_s: float) -> float:
    return max(time_s, bursts.since_s) + max(2.5, _PERIODS / max(1, len(bursts.on_s))) * bursts.period_s


def _power_edges(sweep: Sweep, signals: Sequence[Signal], noise_mw_per_hz: float, level_mw: float) -> Edges:
    """A gate looks at the whole IF. A video trigger looks through the RBW, at the start frequency."""
    lines: dict[Bursts | None, float] = {None: 0.0}
    noise: dict[Bursts | None, float] = {
        None: noise_mw_per_hz * (2 * _GATE_REACH_HZ if sweep.gate else NOISE_BANDWIDTH * sweep.rbw_hz)
    }
    for signal in signals:
        if sweep.gate:
            mw = signal.mw * (abs(signal.hz - sweep.center_hz) + sweep.span_hz / 2 <= _GATE_REACH_HZ)
        else:
            mw = float(through_filter(signal, np.array(abs(signal.hz - sweep.start_hz)), sweep.rbw_hz))
            mw *= response(signal.bursts, sweep.rbw_hz).height ** 2 if signal.bursts and not signal.width_hz else 1
        sums = noise if signal.width_hz else lines
        sums[signal.bursts] = sums.get(signal.bursts, 0.0) + mw
    if abs(math.sqrt(lines[None]) - math.sqrt(level_mw)) < math.sqrt(_NOISE_CREST * noise[None]):
        return lambda time_s: [time_s]
    bursts_mw = {b: mw for b in (*lines, *noise) if b and (mw := lines.get(b, 0) + noise.get(b, 0)) > 1e-6 * level_mw}
    rising = _level_edges(lines[None] + noise[None], bursts_mw, level_mw)
    # Unless the video filter smooths it, a noise-like burst dips under any level, and so triggers in its middle too.
    rough = [b for b, mw in noise.items() if b and mw > level_mw > lines.get(b, 0) and sweep.video_hz >= sweep.rbw_hz]
    if sweep.gate or not rough:
        return rising

    def edges(time_s: float) -> list[float]:
        return [time_s] if any(_is_on(bursts, np.array(time_s)) for bursts in rough) else rising(time_s)[:1]

    return edges


def _is_on(bursts: Bursts, times_s: Array) -> "np.typing.NDArray[np.bool_]":
    return share_on(bursts, times_s, _INSTANT_S) > 0.5


def _level_edges(steady_mw: float, bursts_mw: Mapping[Bursts, float], level_mw: float) -> Edges:
    """The times at which the sum of a steady power and of bursts rises through a level."""

    def total_mw(times_s: Array) -> Array:
        total = np.full(len(times_s), steady_mw)
        for bursts, mw in bursts_mw.items():
            total[_is_on(bursts, times_s)] += mw
        return total

    def edges(time_s: float) -> list[float]:
        # The fastest signals are looked at for the shortest time, so a slow one is still found in a later round.
        for horizon_s in sorted({_horizon_s(bursts, time_s) for bursts in bursts_mw}):
            near = [rises_s(b, time_s, min(horizon_s, _horizon_s(b, time_s))) for b in bursts_mw]
            starts_s = np.sort(np.concatenate(near))
            rising = (total_mw(starts_s - _INSTANT_S) < level_mw) & (total_mw(starts_s + _INSTANT_S) >= level_mw)
            if rising.any():
                return list(starts_s[rising].tolist())
        return []

    return edges
