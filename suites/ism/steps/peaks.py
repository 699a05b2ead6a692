"""Arithmetic on the cells of a scan: the limit over each, stretches, and separate peaks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import Array, InvalidMeasurement, Trace
from pytest_radiocert.api.recording import show, tr

from ..plan.limit_tables import ISM_BANDS

Bands = tuple[tuple[float, float], ...]
Mask = np.ndarray[tuple[int, ...], np.dtype[np.bool_]]
#: A peak of its own rises this far out of the valley beside a higher one.
EXCURSION_DB = 6.0
#: Where no limit is known at all, every level counts as far under this one.
_NO_LIMIT_DB = 1000.0


def inside(hz: Array, bands: Iterable[tuple[float, float]]) -> Mask:
    mask = np.zeros(len(hz), dtype=bool)
    for low_hz, high_hz in bands:
        mask |= (hz >= low_hz) & (hz <= high_hz)
    return mask


@dataclass(frozen=True)
class Yardstick:
    """A limit line, without the bands that are `skipped`."""

    line: LimitLine
    skipped: Bands = ()

    def levels(self, hz: Array) -> Array:
        """Infinite where nothing is judged."""
        levels = self.line.levels(hz) if self.line.segments else np.full(len(hz), _NO_LIMIT_DB)
        # The law's own lines leave the ISM bands out where it says so. A user's line is taken to mean the same.
        exempt = ISM_BANDS if self.line.status == "declared" or not self.line.segments else ()
        levels[np.isnan(levels) | inside(hz, (*self.skipped, *exempt))] = np.inf
        return levels

    def over_cells(self, hz: Array) -> Array:
        """The lowest limit within each cell."""
        half_hz = (hz[1] - hz[0]) / 2
        return np.asarray(
            np.min([self.levels(np.clip(hz + by, hz[0], hz[-1])) for by in (-half_hz, 0, half_hz)], axis=0)
        )

    def excess_db(self, trace: Trace) -> Array:
        return trace.levels - self.levels(trace.hz)


def check_cover(line: LimitLine, start_hz: float, stop_hz: float) -> None:
    """A line that the user declared from nothing must not leave part of the range unjudged."""
    low_hz, high_hz = line.range_hz if line.segments else (start_hz, stop_hz)
    for hz in (start_hz, stop_hz):
        if not low_hz <= hz <= high_hz:
            raise InvalidMeasurement(tr("limits.{key} does not reach {hz}", key=line.key, hz=show(hz, "Hz")))


def hump(levels: Array, index: int, within: Mask) -> slice:
    """The cells that belong to a peak: to either side, those `within` a mask, down to the valley before the next."""
    above = _reach(levels[index:], within[index:])
    return slice(index + 1 - _reach(levels[index::-1], within[index::-1]), index + above)


def _reach(slope_db: Array, within: Mask) -> int:
    count = max(1, int(np.argmin(np.r_[within, False])))
    rises = slope_db[:count] > np.minimum.accumulate(slope_db[:count]) + EXCURSION_DB
    return int(np.argmin(slope_db[: np.argmax(rises)])) + 1 if rises.any() else count


def humps(levels: Array, within: Mask) -> Iterator[tuple[int, slice]]:
    """The separate peaks within a mask, highest first, each with its cells."""
    left = within.copy()
    while left.any():
        index = int(np.argmax(np.where(left, levels, -np.inf)))
        cells = hump(levels, index, left)
        left[cells] = False
        yield index, cells


def run_at(mask: Mask, index: int) -> slice:
    """The stretch of true cells around one cell, which is in it even if it is false."""
    below, above = (int(np.argmin(np.r_[side, False])) for side in (mask[:index][::-1], mask[index + 1 :]))
    return slice(index - below, index + above + 1)


def widened(mask: Mask, cells: int) -> Mask:
    """True within so many cells of a true one."""
    counts = np.cumsum(np.pad(mask, (cells + 1, cells)))
    return np.asarray(counts[2 * cells + 1 :] > counts[: len(mask)])


def envelope(levels: Array, cells: int) -> Array:
    """Each level raised to the highest within so many cells."""
    padded = np.pad(levels, cells, mode="edge")
    return np.asarray(np.max([padded[by : by + len(levels)] for by in range(2 * cells + 1)], axis=0))
