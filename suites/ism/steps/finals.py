"""One case's emissions: the survey of each band, its clearance, and the final list."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from pytest_radiocert.api.instruments import TIME_DOMAIN_HZ
from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.recording import Recorder, show, show_duration, tr

from .band_search import BandSearch, Relief, SlowerCycle, Task
from .bounds import Bounds
from .cycles import WATCH_S, watch
from .drawing import figure_of
from .peaks import Bands, Mask, Yardstick, check_cover, humps, widened
from .places import Places
from .sensor import Band, Sensor, bands
from .skirts import narrow_surveys
from .survey import Survey, check_running, take_survey
from .verdicts import Final

#: Besides what had to be read, the final list has the equipment's highest emissions that are this near the limit.
_LISTED, _LISTED_DB = 6, -20.0
#: An emission this far under the limit still shows that the equipment has a cycle.
_TELLING_DB = 30.0
#: A receiver with no time-domain scan would need days for a slow cycle. Past this, the band is not cleared.
_LONGEST_SURVEY_S = 12 * 3600.0


class Finder:
    """The emissions at one transducer, against each of `lines`.

    Making one takes the ambient scan, with the equipment off.
    """

    def __init__(
        self,
        sensor: Sensor,
        record: Recorder,
        quantity: str,
        lines: Sequence[LimitLine],
        range_hz: tuple[float, float],
        places: Places | None = None,
        *,
        second_chance: LimitLine | None = None,
        relief: Relief | None = None,
        conditions: Mapping[str, str | float] | None = None,
    ) -> None:
        self.sensor, self.record, self.quantity, self.places = sensor, record, quantity, places or Places()
        in_force = [record.limit(line) for line in lines]
        check_cover(in_force[0], *range_hz)
        self.task = Task(sensor, self.places, in_force, second_chance and record.limit(second_chance), relief)
        self.bands, self.conditions = bands(*range_hz), conditions or {}
        self.searches: list[BandSearch] = []
        self._surveys: dict[Band, Survey] = {}
        sensor.listen(self.bands, keep=sensor.equipment.dut.in_situ is None)

    def surveys(self) -> list[Survey]:
        """Each is taken once, unless the equipment's period has grown since."""
        while stale := [band for band in self.bands if not self._is_fresh(band)]:
            self._surveys[stale[0]] = self._watch_and_survey(stale[0])
        return [self._surveys[band] for band in self.bands]

    def clear(self, skipped: Bands = ()) -> None:
        """Bound or read every frequency outside the bands `skipped`, and record the final list."""
        try:
            while not self._cleared(skipped):
                # What was over the limit stays so. The rest is read again with the longer dwell.
                self.task.finals[:] = [f for f in self.task.finals if f.excess_db > 0 and not (f.doubt or f.excluded)]
            self._list()
            self._read_asked()
        finally:
            self._record()

    def check_running(self) -> None:
        check_running(self.sensor, self.places, self._surveys.values())

    def _is_fresh(self, band: Band) -> bool:
        return band in self._surveys and self._surveys[band].period_s >= self.sensor.equipment.period_s

    def _cleared(self, skipped: Bands) -> bool:
        self.searches = []
        try:
            for wide in self.surveys():
                narrow = list(narrow_surveys(wide, [Yardstick(line) for line in self.task.lines], self._survey))
                skirts = tuple((one.band.start_hz, one.band.stop_hz) for one in narrow)
                self.searches.append(BandSearch(self.task, wide, skipped + skirts))
                self.searches[-1].clear()
                for one in narrow:
                    self.searches.append(BandSearch(self.task, one, skipped))
                    self.searches[-1].clear()
        except SlowerCycle:
            return False
        return all(map(self._is_fresh, self.bands))

    def _watch_and_survey(self, band: Band) -> Survey:
        seen = {}
        # In situ the pre-survey has watched, from nearer by.
        if self.sensor.equipment.period_s < WATCH_S / 2 and not self.sensor.equipment.dut.in_situ:
            limits = np.array([Yardstick(line).over_cells(band.grid) for line in self.task.lines])
            for row in self.places.watched:
                self.places.go(self.places.coarse[row])
                seen[row], untimed = watch(self.sensor, band, "peak", limits.min(axis=0) - _TELLING_DB, row)
                for one in untimed:
                    strictest = int(limits[:, int(np.abs(band.grid - one.hz).argmin())].argmin())
                    self.task.sighted(one, band.bandwidth_hz, self.task.lines[strictest])
        return replace(self._survey(band), watched=seen)

    def _survey(self, band: Band) -> Survey:
        sensor, period_s = self.sensor, self.sensor.equipment.period_s
        needed_s = len(self.places.coarse) * sensor.receiver.cover_s(band.span_hz, band.bandwidth_hz, period_s)
        if sensor.at_once or needed_s <= _LONGEST_SURVEY_S:
            return take_survey(band, self.places, lambda: sensor.cover(band), period_s)
        # Held sweeps can still find a fault.
        survey = take_survey(band, self.places, lambda: sensor.hold(band, max(2 * period_s, 20.0)), period_s)
        line = self.task.lines[0]
        index = int(Yardstick(line).excess_db(survey.trace).argmax())
        doubt = tr(
            "{start} to {stop} was only sampled: a dwell of {period} at every frequency would take "
            "{needed_s}; use a receiver with a time-domain scan, or keep the equipment in one state with a "
            "mode for each",
            start=show(band.start_hz, "Hz"),
            stop=show(band.stop_hz, "Hz"),
            period=show(period_s, "s"),
            needed_s=show_duration(needed_s),
        )
        hz, level = float(survey.trace.hz[index]), float(survey.trace.levels[index])
        self.task.finals.append(
            Final(line=line, detector="peak", hz=hz, bandwidth_hz=band.bandwidth_hz, level=level, doubt=doubt)
        )
        return replace(survey, whole=False)

    def _list(self) -> None:
        """For each line, add the equipment's highest emissions to the final list, and in any case one reading.

        Candidates are ranked: 2 is an emission near the limit, 1 any other emission, and 0 noise. The lower ranks are
        read only if the line has no result yet.
        """
        most = _LISTED if self.sensor.equipment.period_s <= 2 else 1
        for column, line in enumerate(self.task.lines):
            found = []
            for search in self.searches:
                bounds = search.first[column]
                excess_db, free, own = self._candidates(search, bounds)
                for mask, rank in ((free & own & (excess_db > _LISTED_DB), 2), (free & own, 1), (free, 0)):
                    peaks = islice(humps(excess_db, mask), 3 * most if rank == 2 else 1)
                    found += [(rank, float(excess_db[index]), index, cells, search) for index, cells in peaks]
            for rank, _, index, cells, search in sorted(found, key=lambda one: one[:2], reverse=True):
                # The second chance is taken at the first line's frequencies, so it is not counted again.
                read = [f.hz for f in self.task.finals if f.line is line]
                judged = any(not f.excluded and f.line in (line, self.task.second_chance) for f in self.task.finals)
                if judged and (rank < 2 or len(read) >= most):
                    break
                low_hz, high_hz = search.range_of(cells)
                reach_hz = 2 * search.survey.band.bandwidth_hz
                if not any(low_hz - reach_hz <= hz <= high_hz + reach_hz for hz in read):
                    search.measure(search.first[column], index, self._half_hz(search, column, index, cells))

    def _candidates(self, search: BandSearch, bounds: Bounds) -> tuple[Array, Mask, Mask]:
        """The level over the limit, the cells that may be listed, and those that show the equipment."""
        free = np.isfinite(bounds.limit) & ~widened(search.is_settled(bounds), 2) & ~search.in_radio
        return np.where(np.isfinite(bounds.limit), bounds.top - bounds.limit, -1e4), free, bounds.shows

    def _half_hz(self, search: BandSearch, column: int, index: int, cells: slice) -> float:
        """How far to either side a listed emission is retuned, or 0 for the usual bandwidth.

        Where a broad emission has its highest peak is a matter of chance, so the detector scans its whole top.
        """
        bounds = search.first[column]
        top = np.flatnonzero(bounds.top[cells] > bounds.top[index] - 3)
        half_hz = float(np.abs(search.hz[cells][top] - search.hz[index]).max())
        wide = self.sensor.at_once and not bounds.weighted[index] and half_hz > search.survey.band.bandwidth_hz
        return min(half_hz, TIME_DOMAIN_HZ / 2) if wide else 0.0

    def _read_asked(self) -> None:
        for hz in self.sensor.equipment.dut.final.frequencies:
            # A narrow survey comes after the wide one that it replaces.
            for search in [s for s in self.searches if s.hz[0] <= hz <= s.hz[-1]][-1:]:
                index = int(np.abs(search.hz - hz).argmin())
                for bounds in search.first:
                    if bounds is search.first[0] or np.isfinite(bounds.limit[index]):
                        search.measure(bounds, index, asked_hz=hz)

    def _record(self) -> None:
        lines = [*self.task.lines, *([self.task.second_chance] if self.task.second_chance else [])]
        figures = {line.key: figure_of(line, self.searches) for line in lines}
        for final in sorted(self.task.finals, key=lambda final: final.hz):
            # Where the average decides, the quasi-peak is not what was judged.
            drawn = None if final.excluded else figures[final.line.key]
            replace(final, conditions={**self._conditions(final), **final.conditions}).record(
                self.record, self.quantity, drawn
            )

    def _conditions(self, final: Final) -> Mapping[str, str | float]:
        return self.conditions
