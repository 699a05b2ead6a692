"""At the place of installation (第二 六, 七): the distances, the pre-survey and the ambient signals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_radiocert.analysis.site_theory import wavenumber
from pytest_radiocert.analysis.trace import Array, Trace
from pytest_radiocert.bench.receiver import DBUA_M, PortReceiver
from pytest_radiocert.instruments.receiver import PEAK
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.record.measurement import Conditions
from pytest_radiocert.record.recorder import Details, Recorder

from .declaration import Ism
from .equipment import RunningEquipment
from .finals import Finder
from .loads import Operation
from .peaks import Yardstick, envelope, pick, runs
from .prescan import SEEN_DB
from .sections import InSitu
from .sensor import Sensor, bands

#: An ambient signal stands this far out of the noise, comes this near the limit, and changes less than this.
_DISCRETE_DB, _NEAR_DB, _UNCHANGED_DB = 10.0, -6.0, 3.0
#: A direction is measured if it is the strongest for an emission that may come this near the limit, or the worst one.
_RIVAL_DB = 10.0
#: The record lists so many emissions of the pre-survey, and any that adds a direction.
_LISTED = 10


def legal_distance_m(dut: Ism, hz: float) -> float:
    """From the building's outer wall (設備規則 第65条第1項第5号 to 第7号)."""
    if dut.item != 5 or dut.in_situ is None:
        return 30.0
    boundary_m = dut.in_situ.boundary or 0.0
    distance_m = 30 + boundary_m / (2.5 if hz < 1e6 else 4.5)
    return min(100.0, distance_m) if distance_m <= boundary_m else max(boundary_m, 30.0)


def to_legal_db(hz: Array, distance_m: float, legal_m: float, magnetic: bool) -> Array:
    """What is added to a reading at another distance.

    The field is taken to fall as 1/d. Going further from a magnetic source, the field on a small loop's axis gives
    the higher result, and is used.
    """
    if distance_m <= legal_m or not magnetic:
        return np.full(len(hz), 20 * math.log10(distance_m / legal_m))
    k = wavenumber(hz)
    far_field = (1 + (k * distance_m) ** 2) / (1 + (k * legal_m) ** 2)
    return np.asarray(60 * math.log10(distance_m / legal_m) - 10 * np.log10(far_field))


@dataclass
class Visit:
    """One range of frequencies, with the equipment in one operation."""

    in_situ: InSitu
    equipment: RunningEquipment
    receiver: PortReceiver
    record: Recorder
    line: LimitLine
    range_hz: tuple[float, float]
    #: The loop's orientations, or the antenna's polarisations.
    orientations: Sequence[str]
    #: From the pre-survey: the most that the equipment can give at the legal distance.
    _at_most: Trace = field(init=False)

    def survey(self, operation: Operation) -> list[str]:
        """第二 六3(4): near the equipment, off and on. Returns the directions of its strongest emissions."""
        sensor, wanted = Sensor(self.receiver, self.equipment), bands(*self.range_hz, self._period_s)
        own: dict[str, Array] = {}
        totals = []
        for direction in self.in_situ.directions:
            for orientation in self.orientations:
                self._place(direction, orientation, self.in_situ.survey_distance, "the equipment")
                sensor.listen(wanted, keep=False)
                self.equipment.run(operation)
                on, off = _joined([sensor.scan(band) for band in wanted]), _joined(list(sensor.ambient.values()))
                totals.append(on.levels)
                seen = np.where(on.levels - envelope(off.levels, 2) >= SEEN_DB, on.levels, -np.inf)
                own[direction] = np.maximum(own.get(direction, seen), seen)
        self._at_most = replace(on, levels=np.max(totals, axis=0) - self._least_decay_db)
        levels = np.array(list(own.values()))
        strongest = replace(on, levels=levels.max(axis=0))
        excess_db = Yardstick((self.record.limit(self.line),)).excess_db(strongest)
        if not np.isfinite(excess_db).any():
            return list(own)
        chosen: list[str] = []
        for index in pick(on.hz, excess_db, min(float(excess_db.max()), self._least_decay_db) - _RIVAL_DB):
            direction = list(own)[int(levels[:, index].argmax())]
            if direction in chosen and len(chosen) >= _LISTED:
                continue
            chosen.append(direction)
            conditions: Conditions = {"direction": direction, "distance_m": self.in_situ.survey_distance}
            level, at_hz = float(strongest.levels[index]), float(on.hz[index])
            self.record.show(f"{self.line.key}_survey", level, on.unit, at_hz=at_hz, conditions=conditions)
        return [direction for direction in own if direction in chosen]

    def measure(self, operation: Operation, direction: str, orientation: str) -> None:
        """At the legal distance, or the declared one: the ambient scan, the scan, and the final readings."""
        legal_m = self._legal_m
        distance_m, magnetic = self.in_situ.distance or legal_m, self.receiver.unit == DBUA_M
        self._place(direction, orientation, distance_m, "the building's outer wall")
        sensor = Sensor(self.receiver, self.equipment, lambda hz: to_legal_db(hz, distance_m, legal_m, magnetic))
        finder = Finder(sensor, self.record, self.line.key, [self.line], self.range_hz, fresh_ambient=True)
        self.equipment.run(operation)
        finder.prescan()
        place = {"direction": direction, "loop" if magnetic else "polarization": orientation}
        conditions: Conditions = {**place, "distance_m": round(distance_m, 1)}
        for peak in finder.peaks(self._ambient_signals(finder, conditions)):
            finder.measure(replace(finder.tune(peak), conditions=conditions))
        finder.check_running()

    def _ambient_signals(self, finder: Finder, conditions: Conditions) -> list[tuple[float, float]]:
        """List the signals from outside. Returns the bands of those under which the equipment could be judged."""
        traces = list(finder.sensor.ambient.values())
        off, on = _joined(traces), _joined([scan.trace for scan in finder.scans])
        floor = np.concatenate([np.full(len(trace.hz), np.median(trace.levels)) for trace in traces])
        excess_db = Yardstick(finder.lines).excess_db(off)
        foreign = (off.levels > floor + _DISCRETE_DB) & (excess_db > _NEAR_DB)
        foreign &= on.levels < off.levels + _UNCHANGED_DB
        figure = Figure(traces=tuple(traces), limit=self.line, axes="log")
        ends = runs(foreign)
        # With no such signal, the record still shows the ambient scan and its worst point.
        for index in [low + int(off.levels[low:high].argmax()) for low, high in ends] or [int(excess_db.argmax())]:
            details: Details = {"at_hz": float(off.hz[index]), "figure": figure, "conditions": conditions}
            self.record.show(f"{self.line.key}_ambient", float(off.levels[index]), off.unit, self.line, **details)
        ends = [(low, high) for low, high in ends if self._judge_by_survey(low, high, conditions)]
        # Each band reaches almost to the next point, so that tuning to that one does not climb the signal's skirt.
        beside_hz = np.r_[off.hz[0] - 2, off.hz, off.hz[-1] + 2]
        return [(float(beside_hz[low]) + 1, float(beside_hz[high + 1]) - 1) for low, high in ends]

    def _judge_by_survey(self, low: int, high: int, conditions: Conditions) -> bool:
        """What an ambient signal hides is no more than all that the pre-survey read there (第二 六3(5), 七2(5)).

        False if that could be over the limit. Then a final reading decides, or is inconclusive.
        """
        excess_db = Yardstick((self.record.limit(self.line),)).excess_db(self._at_most)
        index = low + int(excess_db[low:high].argmax())
        if excess_db[index] > 0:
            return False
        self.record.judge(
            self.line.key,
            float(self._at_most.levels[index]),
            self.line,
            at_hz=float(self._at_most.hz[index]),
            conditions={"detector": PEAK, **conditions},
            note=f"under an ambient signal: at most the pre-survey's reading less {self._least_decay_db:.1f} dB",
        )
        return True

    @property
    def _legal_m(self) -> float:
        return legal_distance_m(self.equipment.dut, self.range_hz[0])

    @property
    def _least_decay_db(self) -> float:
        """From the pre-survey to the legal distance, as 1/d from a source on the equipment's far side."""
        across_m = self.equipment.dut.equipment.diameter
        return 20 * math.log10((self._legal_m + across_m) / (self.in_situ.survey_distance + across_m))

    @property
    def _period_s(self) -> float:
        return self.equipment.dut.equipment.period

    def _place(self, direction: str, orientation: str, distance_m: float, start: str) -> None:
        text = f"Put the {self.receiver.port} {distance_m:.1f} m from {start}, direction {direction}, {orientation}."
        self.equipment.stop()
        self.equipment.bench.operator.instruct(
            "place", text, direction=direction, orientation=orientation, distance_m=distance_m
        )


def _joined(traces: Sequence[Trace]) -> Trace:
    hz, levels = np.concatenate([t.hz for t in traces]), np.concatenate([t.levels for t in traces])
    return replace(traces[0], hz=hz, levels=levels)
