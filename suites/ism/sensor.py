"""The receiver behind one transducer, while the equipment runs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pytest_radiocert.analysis.trace import Array, Trace
from pytest_radiocert.bench.receiver import PortReceiver
from pytest_radiocert.instruments.receiver import AVERAGE, PEAK, Weighting, standard_bandwidth_hz

from .equipment import LONGEST_SCAN_S, RunningEquipment

_AMBIENT_HOLD_S = 5.0


@dataclass(frozen=True)
class Band:
    start_hz: float
    stop_hz: float
    bandwidth_hz: float

    def around(self, hz: float, half_hz: float) -> "Band":
        """The part of it near one frequency."""
        return replace(self, start_hz=max(self.start_hz, hz - half_hz), stop_hz=min(self.stop_hz, hz + half_hz))


def bands(start_hz: float, stop_hz: float, period_s: float) -> list[Band]:
    """A range up to 1 GHz, cut where the bandwidth changes and where a scan would be too long."""
    found = []
    for low_hz, high_hz in pairwise([start_hz, *([150e3] if start_hz < 150e3 < stop_hz else []), stop_hz]):
        bandwidth_hz = standard_bandwidth_hz((low_hz + high_hz) / 2)
        parts = max(1, math.ceil((high_hz - low_hz) / bandwidth_hz * 2 * period_s / LONGEST_SCAN_S))
        found += [Band(*ends, bandwidth_hz) for ends in pairwise(np.linspace(low_hz, high_hz, parts + 1).tolist())]
    return found


class Sensor:
    """`added_db` brings each level to the distance that the limit is stated for."""

    def __init__(
        self, receiver: PortReceiver, equipment: RunningEquipment, added_db: float | Callable[[Array], Array] = 0.0
    ) -> None:
        self.receiver, self.equipment, self._added_db = receiver, equipment, added_db
        receiver.around_each = equipment.step
        self.period_s = equipment.dut.equipment.period
        #: Ambient signals change with time and place there, so the ambient scan alone is not relied on.
        self.outdoors = equipment.dut.in_situ is not None or equipment.dut.radiated.site == "open-area"
        #: The peak scan of each band with the equipment off.
        self.ambient: dict[Band, Trace] = {}

    def listen(self, wanted: Sequence[Band], keep: bool = True) -> None:
        """Take the ambient scan. With `keep`, one from an earlier case with this transducer and set-up will do."""
        memory = self.equipment.bench.memory
        kept = memory.setdefault(f"ism ambient {self.receiver.path} {memory.get('setup')}", {}) if keep else {}
        if missing := [band for band in wanted if band not in kept]:
            with self.equipment.off():
                for band in missing:
                    kept[band] = self.hold(band, _AMBIENT_HOLD_S) if band.start_hz >= 1e9 else self.scan(band)
        self.ambient = {band: kept[band] for band in wanted}

    def scan(self, band: Band, weighting: Weighting = PEAK) -> Trace:
        """One sweep, so slow that each bandwidth sees a whole period of the equipment, or for a mean each point."""
        return self._scan(band, weighting, dwell_s=self.period_s * (2 if weighting == AVERAGE else 1))

    def hold(self, band: Band, hold_s: float) -> Trace:
        """The peaks of fast sweeps, held for a time."""
        return self._scan(band, PEAK, hold_s=hold_s)

    def sweeps(self, band: Band, weighting: Weighting, count: int) -> Trace:
        return self._scan(band, weighting, sweeps=count)

    def read(self, hz: float, weighting: Weighting, bandwidth_hz: float, dwell_s: float = 1.0) -> float:
        dwell_s = max(dwell_s, 2 * self.period_s)
        return self.receiver.read(hz, weighting, dwell_s=dwell_s, bandwidth_hz=bandwidth_hz) + self._at(hz)

    def apd(self, hz: float, time_s: float) -> dict[float, float]:
        return {share: level + self._at(hz) for share, level in self.receiver.apd(hz, time_s).items()}

    def ambient_near(self, hz: float) -> float:
        """The highest of the ambient scan within two bandwidths, and what more attenuation since has added to it."""
        near = [
            trace.levels[np.abs(trace.hz - hz) <= max(2 * band.bandwidth_hz, trace.sweep.step_hz)]
            + max(0.0, self.receiver.attenuation_db - (trace.sweep.attenuation_db or 0))
            for band, trace in self.ambient.items()
        ]
        return max((float(levels.max()) for levels in near if len(levels)), default=math.inf)

    def _scan(self, band: Band, weighting: Weighting, dwell_s: float = 0, hold_s: float = 0, sweeps: int = 1) -> Trace:
        trace = self.receiver.scan(
            band.start_hz,
            band.stop_hz,
            weighting,
            bandwidth_hz=band.bandwidth_hz,
            dwell_s=dwell_s,
            hold_s=hold_s,
            sweeps=sweeps,
        )
        added_db = self._added_db(trace.hz) if callable(self._added_db) else self._added_db
        return replace(trace, levels=trace.levels + added_db)

    def _at(self, hz: float) -> float:
        return float(self._added_db(np.array([hz]))[0]) if callable(self._added_db) else self._added_db
