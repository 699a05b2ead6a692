"""What the swept filter meets of bursts and of moving lines, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pytest_radiocert.analysis.trace import EXTERNAL, PEAK, RF_POWER, RMS, SAMPLE, VIDEO, Gate, Sweep, Trigger
from pytest_radiocert.sim.scene.burst_timing import rises_s, share_between
from pytest_radiocert.sim.scene.detection import detect
from pytest_radiocert.sim.scene.signals import Bursts, Drift, Signal
from pytest_radiocert.sim.scene.swept_filter import mean_powers
from pytest_radiocert.sim.scene.triggers import schedule
from tests.analyzer_rig import Rig

HZ, NOISE = 1e9, 1e-20
#: A point is ten RBWs wide, and lasts 10 ms.
WIDE = Sweep(center_hz=HZ, span_hz=1e9, rbw_hz=100e3, time_s=10)
ZERO = Sweep(center_hz=HZ, span_hz=0, rbw_hz=100e3, time_s=1, points=101)
SHORT = Bursts(((0, 1e-4),), 10e-3)
GAUSSIAN = math.sqrt(math.pi / (4 * math.log(2)))


def shown(sweep, *signals, seed=0, armed_s=1.0):
    """The trace in mW."""
    rng = np.random.default_rng(seed)
    plan = schedule(sweep, signals, NOISE, armed_s, rng)
    return detect(sweep, mean_powers(sweep, signals, NOISE, plan), False, rng)


def planned(sweep, *signals, armed_s=1.0):
    return schedule(sweep, signals, NOISE, armed_s, np.random.default_rng(0))


def test_a_period_in_each_point_is_not_enough_to_find_a_line():
    # The filter is within 3 dB of the line for 1 ms, and the burst adds its own 0.1 ms.
    found = [shown(WIDE, Signal(HZ + 0.2e6, 1, bursts=SHORT), seed=seed).max() > 0.5 for seed in range(300)]
    assert np.mean(found) == pytest.approx(0.11, abs=0.04)


def test_a_period_in_each_rbw_finds_it_within_3_db():
    highest = [shown(replace(WIDE, time_s=100), Signal(HZ, 1, bursts=SHORT), seed=seed).max() for seed in range(60)]
    assert 0.49 < min(highest) < 0.6
    assert max(highest) == pytest.approx(1, abs=0.01)


def test_narrow_noise_is_missed_as_a_line_is():
    found = [shown(WIDE, Signal(HZ, 1, 20e3, SHORT), seed=seed).max() > 1e-3 for seed in range(100)]
    assert np.mean(found) == pytest.approx(0.33, abs=0.12)


def test_lines_in_one_point_do_not_add_unless_they_are_in_the_filter_together():
    assert shown(WIDE, Signal(HZ - 0.3e6, 1), Signal(HZ + 0.3e6, 1)).max() == pytest.approx(1, abs=0.01)
    assert shown(WIDE, Signal(HZ, 1), Signal(HZ, 1)).max() == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("length_s", [1e-7, 1e-6, 5e-6, 2e-5])
def test_a_pulse_reaches_the_height_of_the_gaussian_s_step_response(length_s):
    height = math.erf(math.pi * length_s * 100e3 / math.sqrt(8 * math.log(2)))
    pulses = Signal(HZ, 1, bursts=Bursts(((0, length_s),), 1e-3))
    assert shown(ZERO, pulses) == pytest.approx(height**2, rel=0.01)


@pytest.mark.parametrize("length_s", [1e-6, 1e-5, 1e-4])
def test_rms_passes_the_part_of_a_pulse_s_spectrum_that_is_in_the_filter(length_s):
    hz = np.linspace(-5e5, 5e5, 20001)
    energy = np.sum((length_s * np.sinc(hz * length_s)) ** 2 * 0.5 ** ((2 * hz / 100e3) ** 2)) * (hz[1] - hz[0])
    pulses = Signal(HZ, 1, bursts=Bursts(((0, length_s),), 1e-3))
    assert shown(replace(ZERO, detector=RMS), pulses) == pytest.approx(energy / 1e-3, rel=0.01)
    summed = shown(Sweep(center_hz=HZ, span_hz=10e6, rbw_hz=100e3, detector=RMS, time_s=100), pulses).sum()
    assert summed * 10e3 / (GAUSSIAN * 100e3) == pytest.approx(length_s / 1e-3, rel=0.02)


def test_a_filter_slower_than_the_pulses_shows_their_central_line():
    pulses = Signal(HZ, 1, bursts=Bursts(((0, 1e-3),), 4e-3))
    assert shown(replace(ZERO, rbw_hz=100), pulses) == pytest.approx(1 / 16, rel=0.02)


def test_a_narrow_video_filter_swept_too_fast_lowers_a_line():
    assert shown(replace(WIDE, vbw_hz=100), Signal(HZ, 1)).max() < 0.25


def test_noise_in_bursts_peaks_by_the_looks_that_it_is_on_for():
    bursts = Signal(HZ, 100 / GAUSSIAN, 10e6, SHORT)
    assert shown(replace(ZERO, time_s=20, points=2001), bursts).mean() == pytest.approx(2.93, abs=0.2)  # 10 looks


def test_sweeps_start_at_no_fixed_phase_and_leave_time_between_them():
    starts_s = planned(replace(ZERO, time_s=0.01, averages=200), Signal(HZ, 1, bursts=SHORT)).starts_s
    assert np.diff(starts_s).min() > 0.014
    assert np.histogram(starts_s % 0.01, 5)[0].min() > 20


def test_a_drifting_line_leaves_the_filter():
    moving = Signal(HZ, 1, drift=Drift(100e-6, 40))
    trace = shown(replace(ZERO, time_s=10, detector=SAMPLE), moving, armed_s=0)
    assert 10 * np.log10(trace[[0, 33, 100]]) == pytest.approx([0, -3.01, -12.04], abs=0.1)
    swept = Sweep(center_hz=HZ, span_hz=1e6, rbw_hz=10e3, time_s=0.1)
    assert swept.axis_hz()[shown(swept, moving, armed_s=30).argmax()] == pytest.approx(HZ - 100e3, abs=1e3)


def test_jitter_stays_within_its_share_and_the_edges_are_those_of_the_signal():
    bursts = Bursts(((0, 0.01),), 0.1, since_s=5, period_jitter=0.2, length_jitter=0.1)
    starts_s = rises_s(bursts, 0, 105)
    lengths_s = np.array([0.02 * share_between(bursts, start_s, start_s + 0.02) for start_s in starts_s])
    assert starts_s[0] == 5
    assert 0.17 < np.abs(np.diff(starts_s) / 0.1 - 1).max() <= 0.2
    assert 0.085 < np.abs(lengths_s / 0.01 - 1).max() <= 0.1
    assert max(share_between(bursts, start_s - 0.05, start_s - 1e-9) for start_s in starts_s) == 0


def test_a_signal_that_gives_up_is_gone_from_the_rest_of_the_sweep():
    trace = shown(replace(ZERO, time_s=10), Signal(HZ, 1, bursts=SHORT._replace(until_s=6)))
    assert (trace[:49] > 0.9).all()
    assert (trace[52:] < 1e-9).all()


@pytest.mark.parametrize("source", [EXTERNAL, RF_POWER])
def test_a_gate_follows_jitter(source):
    bursts = Bursts(((0, 1e-3),), 10e-3, period_jitter=0.3)
    gate = Gate(source, delay_s=1e-4, length_s=8e-4, period_s=0.01, level_dbm=-10 if source == RF_POWER else None)
    assert shown(replace(ZERO, detector=RMS, gate=gate), Signal(HZ, 1, bursts=bursts)) == pytest.approx(1, abs=0.01)


def test_a_gate_on_power_opens_on_a_false_edge_too():
    """A sounding pulse in the pause opens a gate that was meant to read the pause, and lets the next burst in."""
    between = replace(
        ZERO, detector=RMS, gate=Gate(RF_POWER, delay_s=2e-3, length_s=3e-3, period_s=0.01, level_dbm=-10)
    )
    assert shown(between, Signal(HZ, 1, bursts=Bursts(((0, 1e-3),), 10e-3))).max() < 1e-9
    assert shown(between, Signal(HZ, 1, bursts=Bursts(((0, 1e-3), (7e-3, 7.1e-3)), 10e-3))).mean() > 0.1


def test_a_gated_sweep_takes_a_period_for_each_opening():
    gate = Gate(EXTERNAL, delay_s=0, length_s=1e-3, period_s=0.01)
    assert planned(replace(WIDE, time_s=4000, gate=gate), Signal(HZ, 1, bursts=SHORT)).end_s == pytest.approx(
        40001, 1e-6
    )


@pytest.mark.parametrize(("width_hz", "vbw_hz", "start_s"), [(0, None, 10), (1e6, None, 1), (1e6, 1e3, 10)])
def test_a_video_trigger_fires_inside_a_burst_of_unsmoothed_noise(width_hz, vbw_hz, start_s):
    sweep = replace(ZERO, vbw_hz=vbw_hz, trigger=Trigger(VIDEO, level_dbm=-20))
    assert planned(sweep, Signal(HZ, 1, width_hz, Bursts(((0, 5),), 10))).start_s == start_s


def test_a_trigger_waits_until_the_time_before_it_is_recorded():
    sweep = replace(ZERO, detector=PEAK, trigger=Trigger(VIDEO, level_dbm=-20, delay_s=-0.5))
    assert planned(sweep, Signal(HZ, 1, bursts=Bursts(((0, 0.1),), 1.2))).start_s == pytest.approx(1.9)


@pytest.mark.parametrize(
    ("driver", "command", "taken"),
    [
        ("keysight-x", ":SWE:TIME 4000", True),
        ("keysight-x", ":SWE:TIME 4001", False),
        ("keysight-x", ":SWE:TIME 0.0005", False),
        ("keysight-x", ":FREQ:SPAN 0;:SWE:TIME 6000", True),
        ("keysight-x", ":BAND 10e6", False),
        ("anritsu-ms2830a", ":SWE:TIME 1001", False),
    ],
)
def test_an_analyser_refuses_what_the_real_one_refuses(driver, command, taken):
    unit = Rig(driver).unit
    unit.answer(command)
    assert unit.answer(":SYST:ERR?").startswith(b"-222") != taken
