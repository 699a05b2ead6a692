"""Which points of a pre-scan get a final reading."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_radiocert.analysis.trace import Array, Trace
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.limits import LimitLine, range_hz
from pytest_radiocert.units import show

from .tables import ISM_BANDS

Bands = Sequence[tuple[float, float]]
Mask = np.ndarray[tuple[int, ...], np.dtype[np.bool_]]
#: A peak of its own rises this far out of the valley beside a higher one.
EXCURSION_DB = 6.0
#: A peak stands for no more than this ratio of frequencies to either side.
_STRETCH = 1.1


def inside(hz: Array, bands: Iterable[tuple[float, float]]) -> Mask:
    mask = np.zeros(len(hz), dtype=bool)
    for low_hz, high_hz in bands:
        mask |= (hz >= low_hz) & (hz <= high_hz)
    return mask


@dataclass(frozen=True)
class Yardstick:
    """The strictest of some lines, without the ISM bands and those that are `skipped`."""

    lines: tuple[LimitLine, ...]
    skipped: tuple[tuple[float, float], ...] = ()

    @property
    def known(self) -> bool:
        return any(line.segments for line in self.lines)

    def levels(self, hz: Array) -> Array:
        """NaN where nothing is judged."""
        levels: Array = np.fmin.reduce([line.levels(hz) for line in self.lines])
        levels[inside(hz, (*ISM_BANDS, *self.skipped))] = np.nan
        return levels

    def excess_db(self, trace: Trace) -> Array:
        """Minus infinity where nothing is judged. With no limit at all, every level counts as far under it."""
        if not self.known:
            return np.where(inside(trace.hz, (*ISM_BANDS, *self.skipped)), -np.inf, trace.levels - 1000)
        return np.nan_to_num(trace.levels - self.levels(trace.hz), nan=-np.inf)


def check_cover(line: LimitLine, start_hz: float, stop_hz: float) -> None:
    """A line that the user declared from nothing must not leave part of the range unjudged."""
    low_hz, high_hz = range_hz(line) if line.segments else (start_hz, stop_hz)
    for hz in (start_hz, stop_hz):
        if not low_hz <= hz <= high_hz:
            raise InvalidMeasurement(f"limits.{line.key} does not reach {show(hz, 'Hz')}")


def pick(hz: Array, excess_db: Array, least_db: float, apart: Bands = ()) -> Iterator[int]:
    """The separate peaks down to `least_db`, highest first.

    A peak within one of the bands `apart` hides none outside it, nor the other way round. The highest point outside
    those bands is given however low it is.
    """
    zones = inside(hz, apart)
    left = np.where(excess_db >= least_db, excess_db, -np.inf)
    best = int(np.argmax(np.where(zones, -np.inf, excess_db)))
    left[best] = excess_db[best]
    for index in np.flatnonzero(np.isfinite(left))[np.argsort(-left[np.isfinite(left)], kind="stable")].tolist():
        if math.isinf(left[index]):
            continue
        yield index
        low, high = hz.searchsorted((hz[index] / _STRETCH, hz[index] * _STRETCH))
        for side in (np.arange(index, low - 1, -1), np.arange(index, max(high, index + 1))):
            left[side[: _reach(excess_db[side], zones[side])]] = -np.inf


def _reach(slope_db: Array, zones: Mask) -> int:
    """How many points, from a peak outwards, belong to it: those down to the valley before the next peak."""
    rises = (slope_db > np.minimum.accumulate(slope_db) + EXCURSION_DB) | (zones != zones[0])
    return int(np.argmin(slope_db[: np.argmax(rises)])) + 1 if rises.any() else len(slope_db)


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The start and the end, as for a slice, of each stretch of true points."""
    return [(low, high) for low, high in np.flatnonzero(np.diff(np.r_[False, mask, False])).reshape(-1, 2).tolist()]


def envelope(levels: Array, points: int = 25) -> Array:
    """Each level raised to the highest within so many points."""
    padded = np.pad(levels, points, mode="edge")
    return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, 2 * points + 1).max(axis=1))
