"""At the place of installation (第二 六, 七): the distances, the pre-survey and the ambient signals."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from pytest_radiocert.api.instruments import Receiver
from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import Array, PortReceiver, Trace, runs
from pytest_radiocert.api.radiated import wavenumber
from pytest_radiocert.api.recording import Cleared, Details, Figure, Recorder, joined, tr

from ..declaration import Ism
from ..plan.loads import Operation
from ..plan.prompts import loop_prompt, polarization_prompt
from ..plan.sections import InSitu
from .cycles import WATCH_S, watch
from .equipment import RunningEquipment
from .finals import Finder
from .peaks import Bands, Yardstick, envelope, humps, widened
from .sensor import Sensor, bands
from .survey import SEEN_DB

#: An ambient signal stands this far out of the noise, comes this near the limit, and changes less than this.
_DISCRETE_DB, _NEAR_DB, _UNCHANGED_DB = 10.0, -6.0, 3.0
#: The record lists so many emissions of the pre-survey.
_LISTED = 10
#: Near the equipment the wave from the ground can cancel the direct one. It does so at few of these heights at once.
SURVEY_HEIGHTS_M = (1.0, 1.3, 1.7, 2.2, 3.0)
#: Far off, the ground can double the field.
_GROUND_DB = 6.0
#: An ambient signal is taken to keep its level to within this, from the scan with the equipment off to the next.
_STEADY_DB = 1.0
#: However well that is taken off, no more than this is.
_MOST_TAKEN_DB = 6.0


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


def own_at_most(on: Array, off: Array) -> Array:
    """The most that the equipment adds to an ambient signal. Two signals add at least as powers."""
    left = 1 - 10 ** (np.minimum(off - _STEADY_DB - on, 0) / 10)
    return np.asarray(on + 10 * np.log10(np.maximum(left, 10 ** (-_MOST_TAKEN_DB / 10))))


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
    #: The period that the pre-survey allowed for.
    _period_s: float = field(init=False)

    def directions(self, operation: Operation) -> Iterator[str]:
        """Those to be measured. If one of them brings a slower cycle to light, it all starts again."""
        yield from self._survey(operation)
        while self._outdated:
            yield from self._survey(operation)

    def _survey(self, operation: Operation) -> list[str]:
        """第二 六3(4): near the equipment, off and on. Returns the directions to be measured.

        Those are the strongest, and each from which the equipment could be over the limit at the legal distance.
        """
        self.equipment.run(operation)
        self._period_s, own, seen = 0.0, {}, {}
        while self._period_s < self.equipment.period_s:
            self._period_s = self.equipment.period_s
            for direction in self.in_situ.directions:
                on, own[direction], seen[direction] = self._survey_from(direction, operation)
                if self._period_s < self.equipment.period_s:
                    break
        self._at_most = replace(on, levels=np.max(list(own.values()), axis=0) - self._least_decay_db)
        limit, levels = self._yardstick.over_cells(on.hz), np.array(list(seen.values()))
        excess_db = np.maximum(levels.max(axis=0) - limit, -1e4)
        chosen = {name for name, most in own.items() if (most - self._least_decay_db > limit).any()}
        for rank, (index, _) in enumerate(islice(humps(excess_db, excess_db > -1e4), _LISTED)):
            direction = list(seen)[int(levels[:, index].argmax())]
            chosen |= set() if rank else {direction}
            conditions: Mapping[str, str | float] = {"direction": direction, "distance_m": self.in_situ.survey_distance}
            level, at_hz = float(levels[:, index].max()), float(on.hz[index])
            self.record.show(f"{self.line.key}_survey", level, on.unit, at_hz=at_hz, conditions=conditions)
        return [direction for direction in own if direction in chosen] or list(own)

    def measure(self, operation: Operation, direction: str, orientation: str) -> None:
        """At the legal distance, or the declared one: the ambient scan, the scan, and the final readings."""
        legal_m = self._legal_m
        distance_m = self.in_situ.distance or legal_m
        self._place(direction, orientation, distance_m, tr("the building's outer wall"))
        sensor = Sensor(self.receiver, self.equipment, lambda hz: to_legal_db(hz, distance_m, legal_m, self._magnetic))
        place = {"direction": direction, "loop" if self._magnetic else "polarization": orientation}
        conditions: Mapping[str, str | float] = {**place, "distance_m": round(distance_m, 1)}
        finder = Finder(sensor, self.record, self.line.key, [self.line], self.range_hz, conditions=conditions)
        self.equipment.run(operation)
        finder.clear(self._ambient_signals(finder, conditions))
        finder.check_running()

    @property
    def _outdated(self) -> bool:
        """Whether a slower cycle has come to light since the pre-survey."""
        return self._period_s < self.equipment.period_s

    def _survey_from(self, direction: str, operation: Operation) -> tuple[Trace, Array, Array]:
        """A scan, the most that can be the equipment's, and what clearly is, over all heights and orientations."""
        sensor, wanted, own, seen = Sensor(self.receiver, self.equipment), bands(*self.range_hz), [], []
        for orientation in self.orientations:
            for number, height_m in enumerate((None,) if self._magnetic else SURVEY_HEIGHTS_M):
                self._place(direction, orientation, self.in_situ.survey_distance, tr("the equipment"), height_m)
                sensor.listen(wanted, keep=False)
                self.equipment.run(operation)
                highest = []
                for band in wanted:
                    levels = sensor.cover(band).levels
                    if not number and self.equipment.period_s < WATCH_S / 2:
                        least = self._yardstick.over_cells(band.grid) + self._least_decay_db - 2 * SEEN_DB
                        for sighting in watch(sensor, band, "peak", least, direction)[1]:
                            index = int(np.abs(band.grid - sighting.hz).argmin())
                            levels[index] = max(levels[index], sighting.level)
                    highest.append(levels)
                off = _joined(list(sensor.ambient.values()))
                on = replace(off, levels=np.concatenate(highest))
                own.append(own_at_most(on.levels, off.levels) + self.receiver.cover_loss_db)
                seen.append(np.where(on.levels - envelope(off.levels, 2) >= SEEN_DB, on.levels, -np.inf))
        return on, np.max(own, axis=0), np.max(seen, axis=0)

    def _ambient_signals(self, finder: Finder, conditions: Mapping[str, str | float]) -> Bands:
        """List the signals from outside. Returns the bands of those under which the equipment could be judged."""
        traces = list(finder.sensor.ambient.values())
        off, on = _joined(traces), _joined([survey.trace for survey in finder.surveys()])
        floor = np.concatenate([np.full(len(trace.hz), np.median(trace.levels)) for trace in traces])
        excess_db = off.levels - self._yardstick.over_cells(off.hz)
        foreign = (off.levels > floor + _DISCRETE_DB) & (excess_db > _NEAR_DB)
        foreign &= on.levels < off.levels + _UNCHANGED_DB
        figure, ends = Figure(traces=tuple(traces), limit=self.line, axes="log"), runs(foreign)
        # With no such signal, the record still shows the ambient scan and its worst point.
        for index in [cells.start + int(off.levels[cells].argmax()) for cells in ends] or [int(excess_db.argmax())]:
            details: Details = {"at_hz": float(off.hz[index]), "figure": figure, "conditions": conditions}
            self.record.show(f"{self.line.key}_ambient", float(off.levels[index]), off.unit, self.line, **details)
        # Each band takes in a cell more to either side, so that tuning beside it does not climb the signal's skirt.
        cleared = [cells for cells in runs(widened(foreign, 1)) if self._judge_by_survey(cells, conditions)]
        return tuple((float(off.hz[cells][0]), float(off.hz[cells][-1])) for cells in cleared)

    def _judge_by_survey(self, cells: slice, conditions: Mapping[str, str | float]) -> bool:
        """What an ambient signal hides is no more than the pre-survey allows there (第二 六3(5), 七2(5)).

        False if that could be over the limit. Then a final reading decides, or is inconclusive.
        """
        hz, levels = self._at_most.hz[cells], self._at_most.levels[cells]
        if self._outdated or not np.isfinite(self._yardstick.levels(hz)).any():
            return False
        if (levels > self._yardstick.over_cells(self._at_most.hz)[cells]).any():
            return False
        margins_db, line = self._yardstick.levels(hz) - levels, self._yardstick.line
        index, width_hz = int(margins_db.argmin()), Receiver.standard_bandwidth_hz(float(hz.mean()))
        ranges = (
            Cleared(
                ((float(hz[0]), float(hz[-1])),),
                "peak",
                width_hz,
                float(levels.max()),
                float(margins_db[index]),
                line.unit,
            ),
        )
        self.record.judge(
            self.line.key,
            float(levels[index]),
            self.line,
            at_hz=float(hz[index]),
            figure=Figure(traces=(replace(self._at_most, hz=hz, levels=levels),), limit=line, ranges=ranges),
            conditions={"detector": "peak", **conditions},
            bound=True,
            note=(
                tr(
                    "under an ambient signal: at most what the equipment adds in the pre-survey, less "
                    "{least_decay_db:.1f} dB for the distance, plus {ground_db:g} dB for the ground",
                    least_decay_db=self._least_decay_db + _GROUND_DB,
                    ground_db=_GROUND_DB,
                )
            ),
        )
        return True

    @property
    def _yardstick(self) -> Yardstick:
        return Yardstick(self.record.limit(self.line))

    @property
    def _magnetic(self) -> bool:
        return self.receiver.unit == "dBµA/m"

    @property
    def _legal_m(self) -> float:
        return legal_distance_m(self.equipment.dut, self.range_hz[0])

    @property
    def _least_decay_db(self) -> float:
        """From the pre-survey to the legal distance: 1/d from the equipment's far side, and the ground's gain."""
        across_m = self.equipment.dut.equipment.diameter
        return 20 * math.log10((self._legal_m + across_m) / (self.in_situ.survey_distance + across_m)) - _GROUND_DB

    def _place(
        self, direction: str, orientation: str, distance_m: float, start: str, height_m: float | None = None
    ) -> None:
        height_m = height_m or (1.3 if self._magnetic else 2.0)
        text = tr(
            "Put the {antenna} {distance_m:.1f} m from {start} and {height_m:g} m high, "
            'in the direction "{direction}".',
            antenna=tr("loop antenna") if self._magnetic else tr("measuring antenna"),
            distance_m=distance_m,
            start=start,
            height_m=height_m,
            direction=direction,
        )
        text = joined([text, loop_prompt(orientation) if self._magnetic else polarization_prompt(orientation)], " ")
        self.equipment.stop()
        self.equipment.bench.operator.instruct(
            "place", text, direction=direction, orientation=orientation, distance_m=distance_m, height_m=height_m
        )


def _joined(traces: Sequence[Trace]) -> Trace:
    hz, levels = np.concatenate([t.hz for t in traces]), np.concatenate([t.levels for t in traces])
    return replace(traces[0], hz=hz, levels=levels)
