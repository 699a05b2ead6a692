"""The carrier's level: in each emission case, and against the power meter's reading of it."""

import math

from pytest_radiocert.api.measuring import Sweep, compare_with_meter
from pytest_radiocert.api.recording import Recorder

from ..declaration import LONGEST_METER_PERIOD_S
from .device_on_bench import Unit

#: A thermal sensor reads no less than this reliably.
_FAINTEST_DBM = -30.0
#: The mean is taken over at least this time, and at least so many whole periods.
_MEAN_S, _PERIODS = 0.2, 10


def compare_paths(unit: Unit, record: Recorder) -> None:
    """The transmitter's mean over time, by analyser and by meter, if the connector has a meter that can read it."""
    path, timing = unit.bench.file.paths.get(f"{unit.port}_to_power_meter"), unit.timing
    if unit.site or path is None or (timing and timing.period_s > LONGEST_METER_PERIOD_S):
        return
    hz, analyzer = unit.channel.frequency, unit.analyzer
    time_s = timing.period_s * max(_PERIODS, math.ceil(_MEAN_S / timing.period_s)) if timing else _MEAN_S
    sweep = Sweep(
        center_hz=hz,
        span_hz=0,
        rbw_hz=unit.widest_hz,
        detector=analyzer.mean_detector,
        time_s=time_s,
        points=min(10001, analyzer.max_points),
    )
    mean_dbm = analyzer.sweep(sweep).mean_db()
    # The rating tells whether the sensor can read it, as the analyser's reading is the one in question.
    expected_dbm = unit.rated_dbm + (10 * math.log10(timing.burst_s * timing.fill / timing.period_s) if timing else 0)
    if unit.radio.power_by == "power-meter" or expected_dbm - path.loss.at(hz) + path.gain.at(hz) >= _FAINTEST_DBM:
        compare_with_meter(record, analyzer, hz, lambda: mean_dbm)
