"""Bad input gets one message with file, key, what was found and what is expected, and leaves no record."""

import pytest

from tests.rig import bench, dut

VISA = {"kind": "visa", "resource": "ASRL1::INSTR", "transmit": "TX {channel}", "receive": "RX", "idle": "OFF"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radio": {"rated_pwer": "1 mW"}}, ["radio.rated_pwer: unknown key", 'did you mean "rated_power"?']),
        ({"radoi": {"a": 1}}, ['did you mean "radio"?']),
        ({"radio": {"rated_power": "10 MHz"}}, ['radio.rated_power: found "10 MHz"', '"10 mW"']),
        ({"radio": {"rated_power": 10}}, ["radio.rated_power: found 10", "with its unit"]),
        ({"radio": {"rated_power": "1 W"}}, ["at most 50"]),
        ({"radio": {"channels": [13, 63]}}, ["radio.channels: found [13, 63]", "13 to 52"]),
        ({"radio": {"gain": None}}, ["radio.gain: this key is required"]),
        ({"radio": {"max_waves": 3}}, ["radio.max_waves: found 3"]),
        ({"test": {"purpose": "type approval"}}, ['did you mean "type-approval"?']),
        ({"suite": "gff"}, ['suite: found "gff"', 'did you mean "ggf"?']),
        ({"format": 2}, ["format: found 2"]),
        ({"bench": None}, ["no bench is named"]),
        ({"supply": {"range": ["13 V", "14 V"]}}, ["supply.range", "hold `rated`"]),
        ({"limits": {"antena_power": {"upper": "1 W", "source": "x"}}}, ['did you mean "antenna_power"?']),
        ({"limits": {"antenna_power": {"upper": "1 W"}}}, ["limits.antenna_power.source: this key is required"]),
        ({"limits": {"antenna_power": {"upper": "50 %", "source": "x"}}}, ["with its sign"]),
        ({"limits": {"occupied_bandwidth": {"upper": "6 dB", "source": "x"}}}, ['.upper: found "6 dB"']),
        ({"limits": {"mask": {"points": [["3 MHz", "-20 dB"], ["9 MHz", "-30 dB"]], "source": "x"}}}, ["whole range"]),
        ({"control": {"kind": "vsia"}}, ['did you mean "visa"?']),
        ({"control": {**VISA, "transmit": "TX {chanel}"}}, ["control.transmit: found {chanel}", '"channel"?']),
        ({"control": {**VISA, "idle": "OFF\nTX 13"}}, ["control.idle", "one line"]),
        ({"control": VISA, "radio": {"gain_range": ["50 dB", "70 dB"]}}, ["expected it to use {gain}"]),
        ({"regression": {"mask_levl": "1 dB"}}, ['did you mean "mask_level"?']),
    ],
)
def test_a_wrong_declaration(run, changes, words):
    outcome = run(dut(**changes))
    assert outcome.status == 4
    assert all(word in outcome.output for word in ["dut1.toml: ", *words]), outcome.output
    assert "Traceback" not in outcome.output
    assert not outcome.folder.exists()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"instruments": {"analyzer": {"driver": "keysight"}}}, ['did you mean "keysight-x"?']),
        ({"instruments": {"analyzer": {"driver": "kikusui-pmx"}}}, ["instruments.analyzer.driver", "rs-fsw"]),
        ({"instruments": {"analyser": {"driver": "keysight-x"}}}, ['did you mean "analyzer"?']),
        ({"instruments": {"analyzer": {"timout": "1 s"}}}, ['did you mean "timeout"?']),
        ({"paths": {"output_to_analyzer": {"loss": "-20 dB"}}}, ["negative loss"]),
        ({"paths": {"output_to_analyzer": {"loss": "absent.csv"}}}, ["absent.csv"]),
        ({"paths": {"output_to_analyzer": {"close": "(@101);*RST"}}}, ["paths.output_to_analyzer.close"]),
        ({"visa_library": "@py"}, ["instruments.analyzer.resource: this key is missing"]),
    ],
)
def test_a_wrong_bench_file(run, changes, words):
    outcome = run(dut(), bench=bench(**changes))
    assert outcome.status == 4
    assert all(word in outcome.output for word in ["bench1.toml: ", *words]), outcome.output
    assert not outcome.folder.exists()


def test_an_override_is_judged_and_shown_with_its_source(run):
    strong = {"simulation": {"power": "14 mW"}}
    assert run(dut(**strong), "-k", "antenna_power").verdict == "fail"
    override = {"antenna_power": {"lower": "-50 %", "upper": "+50 %", "source": "告示 X"}}
    outcome = run(dut(**strong, limits=override), "-k", "antenna_power")
    row = outcome.highest("antenna_power")
    assert (row["verdict"], row["limit_status"], row["limit_clause"]) == ("pass", "declared", "告示 X")
    assert (row["lower"], row["upper"]) == pytest.approx((5e-3, 15e-3))
    assert "[declared]" in outcome.output


def test_an_overridden_mask_replaces_the_suite_s(run):
    points = [["2.79 MHz", "-27.4 dB"], ["3 MHz", "-90 dB"], ["15 MHz", "-90 dB"]]
    outcome = run(dut(limits={"mask": {"points": points, "source": "house rule"}}), "-k", "mask")
    assert outcome.highest("mask_level", band="+4.36 to +15.00 MHz")["upper"] == -90
    assert outcome.failed_items() == {"spectrum_mask"}
