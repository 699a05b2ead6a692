"""Looking for emissions that come and go more slowly than the dwell, and timing them."""

from dataclasses import dataclass

import numpy as np

from pytest_radiocert.api.instruments import TIME_DOMAIN_HZ
from pytest_radiocert.api.measuring import Array, Trace, Weighting, runs

from .equipment import LONGEST_SCAN_S
from .peaks import Mask, widened
from .sensor import Band, Sensor
from .survey import MARGIN_CELLS

#: The parts of one watch, a minute in all. They are uneven, so that no period keeps step with the looks between them.
_PARTS_S = (7.0, 13.0, 17.0, 23.0)
WATCH_S = sum(_PARTS_S)
#: A longer look at noise finds higher peaks. An emission that comes and goes shows by more than that.
_PEAK_DB, _WEIGHTED_DB = 8.0, 3.0
_TIMINGS_S, _TIMING_POINTS = (150.0, 600.0), 10001
_FAST_HOLD_S = 2.0
#: Fast sweeps catch pulses here and there, so what they show is compared over so many cells.
_SPECKLE_CELLS = 50
#: Timing is given up after so many emissions that do not repeat. The others are in doubt like those.
_MOST_UNTIMED = 2


@dataclass(frozen=True)
class Sighting:
    """An emission that came and went, and does not repeat within the time that it was followed."""

    hz: float
    level: float
    weighting: Weighting


def watch(sensor: Sensor, band: Band, weighting: Weighting, least: Array) -> tuple[Array, list[Sighting]]:
    """Watch a band for a minute, and raise the equipment's period to that of anything which comes and goes.

    Levels under `least` are of no interest. Returns the highest level of each cell, and what could not be timed.
    """
    step_db, hz = _PEAK_DB if weighting == "peak" else _WEIGHTED_DB, band.grid
    looks, highest = _look(sensor, band, weighting)
    wanted = highest > np.maximum(least, looks.min(axis=0) + step_db)
    if weighting == "peak":
        wanted &= highest > sensor.ambient_at(hz) + step_db
    left = _missed(wanted, highest, looks, step_db, MARGIN_CELLS if sensor.at_once else _SPECKLE_CELLS)
    untimed: list[Sighting] = []
    while left:
        index = left.pop()
        seen, before_s = Sighting(float(hz[index]), float(highest[index]), weighting), sensor.equipment.period_s
        if len(untimed) >= _MOST_UNTIMED or not follow(sensor, seen, band.bandwidth_hz, step_db / 2 + 1):
            untimed.append(seen)
        elif sensor.equipment.period_s > before_s:
            # The others most likely belong to the same cycle, which the longer dwell now takes in.
            left = [i for i in left if not _is_there(sensor, band, float(hz[i]), highest[i] - step_db, weighting)]
    return highest, untimed


def follow(sensor: Sensor, seen: Sighting, bandwidth_hz: float, within_db: float) -> bool:
    """Follow an emission in time. If it repeats, the equipment's period becomes at least its period."""
    if sensor.receiver.driver.manual:
        return False
    for time_s in (LONGEST_SCAN_S,) if sensor.equipment.dut.heats_water else _TIMINGS_S:
        trace = sensor.follow(seen.hz, seen.weighting, bandwidth_hz, time_s, _TIMING_POINTS)
        if period_s := period_of(trace, seen.level - within_db):
            sensor.equipment.repeats(period_s, seen.hz)
            return True
    return bool(trace.levels.min() > seen.level - within_db)


def period_of(trace: Trace, threshold: float) -> float | None:
    """The longest time from one start of a burst to the next, or that a pause lasts. None with under two starts."""
    on, step_s = trace.levels > threshold, (trace.sweep.time_s or 0) / (len(trace.levels) - 1)
    starts = [run.start for run in runs(on) if run.start]
    if len(starts) < 2:
        return None
    return float(max(*np.diff(starts), *(run.stop - run.start for run in runs(~on))) + 1) * step_s


def _look(sensor: Sensor, band: Band, weighting: Weighting) -> tuple[Array, Array]:
    """Looks of one dwell each, and the highest of them and of the time between."""

    def look() -> Array:
        return (sensor.cover(band, weighting) if sensor.at_once else sensor.hold(band, _FAST_HOLD_S)).levels

    # A time-domain scan sees one segment without a gap. More than that is seen more often by fast sweeps.
    gapless = sensor.at_once and (weighting != "peak" or band.span_hz <= TIME_DOMAIN_HZ)
    looks, between = [look()], []
    for part_s in (WATCH_S,) if sensor.receiver.driver.manual else _PARTS_S:
        between.append((sensor.cover(band, weighting, part_s) if gapless else sensor.hold(band, part_s)).levels)
        looks.append(look())
    if sensor.at_once and not gapless:
        # Fast sweeps miss short pulses.
        between.append(sensor.cover(band, "peak", 1.0).levels)
    return np.array(looks), np.max(looks + between, axis=0)


def _missed(wanted: Mask, highest: Array, looks: Array, step_db: float, cells: int) -> list[int]:
    """The top of each stretch that some look missed, highest last. A line that only drifts is in every look."""
    tops = [
        run.start + int(np.where(wanted[run], highest[run], -np.inf).argmax())
        for run in runs(widened(wanted, cells))
        if looks[:, run].max(axis=1).min() < highest[run][wanted[run]].max() - step_db
    ]
    return sorted(tops, key=lambda index: highest[index])


def _is_there(sensor: Sensor, band: Band, hz: float, least: float, weighting: Weighting) -> bool:
    return all(sensor.read(hz, weighting, band.bandwidth_hz) > least for _ in range(2))
