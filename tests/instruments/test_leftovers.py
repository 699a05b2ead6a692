"""What the last user left in an instrument, and what a run leaves for the next one. All over loopback sockets."""

import pytest

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.errors import BenchError
from pytest_radiocert.instruments.base import builtin_drivers, find_driver
from pytest_radiocert.instruments.swept import SweptAnalyzer
from tests.analyzer_rig import signal
from tests.instruments.wires import forget, wired

LEFT = [
    ("keysight-x", "CORR:SA:GAIN 6", "external_gain", "6 dB"),
    ("keysight-x", "CORR:CSET:ALL ON", "corrections", "on"),
    ("keysight-x", "FEED AREF", "input", "aref"),
    ("keysight-emi", "CORR:SA:GAIN -0.5", "external_gain", "-0.5 dB"),
    ("keysight-psa", "CORR:OFFS:MAGN 6", "external_gain", "6 dB"),
    ("keysight-psa", "CORR:CSET3 ON", "correction_3", "on"),
    ("anritsu-ms2830a", "CORR ON", "corrections", "on"),
    ("siglent-ssa", "DISP:WIND:TRAC:Y:RLEV:OFFS 10", "level_offset", "10 dB"),
    ("rigol-dsa800", "CORR:CSET:ALL ON", "corrections", "on"),
    ("keysight-epm", "SENS:CORR:CSET2:STAT ON", "offset_table", "on"),
    ("rs-nrp", "SENS:CORR:SPD:STAT ON", "s_parameter_correction", "on"),
    ("keysight-mxg", "CORR ON", "corrections", "on"),
    ("rs-smw", "SOUR1:CORR ON", "corrections", "on"),
    ("keysight-e36xx", "INST:NSEL 2", "selected_output", "2"),
]


def role(driver):
    return find_driver(driver, "", {}).role


@pytest.mark.parametrize(("driver", "command", "key", "value"), LEFT)
def test_it_is_refused_unless_it_is_meant_and_then_recorded(driver, command, key, value):
    with wired(role(driver), driver) as wire:
        assert wire.admit() == []
        wire.unit.receive("SYST:LANG SCPI" if "anritsu" in driver else "*CLS")
        wire.unit.receive(f":{command}")
        (problem,) = wire.admit()
    assert f'meant.{key} = "{value}"' in problem
    with wired(role(driver), driver, meant={key: value}) as wire:
        (problem,) = wire.admit()
        assert f'meant says "{value}"' in problem
        wire.unit.receive(f":{command}")
        assert wire.admit() == []
    assert (wire.events[-1]["state"][key], wire.events[-1]["meant"]) == (value, [key])


@pytest.mark.parametrize("written", ["6 dB", "６ｄＢ", "+6.0dB", 6, 6.0])
def test_a_meant_gain_may_be_written_in_any_way_and_stays_in_the_levels(written):
    with wired("analyzer", "keysight-x", meant={"external_gain": written, "corrections": False}) as wire:
        wire.device.signals = [signal(1e9, -20)]
        wire.unit.receive(":CORR:SA:GAIN 6")
        assert wire.admit() == []
        level_dbm = wire.driver.sweep(Sweep(center_hz=1e9, span_hz=1e6, rbw_hz=1e5)).peak()[1]
    assert level_dbm == pytest.approx(-26, abs=0.1)


def test_a_misspelt_key_is_named():
    with wired("analyzer", "keysight-x", meant={"external_gian": "6 dB"}) as wire:
        assert 'did you mean "external_gain"?' in wire.admit()[0]


@pytest.mark.parametrize("driver", ["rs-fsw", "rs-esr"])
def test_a_transducer_is_refused(driver):
    with wired(role(driver), driver) as wire:
        wire.unit.transducer = "HL562"
        assert 'transducer "hl562"' in wire.admit()[0]


def test_a_setting_that_cannot_be_read_is_refused_unless_only_some_units_have_it():
    for meant, problems in (({}, 1), ({"corrections": "unread"}, 0)):
        with wired("analyzer", "keysight-x", timeout="0.3 s", meant=meant) as wire:
            forget(wire.unit, "CORR:CSET:ALL:STAT?", "CORR:IMP?")
            assert ["does not answer :CORR:CSET:ALL:STAT?" in text for text in wire.admit()] == [True] * problems


def test_an_8480_sensor_needs_its_table():
    with wired("power_meter", "keysight-epm") as wire:
        wire.unit.sensor = "A"
        assert 'sensor_table "off"' in wire.admit()[0]
        wire.unit.receive(":SENS:CORR:CSET1:STAT ON")
        assert wire.admit() == []


def test_a_generator_s_level_limit_is_recorded_and_never_exceeded_or_raised():
    with wired("generator", "rs-smw") as wire:
        wire.unit.receive(":SOUR1:POW:LIM -15")
        assert wire.admit() == []
        wire.driver.emit(1e9, -15)
        with pytest.raises(BenchError, match="level limit of -15 dBm"):
            wire.driver.emit(1e9, -14)
    assert (wire.events[-1]["state"]["level_limit"], wire.unit.state["limit"]) == ("-15 dBm", -15)


@pytest.mark.parametrize("driver", ["keysight-x", "rs-fsw", "keysight-psa"])
def test_coupling_and_reference_are_put_back(driver):
    with wired("analyzer", driver, dc_coupling=True, external_reference=True) as wire:
        wire.unit.receive(":INP:COUP AC")
        before = wire.unit.state["oscillator"]
        wire.admit()
        wire.driver.sweep(Sweep.between(9e3, 150e3, rbw_hz=1e3))
        assert (wire.unit.state["coupling"], wire.unit.state["oscillator"]) == ("DC", "EXT")
        assert wire.bench.make_safe() == []
    assert (wire.unit.state["coupling"], wire.unit.state["oscillator"]) == ("AC", before)


def test_what_cannot_be_put_back_is_left_to_the_operator():
    with wired("analyzer", "keysight-x", external_reference=True) as wire:
        wire.admit()
        forget(wire.unit, "ROSC:SOUR:TYPE")
        wire.bench.make_safe()
    assert "not put back" in wire.bench.operator.unanswered[0]


def test_the_anritsu_speaks_its_native_language_again():
    with wired("analyzer", "anritsu-ms2830a") as wire:
        wire.admit()
        assert wire.unit.language == "SCPI"
        wire.bench.make_safe()
    assert (wire.unit.language, wire.unit.state["application"]) == ("NAT", "SPECT")


def test_every_analyser_driver_with_a_link_reads_some():
    kinds = [find_driver(name, "", {}) for name in builtin_drivers()]
    swept = [kind for kind in kinds if kind and issubclass(kind, SweptAnalyzer)]
    assert {kind.leftovers is SweptAnalyzer.leftovers for kind in swept} == {False}
