"""From the pre-scan to final readings: pick the peaks near the limit, tune to each, maximise it, and read it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from pytest_radiocert.instruments.receiver import AVERAGE, PEAK, Weighting
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.record.recorder import Recorder

from .peaks import EXCURSION_DB, Bands, Yardstick, check_cover, envelope, inside, pick, runs
from .places import Place, Places
from .prescan import Prescan, check_running, highest, prescan
from .sensor import Band, Sensor, bands
from .skirts import narrow_scans
from .verdicts import Tuned, Verdicts

#: Besides the peaks that could be over the limit, the record lists so many that are this near it.
_LISTED, _LISTED_DB = 6, -20.0
#: A reading this near its limit is watched for longer, as it may fluctuate.
_NEAR_DB, _WATCH_S = 6.0, 15.0
_MAXIMIZING_S = 0.1
#: No more peaks than this are read in one case.
_MOST_PEAKS = 200
#: So many points near the limit are a broadband emission, which could hide a line.
_BROAD_POINTS = 20
#: An average scan reaches so many points past those that are near the limit.
_AROUND_POINTS = 50


@dataclass(frozen=True)
class Peak:
    hz: float
    level: float
    excess_db: float
    place: Place
    scan: Prescan
    yardstick: Yardstick


class Finder:
    """The emissions at one transducer. The first of `lines` is the quasi-peak limit, and a second the average one.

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
        fresh_ambient: bool = False,
    ) -> None:
        self.sensor, self.record, self.quantity, self.places = sensor, record, quantity, places or Places()
        self.lines = tuple(record.limit(line) for line in lines)
        check_cover(self.lines[0], *range_hz)
        self.bands = bands(*range_hz, sensor.period_s)
        self.scans: list[Prescan] = []
        self._verdicts = Verdicts(sensor, record)
        self._figures: dict[str, Figure] = {}
        sensor.listen(self.bands, keep=not fresh_ambient)

    def prescan(self) -> None:
        self.scans = [prescan(self.sensor, band, self.places, Yardstick(self.lines[:1])) for band in self.bands]

    def peaks(self, skipped: Bands = ()) -> list[Peak]:
        """The peaks to be read, by rising frequency. The pre-scan is taken unless it has been."""
        if not self.scans:
            self.prescan()
        found: list[Peak] = []
        for wide in list(self.scans):
            narrow = list(narrow_scans(self.sensor, self.places, wide, Yardstick(self.lines)))
            self.scans += narrow
            skirts = [(scan.band.start_hz, scan.band.stop_hz) for scan in narrow]
            found += self._peaks_of(wide, (*skipped, *skirts))
            found += [peak for scan in narrow for peak in self._peaks_of(scan, tuple(skipped))]
        found.sort(key=lambda peak: -peak.excess_db)
        radio_bands = self.sensor.equipment.dut.equipment.radio_bands
        own = [peak for peak in found if not inside(np.array([peak.hz]), radio_bands)[0]]
        listed = own[:1] + [peak for peak in own[:_LISTED] if peak.excess_db > _LISTED_DB]
        chosen = [peak for peak in found if peak.excess_db > -self.places.slack_db or any(peak is p for p in listed)]
        if unread := chosen[_MOST_PEAKS:]:
            first, line = unread[0], self.lines[0]
            details = Tuned(first.hz, first.scan.band.bandwidth_hz).details(first.scan.weighting, self.figure(line))
            doubt = (
                f"it is the highest of {len(unread)} more peaks that could be over the limit, and got no final "
                "reading; if they are one slowly repeating emission, raise equipment.period"
            )
            self.record.judge(self.quantity, first.level, line, doubt=doubt, **details)
        return sorted(chosen[:_MOST_PEAKS], key=lambda peak: peak.hz)

    def tune(self, peak: Peak) -> Tuned:
        """Find a peak's frequency and its maximum. The positioners are left there."""
        band, weighting = peak.scan.band, peak.scan.weighting
        self.places.go(peak.place)
        near = self.sensor.scan(band.around(peak.hz, max(band.bandwidth_hz, peak.scan.trace.sweep.step_hz)), weighting)
        index = int(np.argmax(peak.yardstick.excess_db(near)))
        hz = float(near.hz[index])
        dwell_s = _MAXIMIZING_S if weighting == PEAK else 1.0
        place = self.places.maximize(lambda: self.sensor.read(hz, weighting, band.bandwidth_hz, dwell_s), hz)
        doubt = None
        if peak.excess_db > 0 and (
            near.peak()[1] < peak.level - EXCURSION_DB
            or self.sensor.read(hz, weighting, band.bandwidth_hz) < near.levels[index] - EXCURSION_DB
        ):
            doubt = (
                f"the pre-scan showed {peak.level:.1f} {near.unit} here, which has drifted or stopped; "
                "if it comes and goes, raise equipment.period"
            )
        return Tuned(hz, band.bandwidth_hz, place.conditions, doubt)

    def read(self, tuned: Tuned, line: LimitLine) -> float:
        """The final reading with the detector that a line is stated for."""
        weighting = cast("Weighting", line.detector)
        level = self.sensor.read(tuned.hz, weighting, tuned.bandwidth_hz)
        upper = self.record.limit(line).at(tuned.hz).upper
        if upper is not None and level > upper - _NEAR_DB:
            level = max(level, self.sensor.read(tuned.hz, weighting, tuned.bandwidth_hz, _WATCH_S))
        return level

    def measure_peaks(self) -> None:
        for peak in self.peaks():
            self.measure(self.tune(peak))
        self.check_running()

    def measure(self, tuned: Tuned) -> None:
        """Read and judge with each line that has a limit at this frequency."""
        for line in self.lines:
            if line.at(tuned.hz).known or not line.segments:
                self.judge(tuned, line, self.read(tuned, line))

    def judge(self, tuned: Tuned, line: LimitLine, level: float, less_db: float = 0.0) -> None:
        self._verdicts.judge(self.quantity, tuned, line, line.detector, level, self.figure(line), less_db)

    def figure(self, line: LimitLine) -> Figure:
        """The pre-scans under a line: the peak one, and the average one where that was taken."""
        if line.key not in self._figures:
            traces = [scan.trace for scan in self.scans if scan.band in self.bands or scan.weighting == AVERAGE]
            self._figures[line.key] = Figure(traces=tuple(traces), limit=line, axes="log")
        return self._figures[line.key]

    def check_running(self) -> None:
        check_running(self.sensor, self.places, [scan for scan in self.scans if scan.weighting == PEAK])

    def _peaks_of(self, scan: Prescan, skipped: tuple[tuple[float, float], ...]) -> list[Peak]:
        quasi_peak, strictest = Yardstick(self.lines[:1], skipped), Yardstick(self.lines, skipped)
        found = self._pick(scan, quasi_peak)
        means = list(self._average_scans(scan, strictest))
        self.scans += means
        lines = [peak for mean in means for peak in self._pick(mean, strictest)]
        lines = [peak for peak in lines if peak.excess_db > -self.places.slack_db]
        return lines + [peak for peak in found if all(abs(peak.hz - p.hz) > scan.band.bandwidth_hz for p in lines)]

    def _average_scans(self, scan: Prescan, yardstick: Yardstick) -> Iterator[Prescan]:
        """A steady line may lie under pulses, whose peaks are all that a peak scan shows."""
        hz, excess_db, slack_db = scan.trace.hz, yardstick.excess_db(scan.trace), self.places.slack_db
        if len(self.places.coarse) == 1:
            if (excess_db > -slack_db).any():
                yield self._average_scan(scan.band, self.places.coarse)
            return
        for low, high in runs(envelope(excess_db, _AROUND_POINTS) > -slack_db):
            near = low + np.flatnonzero(excess_db[low:high] > -slack_db)
            band = replace(scan.band, start_hz=float(hz[low]), stop_hz=float(hz[high - 1]))
            if len(near) >= _BROAD_POINTS:
                # The line may radiate in another direction than the pulses.
                yield self._average_scan(band, self.places.coarse)
            elif excess_db[near].max() > 0:
                yield self._average_scan(band, list(dict.fromkeys(scan.places[index] for index in near.tolist())))

    def _average_scan(self, band: Band, visited: Sequence[Place]) -> Prescan:
        return replace(highest(band, self.places, visited, lambda: self.sensor.scan(band, AVERAGE)), weighting=AVERAGE)

    def _pick(self, scan: Prescan, yardstick: Yardstick) -> list[Peak]:
        trace, radio_bands = scan.trace, self.sensor.equipment.dut.equipment.radio_bands
        excess_db = yardstick.excess_db(trace)
        return [
            Peak(float(trace.hz[i]), float(trace.levels[i]), float(excess_db[i]), scan.places[i], scan, yardstick)
            for i in pick(trace.hz, excess_db, _LISTED_DB, radio_bands)
        ]
