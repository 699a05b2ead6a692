"""Bursts on the simulated analyser and meter, against their duty ratios and times."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.analysis.bursts import duty_ratio, period_s
from pytest_radiocert.analysis.spectrum import band_power_db
from pytest_radiocert.analysis.trace import EXTERNAL, PEAK, RF_POWER, RMS, SAMPLE, VIDEO, Gate, Sweep, Trigger
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.sim.dialects.keysight_epm import DIALECT as METER
from pytest_radiocert.sim.scene.burst_timing import duty, share_between
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import Rig, signal

HZ = 1e9
#: On for a fifth of the time, which is 6.99 dB.
FRAME = Bursts(((1e-3, 3e-3),), 10e-3, since_s=0.0037)
DUTY_DB = 10 * math.log10(0.2)
ZERO_SPAN = Sweep(center_hz=HZ, span_hz=0, rbw_hz=1e6, time_s=0.05, detector=SAMPLE, points=5001)
SPAN = Sweep(center_hz=HZ, span_hz=10e6, rbw_hz=100e3, detector=RMS, time_s=10)


def rig_with(*signals):
    return Rig("keysight-x", *signals)


@given(st.lists(st.tuples(st.integers(0, 19), st.integers(1, 8)), max_size=4), st.integers(0, 70), st.integers(1, 70))
def test_time_on_is_that_of_counting_milliseconds(parts, start, length):
    slots = {(first + step) % 20 for first, count in parts for step in range(count)}
    bursts = Bursts(tuple((first / 1e3, (first + count) / 1e3) for first, count in parts), 0.02, since_s=0.005)
    on = sum(ms >= 5 and (ms - 5) % 20 in slots for ms in range(start, start + length))
    assert share_between(bursts, start / 1e3, (start + length) / 1e3) == pytest.approx(on / length, abs=1e-9)
    assert duty(bursts) == pytest.approx(len(slots) / 20)


@pytest.mark.parametrize("detector", [PEAK, SAMPLE, RMS])
def test_zero_span_shows_the_bursts(detector):
    trace = rig_with(signal(HZ, -20, bursts=FRAME)).port.sweep(replace(ZERO_SPAN, detector=detector))
    bursts = trace.bursts(-23)
    assert period_s(bursts) == pytest.approx(10e-3, abs=1e-5)
    assert duty_ratio(bursts) == pytest.approx(0.2, abs=2e-3)
    assert trace.burst_mean_db(bursts) == pytest.approx(-20, abs=0.05)
    assert np.median(trace.levels) < -80


def test_pauses_stay_quiet_after_days_on_the_clock():
    rig = rig_with(signal(HZ, -20, bursts=FRAME))
    rig.clock.sleep(3e5)
    trace = rig.port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-30)))
    assert trace.levels[(trace.times_s > 2.1e-3) & (trace.times_s < 9.9e-3)].max() < -80
    assert trace.levels[(trace.times_s > 0.1e-3) & (trace.times_s < 1.9e-3)] == pytest.approx(-20, abs=0.05)


def test_external_trigger_is_the_frame_start_of_the_strongest_bursts():
    other = Bursts(((0, 1e-3),), 7e-3)
    rig = rig_with(signal(2 * HZ, -20, bursts=FRAME), signal(HZ, -50, bursts=FRAME), signal(3 * HZ, -40, bursts=other))
    first = rig.port.sweep(replace(ZERO_SPAN, trigger=Trigger(EXTERNAL))).bursts(-53)[0]
    assert (first.start_s, first.end_s) == pytest.approx((1e-3, 3e-3), abs=1e-5)


def test_video_trigger_passes_over_a_weaker_burst():
    strong = Bursts(((6e-3, 7e-3),), 10e-3, since_s=0.0037)
    rig = rig_with(signal(HZ, -50, bursts=FRAME), signal(HZ, -20, bursts=strong))
    trace = rig.port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-30)))
    assert trace.levels[10] == pytest.approx(-20, abs=0.1)


@pytest.mark.parametrize("emitted", [signal(HZ, -20), signal(HZ + 20e6, -20, bursts=FRAME)], ids=["steady", "off-tune"])
def test_video_trigger_needs_an_edge_in_the_filter(emitted):
    with pytest.raises(InvalidMeasurement):
        rig_with(emitted).port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-30)))


def test_noise_fires_a_video_trigger_that_is_set_too_low():
    trace = rig_with().port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-90)))
    assert trace.mean_db() == pytest.approx(-154 + 60.27, abs=0.3)


def test_rms_reads_the_mean_over_the_period():
    trace = rig_with(signal(HZ, -20, width_hz=5e6, bursts=FRAME)).port.sweep(SPAN)
    assert band_power_db(trace, HZ, 8e6, 1.0645) == pytest.approx(-20 + DUTY_DB, abs=0.05)


def test_too_fast_a_sweep_misses_what_a_burst_per_point_finds():
    rig = rig_with(signal(HZ, -20, width_hz=20e6, bursts=FRAME))
    peak = replace(SPAN, detector=PEAK)
    assert (rig.port.sweep(peak).levels > -60).all()
    assert (rig.port.sweep(replace(peak, time_s=0.1)).levels > -60).mean() == pytest.approx(0.21, abs=0.015)
    assert (rig.port.sweep(replace(peak, time_s=0.1, averages=100, max_hold=True)).levels > -60).all()


def test_averaged_samples_tend_to_the_mean():
    trace = rig_with(signal(HZ, -20, bursts=FRAME)).port.sweep(replace(ZERO_SPAN, points=401, averages=1000))
    assert trace.levels == pytest.approx(-20 + DUTY_DB, abs=1.2)


def test_narrow_video_filter_evens_out_the_peak():
    trace = rig_with(signal(HZ, -20, bursts=FRAME)).port.sweep(replace(ZERO_SPAN, detector=PEAK, vbw_hz=1, time_s=10))
    assert trace.levels[1000:] == pytest.approx(-20 + DUTY_DB, abs=0.1)


@pytest.mark.parametrize(
    ("gate", "dbm"),
    [
        (Gate(EXTERNAL, delay_s=1.2e-3, length_s=1.6e-3, period_s=0.01), -20),
        (Gate(EXTERNAL, delay_s=2e-3, length_s=2e-3, period_s=0.01), -23.01),
        (Gate(EXTERNAL, delay_s=3e-3, length_s=7e-3, period_s=0.01), -60),
        (Gate(RF_POWER, level_dbm=-30, delay_s=0, length_s=2e-3, period_s=0.01), -20),
        (Gate(RF_POWER, level_dbm=-30, delay_s=2.1e-3, length_s=7e-3, period_s=0.01), -60),
    ],
)
def test_gate_reads_only_its_own_time(gate, dbm):
    rig = rig_with(signal(HZ, -20, width_hz=5e6, bursts=FRAME), signal(HZ, -60, width_hz=5e6))
    before_s = rig.clock.now()
    trace = rig.port.sweep(replace(SPAN, gate=gate))
    assert band_power_db(trace, HZ, 8e6, 1.0645) == pytest.approx(dbm, abs=0.1)
    assert rig.clock.now() - before_s == pytest.approx(10 * 0.01 / gate.length_s, abs=1.1)


def test_bursts_of_another_period_drift_through_the_gate():
    drifting = Bursts(((0, 0.7301e-3),), 7.301e-3)
    rig = rig_with(signal(2 * HZ, -20, bursts=FRAME), signal(HZ, -40, width_hz=5e6, bursts=drifting))
    trace = rig.port.sweep(replace(SPAN, gate=Gate(EXTERNAL, delay_s=4e-3, length_s=5e-3, period_s=0.01)))
    assert band_power_db(trace, HZ, 8e6, 1.0645) == pytest.approx(-50, abs=0.2)


def test_overload_follows_the_power_in_the_burst():
    rig = rig_with(signal(HZ, 3, bursts=Bursts(((0, 1e-4),), 10e-3)))
    assert rig.port.sweep(SPAN).sweep.attenuation_db == 10
    rig.emit(signal(HZ, 3, bursts=Bursts(((0, 1e-4),), math.inf)))
    assert rig.port.sweep(SPAN).sweep.attenuation_db == 0


@pytest.mark.parametrize(
    ("bursts", "share"), [(None, 1), (FRAME, 0.2), (Bursts(((0, 100),), 200), 1), (Bursts(((100, 101),), 200), 0)]
)
def test_meter_reads_the_time_average(bursts, share):
    rig = rig_with(signal(HZ, 0, bursts=bursts))
    meter = METER("analyzer", rig.world)
    meter.state["frequency"] = HZ
    rig.clock.sleep(5)
    assert meter.sensor_mw() == pytest.approx(share)
