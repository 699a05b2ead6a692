"""Measurements at the place of installation, among ambient signals."""

import math

import pytest

from tests.suites.ism.cases import shown, source, verdicts

CASE, ONE_SIDE = ("-k", "in_situ_electric and full"), {"directions": ["north"]}


def at_the_station(outcome):
    return [row for row in outcome.rows() if abs(row["at_hz"] - 82.5e6) < 200e3]


def test_under_an_ambient_signal_the_equipment_is_judged_by_the_pre_survey(run, example):
    outcome = run(example("in_situ", in_situ=ONE_SIDE), *CASE)
    assert shown(outcome, "electric_field_ambient")[0]["at_hz"] == pytest.approx(82.5e6, abs=60e3)
    row = max(at_the_station(outcome), key=lambda row: row["value"])
    assert (outcome.status, "under an ambient signal" in row["note"]) == (0, True)
    # 55 dBµV/m, less 6 dB as it does not change, plus 6 dB for the ground, from 3 m to 50 m, for equipment 6 m across.
    # The limit is 43 dBµV/m.
    assert row["value"] == pytest.approx(55 - 20 * math.log10(56 / 9), abs=1)


@pytest.mark.slow
def test_an_ambient_signal_too_strong_for_the_pre_survey_to_see_past_is_inconclusive(run, example):
    simulation = {"ambient_electric": [source("82.5 MHz", "70 dBµV/m")]}
    outcome = run(example("in_situ", in_situ=ONE_SIDE, simulation=simulation), *CASE)
    assert (outcome.status, {row["verdict"] for row in at_the_station(outcome)}) == (1, {"inconclusive"})


@pytest.mark.slow
def test_an_emission_on_an_ambient_signals_frequency_is_inconclusive(run, example):
    simulation = {"electric": [source("82.5 MHz", "72 dBµV/m")]}
    outcome = run(example("in_situ", in_situ=ONE_SIDE, simulation=simulation), *CASE)
    assert (outcome.status, "inconclusive" in verdicts(outcome)) == (1, True)


@pytest.mark.slow
def test_an_emission_under_an_ambient_signal_is_not_lost_in_a_ground_null(run, example):
    # At 3 m and 2 m high the two horizontal waves of 281 MHz differ by a wavelength. At 30 m the limit is 37 dBµV/m.
    equipment = {"category": "non-processing", "diameter": "0.5 m"}
    line, station = source("281 MHz", "62 dBµV/m", azimuth="0°"), source("281 MHz", "50 dBµV/m")
    simulation = {"electric": [line], "ambient_electric": [station]}
    outcome = run(example("in_situ", equipment=equipment, in_situ=ONE_SIDE, simulation=simulation), *CASE)
    assert {row["verdict"] for row in outcome.rows() if abs(row["at_hz"] - 281e6) < 1e5} == {"inconclusive"}


@pytest.mark.slow
def test_a_strong_emission_does_not_keep_a_weaker_ones_direction_from_being_measured(run, example):
    sources = [source("500 MHz", "100 dBµV/m", azimuth="0°"), source("700 MHz", "70 dBµV/m", azimuth="120°")]
    in_situ = {"directions": ["north", "east", "west"]}
    outcome = run(example("in_situ", in_situ=in_situ, simulation={"electric": sources}), *CASE)
    assert {row["conditions"]["direction"] for row in outcome.rows()} >= {"north", "east"}


def test_a_nearer_reading_is_converted_to_the_legal_distance(run, example):
    in_situ = {"directions": ["north"], "distance": "25 m", "reason": "a wall is in the way"}
    outcome = run(example("in_situ", in_situ=in_situ), "-k", "to1MHz-full")
    # 66 dBµA/m at 3 m falls with the cube of distance, and the loop is 45° off the source's axis.
    expected = 66 - 60 * math.log10(25 / 3) - 3.01 + 20 * math.log10(25 / 66)
    row = next(row for row in outcome.rows(loop="coaxial") if abs(row["at_hz"] - 30e3) < 100)
    assert row["value"] == pytest.approx(expected, abs=0.2)
