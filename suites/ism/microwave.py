"""From 1 GHz to 18 GHz: the peak scan, and the weighted measurements (第二 五3)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_radiocert.instruments.positioners import BOTH
from pytest_radiocert.instruments.receiver import LOG_AVERAGE, PEAK
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.procedures.site import Site
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.record.recorder import Recorder

from .declaration import Ism
from .peaks import Yardstick, inside, pick
from .places import AZIMUTHS_DEG, OnSite, Place
from .prescan import check_running, highest
from .sensor import Band, Sensor
from .verdicts import Tuned, Verdicts

WHOLE = Band(1e9, 18e9, 1e6)
#: 表1.
SUB_RANGES_HZ = ((1000e6, 2400e6), *pairwise((2500e6, 6125e6, 8575e6, 11025e6, 13475e6, 15925e6, 18000e6)))
_SWEEPS, _HALF_SPAN_HZ = 5, 10e6
_APD_S, _APD_SHARE, _APD_OFFSETS_HZ = 30.0, 0.1, (-10e6, -5e6, 0.0, 5e6, 10e6)
_TUNING_S = 5.0
_HARMONIC_DBUV_M = 82.0


def to_3_m_db(distance_m: float) -> float:
    """第二 五2(6)."""
    return 20 * math.log10(distance_m / 3)


def beam_width_m(distance_m: float, beamwidth_deg: float) -> float:
    """第二 五2(10), read as a product: w = 2d tan(θ/2)."""
    return 2 * distance_m * math.tan(math.radians(beamwidth_deg / 2))


class Microwave:
    """Making one takes the ambient scan, with the equipment off."""

    def __init__(self, dut: Ism, sensor: Sensor, site: Site, record: Recorder) -> None:
        self.dut, self.sensor, self.record, self._verdicts = dut, sensor, record, Verdicts(sensor, record)
        # 第二 五2(5): level with the centre of radiation, as far as the mast goes.
        height_m = float(np.clip(site.entry.table_height, *site.entry.heights))
        self._places = OnSite(site, [Place(azimuth, height_m, p) for azimuth in AZIMUTHS_DEG for p in BOTH])
        sensor.listen([WHOLE])

    def scan(self, hold_s: float) -> None:
        self._scan = highest(WHOLE, self._places, self._places.coarse, lambda: self.sensor.hold(WHOLE, hold_s))

    def judge_peaks(self, line: LimitLine) -> None:
        """Every peak over the limit, and the worst point of each sub-range."""
        trace, in_force = self._scan.trace, self.record.limit(line)
        figure, excess_db = Figure(traces=(trace,), limit=line), Yardstick((in_force,)).excess_db(trace)
        for sub_range in SUB_RANGES_HZ:
            here = np.where(inside(trace.hz, [sub_range]), excess_db, -np.inf)
            for index in pick(trace.hz, here, 0.0, self.dut.equipment.radio_bands):
                level, tuned = float(trace.levels[index]), self._tuned(index, sub_range)
                if here[index] > 0:
                    # It may have to be read again, with the equipment off.
                    self._go_to(index)
                undefined = self.dut.item == 3 and self.dut.equipment.harmonic_bands is None and in_force is line
                if undefined and here[index] > 0 and level <= _HARMONIC_DBUV_M:
                    doubt = (
                        "it is within the limit only if it lies in a harmonic band; declare equipment.harmonic_bands"
                    )
                    tuned = replace(tuned, doubt=doubt)
                self._verdicts.judge("microwave_peak", tuned, line, PEAK, level, figure)

    def maxima(self, line: LimitLine) -> Iterator[Tuned]:
        """Go to the highest field of each sub-range in turn. What was excluded as the radio's does not count."""
        trace, radio_bands = self._scan.trace, self.dut.equipment.radio_bands
        judged = np.isfinite(Yardstick((self.record.limit(line),)).levels(trace.hz))
        for sub_range in SUB_RANGES_HZ:
            levels = np.where(judged & inside(trace.hz, [sub_range]), trace.levels, -np.inf)
            own = int(np.argmax(np.where(inside(trace.hz, radio_bands), -np.inf, levels)))
            # The highest in a radio band is weighted too, but must not take the place of the highest outside it.
            for index in dict.fromkeys((int(np.argmax(levels)), own)):
                self._go_to(index)
                yield self._tuned(index, sub_range)

    def judge_log_average(self, centre: Tuned, line: LimitLine) -> None:
        """第二 五3(6)."""
        band = WHOLE.around(centre.hz, _HALF_SPAN_HZ)
        trace = self.sensor.sweeps(band, LOG_AVERAGE, _SWEEPS)
        excess_db, figure = Yardstick((self.record.limit(line),)).excess_db(trace), Figure(traces=(trace,), limit=line)
        for index in pick(trace.hz, excess_db, 0.0, self.dut.equipment.radio_bands):
            tuned = replace(centre, hz=float(trace.hz[index]))
            self._verdicts.judge("microwave_weighted", tuned, line, LOG_AVERAGE, float(trace.levels[index]), figure)

    def judge_apd(self, centre: Tuned, line: LimitLine) -> None:
        """第二 五3(7)."""
        yardstick = Yardstick((self.record.limit(line),))
        near = self.sensor.hold(WHOLE.around(centre.hz, 2 * self._scan.trace.sweep.step_hz), _TUNING_S)
        peak_hz = float(near.hz[np.argmax(yardstick.excess_db(near))])
        for hz in (peak_hz + offset_hz for offset_hz in _APD_OFFSETS_HZ):
            if WHOLE.start_hz <= hz <= WHOLE.stop_hz and np.isfinite(yardstick.levels(np.array([hz]))[0]):

                def read(hz: float = hz) -> float:
                    return self.sensor.apd(hz, _APD_S)[_APD_SHARE]

                self._verdicts.judge("microwave_weighted", replace(centre, hz=hz), line, "apd", read(), None, read=read)

    def check_running(self) -> None:
        check_running(self.sensor, self._places, [self._scan])

    def _go_to(self, index: int) -> None:
        self._places.go(self._scan.places[index])
        self.sensor.equipment.allow_move()

    def _tuned(self, index: int, sub_range: tuple[float, float]) -> Tuned:
        place = self._scan.places[index]
        name = "{:g}-{:g} GHz".format(*(hz / 1e9 for hz in sub_range))
        return Tuned(float(self._scan.trace.hz[index]), WHOLE.bandwidth_hz, {"sub_range": name, **place.conditions})
