"""The frequency measurement (五, 十四), which the vibration and climate tests repeat."""

import numpy as np

from pytest_radiocert.api.measuring import InvalidMeasurement, Sweep
from pytest_radiocert.api.recording import Measurement, Recorder, tr

from .. import limits
from .station import Station

#: A plain carrier stands at least this far over the rest of the span.
_CLEAR_DB = 20.0


def count_hz(station: Station) -> float:
    """The plain carrier's frequency. It is found first, as a counter that is tuned beside it would count noise."""
    trace = station.analyzer.sweep(Sweep(center_hz=station.frequency, span_hz=2e6, rbw_hz=3e3))
    hz, level_dbm = trace.peak()
    if level_dbm < np.median(trace.levels) + _CLEAR_DB:
        raise InvalidMeasurement(
            tr("no plain carrier stands out within 1 MHz of the test frequency on {path}", path=trace.path)
        )
    return station.analyzer.count_hz(Sweep(center_hz=hz, span_hz=30e3, rbw_hz=1e3))


def judge_frequency(frequency: float, station: Station, record: Recorder) -> Measurement:
    station.transmit(frequency)  # 五 3
    hz = count_hz(station)
    return record.judge("frequency_error", hz - frequency, limits.frequency_error(station.radio, frequency), at_hz=hz)
