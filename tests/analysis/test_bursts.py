import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.analysis.bursts import duty_ratio, pauses_s, period_s
from pytest_radiocert.analysis.trace import EXTERNAL, RF_POWER, VIDEO, Gate, Sweep, Trace, Trigger
from pytest_radiocert.errors import InvalidMeasurement

LEVELS = {".": -90.0, "+": -10.0, "#": 0.0}
patterns = st.text(".#", min_size=2, max_size=60)


def trace(pattern, **settings):
    """One point a second."""
    settings = {"span_hz": 0, "time_s": len(pattern) - 1, **settings}
    sweep = Sweep(center_hz=1e9, rbw_hz=1e6, points=len(pattern), **settings)
    return Trace(sweep.axis_hz(), np.array([LEVELS[mark] for mark in pattern]), sweep)


def bursts_of(pattern, bridge_s=0.0):
    return trace(pattern).bursts(-20, bridge_s)


def test_edges_lie_between_points():
    bursts = bursts_of("##..###...#")
    assert [(b.start_s, b.end_s, b.cut_at_start, b.cut_at_end) for b in bursts] == [
        (0, 1.5, True, False),
        (3.5, 6.5, False, False),
        (9.5, 10, False, True),
    ]
    assert pauses_s(bursts) == [2, 3]


def test_times_count_from_the_trigger():
    (burst,) = trace("..##..", trigger=Trigger(EXTERNAL, delay_s=-1.5)).bursts(-20)
    assert (burst.start_s, burst.end_s) == (0, 2)


def test_gaps_of_a_keyed_frame_are_no_pauses():
    bursts = bursts_of("...#.##..#...#.#..", bridge_s=3)
    assert [(burst.length_s, burst.cut) for burst in bursts] == [(7, False), (3, True)]


@given(patterns, st.integers(1, 5))
def test_bursts_are_what_splitting_the_pattern_gives(pattern, bridge):
    frames = [part.strip(".") for part in pattern.split("." * bridge) if "#" in part]
    bursts = bursts_of("." * 5 + pattern + "." * 5, bridge)
    assert [burst.length_s for burst in bursts] == pytest.approx([len(frame) for frame in frames])
    assert not any(burst.cut for burst in bursts)


@given(patterns, patterns, patterns, st.integers(0, 5))
def test_burst_that_is_not_cut_is_the_same_in_a_longer_sweep(before, pattern, after, bridge):
    longer = {(b.start_s - len(before), b.length_s) for b in bursts_of(before + pattern + after, bridge)}
    assert {(b.start_s, b.length_s) for b in bursts_of(pattern, bridge) if not b.cut} <= longer


@given(st.integers(1, 20), st.integers(1, 20), st.integers(0, 40), st.integers(2, 40))
def test_duty_ratio_does_not_depend_on_where_the_sweep_falls(on, off, skipped, more):
    bursts = bursts_of((("#" * on + "." * off) * 50)[skipped:][: 2 * (on + off) + more])
    assert duty_ratio(bursts) == pytest.approx(on / (on + off))
    assert period_s(bursts) == pytest.approx(on + off)


def noisy(on, snr_db, samples=1, pick=np.max, seed=0):
    """A carrier in Gaussian noise of 0 dB. Each point is picked from several samples, as a detector does."""
    noise = np.random.default_rng(seed).standard_normal((len(on), 2 * samples)).view(complex) / math.sqrt(2)
    power = np.abs(noise + np.asarray(on)[:, None] * 10 ** (snr_db / 20)) ** 2
    sweep = Sweep(center_hz=1e9, span_hz=0, rbw_hz=1e6, points=len(on), time_s=len(on) - 1)
    return Trace(sweep.axis_hz(), 10 * np.log10(pick(power, axis=1)), sweep)


DETECTORS = [(1, np.max), (30, np.max), (30, np.mean)]


@pytest.mark.parametrize(("samples", "pick"), DETECTORS)
@pytest.mark.parametrize("points", [101, 1001])
def test_noise_alone_gives_no_burst(samples, pick, points):
    assert not any(noisy(np.zeros(points), 0, samples, pick, seed).bursts() for seed in range(40))


@pytest.mark.parametrize(("samples", "pick"), DETECTORS)
@pytest.mark.parametrize("snr_db", [16, 70])
@pytest.mark.parametrize("length", [1, 17, 1000, 1900])
def test_threshold_is_found_at_any_duty(samples, pick, snr_db, length):
    bursts = noisy(np.tile(np.roll(np.arange(2000) < length, 50), 3), snr_db, samples, pick).bursts()
    assert [burst.length_s for burst in bursts] == pytest.approx([length] * 3, abs=1)
    assert period_s(bursts) == pytest.approx(2000, abs=1)


def test_signal_that_never_pauses_is_told_from_noise_by_a_quiet_trace():
    (burst,) = noisy(np.ones(500), 30).bursts(quiet=noisy(np.zeros(500), 0, seed=1))
    assert burst.length_s == 499


def test_stronger_blip_hides_no_burst_and_is_told_by_its_peak():
    on = np.zeros(1000)
    on[100:300], on[700] = 1, 1000
    assert [(b.length_s, round(b.peak, -1)) for b in noisy(on, 30).bursts()] == [(200, 30), (1, 90)]


def test_steady_signal_has_a_duty_ratio_of_one():
    assert duty_ratio(bursts_of("#####")) == 1


@pytest.mark.parametrize("pattern", [".....", "..#..", "##..##.."])
def test_less_than_a_period_gives_no_duty_ratio(pattern):
    with pytest.raises(InvalidMeasurement, match="lengthen the sweep"):
        duty_ratio(bursts_of(pattern))


def test_mean_is_of_power_within_the_bursts():
    ramped = trace("..+##+...+##")
    bursts = ramped.bursts(-20)
    assert ramped.burst_mean_db(bursts) == pytest.approx(10 * math.log10(4.3 / 7))
    assert ramped.burst_mean_db(bursts, guard_s=1) == 0
    assert trace("##++++###+++").burst_mean_db(bursts) == pytest.approx(-10)
    with pytest.raises(InvalidMeasurement, match="no point"):
        ramped.burst_mean_db([])


@pytest.mark.parametrize("settings", [{"span_hz": 1e6}, {"time_s": None}])
def test_trace_without_a_time_axis_is_refused(settings):
    with pytest.raises(InvalidMeasurement, match="zero-span"):
        trace("..#..", **settings).bursts(-20)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Trigger(VIDEO), "needs a level"),
        (lambda: Trigger(EXTERNAL, level_dbm=0), "takes none"),
        (lambda: Gate(RF_POWER, delay_s=0, length_s=1, period_s=2), "needs a level"),
        (lambda: Gate(EXTERNAL, delay_s=0, length_s=3, period_s=2), "fits in its period"),
        (lambda: trace("..", span_hz=1, trigger=Trigger(EXTERNAL, delay_s=-1)), "needs zero span"),
        (
            lambda: trace("..", trigger=Trigger(EXTERNAL), gate=Gate(EXTERNAL, delay_s=0, length_s=1, period_s=2)),
            "both",
        ),
    ],
)
def test_timing_that_no_analyser_could_follow_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
