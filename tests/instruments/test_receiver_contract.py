"""What every receiver driver must do, against its simulated instrument."""

import math
import re

import pytest

from pytest_radiocert.errors import BenchError, InvalidMeasurement, OverloadError
from pytest_radiocert.instruments.base import builtin_drivers, find_driver
from pytest_radiocert.instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK
from pytest_radiocert.sim.scene.weighting import impulses
from pytest_radiocert.sim.scene.world import Bursts, Signal

DRIVERS = [name for name in builtin_drivers() if (d := find_driver(name, "receiver", {})) and d.role == "receiver"]
pytestmark = pytest.mark.parametrize("driver", DRIVERS)
#: 2 mV in 50 Ω.
SINE_MW, SINE_DBUV = 2e-3**2 / 50 * 1e3, 20 * math.log10(2000)


def test_the_driver_accepts_its_instrument(receiver_rig, driver):
    bench = receiver_rig(driver)
    assert re.fullmatch(bench.receiver.driver.models, bench.identity.model)


@pytest.mark.parametrize("hz", [50e3, 1e6, 100e6, 5e9])
def test_every_weighting_reads_a_sine_as_its_rms_value(receiver_rig, driver, hz):
    receiver = receiver_rig(driver, Signal(hz, SINE_MW)).receiver
    for weighting in (QUASI_PEAK, AVERAGE, LOG_AVERAGE, PEAK):
        assert receiver.read(hz, weighting) == pytest.approx(SINE_DBUV, abs=0.3)


@pytest.mark.parametrize(("hz", "bandwidth_hz"), [(50e3, 200), (1e6, 9e3), (100e6, 120e3), (5e9, 1e6)])
def test_the_filter_is_6_db_down_at_its_edge(receiver_rig, driver, hz, bandwidth_hz):
    receiver = receiver_rig(driver, Signal(hz + bandwidth_hz / 2, SINE_MW)).receiver
    assert receiver.read(hz, AVERAGE) == pytest.approx(SINE_DBUV - 6.02, abs=0.1)


def test_a_scan_finds_a_line_and_reports_its_settings(receiver_rig, driver):
    trace = receiver_rig(driver, Signal(123.456e6, SINE_MW)).receiver.scan(30e6, 1e9, hold_s=2)
    assert trace.peak() == (pytest.approx(123.456e6, abs=60e3), pytest.approx(SINE_DBUV, abs=0.3))
    assert (trace.unit, trace.sweep.rbw_hz) == ("dBµV", 120e3)
    assert trace.sweep.time_s * trace.sweep.averages >= 2


@pytest.mark.parametrize(
    ("hz", "area_vs", "table_5"),
    [
        (1e6, 0.316e-6, {1000: (4.5, 1), 20: (-6.5, 1), 10: (-10, 1.5), 2: (-20.5, 2), 1: (-23.5, 2)}),
        (100e6, 0.044e-6, {1000: (8, 1), 20: (-9, 1), 10: (-14, 1.5), 2: (-26, 2), 1: (-28.5, 2)}),
    ],
)
def test_quasi_peak_meets_tables_4_and_5(receiver_rig, driver, hz, area_vs, table_5):
    bench = receiver_rig(driver)

    def reading(rate_hz):
        bench.device.signals = [impulses(area_vs, rate_hz, 0, 3 * hz)]
        return bench.receiver.read(hz, QUASI_PEAK, dwell_s=2)

    assert reading(100) == pytest.approx(SINE_DBUV, abs=1.5)
    for rate_hz, (relative_db, within_db) in table_5.items():
        assert reading(rate_hz) - reading(100) == pytest.approx(relative_db, abs=within_db)


@pytest.mark.parametrize(("hz", "rate_hz", "width_s"), [(1e6, 500, 20e-6), (100e6, 5e3, 2e-6), (500e6, 50e3, 200e-9)])
def test_average_meets_table_7(receiver_rig, driver, hz, rate_hz, width_s):
    pulses = Signal(hz, 1e4 * SINE_MW, bursts=Bursts(((0, width_s),), 1 / rate_hz))
    assert receiver_rig(driver, pulses).receiver.read(hz, AVERAGE) == pytest.approx(SINE_DBUV, abs=0.3)


@pytest.mark.parametrize(("hz", "meter_s"), [(1e6, 0.16), (100e6, 0.1)])
def test_a_pulse_as_long_as_the_meters_time_constant_reads_9_db_down(receiver_rig, driver, hz, meter_s):
    pulses = Signal(hz, SINE_MW, bursts=Bursts(((0, meter_s),), 1.6))
    assert receiver_rig(driver, pulses).receiver.read(hz, AVERAGE, dwell_s=2) == pytest.approx(
        SINE_DBUV - 9.04, abs=0.2
    )


def test_log_average_lies_midway_between_two_levels_that_alternate_fast(receiver_rig, driver):
    signals = Signal(5e9, SINE_MW), Signal(5e9, 99 * SINE_MW, bursts=Bursts(((0, 0.5e-3),), 1e-3))
    trace = receiver_rig(driver, *signals).receiver.scan(4.99e9, 5.01e9, LOG_AVERAGE, sweeps=5)
    assert trace.peak()[1] == pytest.approx(SINE_DBUV + 10, abs=0.4)
    assert (trace.sweep.vbw_hz, trace.sweep.averages) == (10, 5)


def test_apd_tells_a_rare_burst_from_a_steady_line_and_the_receiver_scans_again_afterwards(receiver_rig, driver):
    bench = receiver_rig(driver, Signal(5e9, SINE_MW), Signal(5e9, 99 * SINE_MW, bursts=Bursts(((0, 1e-3),), 20e-3)))
    start_s = bench.clock.now()
    levels = bench.receiver.apd(5e9, 30)
    assert bench.clock.now() - start_s >= 30
    assert (levels[0.1], levels[0.01]) == pytest.approx((SINE_DBUV, SINE_DBUV + 20), abs=0.3)
    assert bench.receiver.read(5e9, PEAK) == pytest.approx(SINE_DBUV + 20, abs=0.3)


def test_an_overload_raises_the_attenuation_unless_that_is_fixed(receiver_rig, driver):
    receiver = receiver_rig(driver, Signal(1e6, 100.1)).receiver
    with pytest.raises(OverloadError):
        receiver.read(1e6, PEAK, attenuation_db=10)
    with pytest.raises(OverloadError):
        receiver.apd(1e6, 1, attenuation_db=10)
    assert receiver.read(1e6, PEAK) == pytest.approx(127, abs=0.1)


def test_loss_and_factor_are_added_in_the_transducers_unit(receiver_rig, driver):
    receiver = receiver_rig(driver, Signal(1e6, SINE_MW), loss="3 dB", factor="-20 dB", unit="dBµA").receiver
    assert receiver.at("output", "dBµA").read(1e6, AVERAGE) == pytest.approx(SINE_DBUV - 20, abs=0.1)
    with pytest.raises(BenchError, match='has unit = "dBµA", but its transducer must give "dBµA/m"'):
        receiver.at("output", "dBµA/m").read(1e6, AVERAGE)


def test_a_unit_without_a_factor_is_refused(receiver_rig, driver):
    with pytest.raises(BenchError, match="has no `factor`"):
        receiver_rig(driver, unit="dBµA").receiver.at("output", "dBµA").read(1e6, PEAK)


def test_a_factor_is_not_extrapolated(receiver_rig, driver, tmp_path):
    (tmp_path / "probe.csv").write_text("Frequency (MHz),Factor (dB)\n0.15,10\n30,10\n", encoding="utf-8")
    with pytest.raises(InvalidMeasurement, match="leaves out 100 kHz"):
        receiver_rig(driver, factor="probe.csv", unit="dBµV").receiver.read(100e3, PEAK)
