"""Vibration, temperature and humidity."""

import pytest

from pytest_radiocert.sim.scene.shaker import Shaker

APPROVAL = {"purpose": "type-approval"}


def shaker_starts(outcome):
    return [e["text"] for e in outcome.results["events"] if e["kind"] == "prompt" and "Start the shaker" in e["text"]]


def test_the_device_is_shaken_once_for_all_its_cases(run, terminal):
    outcome = run(terminal(test=APPROVAL), "-m", "vibration")
    assert [round(row["value"]) for row in outcome.rows(voltage_v=12)] == [25 + 6]
    assert len(outcome.rows()) == 3
    starts = shaker_starts(outcome)
    runs = {
        (axis, size)
        for axis in ("上下", "左右", "前後")
        for size in ("3 mm", "1 mm")
        if any(axis in t and size in t for t in starts)
    }
    assert len(starts) == len(runs) == 6
    assert outcome.results["sessions"][0]["bench_s"] > 6 * 15 * 60


def test_a_finished_vibration_is_not_repeated_on_resuming(run, terminal):
    dut = terminal(test=APPROVAL)
    first = run(dut, "-m", "vibration", "-k", "12V")
    second = run(dut, "-m", "vibration", resume=first.folder)
    assert (len(second.rows()), len(shaker_starts(second))) == (3, 6)


def test_a_vibration_that_was_cut_starts_again(run, terminal, monkeypatch):
    dut, step = terminal(test=APPROVAL), Shaker._step
    with monkeypatch.context() as patch:
        patch.setattr(
            Shaker, "_step", lambda shaker, **values: "n" if shaker.shaken_s > 1000 else step(shaker, **values)
        )
        first = run(dut, "-m", "vibration", "-k", "12V")
    assert (first.status, first.rows(), len(shaker_starts(first))) == (1, [], 3)
    second = run(dut, "-m", "vibration", resume=first.folder)
    assert (second.status, len(shaker_starts(second))) == (0, 3 + 6)


def test_each_unit_is_soaked_in_its_own_range(run, terminal):
    outcome = run(terminal(test=APPROVAL, supply={"regulated": True}), "-m", "climate")
    found = {(row["conditions"]["unit"], row["conditions"]["temperature_c"]): row["value"] for row in outcome.rows()}
    expected = {("outdoor", -20): 25 + 1.2 * 43, ("outdoor", 50): 25 - 1.2 * 27, ("outdoor", 35): 25, ("indoor", 0): 25}
    assert found == pytest.approx(expected, abs=15)


@pytest.mark.parametrize(
    ("changes", "clauses"),
    [
        ({}, {"三 4(1)", "四 4(1)"}),
        ({"radio": {"antenna": "built-in"}}, {"十二 4(1)", "十三 4(1)"}),
        ({"test": APPROVAL, "radio": {"stationary": True}}, {"三 4(2)"}),
        (
            {"test": APPROVAL, "environment": {"temperature": ["5 °C", "35 °C"], "humidity": ["45 %", "85 %"]}},
            {"四 4(2), (4)"},
        ),
    ],
)
def test_exemptions_name_their_clause(run, terminal, changes, clauses):
    outcome = run(terminal("type_c", **changes), "-m", "frequency", "-k", "12V")
    assert {exemption["clause"] for exemption in outcome.results["not_applicable"]} == clauses
