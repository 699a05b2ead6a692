import pytest

from . import limits


@pytest.mark.item("尖頭値測定用受信機", "Peak receiver", clause="第三 一3", key="peak")
def test_peak(evidence, record):
    evidence.figure("time_constant_ratio", limits.PEAK_RATIO)
    evidence.figure("hold_time", limits.PEAK_HOLD)
    evidence.figure("bandwidth", limits.PEAK_BANDWIDTH)
    assert record.passed
