"""Looking for emissions that come and go more slowly than the dwell, and timing them."""

from dataclasses import dataclass

import numpy as np

from pytest_radiocert.api.instruments import TIME_DOMAIN_HZ
from pytest_radiocert.api.measuring import Array, Trace, Weighting, runs
from pytest_radiocert.api.recording import show, show_duration, tr

from .equipment import LONGEST_SCAN_S
from .peaks import Mask, widened
from .sensor import Band, Sensor
from .survey import MARGIN_CELLS

#: The parts of one watch, a minute in all. They are uneven, so that no period keeps step with the looks between them.
_PARTS_S = (7.0, 13.0, 17.0, 23.0)
WATCH_S = sum(_PARTS_S)
#: The first watch of a band goes on for five minutes, to meet a thermostat or a programme that nobody has told of.
_FIRST_PARTS_S = (*_PARTS_S, 41.0, 53.0, 67.0, 79.0)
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


def watch(
    sensor: Sensor, band: Band, weighting: Weighting, least: Array, place: int | str = 0
) -> tuple[Array, list[Sighting]]:
    """Watch a band for a minute or more, and raise the equipment's period to that of anything which comes and goes.

    Levels under `least` are of no interest. `place` tells one place of the antenna from another.
    Returns the highest level of each cell, and what could not be timed.
    """
    step_db, hz = _PEAK_DB if weighting == "peak" else _WEIGHTED_DB, band.grid
    # An oven must run steadily (別添 六3), and the operator confirms after each run that it did.
    equipment, key = sensor.equipment, (sensor.receiver.port.partition("_")[0], band, weighting, place)
    first = weighting == "peak" and key not in equipment.watched and not equipment.dut.heats_water
    looks, highest = _look(sensor, band, weighting, _FIRST_PARTS_S if first else _PARTS_S)
    equipment.watched.add(key)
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
    timings_s = (LONGEST_SCAN_S,) if sensor.equipment.dut.heats_water else _TIMINGS_S
    if sensor.receiver.driver.manual:
        return _timed_by_eye(sensor, seen, bandwidth_hz, timings_s[-1])
    for time_s in timings_s:
        trace = sensor.follow(seen.hz, seen.weighting, bandwidth_hz, time_s, _TIMING_POINTS)
        if period_s := period_of(trace, seen.level - within_db):
            sensor.equipment.repeats(period_s, seen.hz)
            return True
    return bool(trace.levels.min() > seen.level - within_db)


def _timed_by_eye(sensor: Sensor, seen: Sighting, bandwidth_hz: float, longest_s: float) -> bool:
    """A manual receiver gives no trace against time, so the operator watches its indication."""
    operator = sensor.equipment.bench.operator
    # This reading has the operator tune the receiver.
    sensor.read(seen.hz, seen.weighting, bandwidth_hz)
    text = tr(
        "An emission at {hz} showed in some sweeps only. Leave the receiver as it is set, and watch its indication for "
        "up to {longest}. Is the emission there all the time, or does it come back regularly?",
        hz=show(seen.hz, "Hz", 7),
        longest=show_duration(longest_s),
    )
    with sensor.equipment.step(longest_s):
        if not operator.agrees("comes_back", text, hz=seen.hz):
            return False
        text = tr("How long does it take from one start to the next? Give 0 s if the indication is steady.")
        sensor.equipment.repeats(operator.read("repeats", text, "s", hz=seen.hz), seen.hz)
    return True


def period_of(trace: Trace, threshold: float) -> float | None:
    """The longest time from one start of a burst to the next, or that a pause lasts. None with under two starts."""
    on, step_s = trace.levels > threshold, (trace.sweep.time_s or 0) / (len(trace.levels) - 1)
    starts = [run.start for run in runs(on) if run.start]
    if len(starts) < 2:
        return None
    return float(max(*np.diff(starts), *(run.stop - run.start for run in runs(~on))) + 1) * step_s


def _look(sensor: Sensor, band: Band, weighting: Weighting, parts_s: tuple[float, ...]) -> tuple[Array, Array]:
    """Looks of one dwell each, and the highest of them and of the time between."""

    def look() -> Array:
        return (sensor.cover(band, weighting) if sensor.at_once else sensor.hold(band, _FAST_HOLD_S)).levels

    # A time-domain scan sees one segment without a gap. More than that is seen more often by fast sweeps.
    gapless = sensor.at_once and (weighting != "peak" or band.span_hz <= TIME_DOMAIN_HZ)
    looks, between = [look()], []
    for part_s in (sum(parts_s),) if sensor.receiver.driver.manual else parts_s:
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
