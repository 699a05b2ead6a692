"""What the tests share: the beacon is started and looked at before anything relies on it."""

from pytest_radiocert.api.measuring import (
    DeviceUnderTest,
    InvalidMeasurement,
    Look,
    PortAnalyzer,
    Sweep,
    first_look,
)
from pytest_radiocert.api.recording import Recorder

from .declaration import Radio

#: Under this level the beacon counts as silent.
LEAST_DBM = -10.0


def start(radio: Radio, device: DeviceUnderTest, analyzer: PortAnalyzer, record: Recorder) -> Look:
    """Make the beacon transmit, and measure its bursts. The record says so if they are not as declared."""
    device.transmit()
    look = first_look(analyzer, radio.frequency, radio.burst.timing, "radio.burst", least_dbm=LEAST_DBM)
    require_level(look.peak_dbm)
    look.record_in(record)
    return look


def check_carrier(radio: Radio, analyzer: PortAnalyzer, look: Look) -> None:
    time_s = 2 * look.timing.dwell_s if look.timing else None
    require_level(analyzer.sweep(Sweep(center_hz=radio.frequency, span_hz=0, rbw_hz=1e6, time_s=time_s)).peak()[1])


def require_level(level_dbm: float) -> None:
    """A silent beacon would pass every upper limit, so that is an error."""
    if level_dbm < LEAST_DBM:
        raise InvalidMeasurement(f"the beacon is not transmitting: it shows {level_dbm:.1f} dBm")
