"""The first look and the clearance, on a simulated analyser with signals of known power."""

import itertools
import math
import random

import numpy as np
import pytest

from pytest_radiocert.analysis.bursts import Timing
from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.limits import LimitLine, Segment
from pytest_radiocert.procedures.bands import Bands
from pytest_radiocert.procedures.clearance.cover import Cover
from pytest_radiocert.procedures.clearance.emission import worst_of_each
from pytest_radiocert.procedures.clearance.following import appeared
from pytest_radiocert.procedures.clearance.refining import clear
from pytest_radiocert.procedures.clearance.sources import Ports
from pytest_radiocert.procedures.first_look import first_listen, first_look
from pytest_radiocert.procedures.search import SearchBand
from pytest_radiocert.sim.scene.signals import Drift
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import Rig, signal

BAND = SearchBand(1e9, 2e9, 1e6)
LOW_BAND = SearchBand(400e6, 1e9, 100e3)


def port(*signals, driver="keysight-x", **options):
    return Rig(driver, *signals, **options).port


def line(*segments):
    return LimitLine(key="line", unit="dBm", clause="", status="law", segments=segments)


def flat(level_dbm):
    return line(Segment(1e6, 20e9, level_dbm))


def every(period_s, *spans):
    return Bursts(spans, period_s)


def worst(found, limit):
    return max(found.emissions, key=lambda emission: emission.excess_db(limit))


def over(found, limit):
    return [one for one in worst_of_each(found.emissions, limit) if one.excess_db(limit) > 0]


def look_at(*signals, declared=None, **settings):
    return first_look(port(*signals), 315e6, declared, "radio.burst", least_dbm=-50, **settings)


@pytest.mark.parametrize(("length_s", "period_s"), [(8e-3, 16e-3), (0.01, 1.3), (0.01, 15), (8, 12), (4e-4, 1e-3)])
def test_undeclared_bursts_are_measured_and_the_key_is_named(length_s, period_s):
    look = look_at(signal(315e6, -20, bursts=every(period_s, (0, length_s))))
    assert (look.timing.period_s, look.timing.burst_s) == pytest.approx((period_s, length_s), rel=0.03)
    # One point of the trace, a millisecond, may hide as much jitter.
    assert period_s <= look.timing.dwell_s < 1.03 * period_s + 1e-3
    assert "radio.burst is not declared" in look.contradiction


def test_a_steady_carrier_has_no_timing_and_true_bursts_contradict_nothing():
    assert look_at(signal(315e6, -20, width_hz=1e6)).timing is None
    bursts = signal(315e6, -20, bursts=every(0.1, (0, 0.02)))
    assert not look_at(bursts, declared=Timing(0.1, 0.02)).contradiction
    assert "declares 20 ms in every 50 ms" in look_at(bursts, declared=Timing(0.05, 0.02)).contradiction


def test_frames_make_one_burst_whose_period_is_that_of_the_long_pause():
    timing = look_at(signal(315e6, -20, bursts=every(1.0, (0, 0.02), (0.05, 0.07), (0.1, 0.12)))).timing
    assert (timing.period_s, timing.burst_s, timing.fill) == pytest.approx((1.0, 0.12, 0.5), rel=0.03)


def test_short_gaps_within_a_long_train_of_frames_do_not_dilute_the_mean():
    train = every(12, *((n * 4e-3, n * 4e-3 + 1e-3) for n in range(1000)))
    timing = look_at(signal(315e6, -20, bursts=train)).timing
    assert (timing.period_s, timing.burst_s, timing.fill) == pytest.approx((12, 4, 0.25), rel=0.1)


def test_the_dips_of_a_noise_like_burst_are_no_keying():
    timing = look_at(signal(315e6, -20, width_hz=60e3, bursts=every(4.6e-3, (0, 577e-6))), rbw_hz=1e6).timing
    assert (timing.period_s, timing.burst_s, timing.fill) == pytest.approx((4.6e-3, 577e-6, 1), rel=0.02)


def test_keying_is_no_pause():
    look = look_at(signal(315e6, -20, bursts=every(4e-3, (0, 1e-3))), keying_s=0.02, keyed=True)
    assert (look.timing.pauses, look.timing.fill, look.contradiction) == (False, pytest.approx(0.25, rel=0.1), "")


def test_a_test_mode_that_stops_has_no_timing():
    with pytest.raises(InvalidMeasurement, match=r"neither stays on nor repeats.*radio\.burst"):
        look_at(signal(315e6, -20, bursts=every(1e4, (0, 3))), declared=Timing(1, 0.5))


def test_a_receiver_that_sleeps_undeclared_is_found():
    look = first_listen(
        port(signal(1.2345e9, -50, bursts=every(0.8, (0, 0.02)))), [(30e6, 9e9)], flat(-54), None, "key"
    )
    assert look.timing.period_s == pytest.approx(0.8, rel=0.01)


def test_an_emission_in_every_fourth_burst_lengthens_the_dwell():
    carrier, spur = signal(315e6, -10, bursts=every(0.1, (0, 0.02))), signal(700e6, -34, bursts=every(0.4, (0, 0.02)))
    analyzer = port(carrier, spur, expected_dbm=-10)
    look = first_look(analyzer, 315e6, None, "key", least_dbm=-40)
    timing = look.search_timing(analyzer, [(30e6, 3e9)], flat(-36), 315e6)
    assert (timing.period_s, timing.burst_s) == pytest.approx((0.4, 0.02), rel=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_no_line_in_slow_bursts_is_missed_and_the_sweeps_take_a_tenth_of_the_plain_way(seed):
    rng = random.Random(seed)
    period_s, over_db = rng.uniform(0.3, 3), rng.choice([-1.5, 1.5])
    hz = rng.choice([400.01e6, 999.98e6, rng.uniform(400e6, 1e9), rng.uniform(400e6, 1e9)])
    driver = rng.choice(["keysight-x", "rs-fsw", "anritsu-ms2830a"])
    rig = Rig(driver, signal(hz, -36 + over_db, bursts=every(period_s, (0, 0.01))))
    top = worst(clear(rig.port, [LOW_BAND], flat(-36), Timing(period_s, 0.01)), flat(-36))
    assert (top.hz, top.dbm, top.doubt or top.blind) == (
        pytest.approx(hz, abs=3e4),
        pytest.approx(-36 + over_db, abs=0.5),
        None,
    )
    assert rig.clock.now() < 6000 * period_s / 10


def test_the_ranges_cover_the_band_without_a_gap():
    found = clear(port(signal(7e8, -35, bursts=every(1, (0, 0.01)))), [LOW_BAND], flat(-36), Timing(1, 0.01))
    ranges = sorted(one for way in found.ranges for one in way.ranges_hz)
    assert [start for start, _ in ranges] + [1e9] == [400e6] + [stop for _, stop in ranges]
    assert {way.basis for way in found.ranges if way.margin_db < 0} == {"mean"}


@pytest.mark.parametrize("rms", [True, False])
@pytest.mark.parametrize(
    ("parts", "expected_dbm"),
    [
        # Half of the power stays on between the bursts.
        ([(-33.01, None), (-33.01, ((0, 0.01),))], -30),
        # A tenth of the burst.
        ([(-20, ((0, 0.001),))], -30),
    ],
    ids=["leak", "transient"],
)
def test_the_mean_is_over_the_carriers_burst(parts, expected_dbm, rms):
    signals = [signal(1.5e9, level, bursts=spans and every(0.08, *spans)) for level, spans in parts]
    top = clear(port(*signals, rms_detector=rms), [BAND], flat(-40), Timing(0.08, 0.01)).emissions[0]
    assert (top.dbm, top.how) == (pytest.approx(expected_dbm, abs=0.3), "mean power within the burst")
    assert top.is_mean


@pytest.mark.parametrize("timing", [None, Timing(0.02, 0.01)], ids=["steady", "bursts"])
def test_a_line_beside_lawful_noise_that_peaks_higher_is_measured(timing):
    bursts = timing and every(0.02, (0, 0.01))
    hump = signal(1.5e9, -34 + 13, width_hz=20e6, bursts=bursts)
    [failing] = over(clear(port(hump, signal(1.512e9, -28.5, bursts=bursts)), [BAND], flat(-30), timing), flat(-30))
    assert (failing.hz, failing.dbm) == (pytest.approx(1.512e9, abs=2e5), pytest.approx(-28.5, abs=0.3))
    # Alone, the noise passes, and not by the peaks on its flanks.
    assert -34 < worst(clear(port(hump), [BAND], flat(-30), timing), flat(-30)).dbm < -32


@pytest.mark.parametrize(("period_s", "duty"), [(0.02, 0.2), (0.004, 0.5)])
def test_a_line_that_blinks_beside_a_steady_carrier_is_judged_by_its_mean(period_s, duty):
    blinking = signal(700.03e6, -30 - 10 * math.log10(duty), bursts=every(period_s, (0, duty * period_s)))
    assert clear(port(blinking), [LOW_BAND], flat(-31.5)).emissions[0].dbm == pytest.approx(-30, abs=0.5)


@pytest.mark.parametrize("timing", [None, Timing(0.01, 0.002)], ids=["steady", "bursts"])
@pytest.mark.parametrize(("length_s", "period_s", "level_dbm"), [(0.15, 3.7, -34.5), (0.12, 0.7, -37.5)])
def test_a_line_that_keeps_a_time_of_its_own_is_found_and_measured(timing, length_s, period_s, level_dbm):
    stray = signal(700.03e6, level_dbm, bursts=every(period_s, (0.5, 0.5 + length_s)))
    top = worst(clear(port(stray), [LOW_BAND], flat(-36), timing), flat(-36))
    assert (top.dbm, top.blind) == (pytest.approx(level_dbm, abs=0.5), None)


def test_an_emission_that_is_a_little_slower_than_the_carrier_lengthens_the_dwell():
    carrier, spur = signal(315e6, -10, bursts=every(0.1, (0, 0.02))), signal(700e6, -34, bursts=every(0.14, (0, 0.02)))
    analyzer = port(carrier, spur, expected_dbm=-10)
    look = first_look(analyzer, 315e6, None, "key", least_dbm=-40)
    assert look.search_timing(analyzer, [(30e6, 3e9)], flat(-36), 315e6).period_s == pytest.approx(0.14, rel=0.02)


@pytest.mark.parametrize("over_db", [-1.5, 1.5])
def test_wide_noise_in_slow_bursts_is_measured_without_a_second_slow_sweep(over_db):
    # 3 MHz of noise has 14.5 dB more power than the noise bandwidth of a 100 kHz filter holds.
    rig = Rig("keysight-x", signal(7e8, -36 + 14.5 + over_db, width_hz=3e6, bursts=every(2, (0, 0.02))))
    top = worst(clear(rig.port, [SearchBand(6e8, 8e8, 100e3)], flat(-36), Timing(2, 0.02)), flat(-36))
    assert (top.dbm, top.blind) == (pytest.approx(-36 + over_db, abs=0.5), None)
    # Thirty RBWs take three periods each to be measured, and would take four more each in the slow sweep.
    assert rig.clock.now() < 2 * 400


def test_a_comb_of_lines_near_the_limit_has_no_cap():
    comb = [signal(1e9 + n * 9e6, -33 + 4.5 * (n == 77)) for n in range(50, 90)]
    found = clear(port(*comb), [BAND], flat(-30), within_db=10)
    assert [round(one.hz / 1e6) for one in over(found, flat(-30))] == [1693]
    assert not any(one.blind or one.doubt for one in found.emissions)


def test_an_emission_that_is_gone_on_a_second_look_is_left_open():
    rig = Rig("keysight-x", signal(1.5e9, -20))
    sweep = rig.port.sweep
    rig.port.sweep = lambda settings: (sweep(settings), rig.emit())[0]
    assert "gone on a second look" in clear(rig.port, [BAND], flat(-30)).emissions[0].blind


def test_a_line_that_has_moved_is_followed():
    rig = Rig("keysight-x", signal(1.5e9, -28))
    sweep = rig.port.sweep
    rig.port.sweep = lambda settings: (sweep(settings), rig.emit(signal(1.505e9, -28)))[0]
    [failing] = over(clear(rig.port, [BAND], flat(-30)), flat(-30))
    assert (failing.hz, failing.dbm) == (pytest.approx(1.505e9, abs=2e5), pytest.approx(-28, abs=0.3))


@pytest.mark.parametrize("after", range(2, 6))
def test_a_line_that_drifts_between_two_sweeps_is_not_closed_by_its_skirt(after):
    bursts, counts = every(6, (0, 0.01)), itertools.count(1)
    rig = Rig("keysight-x", signal(700e6, -34.5, bursts=bursts))
    sweep = rig.port.sweep

    def drifting(settings):
        if next(counts) > after:
            rig.emit(signal(700.17e6, -34.5, bursts=bursts))
        return sweep(settings)

    rig.port.sweep = drifting
    top = worst(clear(rig.port, [LOW_BAND], flat(-36), Timing(6, 0.01)), flat(-36))
    assert (top.dbm, top.blind) == (pytest.approx(-34.5, abs=0.4), None)


@pytest.mark.parametrize("seed", range(6))
def test_a_line_that_swings_by_two_rbws_in_slow_bursts_is_measured(seed):
    swing = Drift(2e5 / 700e6, random.Random(seed).uniform(120, 600))
    moving = signal(700e6, -34.5, bursts=every(6, (0, 0.01)))._replace(drift=swing)
    top = worst(clear(port(moving), [SearchBand(6e8, 8e8, 100e3)], flat(-36), Timing(6, 0.01)), flat(-36))
    assert (top.dbm, top.blind) == (pytest.approx(-34.5, abs=1), None)


@pytest.mark.parametrize("apart_hz", [130e3, 170e3, 220e3])
def test_two_lawful_lines_in_slow_bursts_are_not_taken_for_one_that_moves(apart_hz):
    twins = [signal(700e6 + n * apart_hz, -37.5, bursts=every(6, (0, 0.01))) for n in (0, 1)]
    found = clear(port(*twins), [SearchBand(6e8, 8e8, 100e3)], flat(-36), Timing(6, 0.01))
    assert found.emissions[0].dbm == pytest.approx(-37.5, abs=0.5)


def test_what_a_sweep_shows_over_the_limit_beside_its_own_cells_is_not_dropped():
    cover = Cover(LOW_BAND, lambda hz: np.full(len(hz), -36.0))
    sweep = Sweep.between(699e6, 701e6, rbw_hz=100e3, points=21)
    cover.absorb(np.ones(1, bool), sweep.axis_hz(), None, bound=np.full(21, -60.0), usual=np.full(21, -55.0))
    trace = Trace(sweep.axis_hz(), np.where(np.isin(np.arange(21), (5, 19)), -34.0, -70.0), sweep)
    assert [one.hz for one in appeared(cover, cover.between(699.2e6, 700.6e6), trace)] == [pytest.approx(700.9e6)]


def test_under_a_slope_the_worst_is_not_the_highest():
    slope = line(Segment(1e9, 2e9, -60, -20))
    [top] = worst_of_each(clear(port(signal(1.1e9, -58), signal(1.9e9, -30)), [BAND], slope).emissions, slope)
    assert (top.hz, top.dbm) == (pytest.approx(1.1e9, abs=1e6), pytest.approx(-58, abs=1))


def test_ports_add_and_a_lawful_neighbour_does_not_shadow_a_failure_across_an_edge():
    step = line(
        Segment(1e9, 1.5e9, -60, reference_bandwidth_hz=1e4), Segment(1.5e9, 2e9, -20, reference_bandwidth_hz=1e4)
    )
    ports = Ports([port(signal(1.49992e9, -62), signal(1.50008e9, -30)) for _ in range(2)])
    [failing] = over(clear(ports, Bands.under(step, 0, 3e9), step), step)
    assert failing.dbm == pytest.approx(-59, abs=0.2)


def test_a_part_without_a_limit_is_listed():
    short = line(Segment(1e9, 1.5e9, -30))
    listed = worst_of_each(clear(port(signal(1.2e9, -40)), [BAND], short).emissions, short)
    assert None in [short.dbm_at(one.hz) for one in listed]


@pytest.mark.slow
@pytest.mark.parametrize("timing", [None, Timing(10e-3, 2e-3)], ids=["continuous", "bursts"])
def test_lines_beside_a_carrier_are_summed_over_the_reference_bandwidth(timing):
    bursts = timing and every(timing.period_s, (0, timing.burst_s))
    signals = [signal(1.5e9, 0, bursts=bursts), *(signal(1.5e9 + hz, -42, bursts=bursts) for hz in (1.8e6, 2.4e6))]
    limit = line(Segment(1.49e9, 1.51e9, -40))
    bands = Bands.under(limit, 0, 3e9).clear_of_carrier(1.4997e9, 1.5003e9)
    failing = over(clear(port(*signals, expected_dbm=0), bands, limit, timing), limit)
    assert max(e.dbm for e in failing) == pytest.approx(-39, abs=0.5)


@pytest.mark.parametrize("width_hz", [0, 1e6])
@pytest.mark.parametrize("reference_hz", [4e3, 25e3])
def test_a_reference_bandwidth_that_is_no_rbw(width_hz, reference_hz):
    expected_dbm = -30 + (10 * math.log10(reference_hz / width_hz) if width_hz else 0)
    band = Bands.between(1.4999e9, 1.5001e9, reference_hz)[0]
    found = clear(port(signal(1.5e9, -30, width_hz=width_hz)), [band], flat(-60))
    assert expected_dbm - 0.1 < found.emissions[0].dbm < expected_dbm + 1


def test_a_peak_limit_takes_no_mean():
    noise = signal(1.5e9, -30, width_hz=500e3)
    assert clear(port(noise), [SearchBand(1.4e9, 1.6e9, 1e6, peak=True)], flat(-28)).emissions[0].dbm > -25


def test_the_benchs_noise_is_averaged_away_as_far_as_its_mean_allows():
    # The noise is -94 dBm in 1 MHz, and peaks about 10 dB higher.
    assert not over(clear(port(expected_dbm=-30), [BAND], flat(-89)), flat(-89))
    [failing] = over(clear(port(signal(1.3001e9, -80), expected_dbm=-30), [BAND], flat(-89)), flat(-89))
    assert failing.dbm == pytest.approx(-80, abs=0.5)
    [left] = clear(port(expected_dbm=-30), [BAND], flat(-95)).emissions
    assert "from 1 GHz to 2 GHz is not cleared: the bench's noise" in left.blind


def test_a_correction_follows_frequency():
    eirp = port(signal(1.25e9, -40)).corrected(lambda hz: np.interp(hz, (1e9, 2e9), (0, 20)))
    assert clear(eirp, [BAND], flat(-38)).emissions[0].dbm == pytest.approx(-35, abs=0.15)


def test_a_short_burst_is_timed_through_a_correction_that_its_trigger_must_allow_for():
    eirp = port(signal(315e6, -60, bursts=every(1, (0, 1e-3)))).corrected(lambda hz: np.full(len(hz), 30.0))
    assert first_look(eirp, 315e6, None, "key", least_dbm=-50).timing.burst_s == pytest.approx(1e-3, rel=0.03)


def test_a_weak_signal_is_listed_and_noise_is_not():
    found = clear(port(signal(1.2e9, -60), signal(1.7e9, -77), expected_dbm=-30), [BAND], flat(0))
    assert [round(e.hz / 1e7) for e in found.emissions] == [120, 170]


def test_a_line_near_the_noise_does_not_read_low_for_being_located_badly():
    # 10 dB over the noise, which adds 0.4 dB. Off by a quarter of the RBW, it would lose 0.75 dB.
    analyzer, band = port(signal(1.5e9, -84), expected_dbm=-30), SearchBand(1.4e9, 1.6e9, 1e6)
    assert min(clear(analyzer, [band], flat(-82)).emissions[0].dbm for _ in range(8)) > -84


def test_a_sweep_that_is_too_long_for_the_analyser_is_taken_in_parts_with_a_burst_in_every_point():
    analyzer = port(signal(1.5e9, -30, width_hz=2e6, bursts=every(15, (0, 0.5))), driver="anritsu-ms2830a")
    trace = analyzer.sweep_over(1.4995e9, 1.5005e9, Timing(15, 0.5), rbw_hz=10e3)
    assert len(trace.hz) >= 401
    assert trace.levels.min() > -30 + 10 * math.log10(10e3 / 2e6)
