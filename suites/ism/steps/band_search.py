"""Clearing one band: scan with each detector what the peak leaves open, and give what is still open a final reading."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_radiocert.api.instruments import TIME_DOMAIN_HZ
from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import Array, Weighting, runs
from pytest_radiocert.api.recording import joined, show, tr

from .bounds import Bounds
from .cycles import WATCH_S, Sighting, follow, watch
from .peaks import EXCURSION_DB, Bands, Mask, Yardstick, hump, inside, run_at, widened
from .places import Places
from .sensor import Sensor
from .survey import Survey, stretches
from .tuning import Tuner
from .verdicts import Final, Verdicts

#: Two readings of one emission agree to within this.
_SAME_DB = 3.0
#: The quicker peak detector finds the maximum of an emission whose peak is no more than this over its weighted level.
_PLAIN_DB = 2.0
#: The watch is for what comes this near the limit, beyond the allowance.
_WATCHED_DB = 10.0


class SlowerCycle(Exception):
    """The equipment repeats more slowly than a survey allowed for, so that has to be taken again."""


@dataclass(frozen=True)
class Relief:
    """What the method allows to be taken off a level before it is judged.

    `at_least_db` gives the least of it in each cell, for the bounds. `read_db` measures it for a final reading.
    """

    at_least_db: Callable[[LimitLine, Array], Array]
    read_db: Callable[[LimitLine, float, float], float]
    clause: str


@dataclass
class Task:
    """What all bands of one case share. The lines are those in force."""

    sensor: Sensor
    places: Places
    lines: Sequence[LimitLine]
    #: A frequency that is over the first line passes if it is within this one.
    second_chance: LimitLine | None = None
    relief: Relief | None = None
    finals: list[Final] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.verdicts = Verdicts(self.sensor)

    @property
    def allowance_db(self) -> float:
        return self.places.slack_db + self.sensor.receiver.cover_loss_db

    def sighted(self, seen: Sighting, bandwidth_hz: float, line: LimitLine) -> None:
        """List an emission that came and went and could not be timed, if it may be over the limit.

        It can be neither maximised nor bounded.
        """
        final = Final(line=line, detector=seen.weighting, hz=seen.hz, bandwidth_hz=bandwidth_hz, level=seen.level)
        if final.excess_db + self.allowance_db > 0:
            self.finals.append(self.vanished(final, seen.weighting))

    def vanished(self, final: Final, weighting: Weighting) -> Final:
        """A reading over the limit stands, whether or not it comes back, unless it may be another's or be excused."""
        others = self.sensor.outdoors or self.second_chance or self.relief
        others = others or inside(np.array([final.hz]), self.sensor.equipment.dut.equipment.radio_bands)[0]
        if final.excess_db > 0 and weighting == final.line.detector and not others:
            return replace(final, note=tr("It was read once, and did not come back."))
        doubt = tr(
            "an emission here came and went, and did not repeat while it was followed; if it belongs to a "
            "cycle of the equipment, declare that as equipment.period"
        )
        return replace(final, doubt=doubt)


class BandSearch:
    """One surveyed band, with its bounds against each limit line.

    `first` holds the bounds of the lines that must be met. `second` holds those of the line that gives a second chance.
    """

    def __init__(self, task: Task, survey: Survey, skipped: Bands = ()) -> None:
        self.task, self.survey, self.skipped, self.hz = task, survey, skipped, survey.trace.hz
        self.first = [Bounds(survey, Yardstick(line, skipped), task.sensor, task.places) for line in task.lines]
        second = task.second_chance
        self.second = second and Bounds(survey, Yardstick(second, skipped), task.sensor, task.places)
        self.relief_db = {
            b.line.key: task.relief.at_least_db(b.line, self.hz) if task.relief else np.zeros(len(self.hz))
            for b in self.every
        }
        for bounds in self.every:
            bounds.limit = bounds.limit + self.relief_db[bounds.line.key]
        #: For each line, the stretches that a final reading left failed, in doubt or excluded, each with that reading.
        self.settled: dict[str, list[tuple[slice, Final]]] = {b.line.key: [] for b in self.first}
        self._half_hz = survey.trace.sweep.step_hz / 2
        self._radio_bands = task.sensor.equipment.dut.equipment.radio_bands
        self.in_radio = inside(
            self.hz, [(low + self._half_hz, high - self._half_hz) for low, high in self._radio_bands]
        )

    @property
    def every(self) -> list[Bounds]:
        return [*self.first, *([self.second] if self.second else [])]

    def is_settled(self, bounds: Bounds) -> Mask:
        mask = np.zeros(len(self.hz), dtype=bool)
        for cells, _ in self.settled[bounds.line.key]:
            mask[cells] = True
        return mask

    def clear(self) -> None:
        """Bring every cell's bound under its limit, or settle the cell by a final reading."""
        for bounds in self.first:
            self._refine(bounds, np.isfinite(bounds.limit))
        if self.second:
            self._refine(self.second, self.first[0].open)
        for bounds in self.first:
            while (left := bounds.open & ~self.is_settled(bounds) & (self.second.open if self.second else True)).any():
                self._settle(bounds, int(np.where(left, bounds.top - bounds.limit, -np.inf).argmax()), left)

    def measure(self, bounds: Bounds, index: int, half_hz: float | None = None, asked_hz: float | None = None) -> None:
        """A final reading for the list, of a cell that needs none for its bound."""
        self.task.finals.append(self._decided(bounds, index, half_hz or 0.0, asked_hz)[1])

    def _refine(self, bounds: Bounds, among: Mask) -> None:
        """Scan with the limit's own detector those cells `among` whose peak does not clear them."""
        task, band, watched = self.task, self.survey.band, self.survey.watched
        peak = np.max([self.survey.trace.levels, *watched.values()], axis=0)
        sensor, places = task.sensor, task.places
        near = among & (peak + task.allowance_db > bounds.limit)
        at_no_cost = sensor.at_once and len(places.coarse) == 1 and band.span_hz <= TIME_DOMAIN_HZ
        bounds.refine(sensor, places, among if at_no_cost else near)
        if not sensor.at_once or bounds.weighting == "peak" or sensor.equipment.period_s >= WATCH_S / 2:
            return
        # Where the peak lies well over the detector's level, the watch with the peak detector cannot tell a line that
        # comes and goes from pulses. Those cells are watched again, with the detector itself.
        unclear = peak > bounds.top + _SAME_DB
        for row, highest in watched.items():
            unclear |= highest > bounds.levels[row] + _SAME_DB
        for cells in stretches(sensor, band, near & unclear):
            for row in places.watched:
                places.go(places.coarse[row])
                least = bounds.limit[cells] - task.allowance_db - _WATCHED_DB
                highest, untimed = watch(sensor, band.part(cells), bounds.weighting, least)
                bounds.raise_to(row, cells, highest)
                self._check_period()
                for seen in untimed:
                    task.sighted(seen, band.bandwidth_hz, bounds.line)

    def _check_period(self) -> None:
        if self.task.sensor.equipment.period_s > self.survey.period_s:
            raise SlowerCycle

    def _settle(self, first: Bounds, index: int, left: Mask) -> None:
        """Give an open cell its final reading. A lawful one lowers the bounds, and any other settles its stretch."""
        bounds, final = self._decided(first, index)
        if final.excess_db <= 0 and not final.doubt:
            if bounds.gone[index]:
                # The cells that it has drifted through show the same line.
                track = run_at(bounds.gone & left & (bounds.limit >= bounds.limit[index] - 0.1), index)
                bounds.bound[track] = bounds.limit[track] + final.excess_db
            excess_db = max(final.excess_db, -100.0)
            bounds.learn(index, final.level + self.relief_db[bounds.line.key][index], excess_db)
        else:
            cells = self._stretch_of(final, bounds, index, left)
            if final.doubt and cells.stop - cells.start > 1:
                low, high = (show(hz, "Hz", 7) for hz in self.range_of(cells))
                final = replace(final, note=tr("This stands for {low} to {high}.", low=low, high=high))
            self.settled[first.line.key].append((cells, final))
        self.task.finals.append(final)

    def _stretch_of(self, final: Final, bounds: Bounds, index: int, left: Mask) -> slice:
        """The cells that a reading stands for, so that one emission or ambient signal gives one result."""
        if final.excluded:
            return run_at(left & self.in_radio, index)
        if final.hidden:
            over_db = self.survey.trace.levels - self.task.sensor.ambient_at(self.hz)
            # Noise about the limit is over it here and there. All of that is one stretch.
            near = left | (bounds.top > bounds.limit - EXCURSION_DB)
            cells = run_at(near & (over_db <= max(over_db[index], 0) + _SAME_DB), index)
            over = cells.start + np.flatnonzero(left[cells])
            return slice(int(over[0]), int(over[-1]) + 1)
        return hump(bounds.top, index, left & (self.in_radio == self.in_radio[index]))

    def range_of(self, cells: slice) -> tuple[float, float]:
        band, hz = self.survey.band, self.hz[cells]
        return max(band.start_hz, float(hz[0]) - self._half_hz), min(band.stop_hz, float(hz[-1]) + self._half_hz)

    def _decided(
        self, bounds: Bounds, index: int, half_hz: float | None = None, asked_hz: float | None = None
    ) -> tuple[Bounds, Final]:
        """The reading that decides, and the bounds of its line. With `half_hz` the cell is cleared already."""
        final = self._read(bounds, index, half_hz, asked_hz, weigh=not self.second)
        if not self.second or final.excess_db <= 0:
            return bounds, final
        self.task.finals.append(replace(final, excluded=True, note=tr("the average decides")))
        return self.second, self._read(self.second, index, half_hz, asked_hz, weigh=True)

    def _read(self, bounds: Bounds, index: int, half_hz: float | None, asked_hz: float | None, weigh: bool) -> Final:
        """Find the cell's emission again, maximise it and read it. With `weigh`, ask whose it is if it is over."""
        task, weighting, bandwidth_hz = self.task, bounds.weighting, self.survey.band.bandwidth_hz
        row = int(bounds.levels[:, index].argmax())
        task.places.go(start := task.places.coarse[row])
        tuner = self._tuner_at(bounds, asked_hz) if asked_hz else self._tuner(bounds, index)
        note = tr("Asked for in final.frequencies as {asked}.", asked=show(asked_hz, "Hz", 9)) if asked_hz else ""
        seen = Sighting(float(self.hz[index]), float(bounds.top[index]), bounds.detector_of(index))
        found = bool(asked_hz) or self._find(tuner, bounds, row, index, seen, timed=half_hz is None)
        first = tuner.retune(weighting, half_hz), tuner.hz
        place, plain = start, self.survey.trace.levels[index] <= first[0] + _PLAIN_DB
        if found and not bounds.flat[index]:
            place = tuner.maximize(task.places, "peak" if plain else weighting, start, first[0])
        level = tuner.read(weighting)
        # The scan's reading counts too, unless it may come from a part of its cell that has another limit.
        low, high = tuner.yardstick.levels(seen.hz + self._half_hz * np.array([-1.0, 1.0])).tolist()
        if seen.weighting == weighting and abs(high - low) < 0.1 and seen.level > max(low, high):
            first = max(first, (seen.level, seen.hz))
        if first[0] > level:
            (level, tuner.hz), place = first, start
            task.places.go(start)
        less_db = task.relief.read_db(bounds.line, tuner.hz, bandwidth_hz) if task.relief else 0.0
        if task.relief:
            note = joined(
                (
                    note,
                    tr(
                        "read {level:.1f} {unit}, less {less_db:.1f} dB ({clause})",
                        level=level,
                        unit=bounds.line.unit,
                        less_db=less_db,
                        clause=task.relief.clause,
                    ),
                ),
                " ",
            )
        final = Final(
            line=bounds.line,
            detector=weighting,
            hz=tuner.hz,
            bandwidth_hz=bandwidth_hz,
            level=level - less_db,
            conditions=place.conditions,
            note=note,
            only_noise=not bounds.shows[index],
            excluded=not np.isfinite(Yardstick(bounds.line).levels(np.array([tuner.hz]))[0]),
        )
        if not found and half_hz is None:
            final = task.vanished(final, weighting)
        if not weigh or final.doubt:
            return final
        return task.verdicts.weigh(final, lambda: task.sensor.read(final.hz, weighting, bandwidth_hz), less_db)

    def _tuner(self, bounds: Bounds, index: int) -> Tuner:
        """It keeps away from what has been read already, so that a neighbour cannot take this cell's place."""
        hz, near_hz = float(self.hz[index]), self.survey.band.bandwidth_hz / 2
        read = [(f.hz - near_hz, f.hz + near_hz) for f in self.task.finals if f.line is bounds.line]
        read += [self.range_of(cells) for parts in self.settled.values() for cells, f in parts if f.hidden]
        away = [(low, high) for low, high in read if not low <= hz <= high and abs(low - hz) < 1e3 * near_hz]
        yardstick = Yardstick(bounds.line, (*self.skipped, *away, *(() if self.in_radio[index] else self._radio_bands)))
        within = np.clip(hz + self._half_hz * np.array([0.0, -1.0, 1.0]), self.hz[0], self.hz[-1])
        limits = yardstick.levels(within)
        start = int(np.argmax(limits < limits.min() + 0.1))
        return Tuner(self.task.sensor, self.survey.band, yardstick, float(within[start]))

    def _tuner_at(self, bounds: Bounds, hz: float) -> Tuner:
        """It keeps within a bandwidth of a frequency, and where that has no limit, to the frequency itself."""
        band = self.survey.band.around(hz, self.survey.band.bandwidth_hz)
        limited = np.isfinite(Yardstick(bounds.line).levels(np.array([hz]))[0])
        return Tuner(self.task.sensor, band, Yardstick(bounds.line, () if limited else ((0, np.inf),)), hz)

    def _find(self, tuner: Tuner, bounds: Bounds, row: int, index: int, seen: Sighting, timed: bool) -> bool:
        """Whether the emission is still there, or has drifted to where there was none."""
        within_db = EXCURSION_DB if seen.weighting == "peak" else _SAME_DB
        levels = self.survey.levels[row] if seen.weighting == "peak" else bounds.levels[row]
        others = levels >= seen.level - within_db
        others[run_at(others, index)] = False
        elsewhere = Yardstick(bounds.line, (*tuner.yardstick.skipped, *map(self.range_of, runs(widened(others, 1)))))
        if tuner.find(seen.weighting, seen.level - within_db, elsewhere):
            return True
        if not timed or not follow(self.task.sensor, seen, self.survey.band.bandwidth_hz, within_db):
            return False
        self._check_period()
        return tuner.find(seen.weighting, seen.level - within_db, elsewhere)
