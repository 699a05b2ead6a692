"""What the record shows of one limit line: the levels that were judged against it, and how each range was cleared."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import Trace, runs
from pytest_radiocert.api.recording import Cleared, Figure

from .band_search import BandSearch
from .bounds import Bounds
from .peaks import Mask


def figure_of(line: LimitLine, searches: Sequence[BandSearch]) -> Figure | None:
    parts = [(search, bounds) for search in searches for bounds in search.every if bounds.line is line]
    if not (traces := tuple(trace for part in parts for trace in _traces(*part))):
        return None
    ranges = tuple(one for part in parts for one in _ranges(*part))
    return Figure(traces=traces, limit=line, axes="linear" if traces[0].hz[0] >= 1e9 else "log", ranges=ranges)


def _judged(search: BandSearch, bounds: Bounds) -> Mask:
    """What has no limit, was excluded as the radio's, or was decided by another line, is left out."""
    judged, first = np.isfinite(bounds.limit), search.first[0]
    if bounds is search.second:
        judged &= first.open
    elif search.second:
        judged &= ~bounds.open
    for cells, final in search.settled[(first if bounds is search.second else bounds).line.key]:
        judged[cells] &= not final.excluded
    return judged


def _traces(search: BandSearch, bounds: Bounds) -> Iterator[Trace]:
    """The line's own detector, and the peak wherever that was enough."""
    judged, trace = _judged(search, bounds), search.survey.trace
    levels = np.minimum(bounds.top, bounds.bound) - search.relief_db[bounds.line.key]
    weighted = bounds.weighted & (bounds.weighting != "peak")
    if (judged & ~weighted).any():
        yield replace(trace, levels=np.where(judged & ~weighted, levels, np.nan))
    if (judged & weighted).any():
        detector, dwell_s = cast("Any", bounds.weighting), search.task.sensor.dwell_s(bounds.weighting)
        sweep = replace(trace.sweep, detector=detector, time_s=dwell_s, averages=1, max_hold=False)
        yield replace(trace, levels=np.where(judged & weighted, levels, np.nan), sweep=sweep)


def _ranges(search: BandSearch, bounds: Bounds) -> Iterator[Cleared]:
    judged, left = _judged(search, bounds), bounds.open | (not search.survey.whole)
    weighted = bounds.weighted & (bounds.weighting != "peak")
    for basis, cells in (("peak", ~left & ~weighted), (bounds.weighting, ~left & weighted), ("open", left)):
        if (cells := cells & judged).any():
            margin_db = float((bounds.limit[cells] - bounds.bound[cells]).min()) if bounds.line.segments else None
            yield Cleared(
                tuple(map(search.range_of, runs(cells))),
                cast("Any", basis),
                search.survey.band.bandwidth_hz,
                float((bounds.bound - search.relief_db[bounds.line.key])[cells].max()),
                margin_db,
                bounds.line.unit,
            )
