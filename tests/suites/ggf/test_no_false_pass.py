"""Devices and benches that would look good to a careless test."""

import numpy as np
import pytest

from pytest_radiocert.analysis.trace import Sweep, Trace
from suites.ggf.plan.signals import Channel
from suites.ggf.steps.mask import locate_carrier_hz
from tests.rig import bench, dut
from tests.support import dbm

CABLE = {"standard_input": "-55 dBm", "transmitter_gain": "40 dB"}
CABLE_RADIO = {"channels": [24], "gain": "80 dB", "worst_level": "nominal", "worst_level_reason": "x"}


def test_a_device_that_stops_at_low_voltage_passes_nothing_there(run):
    declaration = dut(test={"purpose": "type-approval"}, simulation={"least_voltage": "11 V"})
    outcome = run(declaration, "-k", "10.8V and not climate")
    assert (outcome.rows(), outcome.verdict) == ([], "incomplete")
    assert "7 failed" in outcome.output


def test_cables_that_are_moved_by_hand_are_not_moved_back_to_see_the_device_alive(run):
    table = bench(paths={"input_to_analyzer": {"manual": True, "close": None}, "generator_to_input": {"manual": True}})
    declaration = dut(radio={"channels": [13, 27]})
    outcome = run(declaration, "-k", "frequency or secondary", bench=table)
    assert outcome.status == 0, outcome.output
    prompts = [event["text"] for event in outcome.results["events"] if event["kind"] == "prompt"]
    assert sum("Connect" in text for text in prompts) == 2
    dead = run(dut(simulation={"least_voltage": "13 V"}), "-k", "frequency or secondary", bench=table)
    assert dead.rows() == []


def test_a_one_segment_signal_passes_no_modulated_item(run):
    outcome = run(dut(simulation={"bandwidth": "429 kHz"}), "-k", "bandwidth or mask or unwanted")
    assert (outcome.rows(), outcome.verdict) == ([], "incomplete")
    assert "check the generator's waveform" in outcome.output


@pytest.mark.parametrize(("error", "verdict"), [("-4 dB", "pass"), ("-9 dB", "inconclusive")])
def test_an_overstated_gain_would_leave_the_other_items_underdriven(run, error, verdict):
    row = run(dut(simulation={"gain_error": error}), "-k", "antenna_power").highest("antenna_power")
    assert (row["verdict"], "radio.gain" in row["reason"]) == (verdict, verdict != "pass")


def test_an_understated_shut_off_of_the_transmitter_is_found(run):
    cable = {**CABLE, "transmitter_shutoff_level": "-32 dBm"}
    declaration = dut(radio=CABLE_RADIO, cable_tv=cable, simulation={"shutoff_level": "-2 dBm"})
    row = run(declaration, "-k", "power_beside and down").highest("antenna_power")
    assert (row["verdict"], "cable_tv.transmitter_shutoff_level" in row["reason"]) == ("inconclusive", True)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_sideband_just_outside_3_mhz_of_a_carrier_that_is_off_frequency_fails(run, side):
    sideband = {"offset": f"{side * 3.002} MHz", "level": "-9 dBm"}
    device = {"frequency_error": f"{-side * 19} kHz", "sidebands": [sideband]}
    row = run(dut(simulation=device), "-k", "test_spurious_emission").highest("spurious_emission")
    assert (row["verdict"], dbm(row["value"])) == ("fail", pytest.approx(-9, abs=0.3))
    assert "1 kHz" in row["note"]


def test_the_search_follows_a_second_signal_above_3_ghz(run):
    cable = {**CABLE, "second_signals": ["20 MHz", "300 MHz", "3.9 GHz"]}
    outcome = run(dut(radio=CABLE_RADIO, cable_tv=cable, simulation={"rejection": "25 dB"}), "-k", "with3900")
    row = outcome.highest("unwanted_emission")
    assert (row["verdict"], row["at_hz"]) == ("fail", pytest.approx(3.9e9, abs=1e6))


@pytest.mark.parametrize(("lower_mhz", "upper_mhz", "shift_hz"), [(-2.736, 2.836, 50e3), (-2.786, 2.62, -20e3)])
def test_the_mask_follows_a_shifted_signal_but_not_one_that_has_lost_an_edge(lower_mhz, upper_mhz, shift_hz):
    channel = Channel(27, 27)
    sweep = Sweep(center_hz=channel.hz, span_hz=30e6, rbw_hz=10e3, points=5001)
    mhz = (sweep.axis_hz() - channel.hz) / 1e6
    trace = Trace(sweep.axis_hz(), np.where((mhz > lower_mhz) & (mhz < upper_mhz), -17.0, -70.0), sweep)
    assert locate_carrier_hz(trace, channel) - channel.hz == pytest.approx(shift_hz, abs=3e3)
