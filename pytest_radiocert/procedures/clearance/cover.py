"""What is known of one band so far: cells without a gap between them, each with its bound and how that was got."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...analysis.arrays import runs
from ...analysis.trace import Array, Trace
from ...record.figures import Basis
from ..search import SearchBand

Mask = NDArray[np.bool_]
#: A limit in dBm at each frequency, with NaN where there is none.
Limits = Callable[[Array], Array]

_CELL = np.dtype(
    [
        # Where in the cell the limit is lowest, and that limit.
        ("hz", float),
        ("limit", float),
        # The trace's own point, what it gives for the limit's bandwidth, and the most that can be there.
        ("raw", float),
        ("level", float),
        ("bound", float),
        # The level of the latest peak sweep, and the noise's mean density.
        ("peak", float),
        ("noise", float),
        # That sweep as an index into `Cover.evidence`, its RBW, and the most that a longer look with it should show.
        ("swept", int),
        ("peak_rbw", float),
        ("usual", float),
        # Whether it stands out from the noise.
        ("signal", bool),
        # An index into `Cover.evidence`, the step that comes next, and how often its emission was lost.
        ("evidence", int),
        ("step", int),
        ("losses", int),
    ]
)


@dataclass(frozen=True)
class Evidence:
    """One sweep or one measurement, as the cells that rest on it tell of it."""

    basis: Basis
    trace: Trace
    #: How the level was arrived at.
    how: str
    #: Whether the level is the method's result as it stands, and not only a bound.
    final: bool
    conditions: Mapping[str, str | float] = field(default_factory=dict)
    #: Why the cells have no verdict.
    blind: str | None = None


class Cover:
    def __init__(self, band: SearchBand, limits: Limits) -> None:
        self.band, self._limits = band, limits
        self.edges: Array = np.array([band.start_hz, band.stop_hz])
        self.cells: NDArray[Any] = np.zeros(1, _CELL)
        self.cells["bound"] = np.inf
        self.evidence: list[Evidence] = []

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.cells[name]

    @property
    def final(self) -> Mask:
        return self._by_evidence([one.final for one in self.evidence])

    def resting_on(self, basis: Basis) -> Mask:
        return self._by_evidence([one.basis == basis for one in self.evidence])

    def _by_evidence(self, flags: list[bool]) -> Mask:
        return np.asarray(np.array(flags or [False])[self["evidence"]])

    def swept(self, cell: int) -> Trace:
        """A cell's latest peak sweep."""
        return self.evidence[int(self["swept"][cell])].trace

    def excess(self, name: str) -> Array:
        """A level less the limit. It is -inf where there is no limit."""
        excess: Array = self[name] - self["limit"]
        return np.where(np.isnan(excess), -np.inf, excess)

    def between(self, start_hz: float, stop_hz: float) -> Mask:
        return (self.edges[1:] > start_hz) & (self.edges[:-1] < stop_hz)

    def runs(self, mask: Mask) -> Iterator[tuple[int, int]]:
        """The first cell of each unbroken stretch of a mask, and the one after its last."""
        return ((run.start, run.stop) for run in runs(mask))

    def ranges(self, mask: Mask, bridge_hz: float = 0.0) -> list[tuple[float, float]]:
        """The frequencies that a mask covers. Stretches that are nearer each other than `bridge_hz` are joined."""
        ranges: list[tuple[float, float]] = []
        for first, after in self.runs(mask):
            start_hz, stop_hz = float(self.edges[first]), float(self.edges[after])
            if ranges and start_hz - ranges[-1][1] < bridge_hz:
                start_hz = ranges.pop()[0]
            ranges.append((start_hz, stop_hz))
        return ranges

    def cut_at(self, edges_hz: Array) -> None:
        inside = edges_hz[(edges_hz > self.edges[0]) & (edges_hz < self.edges[-1])]
        edges = np.union1d(self.edges, inside)
        self.cells, self.edges = self.cells.take(self.edges.searchsorted(edges[:-1], "right") - 1), edges

    def absorb(self, mask: Mask, hz: Array, evidence: Evidence | None, **values: Array) -> Mask:
        """Put a trace's points in the place of the masked cells, and return the mask of the new ones.

        What is not among the `values` is taken from the old cell, and `hz` is the points' own frequencies.
        """
        borders = (hz[1:] + hz[:-1]) / 2
        borders = borders[(borders > self.edges[0]) & (borders < self.edges[-1])]
        borders = borders[mask[self.edges.searchsorted(borders, "right") - 1]]
        inner = np.concatenate(([False], mask[1:] & mask[:-1], [False]))
        edges = np.union1d(self.edges[~inner], borders)
        middles = (edges[1:] + edges[:-1]) / 2
        old = np.minimum(self.edges.searchsorted(middles, "right") - 1, len(mask) - 1)
        # `take` copies whole records, several times faster than an index does.
        cells, new = self.cells.take(old), mask[old]
        points = ((hz[1:] + hz[:-1]) / 2).searchsorted(middles[new])
        for name, each in values.items():
            cells[name][new] = each[points]
        if evidence:
            cells["evidence"][new] = len(self.evidence)
            self.evidence.append(evidence)
        low_hz, high_hz = edges[:-1][new], edges[1:][new]
        cells["hz"][new], cells["limit"][new] = self._strictest(np.clip(hz[points], low_hz, high_hz), low_hz, high_hz)
        self.cells, self.edges = cells, edges
        return np.asarray(new)

    def limit_at(self, hz: Array) -> Array:
        """Just inside the band, whose edge may belong to its neighbour's limit."""
        return self._limits(self._inside(hz))

    def _inside(self, hz: Array) -> Array:
        return np.clip(hz, self.band.start_hz + 0.5, self.band.stop_hz - 0.5)

    def _strictest(self, *places_hz: Array) -> tuple[Array, Array]:
        hz = self._inside(np.array(places_hz))
        levels = self._limits(hz.ravel()).reshape(hz.shape)
        lowest = np.where(np.isnan(levels), np.inf, levels).argmin(axis=0), np.arange(hz.shape[1])
        return hz[lowest], levels[lowest]


def hills(levels: Array, valley_db: float = 3.0) -> list[tuple[int, int]]:
    """The first point of each hill and the one after its last. Two are apart if the level dips so far between them."""
    firsts, top, low, low_at = [0], -np.inf, np.inf, 0
    for index, level in enumerate(levels.tolist()):
        if top - low >= valley_db and level - low >= valley_db:
            firsts.append(low_at)
            top = -np.inf
        if level > top:
            top, low = level, np.inf
        elif level < low:
            low, low_at = level, index
    return list(zip(firsts, [*firsts[1:], len(levels)], strict=True))
