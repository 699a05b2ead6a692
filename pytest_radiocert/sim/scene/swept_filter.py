"""What a swept Gaussian filter meets of a set of signals.

A signal shows only if it is on while the filter is on it. So near each signal the display points are cut into
slices, each with its own tuning and its own stretch of time. Elsewhere there is only noise, which costs nothing.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...analysis.trace import Array, Sweep
from .gaussian import REACH_SIGMAS, normal
from .pulse_response import IMPULSE_BANDWIDTH, fullest, response
from .signals import Bursts, Signal
from .sweep_schedule import Schedule

#: The 3 dB width of a Gaussian is 2.355 standard deviations.
_WIDTH_IN_SIGMAS = math.sqrt(8 * math.log(2))
#: A Gaussian filter's noise bandwidth, over its 3 dB width.
NOISE_BANDWIDTH = math.sqrt(2 * math.pi) / _WIDTH_IN_SIGMAS
#: The fewest slices across a signal as the filter draws it.
_SLICES = 32
#: Sweeps times slices. Further sweeps of a long average would show nothing new.
_MOST_SAMPLES = 1_000_000


class Powers(NamedTuple):
    """What lies behind each display point, in mW."""

    steady: Array
    noise: Array
    #: The share of the point's time for which its noise is in the filter. None is all of it.
    present: Array | None


def _share_below(z: Array) -> Array:
    return np.asarray(np.interp(z, *normal(), left=0, right=1))


def through_filter(signal: Signal, distance_hz: Array, rbw_hz: float, smear: float = 1.0) -> Array:
    """The power that passes a filter tuned so far off. A smeared response is that much wider, and that much lower."""
    sigma = smear * rbw_hz / _WIDTH_IN_SIGMAS
    if signal.width_hz < sigma / 20:
        return np.asarray(signal.mw / smear * np.exp(-0.5 * np.minimum(distance_hz / sigma, 30) ** 2))
    half = signal.width_hz / 2
    inside = _share_below((half - distance_hz) / sigma)
    if half < REACH_SIGMAS * sigma:
        inside = inside - _share_below((-half - distance_hz) / sigma)
    return signal.mw / signal.width_hz * NOISE_BANDWIDTH * rbw_hz * inside


class _Met(NamedTuple):
    """A signal, and the slices in which the filter can meet it."""

    first: int
    end: int
    signal: Signal
    smear: float
    #: The part of the smear that comes from the signal's own switching.
    kept: float


def mean_powers(sweep: Sweep, signals: Sequence[Signal], noise_mw_per_hz: float, plan: Schedule) -> Powers:
    steady = np.zeros(sweep.points)
    noise = np.full(sweep.points, noise_mw_per_hz * NOISE_BANDWIDTH * sweep.rbw_hz)
    absent: Array | None = None
    for (per_point, noisy), met in _within_reach(sweep, signals).items():
        for run in _overlapping(met):
            slices = _Slices(sweep, plan, per_point, run[0].first, max(one.end for one in run))
            shown, present = slices.shown(run, noisy)
            (noise if noisy else steady)[slices.points] += shown
            if present is not None:
                absent = np.zeros(sweep.points) if absent is None else absent
                absent[slices.points] += shown * (1 - present)
    return Powers(steady, noise, None if absent is None else 1 - absent / noise)


def _within_reach(sweep: Sweep, signals: Sequence[Signal]) -> dict[tuple[int, bool], list[_Met]]:
    """The signals that the sweep can meet, by their number of slices to a point and by whether they are noise."""
    rbw_hz, step_hz, start_hz, stop_hz = sweep.rbw_hz, sweep.step_hz, sweep.start_hz, sweep.stop_hz
    # Filters that are swept too fast have no time to fill. The video filter is not in the RMS detector's way.
    slowest_hz = rbw_hz if sweep.detector == "rms" else min(rbw_hz, sweep.video_hz)
    hurried = math.hypot(1, 0.441 * sweep.span_hz / ((sweep.time_s or math.inf) * rbw_hz * slowest_hz))
    found: dict[tuple[int, bool], list[_Met]] = {}
    switched, kept, smear = None, 1.0, hurried
    for signal in signals:
        # Signals that follow each other mostly share their bursts.
        if (bursts := None if signal.width_hz else signal.bursts) is not switched:
            switched, kept = bursts, response(bursts, rbw_hz).kept if bursts else 1.0
            smear = math.hypot(hurried, math.sqrt(1 / kept**2 - 1))
        reach_hz = signal.width_hz / 2 + REACH_SIGMAS / _WIDTH_IN_SIGMAS * rbw_hz * smear
        reach_hz += abs(signal.drift.share) * signal.hz if signal.drift else 0.0
        if not (signal.mw and start_hz - reach_hz <= signal.hz <= stop_hz + reach_hz):
            continue
        per_point, first, end = 1, 0, sweep.points
        if step_hz:
            if sweep.detector != "sample":
                # Signals of much the same breadth share their slices.
                breadth_hz = rbw_hz * 4 ** math.floor(math.log(smear + signal.width_hz / rbw_hz, 4))
                per_point = math.ceil(_SLICES * step_hz / breadth_hz) | 1
            first = max(0, math.floor((signal.hz - reach_hz - start_hz) / step_hz * per_point))
            end = min(
                (sweep.points - 1) * per_point, math.ceil((signal.hz + reach_hz - start_hz) / step_hz * per_point)
            )
            end += 1
        found.setdefault((per_point, signal.width_hz > 0), []).append(_Met(first, end, signal, smear, kept))
    return found


def _overlapping(met: list[_Met]) -> Iterator[list[_Met]]:
    run: list[_Met] = []
    end = 0
    for one in sorted(met, key=lambda one: one.first):
        if run and one.first > end + 4 * _SLICES:
            yield run
            run = []
        run.append(one)
        end = max(end, one.end)
    yield run


class _Slices:
    """A run of slices. Slice 0 is at the start frequency, in the middle of the first point. A row is one sweep."""

    def __init__(self, sweep: Sweep, plan: Schedule, per_point: int, first: int, end: int) -> None:
        self._sweep, self._plan, self._per_point, self._first = sweep, plan, per_point, first
        self._numbers = np.arange(first, end, dtype=np.float64)
        self._slice_hz = sweep.step_hz / per_point
        self._slice_s = (sweep.time_s or 0.0) / (sweep.points - 1) / per_point
        self.points = slice((first + per_point // 2) // per_point, (end - 1 + per_point // 2) // per_point + 1)

    def shown(self, run: list[_Met], noisy: bool) -> tuple[Array, Array | None]:
        """The power at each point, and for noise that comes and goes, the share of the time for which it is there."""
        groups: dict[Bursts | None, Array] = {}
        rows = len(self._times_s) if any(one.signal.drift for one in run) else 1
        for one in run:
            if (passed := groups.get(one.signal.bursts)) is None:
                passed = groups[one.signal.bursts] = np.zeros((rows, len(self._numbers)))
            near = slice(one.first - self._first, one.end - self._first)
            distance_hz = self._distance_hz(one.signal, near)
            passed[:, near] += through_filter(one.signal, distance_hz, self._sweep.rbw_hz, one.smear) / one.kept
        seen = [(mw, *(self._seen(b, noisy) if b else (1.0, 1.0))) for b, mw in groups.items()]
        by_sweep = self._by_point(_total([mw * level for mw, level, _ in seen]), self._sweep.detector == "peak")
        shown = by_sweep[0] if len(by_sweep) == 1 else by_sweep.max(0) if self._sweep.max_hold else by_sweep.mean(0)
        if not noisy or (not any(groups) and (self._per_point == 1 or self._sweep.detector != "peak")):
            return shown, None
        mean = self._by_point(_total([mw * share for mw, _, share in seen]), False).mean(axis=0)
        highest = self._by_point(_total([mw * (share > 0) for mw, _, share in seen]), True).max(axis=0)
        return shown, mean / np.maximum(highest, 1e-300)

    @cached_property
    def _times_s(self) -> Array:
        starts_s = self._plan.starts_s[: max(1, _MOST_SAMPLES // len(self._numbers)), None]
        return starts_s + self._numbers * self._slice_s

    def _distance_hz(self, signal: Signal, near: slice) -> Array:
        """How far off the filter is. The peak detector keeps the best tuning, unless the signal may be off by then."""
        tuned_hz = self._sweep.start_hz + self._numbers[near] * self._slice_hz
        best = self._sweep.detector == "peak" and (signal.width_hz > 0 or not signal.bursts)
        hz: Array | float = signal.hz
        travel_hz: Array | float = self._slice_hz
        if signal.drift:
            times_s = self._plan.on_the_clock(self._times_s[:, near])
            hz = signal.hz * signal.drift.at(times_s)
            travel_hz = np.abs(signal.hz * signal.drift.at(times_s + self._slice_s) - hz - self._slice_hz)
        distance_hz = np.abs(tuned_hz - hz)
        return np.maximum(distance_hz - travel_hz / 2, 0) if best else distance_hz

    def _seen(self, bursts: Bursts, noisy: bool) -> tuple[Array, Array]:
        """The share of a signal's burst power that each slice shows, and the share of its time for which it is on."""
        sweep = self._sweep
        rise_s = 1 / (IMPULSE_BANDWIDTH * sweep.rbw_hz)
        response_s = rise_s if sweep.detector == "rms" else max(rise_s, 0.5 / sweep.video_hz)
        # The peak detector also finds what the filter still holds from before the slice.
        windows_s = {"sample": response_s, "rms": max(response_s, self._slice_s), "peak": response_s + self._slice_s}
        window_s = windows_s[sweep.detector]
        share = self._plan.share_on(bursts, self._times_s, window_s)
        height, kept = (1.0, 1.0) if noisy else response(bursts, sweep.rbw_hz)
        if sweep.detector == "rms":
            return share * kept, share
        filled = share * (window_s / response_s)
        if noisy or response_s > rise_s:
            return np.minimum(np.minimum(filled, fullest(bursts, response_s)) * kept, height**2), share
        # It is a carrier's amplitude that builds up in the filter, so half of the rise gives a quarter of the power.
        return np.minimum(filled, height) ** 2, share

    def _by_point(self, values: Array, highest: bool) -> Array:
        if (per_point := self._per_point) == 1:
            return values
        points = np.arange(self.points.start, self.points.stop)
        starts = np.maximum(points * per_point - (per_point // 2 + self._first), 0)
        if highest:
            return np.maximum.reduceat(values, starts, axis=1)
        # The first and the last point are half as wide as the others.
        counts = np.where((points == 0) | (points == self._sweep.points - 1), per_point // 2 + 1, per_point)
        return np.asarray(np.add.reduceat(values, starts, axis=1) / counts)


def _total(parts: list[Array]) -> Array:
    return sum(parts[1:], parts[0])
