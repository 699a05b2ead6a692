"""How a signal comes and goes, read from zero-span traces, and the mean power of an emission within its burst."""

import math
from collections.abc import Sequence

import numpy as np

from .bursts import Burst, Timing, pauses_s
from .trace import RMS, Trace

#: Mean power is taken over about a tenth of a second, when it is greatest (施行規則 2条1項70号).
MEAN_S = 0.1
#: A mean of noise needs so many independent samples to be good to 0.15 dB.
_LEAST_SAMPLES = 1000
#: A signal pauses only if it falls this far, and its burst ends no further down than the second figure.
_PAUSE_DB, _EDGE_DB = 12.0, 20.0
#: Noise does not stay under its edge level for so many response times of the filter.
_DIP_RBWS = 20
#: A single point that is this far under the signal, and no further over the edge level, is noise.
_BLIP_DB = 6.0


def edge_level(trace: Trace) -> float | None:
    """The level that parts on from off in a peak trace, or None if the signal never pauses in it."""
    top, bottom = float(trace.levels.max()), float(trace.levels.min())
    return top - min(_EDGE_DB, (top - bottom) / 2) if top - bottom >= _PAUSE_DB else None


def on_times(trace: Trace, edge: float, ripple_s: float = 0.0) -> list[Burst]:
    """Each stretch for which the signal is on, without the points that noise has lifted over the edge level.

    A dip that is shorter than `ripple_s`, or that a noise-like signal makes in the filter, is no gap.
    """
    bridge_s = max(ripple_s, _DIP_RBWS / trace.sweep.rbw_hz)
    least, step_s = min(float(trace.levels.max()) - _BLIP_DB, edge + _BLIP_DB), trace.resolution_s
    return [one for one in trace.bursts(edge, bridge_s) if one.length_s > 1.5 * step_s or one.peak >= least]


def longest_gap_s(trace: Trace, stretches: Sequence[Burst]) -> float:
    first_s, last_s = trace.times_s[[0, -1]].tolist()
    return max(stretches[0].start_s - first_s, last_s - stretches[-1].end_s, *pauses_s(stretches))


def grouped(stretches: Sequence[Burst], gap_s: float) -> list[list[Burst]]:
    """The stretches that make up each burst. A gap of `gap_s` or more ends a burst."""
    groups = [[stretches[0]]]
    for stretch, pause_s in zip(stretches[1:], pauses_s(stretches), strict=True):
        if pause_s >= gap_s:
            groups.append([])
        groups[-1].append(stretch)
    return groups


def shape_of(groups: Sequence[Sequence[Burst]], step_s: float) -> tuple[float, float, float | None]:
    """The `burst_s`, `fill` and `keying_s` of whole bursts. The peak detector has widened each stretch by a point."""
    lengths_s = [max(group[-1].end_s - group[0].start_s - step_s, step_s / 2) for group in groups]
    if all(len(group) == 1 for group in groups):
        return min(lengths_s), 1.0, None
    on_s = [[max(one.length_s - step_s, step_s / 2) for one in group] for group in groups]
    return min(lengths_s), min(1.0, sum(map(sum, on_s)) / sum(lengths_s)), min(map(min, on_s))


def timing_of(trace: Trace, stretches: Sequence[Burst], keying_s: float) -> tuple[Timing, int] | None:
    """The timing of a signal with gaps, and how many periods showed it. None if the trace holds no two periods.

    Gaps under `keying_s` are modulation. Of longer ones, the longest part the bursts, and the rest lie between frames.
    """
    step_s, gap_s = trace.resolution_s, longest_gap_s(trace, stretches)
    if gap_s < keying_s:
        _, fill, shortest_s = shape_of([stretches], step_s)
        cycle_s = 2 * (gap_s + 2 * step_s)
        return Timing(cycle_s, max(MEAN_S, cycle_s), 0.0, fill, shortest_s), len(stretches)
    groups = grouped(stretches, gap_s / 2)
    first_s, last_s = trace.times_s[[0, -1]].tolist()
    # A burst near either end of the sweep may have had more frames beyond it.
    started = [group for group in groups if group[0].start_s - first_s >= gap_s / 2]
    whole = [group for group in started if last_s - group[-1].end_s >= gap_s / 2]
    periods_s = np.diff([group[0].start_s for group in started])
    if len(periods_s) < 2:
        return None
    period_s, spread_s = float(periods_s.mean()), float(np.ptp(periods_s))
    # A few periods do not show the longest that there can be, so their spread is added to it.
    jitter_s = float(periods_s.max()) - period_s + (spread_s if spread_s > 2.5 * step_s else step_s)
    burst_s, fill, shortest_s = shape_of(whole, step_s)
    return Timing(period_s, burst_s, jitter_s, fill, shortest_s), len(periods_s)


def mean_in_burst_db(trace: Trace, timing: Timing | None) -> float:
    """The highest mean power of a zero-span trace over the length of the carrier's burst (バースト内平均).

    Wherever that burst lies in the trace, its mean is no higher. So a leak between the bursts does not dilute the
    result, and a transient is spread over the whole burst. With no bursts, the length is a tenth of a second.
    """
    power, step_s = trace.linear, trace.resolution_s
    if timing is None:
        per_point = max(1.0, step_s * trace.sweep.rbw_hz) if trace.sweep.detector == RMS else 1.0
        points = max(MEAN_S / step_s, _LEAST_SAMPLES / per_point)
    else:
        points = timing.burst_s / step_s
    # An RMS point holds all the energy of its time, so a burst is whole in one point more than its length.
    whole = timing is not None and timing.pauses and trace.sweep.detector == RMS
    width = math.ceil(points) + 1 if whole else max(1, int(points))
    if width >= len(power):
        width, whole = len(power), False
    running = np.concatenate(([0.0], np.cumsum(power)))
    sums = running[width:] - running[:-width]
    periods = max(1, int((len(sums) * step_s) / timing.dwell_s + 0.05)) if timing and timing.pauses else 1
    levels = []
    for part in np.array_split(np.arange(len(sums)), min(periods, len(sums))):
        first = int(part[np.argmax(sums[part])])
        inside = power[first : first + width]
        level = float(inside.mean())
        if whole:
            level = (level * width - (width - points) * max(0.0, float(sums.min())) / width) / points
            # The fullest point holds at least half of a short burst. A longer burst fills it, and so does an
            # emission that stays level beyond the burst.
            outlasts = np.sum(power[max(0, first - 2) : first + width + 2] > 0.9 * inside.max()) >= width + 2
            level = min(level, float(inside.max()) / (1.0 if outlasts and points >= 1 else min(1.0, points / 2)))
        if timing and timing.fill < 1:
            level /= timing.fill
            if timing.keying_s and step_s <= timing.keying_s / 4:
                # What stays on while the carrier is keyed off must not be counted twice.
                level = min(level, float(np.sort(inside)[-max(1, int(timing.fill * width)) :].mean()))
        levels.append(level)
    # Several bursts are averaged, unless one stands out by more than the scatter of noise explains.
    samples = max(1.0, min(points, width) * (step_s * trace.sweep.rbw_hz if trace.sweep.detector == RMS else 1.0))
    return 10 * math.log10(max(float(np.mean(levels)), max(levels) / (1 + 4 / math.sqrt(samples))))
