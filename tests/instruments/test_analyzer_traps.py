"""What is peculiar to one make of analyser."""

import re
from dataclasses import replace

import pytest

from pytest_radiocert.analysis.trace import VIDEO, Sweep, Trigger
from pytest_radiocert.errors import BenchError, OverloadError
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import ANALYZERS, Rig, signal

SPAN = Sweep(center_hz=1e9, span_hz=10e6, rbw_hz=100e3)
ANRITSU = "anritsu-ms2830a"


@pytest.mark.parametrize(
    ("model", "driver"),
    [
        ("N9010A", "keysight-x"),
        ("N9030B", "keysight-x"),
        ("FSW-26", "rs-fsw"),
        ("FSV-7", "rs-fsw"),
        ("FSVA3030", "rs-fsw"),
        ("MS2830A", ANRITSU),
        ("MS2840A", ANRITSU),
        ("MS2692A", ANRITSU),
        ("E4440A", "keysight-psa"),
        ("SSA3032X Plus", "siglent-ssa"),
        ("SVA1015X", "siglent-ssa"),
        ("DSA815", "rigol-dsa800"),
        ("MG3710A", None),
    ],
)
def test_each_model_has_one_driver(model, driver):
    assert [name for name in ANALYZERS if re.fullmatch(Rig(name).driver.models, model)] == ([driver] if driver else [])


@pytest.mark.parametrize(("model", "top_hz"), [("FSW-26", 26.5e9), ("FSV-7", 7e9), ("FSV-3", 3.6e9), ("FSV3030", None)])
def test_rs_range_is_in_the_model_name(model, top_hz):
    rig = Rig("rs-fsw", model=model)
    assert rig.driver.frequency_range_hz(rig.identity) == (top_hz and (10, top_hz))


@pytest.mark.parametrize(
    ("options", "top_hz"),
    [
        (
            "3,020,ON,3.6GHz Vector Signal Generator,043,ON,13.5GHz Signal Analyzer,044,OFF,26.5GHz Signal Analyzer",
            13.5e9,
        ),
        ("1,021,ON,6GHz Vector Signal Generator", None),
    ],
)
def test_anritsu_range_is_in_its_options(options, top_hz):
    rig = Rig(ANRITSU)
    rig.answer(":SYST:HARD:OPT:CAT?", options)
    rig.driver.prepare()
    assert rig.driver.frequency_range_hz(rig.identity) == (top_hz and (0, top_hz))


@pytest.mark.parametrize(
    ("driver", "query", "reply", "error", "message"),
    [
        ("keysight-x", ":STAT:QUES:INT?", "+32", OverloadError, "overloaded"),
        ("keysight-x", ":STAT:QUES:INT:COND?", "+16", OverloadError, "overloaded"),
        ("keysight-x", ":STAT:QUES:INT:COND?", "+8", BenchError, "uncalibrated"),
        ("rs-fsw", ":STAT:QUES:POW?", "4", OverloadError, "overloaded"),
        ("rs-fsw", ":STAT:QUES:POW:COND?", "1", OverloadError, "overloaded"),
        ("rs-fsw", ":STAT:QUES:POW:COND?", "8", BenchError, "cut off its input"),
        (ANRITSU, ":STAT:ERR?", "6", OverloadError, "overloaded"),
        (ANRITSU, ":STAT:ERR?", "1", BenchError, "no valid measurement"),
        (ANRITSU, ":STAT:ERR?", "4", BenchError, "no valid measurement"),
        (ANRITSU, ":DISP:WIND:TRAC:Y:SPAC?", "LIN", BenchError, "LOG is needed"),
    ],
)
def test_bad_status_gives_no_trace(driver, query, reply, error, message):
    rig = Rig(driver)
    rig.answer(query, reply)
    with pytest.raises(error, match=message):
        rig.port.sweep(SPAN)


def test_fsv_underload_is_no_overload():
    rig = Rig("rs-fsw", model="FSV-7")
    rig.answer(":STAT:QUES:POW:COND?", "2")
    assert rig.port.sweep(SPAN).sweep.attenuation_db == 0


def test_fsv_gets_no_command_that_only_the_fsw_has():
    rig = Rig("rs-fsw", model="FSV-7")
    rig.port.sweep(SPAN)
    rig.port.capture_iq(1e9, 1e5, 100)
    assert not re.search("SWE:DUR|INST:CRE", ";".join(rig.sent))


def test_rs_trigger_level_must_be_on_the_screen():
    with pytest.raises(BenchError, match="outside its screen of -110 to -10 dBm"):
        Rig("rs-fsw").port.sweep(replace(SPAN, trigger=Trigger(VIDEO, level_dbm=-115)))
    stronger_than_expected = Rig("rs-fsw", signal(SPAN.start_hz, -3, bursts=Bursts(((0, 1),), 2)))
    actual = stronger_than_expected.port.sweep(replace(SPAN, trigger=Trigger(VIDEO, level_dbm=-5))).sweep
    assert actual.trigger.level_dbm == -5 < actual.reference_dbm


@pytest.mark.parametrize("driver", ["keysight-x", "rs-fsw"])
def test_ac_coupling_is_left_only_if_the_bench_file_allows(driver):
    low = Sweep.between(9e3, 150e3, rbw_hz=1e3)
    guarded, allowed = Rig(driver), Rig(driver, dc_coupling=True)
    guarded.unit.state["coupling"] = allowed.unit.state["coupling"] = "AC"
    guarded.port.sweep(SPAN)
    with pytest.raises(BenchError, match="dc_coupling = true"):
        guarded.port.sweep(low)
    allowed.port.sweep(low)
    assert (guarded.unit.state["coupling"], allowed.unit.state["coupling"]) == ("AC", "DC")


def test_anritsu_native_language_rejects_scpi():
    rig = Rig(ANRITSU)
    assert rig.unit.receive("SYST:LANG NAT;LANG?") == b"NAT\r\n"
    assert rig.unit.receive(":FREQ:CENT?") is rig.unit.receive("TRAC1:TYPE?") is None
    assert rig.unit.receive("SYST:ERR?") == b"-113,Undefined header\r\n"


def test_anritsu_that_stays_native_is_refused():
    rig = Rig(ANRITSU)
    rig.answer("SYST:LANG?", "NAT")
    with pytest.raises(BenchError, match="stays in the language NAT"):
        rig.driver.prepare()


def test_anritsu_vbw_may_be_off():
    rig = Rig(ANRITSU)
    rig.answer(":BAND:VID?", "OFF")
    assert rig.port.sweep(SPAN).sweep.vbw_hz is None


def test_anritsu_without_the_signal_analyzer_option_still_sweeps():
    rig = Rig(ANRITSU, signal(1e9, -20))
    rig.unit.installed.remove("SIGANA")
    with pytest.raises(BenchError, match="cannot select its SIGANA application"):
        rig.port.capture_iq(1e9, 1e5, 100)
    assert rig.port.sweep(SPAN).peak()[1] == pytest.approx(-20, abs=0.1)


def test_anritsu_iq_comes_in_parts():
    rig = Rig(ANRITSU)
    assert len(rig.port.capture_iq(1e9, 125e3, 130_000).samples) == 208_000
    assert [line for line in rig.sent if "DATA?" in line] == [":DATA? 0,200000", ":DATA? 200000,8000"]
