import pytest

from . import limits


@pytest.mark.item("尖頭値測定用受信機", "Peak receiver", clause="第三 一3", key="peak")
def test_peak(evidence, record):
    evidence.figure("time_constant_ratio", limits.PEAK_RATIO)
    evidence.figure("hold_time", limits.PEAK_HOLD)
    evidence.figure("bandwidth", limits.PEAK_BANDWIDTH)
    assert record.passed


@pytest.mark.item("振幅確率分布測定用受信機", "APD receiver", clause="第三 一5", key="apd")
def test_apd(evidence, record):
    evidence.figure("dynamic_range", limits.APD_RANGE)
    evidence.figure("amplitude_error", limits.APD_ERROR)
    evidence.figure("measuring_time", limits.APD_TIME)
    evidence.figure("least_probability", limits.APD_PROBABILITY)
    evidence.figure("simultaneous_levels", limits.APD_LEVELS)
    evidence.figure("resolution", limits.APD_RESOLUTION)
    evidence.figure("sample_rate", limits.APD_RATE)
    assert record.passed


@pytest.mark.item("対数平均値測定用受信機", "Log-average receiver", clause="第三 一6", key="log_average")
def test_log_average(evidence, record):
    evidence.figure("bandwidth", limits.LOG_BANDWIDTH)
    evidence.figure("pulse_error", limits.LOG_PULSE)
    assert record.passed
