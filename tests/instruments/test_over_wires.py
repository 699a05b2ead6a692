"""Where real instruments differ from what one would guess. Each test goes through pyvisa-py, on a socket or a pty."""

import sys
from dataclasses import replace

import numpy as np
import pytest

from pytest_radiocert.analysis.trace import EXTERNAL, RF_POWER, VIDEO, Gate, Sweep, Trigger
from pytest_radiocert.errors import BenchError
from pytest_radiocert.instruments.scpi import single_commands
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import signal
from tests.instruments.wires import forget, wired

SPAN = Sweep(center_hz=1e9, span_hz=10e6, rbw_hz=100e3, attenuation_db=10)
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")


@pytest.mark.parametrize("driver", ["keysight-x", "rs-fsw", "anritsu-ms2830a"])
def test_triggers_gates_and_iq(driver):
    zero_span = replace(SPAN, span_hz=0, rbw_hz=1e6, time_s=0.01, detector="sample")
    with wired("analyzer", driver, external_reference=True) as wire:
        assert wire.admit() == []
        wire.device.signals = [signal(1e9, -20, bursts=Bursts(((1e-3, 3e-3),), 0.01))]
        for trigger, start_s in ((Trigger(VIDEO, level_dbm=-30, delay_s=-2e-3), 0), (Trigger(EXTERNAL), 1e-3)):
            trace = wire.driver.sweep(replace(zero_span, trigger=trigger))
            assert trace.times_s[trace.levels > -23][[0, -1]] == pytest.approx([start_s, start_s + 2e-3], abs=3e-5)
        gate = Gate(RF_POWER, level_dbm=-30, delay_s=0.5e-3, length_s=1e-3, period_s=0.01)
        assert wire.driver.sweep(replace(zero_span, gate=gate)).levels.min() == pytest.approx(-20, abs=0.2)
        assert wire.driver.sweep(replace(zero_span, gate=replace(gate, delay_s=3e-3))).levels.max() < -60
        wire.device.signals = [signal(1e9, -20)]
        assert wire.driver.capture_iq(1e9, 1e5, 1000, 10).mean_dbm == pytest.approx(-20, abs=0.1)


@pytest.mark.parametrize("driver", ["keysight-psa", "siglent-ssa", "rigol-dsa800"])
def test_sweeps_that_the_driver_combines(driver):
    with wired("analyzer", driver) as wire:
        assert wire.admit() == []
        one, mean, held = (
            wire.driver.sweep(replace(SPAN, detector="sample", averages=count, max_hold=hold))
            for count, hold in ((1, False), (10, False), (10, True))
        )
    # The mean of the highest of ten exponential values is the tenth harmonic number.
    assert held.linear.mean() / mean.linear.mean() == pytest.approx(2.929, rel=0.07)
    assert (np.std(one.linear) / np.std(mean.linear), mean.sweep.averages) == (pytest.approx(10**0.5, rel=0.2), 10)


def test_a_rejected_setting_is_named():
    with wired("analyzer", "keysight-x") as wire:
        wire.admit()
        forget(wire.unit, "SWE:TYPE")
        with pytest.raises(BenchError, match=r'-113,"Undefined header" after :SWE:TYPE SWE$'):
            wire.driver.sweep(SPAN)


@pytest.mark.parametrize("query", [":AVER:COUN?", ":STAT:QUES:INT?"])
def test_a_rejected_query_is_named_and_spoils_nothing_later(query):
    with wired("analyzer", "keysight-x", timeout="0.3 s") as wire:
        wire.admit()
        forget(wire.unit, query)
        with pytest.raises(BenchError) as raised:
            wire.driver.sweep(SPAN)
        assert str(raised.value).endswith(f'"Undefined header" after {query}')
        del wire.unit.knows
        assert len(wire.driver.sweep(SPAN).levels) == 1001


def test_quoted_text_and_branches_are_not_taken_apart():
    parts = [':A "x;:B"', ":FREQ:STAR 1;STOP 2", "*CLS", ":C 'y;*RST'", "D"]
    assert single_commands([";".join(parts[:4]), "D"]) == parts


def test_a_long_sweep_is_never_waited_for_in_one_call():
    with wired("analyzer", "keysight-x") as wire:
        wire.admit()
        wire.driver.sweep(replace(SPAN, time_s=70))
    assert ("*ESR?" in wire.sent, any("*OPC?" in line for line in wire.sent)) == (True, False)


@pytest.mark.parametrize(
    ("query", "bits", "message"),
    [
        ("STAT:QUES:COND?", 256, "UNCAL"),
        ("STAT:QUES:COND?", 4, "time error"),
        ("STAT:QUES:FREQ:COND?", 1, "cold"),
        ("STAT:QUES:FREQ:COND?", 2, "unlocked"),
        ("STAT:QUES:FREQ:COND?", 256, "no signal at its reference"),
    ],
)
def test_rs_status_bits(query, bits, message):
    with wired("analyzer", "rs-fsw") as wire:
        wire.admit()
        wire.unit._handlers[query] = lambda argument: bits
        with pytest.raises(BenchError, match=message):
            wire.driver.sweep(SPAN)


def test_an_attenuator_with_steps_of_10_db_is_never_left_under_what_was_asked():
    with wired("analyzer", "anritsu-ms2830a") as wire:
        wire.unit.attenuation_step_db = 10
        wire.admit()
        assert wire.driver.sweep(replace(SPAN, attenuation_db=14)).sweep.attenuation_db == 20
        wire.unit._handlers["POW:ATT?"] = lambda argument: 10
        with pytest.raises(BenchError, match="attenuation 20, but reads back 10"):
            wire.driver.sweep(replace(SPAN, attenuation_db=20))


def test_an_analogue_generator_gives_a_carrier():
    with wired("generator", "keysight-mxg", model="N5181A", waveforms={"isdbt": "a"}) as wire:
        assert wire.admit() == []
        wire.driver.emit(1e9, -20)
        assert wire.world.emitters["generator"]() == [signal(1e9, -20)]
        with pytest.raises(BenchError, match="after :RAD:ARB:WAV"):
            wire.driver.emit(1e9, -20, "isdbt")


def test_the_status_byte_and_the_options_as_a_vendor_s_client_asks_for_them():
    with wired("analyzer", "rs-fsw") as wire:
        ask = wire.driver.link.query
        assert ask("*CLS;*ESE 1;*SRE 0", "*OPT?;*STB?") == "0;0"
        assert ask(":NONSENSE", "*STB?") == "4"
        assert ask("*CLS;:INIT;*OPC", "*STB?;*ESR?;*STB?") == "32;1;0"


@posix
def test_an_old_supply_gets_two_stop_bits_and_its_high_range():
    import termios

    with wired("supply", "keysight-e36xx", model="E3640A", serial=True) as wire:
        assert wire.admit() == []
        assert termios.tcgetattr(wire.port)[2] & termios.CSTOPB
        wire.driver.on(12)
        assert wire.driver.read_v() == 12
        assert wire.bench.make_safe() == []
    assert wire.unit.state["range"] == "P8V"


@posix
@pytest.mark.parametrize(("keys", "speed"), [({}, "B115200"), ({"baud_rate": 19200, "stop_bits": 2}, "B19200")])
def test_an_ets_turntable_moves_over_its_serial_port(keys, speed):
    import termios

    with wired("turntable", "ets-lindgren-turntable", serial=True, **keys) as wire:
        assert wire.admit() == []
        wire.driver.turn(255)
        line = termios.tcgetattr(wire.port)
    assert (wire.world.site.azimuth_deg, line[5]) == (255, getattr(termios, speed))
    assert bool(line[2] & termios.CSTOPB) == bool(keys)


@pytest.mark.parametrize("reply", ["2", "255.0", "1.5 METERS", "DEGREES"])
def test_an_ets_position_without_its_unit_is_no_position(reply):
    with wired("mast", "ets-lindgren-mast") as wire:
        wire.admit()
        wire.driver.lift(2)
        report, wire.unit._report = wire.unit._report, lambda query: reply if query == "CP?" else report(query)
        with pytest.raises(BenchError, match="degrees or centimetres"):
            wire.driver.height_m()
