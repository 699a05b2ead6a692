"""When a signal in bursts is on. All of it is in closed form, so an hour costs no more than a millisecond."""

import math
from functools import lru_cache

import numpy as np

from ...analysis.trace import Array
from .signals import Bursts

#: A table of so many periods costs no more than a single one.
_FEW_PERIODS = 64


@lru_cache(maxsize=256)
def outline(on_s: tuple[tuple[float, float], ...], period_s: float) -> tuple[Array, Array]:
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


def _scatter(numbers: Array, stream: float) -> Array:
    """A value from -1/2 to 1/2 for each whole number, which is the same whenever it is asked for. For 0 it is 0."""
    return np.asarray((np.sin(numbers * stream) * 43758.5453 + 0.5) % 1 - 0.5)


def period_starts_s(bursts: Bursts, numbers: Array) -> Array:
    """When each of these periods starts, counted from `since_s`."""
    return (numbers + bursts.period_jitter * _scatter(numbers, 12.9898)) * bursts.period_s


def _stretched(bursts: Bursts, numbers: Array) -> Array:
    """The sum of the stretches of all earlier periods. Each stretch is the difference of two of these."""
    return numbers + bursts.length_jitter * _scatter(numbers, 78.233)


def _timing_of(bursts: Bursts, numbers: Array) -> tuple[Array, Array, Array]:
    """When each of these periods starts, the sum of the stretches before it, and its own stretch."""
    before = _stretched(bursts, numbers)
    return period_starts_s(bursts, numbers), before, _stretched(bursts, numbers + 1) - before


@lru_cache(maxsize=8)
def _periods(bursts: Bursts, first: float, last: float) -> tuple[Array, Array, Array]:
    return _timing_of(bursts, np.arange(first, last + 1))


def on_until(bursts: Bursts, times_s: Array) -> Array:
    """For how long the signal has been on by each time."""
    edges_s, totals_s = outline(bursts.on_s, bursts.period_s)
    elapsed_s = np.maximum(np.minimum(times_s, bursts.until_s) - bursts.since_s, 0)
    if math.isinf(bursts.period_s):
        return np.asarray(np.interp(elapsed_s, edges_s, totals_s))
    if not bursts.jitters:
        numbers = np.floor(elapsed_s / bursts.period_s)
        return np.asarray(numbers * totals_s[-1] + np.interp(elapsed_s - numbers * bursts.period_s, edges_s, totals_s))
    numbers = np.round(elapsed_s / bursts.period_s)
    first, last = (float(numbers.min()) - 1, float(numbers.max())) if numbers.size else (0.0, 0.0)
    if last - first < numbers.size + _FEW_PERIODS:
        # Many times fall into each period, so each period is worked out once.
        table, index = _periods(bursts, first, last), (numbers - first).astype(np.intp)
        index = index - (elapsed_s < table[0][index])
        starts_s, before, stretch = (column[index] for column in table)
    else:
        starts_s, before, stretch = _timing_of(bursts, numbers - (elapsed_s < period_starts_s(bursts, numbers)))
    within_s = np.interp((elapsed_s - starts_s) / stretch, edges_s, totals_s)
    return np.asarray(before * totals_s[-1] + stretch * within_s)


def rises_s(bursts: Bursts, from_s: float, to_s: float, frames: bool = False) -> Array:
    """When the signal comes on, from one time up to another. With `frames`, when its periods start."""
    offsets_s = np.zeros(1) if frames else outline(bursts.on_s, bursts.period_s)[0][::2]
    if math.isfinite(bursts.period_s):
        first, last = (math.floor((time_s - bursts.since_s) / bursts.period_s) for time_s in (from_s, to_s))
        numbers = np.arange(max(0, first - 1), last + 2, dtype=np.float64)[:, None]
        starts_s, _, stretch = _timing_of(bursts, numbers)
        offsets_s = (starts_s + stretch * offsets_s).ravel()
    times_s = bursts.since_s + offsets_s
    return times_s[(times_s >= from_s) & (times_s < min(to_s, bursts.until_s))]


def as_share(on_s: Array, window_s: float, clock_s: float) -> Array:
    """Time spent on, as a share of a window. The rounding of a large clock reading must not leak into the pauses."""
    return np.where(on_s < 1e-14 * abs(clock_s), 0, np.minimum(on_s / window_s, 1))


def share_on(bursts: Bursts, middles_s: Array, window_s: float) -> Array:
    """The share of a window around each time for which the signal is on."""
    on_s = on_until(bursts, middles_s + window_s / 2) - on_until(bursts, middles_s - window_s / 2)
    return as_share(on_s, window_s, float(middles_s.max(initial=0)))


def duty(bursts: Bursts | None) -> float:
    """The share of the time for which a signal is on, in the long run."""
    return 1.0 if bursts is None else float(outline(bursts.on_s, bursts.period_s)[1][-1] / bursts.period_s)


def share_between(bursts: Bursts | None, start_s: float, end_s: float) -> float:
    if bursts is None:
        return 1.0
    before_s, after_s = on_until(bursts, np.array([start_s, end_s]))
    return float(as_share(after_s - before_s, end_s - start_s, (start_s + end_s) / 2))
