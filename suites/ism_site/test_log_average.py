import pytest

from pytest_radiocert.api.instruments import Impulses

from . import limits

pytestmark = pytest.mark.item("対数平均値測定用受信機", "Log-average receiver", clause="第三 一6")


def test_log_average(evidence, record):
    evidence.figure("bandwidth", limits.LOG_BANDWIDTH)
    assert record.passed


def test_log_average_pulses(dut, rig, evidence, record):
    if rig:
        hz = dut.receiver.microwave_hz
        sine = rig.reference_dbuv(hz, "log-average")
        # The spectrum need only be flat across the receiver's filter.
        (pulsed,) = rig.pulses_dbuv(hz, "log-average", [Impulses(6.7e-9, 1 / 3e-6, hz + 10e6)])
        record.judge("log_average_pulse", pulsed - sine, limits.LOG_PULSE, at_hz=hz)
    else:
        evidence.figure("pulse_error", limits.LOG_PULSE)
    assert record.passed
