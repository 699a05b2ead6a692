"""Emissions that move or vanish from one sweep to the next. The mask says which cells a new trace is to replace."""

import math
from collections.abc import Iterator

import numpy as np

from ...analysis.trace import Trace
from .cover import Cover, Mask
from .gathering import MATTERS_DB, Lost

#: A lost emission is looked for so many RBWs to either side, and so often.
LOST_RBWS, MOST_LOSSES = 10, 3


def moved(cover: Cover, mask: Mask, trace: Trace) -> list[float]:
    """Where a line has drifted since the last sweep. It may now lie among frequencies that were cleared before."""
    rbw_hz, found = trace.sweep.rbw_hz, []
    for first, after in cover.runs(mask & cover["signal"] & (cover.excess("level") > -MATTERS_DB)):
        top = first + int(np.argmax(cover["raw"][first:after]))
        start_hz, stop_hz = cover.edges[[first, after]].tolist()
        near = trace.within(start_hz - rbw_hz, stop_hz + rbw_hz)
        if cover["losses"][top] + 1 >= MOST_LOSSES or not len(near.hz) or not _is_line(cover, top):
            continue
        hz, level_dbm = near.peak()
        cell = min(int(cover.edges.searchsorted(hz, "right")) - 1, len(mask) - 1)
        same_rbw = cover.evidence[cover["evidence"][top]].trace.sweep.rbw_hz == rbw_hz
        if (not mask[cell] and level_dbm > cover["bound"][cell]) or (same_rbw and level_dbm < cover["raw"][top] - 3):
            found.append(hz)
    return found


def appeared(cover: Cover, mask: Mask, trace: Trace) -> Iterator[Lost]:
    """What a trace shows over the limit among cells that were cleared before, and that it was not taken for."""
    band = cover.band
    if trace.sweep.rbw_hz > 1.02 * band.rbw_hz:
        return
    inside = trace.within(band.start_hz, band.stop_hz)
    for first, after in cover.runs(inside.levels > cover.limit_at(inside.hz)):
        top = first + int(np.argmax(inside.levels[first:after]))
        hz, level_dbm = float(inside.hz[top]), float(inside.levels[top])
        cell = min(int(cover.edges.searchsorted(hz, "right")) - 1, len(mask) - 1)
        if not mask[cell] and cover["bound"][cell] < cover["limit"][cell] and level_dbm > cover["usual"][cell]:
            yield Lost(cover, hz, level_dbm, trace, None)


def lost(cover: Cover, mask: Mask, trace: Trace) -> Iterator[Lost]:
    """What stood over the limit in a wider RBW must show in a narrower one, even if it is an impulse."""
    over = cover.excess("level") > 0
    for first, after in cover.runs(over & cover["signal"]):
        top = first + int(np.argmax(cover["raw"][first:after]))
        if not (mask[first:after].all() and _is_line(cover, top)):
            continue
        before, hz = cover.evidence[cover["evidence"][top]].trace, float(cover["hz"][top])
        wide_hz, now = before.sweep.rbw_hz, trace.within(*cover.edges[[first, after]].tolist())
        least_dbm = cover["raw"][top] - 20 * math.log10(wide_hz / trace.sweep.rbw_hz) - 10
        if len(now.hz) and cover.edges[after] - cover.edges[first] >= wide_hz / 4 and now.peak()[1] < least_dbm:
            reach_hz = None if wide_hz > trace.sweep.rbw_hz else 2 * LOST_RBWS * wide_hz
            yield Lost(cover, hz, float(cover["raw"][top]), before, reach_hz)


def _is_line(cover: Cover, top: int) -> bool:
    """Whether a cell is the top of an emission that stands alone, and not a part of a skirt or of noise."""
    hz, trace = float(cover["hz"][top]), cover.evidence[cover["evidence"][top]].trace
    if not trace.sweep.span_hz:
        return False
    # Each side is wide enough to have met a burst.
    offsets = (trace.hz - hz) / max(trace.sweep.rbw_hz, trace.sweep.step_hz)
    sides = [trace.levels[(side * offsets >= 2) & (side * offsets <= 3.5)] for side in (-1, 1)]
    level_dbm, middle = cover["raw"][top], trace.levels[np.abs(offsets) < 2]
    return level_dbm >= middle.max() and all(len(side) and side.max() < level_dbm - 15 for side in sides)
