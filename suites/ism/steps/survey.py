"""The peak survey of a band at every place, and the check that it saw the equipment run."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_radiocert.api.instruments import TIME_DOMAIN_HZ
from pytest_radiocert.api.measuring import Array, InvalidMeasurement, Trace, runs
from pytest_radiocert.api.recording import tr

from .peaks import EXCURSION_DB, Mask, envelope, widened
from .places import Places
from .sensor import Band, Sensor

#: What rises this far over the ambient scan is the equipment's.
SEEN_DB = 10.0
_NOISE_PEAKS_DB = 5.5
#: A stretch reaches so many cells past what it is for, so that a line which drifts stays in it.
MARGIN_CELLS = 2


@dataclass(frozen=True, eq=False)
class Survey:
    band: Band
    #: For each of the coarse places, the peak level in each cell.
    levels: Array
    #: The highest of them.
    trace: Trace
    #: It saw every emission that repeats within this time.
    period_s: float
    #: False if the band was only sampled, so that it can show a fault but bounds nothing.
    whole: bool = True
    #: For each of the places that were watched for cycles, by its row in `levels`, the highest peak of that watch.
    watched: Mapping[int, Array] = field(default_factory=dict)

    def shows(self, sensor: Sensor) -> Mask:
        """The cells that show more than with the equipment off. A longer look at noise finds higher peaks."""
        ambient = sensor.ambient_at(self.trace.hz)
        return self.trace.levels > np.minimum(envelope(ambient, 40), envelope(ambient, 2) + 3) + _NOISE_PEAKS_DB


def take_survey(band: Band, places: Places, scan: Callable[[], Trace], period_s: float) -> Survey:
    traces = []
    for place in places.coarse:
        places.go(place)
        traces.append(scan())
    levels = np.array([trace.levels for trace in traces])
    return Survey(band, levels, replace(traces[-1], levels=levels.max(axis=0)), period_s)


def stretches(sensor: Sensor, band: Band, wanted: Mask) -> list[slice]:
    """The scans that take in these cells. One segment of a time-domain scan costs the same however much is in it."""
    found: list[slice] = []
    most = int(2 * TIME_DOMAIN_HZ / band.bandwidth_hz) if sensor.at_once else 0
    if most >= len(wanted) and wanted.any():
        return [slice(0, len(wanted))]
    for run in runs(widened(wanted, 8 * MARGIN_CELLS if sensor.at_once else MARGIN_CELLS)):
        if found and (run.stop - found[-1].start <= most or run.start - found[-1].stop < most / 4):
            found[-1] = slice(found[-1].start, run.stop)
        else:
            found.append(run)
    return found


def check_running(sensor: Sensor, places: Places, surveys: Iterable[Survey]) -> None:
    """After the last reading, look for the equipment's clearest emission again. If there is none, ask.

    Equipment that has stopped, or a transducer that is not connected, is under every limit.
    """
    quiet = {survey: envelope(sensor.ambient[survey.band].levels, 25) for survey in surveys}
    survey = max(quiet, key=lambda one: float((one.trace.levels - quiet[one]).max()))
    index = int((survey.trace.levels - quiet[survey]).argmax())
    seen, floor = survey.trace.levels[index], quiet[survey][index]
    if seen - floor >= SEEN_DB:
        places.go(places.coarse[int(survey.levels[:, index].argmax())])
        near = survey.band.around(float(survey.trace.hz[index]), 12 * survey.band.bandwidth_hz)
        level = sensor.cover(near).peak()[1]
        if sensor.outdoors:
            with sensor.equipment.off():
                floor = sensor.cover(near).peak()[1]
        if level > max(seen - EXCURSION_DB, floor + SEEN_DB / 2):
            return
    text = tr(
        "The {port} shows no emission of the equipment now. Has the equipment run throughout, and does "
        "that transducer show a test source?",
        port=sensor.receiver.port,
    )
    if not sensor.equipment.bench.operator.agrees("running", text):
        raise InvalidMeasurement(
            tr("the equipment stopped, or the {port} does not receive it", port=sensor.receiver.port)
        )
