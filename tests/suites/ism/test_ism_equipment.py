"""Keeping the equipment running, and an oven's water from boiling."""

import pytest

from pytest_radiocert.errors import BenchError
from suites.ism.steps.sensor import Sensor
from tests.suites.ism.cases import MAINS, MICROWAVE, bench_by_hand, prompts, source

LARGE_OVEN = {"category": "processing", "residential": True, "disturbance": "fluctuating", "rf_output": "3 kW"}


@pytest.mark.parametrize("stops_after", ["0 s", "400 s"])
def test_equipment_that_stops_does_not_pass(run, example, stops_after):
    outcome = run(example("oven", simulation={"stops_after": stops_after}), *MAINS)
    assert (outcome.status, "the equipment stopped" in outcome.output) == (1, True)


@pytest.mark.slow
def test_an_oven_is_warmed_up_and_its_water_never_boils(run, example):
    # The simulated operator reports boiling water, which 2 kW makes of 1 l in under 3 minutes.
    outcome = run(example("oven", equipment={"rf_output": "2 kW"}), *MICROWAVE)
    assert outcome.status == 0, outcome.output
    heating_s = 300 + 24 * 120
    assert sum(event["topic"] == "water" for event in prompts(outcome)) >= heating_s / (4186 * 80 / 2000)
    assert {row["conditions"]["sub_range"] for row in outcome.rows("microwave_weighted")} == {
        f"{ends} GHz"
        for ends in ("1-2.4", "2.5-6.125", "6.125-8.575", "8.575-11.025", "11.025-13.475", "13.475-15.925", "15.925-18")
    }


def test_an_oven_that_goes_intermittent_is_not_judged_to_pass(run, example):
    outcome = run(example("oven", simulation={"overheats": True}), *MAINS)
    assert (outcome.status, "let it cool" in outcome.output) == (1, True)


def test_an_oven_is_switched_off_when_a_case_breaks(run, example, monkeypatch):
    stopped = []

    def broken(sensor, *arguments):
        stopped.append(sensor.equipment.bench.device)
        raise BenchError("the receiver is gone")

    monkeypatch.setattr("pytest_radiocert.bench.bench.Bench.rest", lambda bench: None)
    monkeypatch.setattr("pytest_radiocert.bench.bench.Bench.make_safe", lambda bench: [])
    monkeypatch.setattr(Sensor, "read", broken)
    assert run(example("oven"), *MAINS).status == 1
    assert stopped[0].mode is None


@pytest.mark.slow
def test_a_large_oven_is_refused_until_it_has_enough_water(run, example):
    load = {"kind": "microwave-oven"}
    refused = run(example("oven", equipment=LARGE_OVEN, load=load), *MICROWAVE)
    # 140 s of 3 kW warm 1.43 l by 70 K.
    assert "give load.water_litres = 1.5 or more" in " ".join(refused.output.split())
    assert "passed" not in refused.output
    outcome = run(example("oven", equipment=LARGE_OVEN, load=load | {"water_litres": 1.5}), *MICROWAVE)
    assert outcome.status == 0, outcome.output
    assert all("1.5 l" in event["text"] for event in prompts(outcome) if event["topic"] == "water")


def test_the_water_is_changed_before_a_hold_is_repeated_for_an_overload(run, example):
    simulation = {"electric": [source("2450 MHz", "138 dBµV/m", azimuth="0°")]}
    outcome = run(example("oven", equipment={"rf_output": "2 kW"}, simulation=simulation), *MICROWAVE)
    assert outcome.rows("microwave_weighted"), outcome.output
    assert "let it cool" not in outcome.output


@pytest.mark.slow
def test_an_oven_is_measured_above_1_ghz_with_no_remote_control(run, example):
    bench = bench_by_hand("receiver", "turntable", "mast")
    bench["instruments"]["receiver"]["max_points"] = 1001
    outcome = run(example("oven"), *MICROWAVE, bench=bench)
    assert outcome.status == 0, outcome.output


def test_the_time_that_a_manual_receiver_takes_counts_against_the_water(run, example):
    outcome = run(example("oven", equipment={"rf_output": "2 kW"}), *MICROWAVE, bench=bench_by_hand("receiver"))
    assert "give load.water_litres" in " ".join(outcome.output.split())
