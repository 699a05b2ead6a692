"""The peak pre-scan, and the check that it saw the equipment run."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_radiocert.analysis.trace import Trace
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.instruments.receiver import PEAK, Weighting

from .peaks import EXCURSION_DB, Yardstick, envelope
from .places import Place, Places
from .sensor import Band, Sensor

_HOLD_S = 2.0
#: What rises this far over the ambient scan is the equipment's.
SEEN_DB = 10.0
#: Further under the limit than this, an emission is of no interest wherever its maximum lies.
_FAINT_DB = -30.0


@dataclass(frozen=True, eq=False)
class Prescan:
    """The highest level of each point over all places, and the place that gave it."""

    band: Band
    trace: Trace
    places: Sequence[Place]
    weighting: Weighting = PEAK


def highest(band: Band, places: Places, visited: Iterable[Place], scan: Callable[[], Trace]) -> Prescan:
    found = []
    for place in visited:
        places.go(place)
        trace = scan()
        found.append(Prescan(band, trace, [place] * len(trace.hz)))
    return merged(found)


def merged(scans: Sequence[Prescan]) -> Prescan:
    levels = np.array([scan.trace.levels for scan in scans])
    places = [scans[best].places[index] for index, best in enumerate(levels.argmax(axis=0).tolist())]
    return replace(scans[0], trace=replace(scans[0].trace, levels=levels.max(axis=0)), places=places)


def prescan(sensor: Sensor, band: Band, places: Places, yardstick: Yardstick) -> Prescan:
    """Fast sweeps at every place and a slow one at the worst. If that shows what they missed, slow ones everywhere."""
    if len(places.coarse) == 1:
        return highest(band, places, places.coarse, lambda: sensor.scan(band))
    fast = highest(band, places, places.coarse, lambda: sensor.hold(band, _HOLD_S))
    worst = fast.places[int(np.argmax(yardstick.excess_db(fast.trace)))]
    slow = highest(band, places, [worst], lambda: sensor.scan(band))
    missed = slow.trace.levels > envelope(fast.trace.levels) + EXCURSION_DB
    if (yardstick.excess_db(slow.trace)[missed] > _FAINT_DB).any():
        slow = highest(band, places, places.coarse, lambda: sensor.scan(band))
    return merged([slow, fast])


def check_running(sensor: Sensor, places: Places, scans: Iterable[Prescan]) -> None:
    """After the last reading, look for the equipment's clearest emission again. If there is none, ask.

    Equipment that has stopped, or a transducer that is not connected, is under every limit.
    """
    rises = [(s.trace.levels - envelope(sensor.ambient[s.band].levels), s) for s in scans if s.band in sensor.ambient]
    rise_db, scan = max(rises, key=lambda pair: float(pair[0].max()))
    index = int(rise_db.argmax())
    if rise_db[index] >= SEEN_DB:
        hz, bandwidth_hz = float(scan.trace.hz[index]), scan.band.bandwidth_hz
        places.go(scan.places[index])
        near, floor = scan.band.around(hz, 25 * bandwidth_hz), sensor.ambient_near(hz)
        level = sensor.scan(near).peak()[1]
        if sensor.outdoors:
            with sensor.equipment.off():
                floor = sensor.scan(near).peak()[1]
        if level > max(scan.trace.levels[index] - EXCURSION_DB, floor + SEEN_DB / 2):
            return
    text = (
        f"The {sensor.receiver.port} shows no emission of the equipment now. Has the equipment run throughout, "
        "and does that transducer show a test source?"
    )
    if not sensor.equipment.bench.operator.agrees("running", text):
        raise InvalidMeasurement(f"the equipment stopped, or the {sensor.receiver.port} does not receive it")
