"""The receiver behind one transducer, while the equipment runs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pytest_radiocert.api.instruments import TIME_DOMAIN_HZ, Receiver
from pytest_radiocert.api.measuring import Array, PortReceiver, Trace, Weighting

from ..plan.sections import MAINS_CYCLE_S
from .equipment import LONGEST_SCAN_S, RunningEquipment

_AMBIENT_HOLD_S = 5.0
#: A weighting detector's meter has settled after this long.
_SETTLED_S = 1.0


class _Ambients(dict[tuple[str, str], dict["Band", Trace]]):
    """The session's ambient scans, for each path and set-up."""


@dataclass(frozen=True)
class Band:
    start_hz: float
    stop_hz: float
    bandwidth_hz: float

    @property
    def span_hz(self) -> float:
        return self.stop_hz - self.start_hz

    @property
    def grid(self) -> Array:
        """The middles of its cells, half a bandwidth apart. A level on the grid is the highest within its cell."""
        return np.linspace(self.start_hz, self.stop_hz, math.ceil(2 * self.span_hz / self.bandwidth_hz - 1e-6) + 1)

    def around(self, hz: float, half_hz: float) -> "Band":
        """The part of it near one frequency."""
        return replace(self, start_hz=max(self.start_hz, hz - half_hz), stop_hz=min(self.stop_hz, hz + half_hz))

    def part(self, cells: slice) -> "Band":
        hz = self.grid[cells]
        return replace(self, start_hz=float(hz[0]), stop_hz=float(hz[-1]))


def bands(start_hz: float, stop_hz: float) -> list[Band]:
    """A range, cut where the bandwidth changes."""
    edges = [start_hz, *([150e3] if start_hz < 150e3 < stop_hz else []), stop_hz]
    return [Band(low, high, Receiver.standard_bandwidth_hz((low + high) / 2)) for low, high in pairwise(edges)]


def on_grid(trace: Trace, band: Band) -> Trace:
    hz = band.grid
    step_hz = band.span_hz / (len(hz) - 1)
    # Where the points are further apart than the cells, each speaks for all the cells nearest to it.
    nearest = np.rint(np.interp(hz, trace.hz, np.arange(len(trace.hz)))).astype(np.intp)
    levels = trace.levels[nearest]
    np.maximum.at(levels, np.rint((trace.hz - hz[0]) / step_hz).astype(np.intp).clip(0, len(hz) - 1), trace.levels)
    sweep = replace(trace.sweep, center_hz=(band.start_hz + band.stop_hz) / 2, span_hz=band.span_hz, points=len(hz))
    return replace(trace, hz=hz, levels=levels, sweep=sweep)


class Sensor:
    """`added_db` brings each level to the distance that the limit is stated for."""

    def __init__(
        self, receiver: PortReceiver, equipment: RunningEquipment, added_db: float | Callable[[Array], Array] = 0.0
    ) -> None:
        self.receiver, self.equipment, self._added_db = receiver, equipment, added_db
        receiver.around_each = equipment.step
        #: Ambient signals change with time and place there, so the ambient scan alone is not relied on.
        self.outdoors = equipment.dut.in_situ is not None or equipment.dut.radiated.site == "open-area"
        #: The peak scan of each band with the equipment off.
        self.ambient: dict[Band, Trace] = {}

    @property
    def at_once(self) -> bool:
        """Whether the receiver has a time-domain scan."""
        return self.receiver.driver.time_domain

    def listen(self, wanted: Sequence[Band], keep: bool = True) -> None:
        """Take the ambient scan. With `keep`, one from an earlier case with this transducer and set-up will do."""
        bench = self.equipment.bench
        kept = (
            bench.remembered(_Ambients).setdefault((self.receiver.path, str(bench.in_force.setup)), {}) if keep else {}
        )
        if missing := [band for band in wanted if band not in kept]:
            with self.equipment.off():
                for band in missing:
                    microwave = band.start_hz >= 1e9
                    kept[band] = (
                        self.hold(band, _AMBIENT_HOLD_S) if microwave else self.cover(band, "peak", MAINS_CYCLE_S)
                    )
        self.ambient = {band: kept[band] for band in wanted}

    def dwell_s(self, weighting: Weighting) -> float:
        """A whole period of the equipment. A meter gets more, so that one burst is not split between the two ends."""
        period_s = self.equipment.period_s
        return period_s if weighting == "peak" else max(_SETTLED_S, period_s + min(period_s, 2 * _SETTLED_S))

    def cover(self, band: Band, weighting: Weighting = "peak", dwell_s: float | None = None) -> Trace:
        """Every frequency with this detector for a whole dwell, on the band's grid."""
        return on_grid(self.steps(band, weighting, dwell_s), band)

    def steps(self, band: Band, weighting: Weighting, dwell_s: float | None = None) -> Trace:
        """The same, at the receiver's own points."""
        dwell_s = dwell_s or self.dwell_s(weighting)
        each = max(1, int(LONGEST_SCAN_S / dwell_s)) * (TIME_DOMAIN_HZ if self.at_once else band.bandwidth_hz / 2)
        if not self.at_once:
            # A point that stood for several cells would show a line in cells that have none.
            each = min(each, (self.receiver.driver.max_points - 1) * band.bandwidth_hz / 2)
        edges = np.linspace(band.start_hz, band.stop_hz, math.ceil(band.span_hz / each) + 1).tolist()
        parts = [
            self.receiver.cover(low, high, weighting, bandwidth_hz=band.bandwidth_hz, dwell_s=dwell_s)
            for low, high in pairwise(edges)
        ]
        hz, levels = np.concatenate([part.hz for part in parts]), np.concatenate([part.levels for part in parts])
        return self._referred(replace(parts[-1], hz=hz, levels=levels))

    def hold(self, band: Band, hold_s: float) -> Trace:
        """The peaks of fast sweeps, held for a time, on the band's grid."""
        trace = self.receiver.scan(band.start_hz, band.stop_hz, bandwidth_hz=band.bandwidth_hz, hold_s=hold_s)
        return on_grid(self._referred(trace), band)

    def sweeps(self, band: Band, weighting: Weighting, count: int) -> Trace:
        trace = self.receiver.scan(band.start_hz, band.stop_hz, weighting, bandwidth_hz=band.bandwidth_hz, sweeps=count)
        return self._referred(trace)

    def read(self, hz: float, weighting: Weighting, bandwidth_hz: float, least_s: float = 0.1) -> float:
        return self.follow(hz, weighting, bandwidth_hz, max(least_s, self.dwell_s(weighting))).peak()[1]

    def follow(self, hz: float, weighting: Weighting, bandwidth_hz: float, time_s: float, points: int = 101) -> Trace:
        trace = self.receiver.follow(hz, weighting, dwell_s=time_s, points=points, bandwidth_hz=bandwidth_hz)
        return self._referred(trace)

    def apd(self, hz: float, time_s: float) -> dict[float, float]:
        added_db = float(np.max(self._added(np.array([hz]))))
        return {share: level + added_db for share, level in self.receiver.apd(hz, time_s).items()}

    def ambient_at(self, hz: Array) -> Array:
        """The ambient scan, and what more attenuation since may have added to it."""
        levels = np.full(len(hz), -np.inf)
        for trace in self.ambient.values():
            raised_db = max(0.0, self.receiver.attenuation_db - (trace.sweep.attenuation_db or 0))
            levels = np.maximum(levels, np.interp(hz, trace.hz, trace.levels, -np.inf, -np.inf) + raised_db)
        return levels

    def _added(self, hz: Array) -> Array | float:
        return self._added_db(hz) if callable(self._added_db) else self._added_db

    def _referred(self, trace: Trace) -> Trace:
        return replace(trace, levels=trace.levels + self._added(trace.hz))
