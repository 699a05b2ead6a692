import numpy as np
import pytest

from . import limits

pytestmark = pytest.mark.item("振幅確率分布測定用受信機", "APD receiver", clause="第三 一5")


def test_apd_dynamic_range(dut, rig, evidence, record):
    """It ends where the amplitude error first leaves its tolerance."""
    if rig:
        hz = dut.receiver.microwave_hz
        levels_dbuv, errors_db = rig.apd_errors_db(hz)
        within = np.logical_and.accumulate([record.limit(limits.APD_ERROR).admits(error) for error in errors_db])
        range_db = (levels_dbuv[0] - levels_dbuv[within]).max(initial=0)
        record.judge("apd_dynamic_range", range_db, limits.APD_RANGE, at_hz=hz)
    else:
        evidence.figure("dynamic_range", limits.APD_RANGE)
    assert record.passed


def test_apd_amplitude_error(dut, rig, evidence, record):
    """The worst within the 60 dB that 一5(1) asks for."""
    if rig:
        hz = dut.receiver.microwave_hz
        levels_dbuv, errors_db = rig.apd_errors_db(hz)
        worst_db = max(errors_db[levels_dbuv >= levels_dbuv[0] - 60], key=abs)
        record.judge("apd_amplitude_error", worst_db, limits.APD_ERROR, at_hz=hz)
    else:
        evidence.figure("amplitude_error", limits.APD_ERROR)
    assert record.passed


def test_apd(evidence, record):
    evidence.figure("measuring_time", limits.APD_TIME)
    evidence.figure("least_probability", limits.APD_PROBABILITY)
    evidence.figure("simultaneous_levels", limits.APD_LEVELS)
    evidence.figure("resolution", limits.APD_RESOLUTION)
    evidence.figure("sample_rate", limits.APD_RATE)
    assert record.passed
