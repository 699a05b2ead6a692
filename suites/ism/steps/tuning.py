"""Tuning to one emission, turning it to its maximum, and reading it, though it may drift all the while."""

from dataclasses import dataclass

import numpy as np

from pytest_radiocert.api.measuring import Trace, Weighting

from .cycles import WATCH_S
from .peaks import Yardstick
from .places import Place, Places
from .sensor import Band, Sensor

#: A reading this near its limit lasts longer, as it may fluctuate. If it is then still within the limit, it lasts for
#: a whole watch, since the watch for cycles does not notice a small step in level.
_NEAR_DB, _NEAR_S = 6.0, 15.0
#: How many bandwidths to either side an emission is looked for, nearest first.
_WIDTHS = (1, 4, 16, 64, 256)
#: A line that moves this share of a bandwidth reads 0.2 dB low.
_OFF_TUNE = 0.1


def summit(trace: Trace, yardstick: Yardstick) -> tuple[float, float] | None:
    """Frequency and level of the point with the least margin, if any has a limit.

    In decibels a Gaussian filter is a parabola, so three points give a line's frequency.
    """
    excess_db = yardstick.excess_db(trace)
    index = int(excess_db.argmax())
    if not np.isfinite(excess_db[index]):
        return None
    hz, level = float(trace.hz[index]), float(trace.levels[index])
    middle = min(max(index, 1), len(trace.hz) - 2)
    if len(trace.hz) >= 3 and (bend := float(np.diff(trace.levels[middle - 1 : middle + 2], 2)[0])) < 0:
        steps = (trace.levels[middle - 1] - trace.levels[middle + 1]) / (2 * bend)
        top_hz = float(np.interp(middle + steps, np.arange(len(trace.hz)), trace.hz))
        here, there = yardstick.levels(np.array([hz, top_hz]))
        if abs(middle + steps - index) <= 1 and there <= here + 0.1:
            hz = top_hz
    return hz, level


@dataclass
class Tuner:
    """`hz` follows the emission."""

    sensor: Sensor
    band: Band
    yardstick: Yardstick
    hz: float

    def retune(self, weighting: Weighting, half_hz: float | None = None) -> float:
        """Go to the worst frequency near by. Returns the level there."""
        near = self.band.around(self.hz, half_hz or self.band.bandwidth_hz)
        self.hz, level = summit(self.sensor.steps(near, weighting), self.yardstick) or (self.hz, -np.inf)
        return level

    def find(self, weighting: Weighting, least: float, others: Yardstick | None = None) -> bool:
        """Look ever further for an emission of at least this level, where `others` has a limit."""
        for widths in _WIDTHS if self.sensor.at_once else _WIDTHS[:3]:
            near = self.band.around(self.hz, widths * self.band.bandwidth_hz)
            trace = self.sensor.steps(near, weighting)
            found = summit(trace, others if others and widths > 1 else self.yardstick)
            if found and found[1] >= least:
                self.hz = found[0]
                return True
            # What has no limit may be the emission that was seen, with only its skirt where there is one.
            if widths == 1 and trace.levels.max() >= least:
                self.hz = found[0] if found else self.hz
                return True
        return False

    def maximize(self, places: Places, weighting: Weighting, start: Place, level: float) -> Place:
        """Go to the emission's maximum. It has this level at the place `start`, where the search begins."""
        if len(places.coarse) == 1:
            return start
        bandwidth_hz, start_hz = self.band.bandwidth_hz, self.hz
        best = places.maximize(lambda: self.sensor.read(self.hz, weighting, bandwidth_hz), self.hz)
        if self.retune(weighting) < level - _NEAR_DB:
            places.go(start)
            self.find(weighting, level - _NEAR_DB)
        # A line is told from a broad hump, whose top moves by chance, by what retuning has gained.
        if abs(self.hz - start_hz) > _OFF_TUNE * bandwidth_hz and self._gained_db(weighting, start_hz) > 0.2:
            best = places.maximize(lambda: self._tracked(weighting, level - 20), self.hz)
        places.go(best)
        # A search by turns of azimuth and height can end on a lobe that is lower than the one it knew.
        if self.retune(weighting) < level - 0.5:
            places.go(start)
            return start
        return best

    def read(self, weighting: Weighting) -> float:
        """The final reading. Each of its parts is a reading with this detector, so the highest of them counts."""
        level = self._read(weighting, 1.0)
        limit = self.yardstick.levels(np.array([self.hz]))[0]
        if level > limit - _NEAR_DB:
            level = max(level, self._read(weighting, _NEAR_S))
        if limit - _NEAR_DB < level <= limit and self.sensor.equipment.period_s < WATCH_S / 2:
            level = max(level, self._read(weighting, WATCH_S))
        return level

    def _read(self, weighting: Weighting, least_s: float) -> float:
        tuned = self.retune(weighting)
        if not self.sensor.at_once and not self.sensor.receiver.driver.manual:
            # Steps take seconds, in which a line moves on. A peak sweep is quick enough to catch up with it.
            near = self.sensor.steps(self.band.around(self.hz, self.band.bandwidth_hz / 2), "peak")
            if (found := summit(near, self.yardstick)) and np.ptp(near.levels) > _NEAR_DB / 2:
                self.hz = found[0]
        return max(tuned, self.sensor.read(self.hz, weighting, self.band.bandwidth_hz, least_s))

    def _gained_db(self, weighting: Weighting, earlier_hz: float) -> float:
        now, before = (self.sensor.read(hz, weighting, self.band.bandwidth_hz) for hz in (self.hz, earlier_hz))
        return now - before

    def _tracked(self, weighting: Weighting, least: float) -> float:
        """A reading that retunes first, unless the emission is too weak at this place to be followed."""
        near = self.sensor.steps(self.band.around(self.hz, 3 * self.band.bandwidth_hz), weighting)
        if (found := summit(near, self.yardstick)) and found[1] > least:
            self.hz = found[0]
        return self.sensor.read(self.hz, weighting, self.band.bandwidth_hz)
