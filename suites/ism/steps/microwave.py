"""From 1 GHz to 18 GHz: the peaks, and the weighted measurements (第二 五3; 施行規則 別表第八号 第1 2(5), (6))."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.radiated import Site
from pytest_radiocert.api.recording import Figure, Recorder, tr

from ..plan.sections import FULL_HOLD_S
from .band_search import BandSearch
from .cycles import Sighting, follow
from .finals import Finder
from .peaks import EXCURSION_DB, Yardstick, envelope, humps, inside
from .places import Horn, Place
from .sensor import Band, Sensor
from .survey import SEEN_DB, Survey, take_survey
from .tuning import Tuner
from .verdicts import Final

#: 表1.
SUB_RANGES_HZ = ((1000e6, 2400e6), *pairwise((2500e6, 6125e6, 8575e6, 11025e6, 13475e6, 15925e6, 18000e6)))
#: Where the law looks for the peak to be weighted (施行規則 第46条の7第1項第1号(7), 設備規則 第65条第1項第1号(6)).
CENTRES_HZ = ((1005e6, 2395e6), (2505e6, 5720e6), (5880e6, 17995e6))
#: The law sweeps 10 MHz, and the method 20 MHz.
_SWEEPS, _LAW_HALF_HZ, _METHOD_HALF_HZ = 5, 5e6, 10e6
_APD_S, _APD_SHARE, _APD_OFFSETS_HZ = 30.0, 0.1, (-10e6, -5e6, 0.0, 5e6, 10e6)
_HARMONIC_DBUV_M = 82.0
#: A stable emission reads no more than this higher in the full hold than in the short one.
_STABLE_DB = 3.0


def to_3_m_db(distance_m: float) -> float:
    """第二 五2(6)."""
    return 20 * math.log10(distance_m / 3)


def beam_width_m(distance_m: float, beamwidth_deg: float) -> float:
    """第二 五2(10), read as a product: w = 2d tan(θ/2)."""
    return 2 * distance_m * math.tan(math.radians(beamwidth_deg / 2))


def _sub_range(hz: float) -> dict[str, str]:
    low_hz, high_hz = next((ends for ends in SUB_RANGES_HZ if hz <= ends[1]), SUB_RANGES_HZ[-1])
    return {"sub_range": f"{low_hz / 1e9:g}-{high_hz / 1e9:g} GHz"}


class Microwave(Finder):
    """The survey is the method's max hold at twelve azimuths. What that shows near the limit is then maximised."""

    def __init__(
        self, sensor: Sensor, site: Site, record: Recorder, line: LimitLine, range_hz: tuple[float, float]
    ) -> None:
        self.dut = dut = sensor.equipment.dut
        super().__init__(sensor, record, "microwave_peak", [line], range_hz, Horn(site, dut.radiating_heights_m))

    def maxima(self, line: LimitLine) -> Iterator[Final]:
        """Go to the highest peak of each sub-range in turn."""
        search, limit = self.searches[0], Yardstick(self.record.limit(line)).levels(self.searches[0].hz)
        levels = search.survey.trace.levels
        # The skirt of a peak outside the law's ranges is no peak inside them.
        summits = inside(search.hz, CENTRES_HZ) & np.isfinite(limit) & (levels >= envelope(levels, 2))
        visible = search.survey.shows(self.sensor)
        for sub_range in SUB_RANGES_HZ:
            here = summits & inside(search.hz, [sub_range])
            # The highest in a radio band is weighted too, but must not take the place of the highest outside it.
            for zone in (here & search.in_radio, here & ~search.in_radio):
                if not zone.any():
                    continue
                # Between two azimuths, a lower one may be the highest. That matters if it could be over the limit.
                least = np.maximum(levels[zone].max(), limit) - self.places.slack_db
                near = inside(search.hz, [sub_range]) & visible & (levels > least)
                rivals = [
                    cells.start + int(np.where(zone[cells], levels[cells], -np.inf).argmax())
                    for _, cells in humps(levels, near)
                    if zone[cells].any()
                ]
                found = [self._maximum(search, index, line) for index in rivals]
                highest = int(np.where(zone, levels, -np.inf).argmax())
                final, place = max(found or [self._as_surveyed(search, highest)], key=lambda pair: pair[0].level)
                self.places.go(place)
                self.sensor.equipment.allow_move()
                yield replace(final, line=self.record.limit(line), conditions=_sub_range(final.hz) | place.conditions)

    def judge_log_average(self, centre: Final) -> None:
        """第二 五3(6). The law's own 10 MHz prevails for an oven (第五), and for all beside the ISM bands."""
        half_hz = _LAW_HALF_HZ if self.dut.is_a("microwave-oven") else _METHOD_HALF_HZ
        low_hz, high_hz = min(CENTRES_HZ, key=lambda ends: max(ends[0] - centre.hz, centre.hz - ends[1]))
        start_hz = min(centre.hz - _LAW_HALF_HZ, max(centre.hz - half_hz, low_hz))
        stop_hz = max(centre.hz + _LAW_HALF_HZ, min(centre.hz + half_hz, high_hz))
        band = Band(max(start_hz, self.bands[0].start_hz), min(stop_hz, self.bands[0].stop_hz), centre.bandwidth_hz)
        trace = self.sensor.sweeps(band, "log-average", _SWEEPS)
        if self.sensor.equipment.period_s > (trace.sweep.time_s or 0) * band.bandwidth_hz / band.span_hz:
            # Five sweeps can pass between the bursts of a slow cycle.
            level = self.sensor.read(centre.hz, "log-average", band.bandwidth_hz)
            index = int(np.abs(trace.hz - centre.hz).argmin())
            trace.levels[index] = max(trace.levels[index], level)
        excess_db, figure = Yardstick(centre.line).excess_db(trace), Figure(traces=(trace,), limit=centre.line)
        in_radio = inside(trace.hz, self.dut.equipment.radio_bands)
        for zone in (in_radio, ~in_radio):
            index = int(np.where(zone, excess_db, -np.inf).argmax())
            if zone[index] and np.isfinite(excess_db[index]):
                final = replace(
                    centre, detector="log-average", hz=float(trace.hz[index]), level=float(trace.levels[index])
                )
                final = self.task.verdicts.weigh(
                    final, partial(self.sensor.read, final.hz, "log-average", band.bandwidth_hz)
                )
                final.record(self.record, "microwave_weighted", None if final.excluded else figure)

    def judge_apd(self, centre: Final) -> None:
        """第二 五3(7)."""
        band, time_s = self.bands[0], max(_APD_S, self.sensor.equipment.period_s)
        for hz in (centre.hz + offset_hz for offset_hz in _APD_OFFSETS_HZ):
            if band.start_hz <= hz <= band.stop_hz and np.isfinite(Yardstick(centre.line).levels(np.array([hz]))[0]):

                def read(hz: float = hz) -> float:
                    return self.sensor.apd(hz, time_s)[_APD_SHARE]

                final = self.task.verdicts.weigh(replace(centre, detector="apd", hz=hz, level=read()), read)
                final.record(self.record, "microwave_weighted", None)

    def _watch_and_survey(self, band: Band) -> Survey:
        """The hold at each place is a watch in itself."""
        hold_s = max(self.dut.equipment.hold_s, self.sensor.equipment.period_s)
        survey = take_survey(band, self.places, lambda: self.sensor.hold(band, hold_s), hold_s)
        if hold_s < FULL_HOLD_S:
            self._hold_stable(survey)
        return survey

    def _hold_stable(self, survey: Survey) -> None:
        """Take the full hold once, where the equipment is strongest."""
        row = int(survey.levels.max(axis=1).argmax())
        self.places.go(self.places.coarse[row])
        full = self.sensor.hold(survey.band, FULL_HOLD_S)
        telling = full.levels > envelope(self.sensor.ambient_at(full.hz), 4) + SEEN_DB
        telling &= Yardstick(self.task.lines[0]).excess_db(full) > -3 * self.places.slack_db
        rise_db = float(np.where(telling, full.levels - envelope(survey.levels[row], 4), 0).max())
        finding = tr("A hold of 2 min reads up to {rise_db:.1f} dB more than one of 20 s.", rise_db=rise_db)
        self.record.hold("equipment.stable", rise_db <= _STABLE_DB, finding)
        survey.levels[row] = np.maximum(survey.levels[row], full.levels)
        survey.trace.levels[:] = survey.levels.max(axis=0)

    def _list(self) -> None:
        """The worst point of each sub-range that has no final reading, as the survey read it."""
        search = self.searches[0]
        bounds = search.first[0]
        excess_db, free, _ = self._candidates(search, bounds)
        free &= np.isfinite(Yardstick(bounds.line).levels(search.hz)) & (excess_db <= 0)
        for low_hz, high_hz in SUB_RANGES_HZ:
            here = free & inside(search.hz, [(low_hz, high_hz)])
            if here.any() and not any(low_hz <= f.hz <= high_hz and not f.excluded for f in self.task.finals):
                self.task.finals.append(self._as_surveyed(search, int(np.where(here, excess_db, -np.inf).argmax()))[0])

    def _as_surveyed(self, search: BandSearch, index: int) -> tuple[Final, Place]:
        survey, place = search.survey, self.places.coarse[int(search.survey.levels[:, index].argmax())]
        hz, level, width_hz = float(search.hz[index]), float(survey.trace.levels[index]), survey.band.bandwidth_hz
        final = Final(line=self.task.lines[0], detector="peak", hz=hz, bandwidth_hz=width_hz, level=level)
        return replace(final, conditions=place.conditions, only_noise=not search.first[0].shows[index]), place

    def _maximum(self, search: BandSearch, index: int, line: LimitLine) -> tuple[Final, Place]:
        final, start = self._as_surveyed(search, index)
        self.places.go(start)
        tuner = Tuner(self.sensor, search.survey.band, Yardstick(self.record.limit(line)), final.hz)
        if not tuner.find("peak", final.level - EXCURSION_DB):
            # It comes and goes. Timed, it can be waited for at each place.
            seen = Sighting(final.hz, final.level, "peak")
            if not follow(self.sensor, seen, final.bandwidth_hz, EXCURSION_DB):
                self.task.vanished(replace(final, line=self.record.limit(line)), "peak").record(
                    self.record, "microwave_weighted", None
                )
                return final, start
        place = tuner.maximize(self.places, "peak", start, tuner.retune("peak"))
        return replace(final, hz=tuner.hz, level=max(final.level, tuner.retune("peak"))), place

    def _conditions(self, final: Final) -> Mapping[str, str | float]:
        return _sub_range(final.hz)

    def _record(self) -> None:
        if self.dut.item == 3 and self.dut.equipment.harmonic_bands is None and self.task.lines[0].status == "law":
            doubt = tr("it is within the limit only if it lies in a harmonic band; declare equipment.harmonic_bands")
            self.task.finals[:] = [
                replace(f, doubt=f.doubt or doubt) if f.excess_db > 0 and f.level <= _HARMONIC_DBUV_M else f
                for f in self.task.finals
            ]
        super()._record()
