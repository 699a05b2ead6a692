"""The plot of what was judged against one line: its own detector, and the peak wherever that was enough."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pytest_radiocert.analysis.trace import Trace
from pytest_radiocert.instruments.receiver import PEAK
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.record.figures import Figure

from .band_search import BandSearch
from .bounds import Bounds


def figure_of(line: LimitLine, searches: Sequence[BandSearch]) -> Figure | None:
    traces = [
        t for search in searches for bounds in search.every if bounds.line is line for t in _traces(search, bounds)
    ]
    if not traces:
        return None
    return Figure(traces=tuple(traces), limit=line, axes="linear" if traces[0].hz[0] >= 1e9 else "log")


def _traces(search: BandSearch, bounds: Bounds) -> Iterator[Trace]:
    """What has no limit, was excluded as the radio's, or was decided by another line, is left out."""
    judged, first = np.isfinite(bounds.limit), search.first[0]
    if bounds is search.second:
        judged &= first.open | bounds.weighted
        judged &= first.open | ~bounds.open
    elif search.second:
        judged &= ~bounds.open
    for cells, final in search.settled[(first if bounds is search.second else bounds).line.key]:
        judged[cells] &= not final.excluded
    levels = np.minimum(bounds.top, bounds.bound) - search.relief_db[bounds.line.key]
    trace, weighted = search.survey.trace, bounds.weighted & ~bounds.gone
    for detector, mask in ((PEAK, judged & ~weighted), (bounds.weighting, judged & weighted)):
        if mask.any():
            sweep = trace.sweep
            if detector != PEAK:
                dwell_s = search.task.sensor.dwell_s(bounds.weighting)
                sweep = replace(sweep, detector=detector, time_s=dwell_s, averages=1, max_hold=False)  # type: ignore[arg-type]
            yield replace(trace, levels=np.where(mask, levels, np.nan), sweep=sweep)
