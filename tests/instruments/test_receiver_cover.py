"""Giving every frequency a detector for a whole dwell, with and without a time-domain scan."""

import math

import numpy as np
import pytest

from pytest_radiocert.errors import BenchError
from pytest_radiocert.instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK
from pytest_radiocert.sim.scene.weighting import impulses
from pytest_radiocert.sim.scene.world import Bursts, Signal

pytestmark = pytest.mark.parametrize("driver", ["rs-esr", "keysight-emi"])
#: 2 mV in 50 Ω.
SINE_MW, SINE_DBUV = 2e-3**2 / 50 * 1e3, 20 * math.log10(2000)
ONE_IN_TEN = Bursts(((0, 1.0),), 10.0)


@pytest.mark.parametrize("time_domain", [True, False])
@pytest.mark.parametrize("weighting", [PEAK, QUASI_PEAK, AVERAGE])
def test_a_line_that_is_on_once_in_the_dwell_is_read_within_the_stated_loss(
    receiver_rig, driver, time_domain, weighting
):
    receiver = receiver_rig(driver, Signal(1.01125e6, SINE_MW, bursts=ONE_IN_TEN)).receiver
    receiver.driver.time_domain &= time_domain
    trace = receiver.cover(1e6, 1.045e6, weighting, bandwidth_hz=9e3, dwell_s=12)
    on_tune = receiver.read(1.01125e6, weighting, dwell_s=12)
    assert on_tune - receiver.cover_loss_db <= trace.peak()[1] <= on_tune + 0.1
    assert (trace.unit, trace.sweep.detector) == ("dBµV", weighting)
    # It finds its way back to the other application.
    assert receiver.read(1.01125e6, PEAK, dwell_s=10) == pytest.approx(SINE_DBUV, abs=0.3)


def test_a_time_domain_scan_dwells_once_for_each_segment(receiver_rig, driver):
    bench = receiver_rig(driver)
    start_s = bench.clock.now()
    trace = bench.receiver.cover(30e6, 330e6, QUASI_PEAK, bandwidth_hz=120e3, dwell_s=1)
    assert (bench.clock.now() - start_s, trace.sweep.step_hz) == (pytest.approx(10, abs=1), 30e3)


def test_a_time_domain_scan_with_too_few_points_is_an_error(receiver_rig, driver, monkeypatch):
    receiver = receiver_rig(driver).receiver
    monkeypatch.setattr(receiver.driver, "_read_values", lambda *arguments: np.zeros(691))
    with pytest.raises(BenchError, match="691 points"):
        receiver.cover(30e6, 1e9, PEAK, bandwidth_hz=120e3, dwell_s=0.02)


def test_zero_span_shows_when_a_signal_is_on(receiver_rig, driver):
    receiver = receiver_rig(driver, Signal(1e6, SINE_MW, bursts=ONE_IN_TEN)).receiver
    trace = receiver.follow(1e6, PEAK, dwell_s=100, points=5001)
    assert np.mean(trace.levels > SINE_DBUV - 6) == pytest.approx(0.1, abs=0.01)


def test_the_log_average_of_the_methods_impulses_is_that_of_two_tuned_circuits(receiver_rig, driver):
    # 第三 一6(2) allows 4 dB. The mean of log(t exp(-t/τ)) over 3 µs, for an impulse bandwidth of 1 MHz, gives -3.7 dB.
    receiver = receiver_rig(driver, impulses(6.7e-9, 1 / 3e-6, 0, 2.01e9)).receiver
    assert receiver.read(2e9, LOG_AVERAGE) - SINE_DBUV == pytest.approx(-3.7, abs=0.25)
