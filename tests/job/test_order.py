import itertools

import pytest

from tests.rig import COLD, bench, dut
from tests.support import ROOT, merged

BY_HAND = {name: {"manual": True, "close": None} for name in bench()["paths"]}


def run_order(outcome):
    began = (outcome.folder / "journal.jsonl").read_text(encoding="utf-8").splitlines()
    cases = {case["case"]: case for case in outcome.results["cases"]}
    return [cases[line.split('"case": "')[1].split('"')[0]] for line in began if line.startswith('{"kind": "case"')]


def changes(cases, condition):
    return len(list(itertools.groupby(case["conditions"].get(condition) for case in cases))) - 1


@pytest.mark.slow
def test_each_soak_is_made_once_and_the_voltage_changes_seldom(run):
    outcome = run(ROOT / "dut.toml", "-k", "frequency or bandwidth")
    assert [event["climate"] for event in outcome.results["events"] if event["kind"] == "soak"] == [
        "cold",
        "hot",
        "damp",
    ]
    # Three voltages in each of four climates, starting each time with the one in force.
    assert changes(run_order(outcome), "voltage_v") == 4 * 2


def test_each_cabling_is_made_once(run):
    outcome = run(dut(radio={"channels": [13, 27, 52]}), bench=bench(paths=BY_HAND))
    assert outcome.verdict == "pass"
    assert sum(event.get("topic") == "connect" for event in outcome.results["events"]) == 4


class Reverse:
    def pytest_collection_finish(self, session):
        session.items.reverse()


@pytest.mark.slow
def test_order_changes_no_value_and_a_case_alone_sets_its_whole_state(run):
    def values(outcome):
        return {
            (row["case"], row["quantity"], row["at_hz"] and round(row["at_hz"], -3)): row["value"]
            for row in outcome.rows()
        }

    declaration = dut(**merged(COLD, {"supply": {"regulated": False}}))
    forward, backward = values(run(declaration)), values(run(declaration, plugins=[Reverse()]))
    assert forward.keys() == backward.keys()
    assert all(abs(backward[key] / forward[key] - 1) < 0.002 for key in forward)
    alone = values(run(declaration, "-k", "cold and 13.2V"))
    assert len(alone) == 1
    assert alone.items() <= forward.items()


def test_quick_takes_one_frequency_at_the_rated_voltage_and_says_so(run):
    outcome = run(ROOT / "dut.toml", "--quick")
    assert (outcome.status, outcome.verdict) == (0, "incomplete")
    assert {row["conditions"]["voltage_v"] for row in outcome.rows()} == {12}
    assert {row["conditions"]["channel"] for row in outcome.rows("antenna_power")} == {32}
    assert {row["item"] for row in outcome.rows()} == set(outcome.results["items"]) - {"climate", "cable_tv"}
    assert "--quick" in outcome.results["sessions"][0]["partial"]
