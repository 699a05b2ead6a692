"""What every analyser driver must do, each against its own simulated instrument."""

import contextlib
import math
from dataclasses import replace

import numpy as np
import pytest

from pytest_radiocert.analysis.spectrum import band_power_db
from pytest_radiocert.analysis.trace import EXTERNAL, PEAK, RF_POWER, RMS, SAMPLE, VIDEO, Gate, Sweep, Trigger
from pytest_radiocert.errors import BenchError, InvalidMeasurement, OverloadError
from pytest_radiocert.instruments.base import find_driver
from pytest_radiocert.sim.scene.modulation import Modulation
from pytest_radiocert.sim.scene.sweep_schedule import RETRACE_S
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import ANALYZERS, Rig, signal

pytestmark = pytest.mark.parametrize("driver", ANALYZERS)

HZ = 3_456_789_012.5
SPAN = Sweep(center_hz=HZ, span_hz=10e6, rbw_hz=100e3)
ZERO_SPAN = Sweep(center_hz=HZ, span_hz=0, rbw_hz=1e6, time_s=0.02, detector=SAMPLE)
FRAME = Bursts(((1e-3, 3e-3),), 10e-3)
GATE = Gate(EXTERNAL, delay_s=4e-3, length_s=5e-3, period_s=0.01)


def can(driver):
    return find_driver(driver, "analyzer", {}).family


def refused(driver, sweep):
    """Whether the family lacks something that the sweep needs. The driver must then refuse it."""
    if lacking := list(can(driver).lacks(replace(sweep, points=2))):
        with pytest.raises(BenchError, match=r"does not have|has no"):
            Rig(driver).port.sweep(sweep)
    return bool(lacking)


def refuses_iq(driver):
    if not can(driver).iq_capture:
        with pytest.raises(BenchError, match="cannot capture I/Q"):
            Rig(driver).port.capture_iq(HZ, 100e3, 100)
    return not can(driver).iq_capture


def test_it_takes_every_rbw_and_the_extremes_that_it_declares(driver):
    rig, family = Rig(driver), can(driver)
    for rbw_hz in family.rbws_hz:
        assert rig.driver.set_up(replace(ZERO_SPAN, rbw_hz=rbw_hz)).rbw_hz == pytest.approx(rbw_hz)
    most = {
        "points": family.most_points,
        "time_s": family.longest_sweep_s,
        "attenuation_db": family.most_attenuation_db,
    }
    actual = rig.driver.set_up(replace(SPAN, **most))
    assert {name: getattr(actual, name) for name in most} == most


@pytest.mark.parametrize("detector", [PEAK, SAMPLE, RMS])
def test_carrier_reads_as_at_the_port(driver, detector):
    if refused(driver, replace(SPAN, detector=detector)):
        return
    rig = Rig(driver, signal(HZ + 2e6, 17), loss_db=20, expected_dbm=17)
    trace = rig.port.sweep(replace(SPAN, detector=detector))
    assert trace.peak() == (HZ + 2e6, pytest.approx(17, abs=0.1))
    # -3 dBm arrives, and the methods want -10 to -15 dBm at the mixer.
    assert trace.sweep.attenuation_db == 10
    assert (trace.sweep.start_hz, trace.sweep.stop_hz, trace.sweep.detector) == (HZ - 5e6, HZ + 5e6, detector)
    assert trace.sweep.time_s > 0
    assert list(rig.port.bench.sweeps) == [("output_to_analyzer", trace.sweep)]


@pytest.mark.parametrize("settings", [{"detector": RMS}, {"averages": 50}, {"vbw_hz": 1e3}], ids=str)
def test_noise_is_averaged_as_power(driver, settings):
    sweep = replace(SPAN, **{"detector": SAMPLE, "time_s": 1, **settings})
    if refused(driver, sweep):
        return
    trace = Rig(driver, signal(HZ, -30, width_hz=5e6)).port.sweep(sweep)
    assert band_power_db(trace, HZ, 8e6, 1.0645) == pytest.approx(-30, abs=0.1)


def test_count_is_the_number_of_sweeps(driver):
    rig = Rig(driver)
    for averages, max_hold in ((1, True), (7, True), (1, False), (3, False)):
        before_s = rig.clock.now()
        rig.port.sweep(replace(SPAN, time_s=10, averages=averages, max_hold=max_hold))
        assert rig.clock.now() - before_s == pytest.approx(
            (10 + np.mean(RETRACE_S)) * averages, abs=0.1 if rig.driver.combines_sweeps else 0.3
        )


def test_odd_number_of_points_keeps_the_time_at_each(driver):
    actual = Rig(driver).port.sweep(replace(SPAN, points=601, time_s=6)).sweep
    assert actual.points == {"anritsu-ms2830a": 1001, "siglent-ssa": 751}.get(driver, 601)
    assert actual.time_s / (actual.points - 1) == pytest.approx(0.01)


def test_too_many_points_are_refused(driver):
    with pytest.raises(BenchError, match=r"takes 1001 points at most \(max_points\)"):
        Rig(driver, max_points=1001).port.sweep(replace(SPAN, points=2001))


def test_rounded_rbw_is_an_error(driver):
    with pytest.raises(BenchError, match="was set to RBW 104000, but reads back 100000"):
        Rig(driver).port.sweep(replace(SPAN, rbw_hz=104e3))


def test_rejected_setting_is_an_error_and_the_next_sweep_works(driver):
    rig = Rig(driver, signal(HZ, -20))
    with pytest.raises(BenchError, match=r"Data out of range|start frequency"):
        rig.port.sweep(replace(SPAN, center_hz=40e9))
    assert rig.port.sweep(SPAN).peak()[1] == pytest.approx(-20, abs=0.1)


@pytest.mark.parametrize(
    ("query", "reply", "message"),
    [
        (":UNIT:POW?", "DBUV", "answers DBUV to :UNIT:POW"),
        (":SWE:EGAT?", "1", "answers 1 to :SWE:EGAT"),
        (":FREQ:STOP?", "3.46e9", "stop frequency"),
        (":SWE:POIN?", "501", "points 1001"),
        (":SWE:TIME?", "0.5", "sweep time 1,"),
        (":BAND:VID?", "1000", "VBW 100000"),
    ],
)
def test_setting_that_did_not_take_is_an_error(driver, query, reply, message):
    rig = Rig(driver)
    query = {":BAND:VID?": rig.driver.number_queries["vbw"]}.get(query, query)
    if (query == ":SWE:EGAT?" and not can(driver).gates) or (query == ":SWE:POIN?" and driver == "siglent-ssa"):
        pytest.skip("It has no such setting.")
    rig.answer(query, reply)
    with pytest.raises(BenchError, match=message):
        rig.port.sweep(replace(SPAN, time_s=1))


@pytest.mark.parametrize("value", [-999.0, -999999999999.0, 9.91e37, math.nan, -math.inf])
def test_no_result_at_one_point_is_never_a_level(driver, value):
    rig = Rig(driver)
    rig.spoil_trace(lambda levels: np.r_[levels[:-1], value])
    with pytest.raises(BenchError, match=f"has no result at 1 of {can(driver).points(1001)} points"):
        rig.port.sweep(SPAN)


def test_short_trace_is_an_error(driver):
    rig = Rig(driver)
    rig.spoil_trace(lambda levels: levels[:-1])
    points = can(driver).points(1001)
    with pytest.raises(BenchError, match=f"sent {points - 1} points instead of {points}"):
        rig.port.sweep(SPAN)


def test_a_signal_stronger_than_expected_is_ranged_away(driver):
    trace = Rig(driver, signal(HZ, 8)).port.sweep(replace(SPAN, time_s=1))
    assert trace.sweep.attenuation_db >= 10
    assert trace.peak()[1] == pytest.approx(8, abs=0.5 if can(driver).overload_flag else 0.05)


def test_overload_outside_the_span_is_ranged_away(driver):
    if not can(driver).overload_flag:
        pytest.skip("Only a flag can tell of it.")
    trace = Rig(driver, signal(HZ, -20), signal(1e9, 15)).port.sweep(replace(SPAN, span_hz=1e6))
    assert trace.sweep.attenuation_db == 20
    assert trace.peak()[1] == pytest.approx(-20, abs=0.15)


def test_overload_that_stays_is_an_error(driver):
    with pytest.raises(OverloadError, match=f"with {can(driver).most_attenuation_db:g} dB"):
        Rig(driver, signal(HZ, can(driver).most_attenuation_db + 5), expected_dbm=-9).port.sweep(SPAN)


def test_without_a_flag_a_power_that_it_cannot_attenuate_is_refused(driver):
    rig = Rig(driver, expected_dbm=can(driver).most_attenuation_db - 5)
    with contextlib.nullcontext() if can(driver).overload_flag else pytest.raises(OverloadError, match="add loss"):
        assert rig.port.sweep(SPAN).sweep.attenuation_db == can(driver).most_attenuation_db


def test_preamplifier_is_used_on_weak_signals_and_dropped_on_overload(driver):
    noise = replace(SPAN, detector=SAMPLE, vbw_hz=100, time_s=10)
    rig = Rig(driver, expected_dbm=-60, preamplifier=True)
    plain = Rig(driver, expected_dbm=-60)
    assert plain.port.sweep(noise).mean_db() - rig.port.sweep(noise).mean_db() == pytest.approx(12, abs=0.1)
    assert not any("GAIN" in line for line in plain.sent)
    assert not rig.port.at("output", -20).sweep(SPAN).sweep.preamplifier
    rig.emit(signal(HZ, -15))
    actual = rig.port.sweep(SPAN).sweep
    assert (actual.preamplifier, actual.attenuation_db) == (False, 0)
    with pytest.raises(BenchError, match="preamplifier = true"):
        plain.port.sweep(replace(SPAN, preamplifier=True))


def test_missing_external_reference_is_an_error(driver):
    if driver in ("siglent-ssa", "rigol-dsa800"):
        with pytest.raises(BenchError, match="cannot report a lock"):
            Rig(driver, external_reference=True)
        return
    rig = Rig(driver, signal(HZ, -20), external_reference=True)
    assert rig.port.count_hz(SPAN) == pytest.approx(HZ, abs=0.2)
    rig.unit.has_reference = False
    with pytest.raises(BenchError, match=r"ROSC|reference"):
        rig.port.count_hz(SPAN)
    with pytest.raises(BenchError, match=r"ROSC|reference" if can(driver).iq_capture else "cannot capture"):
        rig.port.capture_iq(HZ, 100e3, 100)


def test_counter_resolves_what_the_trace_cannot(driver):
    rig = Rig(driver, signal(HZ + 1234.5, -20))
    # This one counts in whole hertz.
    within_hz = 0.55 if driver == "rigol-dsa800" else 0.2
    assert rig.port.count_hz(SPAN) == pytest.approx(HZ + 1234.5, abs=within_hz)
    rig.emit(signal(HZ - 3e6, -20))
    assert rig.port.count_hz(SPAN) == pytest.approx(HZ - 3e6, abs=within_hz)
    rig.answer(rig.driver.counter_commands[2], "9.91E37")
    with pytest.raises(BenchError, match="no result"):
        rig.port.count_hz(SPAN)


def test_repeated_sweep_sends_no_setting_again(driver):
    rig = Rig(driver)
    rig.port.sweep(SPAN)
    rig.sent.clear()
    rig.port.sweep(SPAN)
    assert all("?" in line or line == rig.driver.start_command for line in rig.sent)
    assert len(rig.sent) <= 5 or rig.driver.singly


def test_video_trigger_is_at_the_port_and_shows_the_time_before(driver):
    if refused(driver, replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-2, delay_s=-4e-3))):
        return
    rig = Rig(driver, signal(HZ, 0, bursts=FRAME), loss_db=30, expected_dbm=0)
    trace = rig.port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-2, delay_s=-4e-3)))
    first = trace.bursts(-3)[0]
    assert (trace.times_s[0], first.start_s, first.end_s) == pytest.approx((-4e-3, 0, 2e-3), abs=2e-5)
    assert trace.sweep.trigger.level_dbm == pytest.approx(-2)
    with pytest.raises(InvalidMeasurement):
        rig.port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=2)))


def test_external_trigger_with_a_delay(driver):
    if refused(driver, replace(ZERO_SPAN, trigger=Trigger(EXTERNAL, delay_s=2e-3))):
        return
    rig = Rig(driver, signal(HZ, -20, bursts=FRAME))
    trace = rig.port.sweep(replace(ZERO_SPAN, averages=5, trigger=Trigger(EXTERNAL, delay_s=2e-3)))
    first, second, _ = trace.bursts(-23)
    assert (first.cut_at_start, first.end_s, second.start_s) == pytest.approx((True, 3e-3, 11e-3), abs=2e-5)


@pytest.mark.parametrize("gate", [GATE, replace(GATE, source=RF_POWER, level_dbm=-10, delay_s=3e-3)], ids=["ext", "rf"])
def test_gate_hides_the_burst_until_it_is_switched_off(driver, gate):
    if refused(driver, replace(SPAN, gate=gate)):
        return
    rig = Rig(driver, signal(HZ, 0, bursts=FRAME), signal(HZ, -50), loss_db=20, expected_dbm=0)
    sweep = replace(SPAN, span_hz=1e6, time_s=10)
    trace = rig.port.sweep(replace(sweep, gate=gate))
    assert trace.peak()[1] == pytest.approx(-50, abs=1)
    assert trace.sweep.gate == gate
    assert rig.port.sweep(sweep).peak()[1] == pytest.approx(0, abs=0.1)


def test_gate_that_reads_back_shorter_is_an_error(driver):
    if refused(driver, replace(SPAN, gate=GATE)):
        return
    rig = Rig(driver, signal(HZ, -20, bursts=FRAME))
    rig.answer(":SWE:EGAT:LENG?", "0.004")
    with pytest.raises(BenchError, match="gate length"):
        rig.port.sweep(replace(SPAN, gate=GATE))


@pytest.mark.parametrize(
    ("timing", "wait_s"),
    [
        ({"trigger": Trigger(VIDEO, level_dbm=-30, timeout_s=60)}, 60),
        ({"trigger": Trigger(EXTERNAL)}, 10),
        ({"gate": GATE}, 0),
    ],
    ids=["video", "external", "gate"],
)
def test_trigger_that_never_comes_is_invalid_and_leaves_it_usable(driver, timing, wait_s):
    if refused(driver, replace(ZERO_SPAN, **timing)):
        return
    rig = Rig(driver, signal(HZ, -40))
    before_s = rig.clock.now()
    with pytest.raises(InvalidMeasurement, match="in vain"):
        rig.port.sweep(replace(ZERO_SPAN, **timing))
    assert wait_s < rig.clock.now() - before_s < wait_s + 12
    assert not rig.driver.link.broken
    assert rig.port.sweep(SPAN).peak()[1] == pytest.approx(-40, abs=0.1)


def test_trigger_after_the_deadline_is_not_waited_for(driver):
    if refused(driver, replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-30))):
        return
    rig = Rig(driver, signal(HZ, -20, bursts=Bursts(((0, 1),), math.inf, since_s=100)))
    with pytest.raises(InvalidMeasurement):
        rig.port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-30)))
    trace = rig.port.sweep(replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-30, timeout_s=100)))
    assert trace.mean_db() == pytest.approx(-20, abs=0.1)


@pytest.mark.parametrize("trigger", [None, Trigger(VIDEO, level_dbm=-30, delay_s=-0.15)], ids=["free", "video"])
def test_single_transmission_is_caught_if_it_is_started_meanwhile(driver, trigger):
    if refused(driver, replace(ZERO_SPAN, trigger=trigger)):
        return
    rig = Rig(driver)

    def press():
        rig.emit(signal(HZ, 5, bursts=Bursts(((0.1, 1.1),), math.inf, rig.clock.now())))

    # It overloads at first, so the button is pressed twice.
    (burst,) = rig.port.sweep(replace(ZERO_SPAN, time_s=5, trigger=trigger), meanwhile=press).bursts(2)
    assert (burst.length_s, burst.cut) == (pytest.approx(1, abs=0.01), False)


def test_interrupt_while_armed_does_not_spoil_the_next_sweep(driver):
    rig = Rig(driver, signal(HZ, -40))

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rig.port.sweep(
            replace(ZERO_SPAN, trigger=Trigger(EXTERNAL) if can(driver).triggers else None), meanwhile=interrupt
        )
    assert rig.port.sweep(SPAN).peak()[1] == pytest.approx(-40, abs=0.1)


def test_iq_has_the_level_and_the_sense_of_a_carrier(driver):
    if refuses_iq(driver):
        return
    rig = Rig(driver, signal(HZ + 12_500, 25), loss_db=20)
    for _ in range(2):
        capture = rig.port.capture_iq(HZ, 100e3, 4000)
    assert capture.sample_rate_hz >= 100e3
    assert len(capture.samples) / capture.sample_rate_hz == pytest.approx(0.04)
    assert capture.mean_dbm == pytest.approx(25, abs=0.15)
    turn = np.angle(np.mean(capture.samples[1:] * capture.samples[:-1].conj()))
    assert turn / (2 * np.pi) * capture.sample_rate_hz == pytest.approx(12_500, abs=5)
    assert rig.port.sweep(replace(SPAN, span_hz=1e6)).peak()[1] == pytest.approx(25, abs=0.15)


def test_long_iq_capture_shows_the_symbol_rate(driver):
    if refuses_iq(driver):
        return
    rig = Rig(driver, signal(HZ, -20, width_hz=20e3, modulation=Modulation(HZ, 16_803)))
    capture = rig.port.capture_iq(HZ, 120e3, 120_000)
    lines = np.abs(np.fft.rfft(np.abs(capture.samples) ** 2))
    # One second gives bins of 1 Hz.
    assert 1000 + lines[1000:].argmax() == 16_803


def test_iq_with_no_result_is_an_error(driver):
    if refuses_iq(driver):
        return
    rig = Rig(driver)
    rig.unit.capture = lambda rate_hz, count: setattr(rig.unit, "samples", np.full(count, -999 + 0j))
    with pytest.raises(BenchError, match="no result"):
        rig.port.capture_iq(HZ, 100e3, 100)


def test_simulated_instrument_rejects_what_it_does_not_know(driver):
    if driver == "siglent-ssa":
        pytest.skip("It has no error queue.")
    rig = Rig(driver)
    with pytest.raises(BenchError, match="-113"):
        rig.driver.send(":SWE:SPEED 3")
