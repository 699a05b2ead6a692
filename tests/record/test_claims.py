"""What a contradiction does to the results, from the journal alone."""

import pytest

from pytest_radiocert.claims import Claim
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.record.claims import Ledger
from pytest_radiocert.record.results import build_results

CLAIMS = (
    Claim("radio.gain", "", "checked", ("test_mask*",)),
    Claim("paths", "", "checked", ("test_mask*",), of_bench=True),
    Claim("radio.sfn", ""),
)
CASES = ("test_mask[13]", "test_mask[27]", "test_power[13]")
RUN = {
    "kind": "run",
    "time": "",
    "format": 1,
    "suite": "s",
    "simulated": True,
    "items": {"i": {"title": "i"}},
    "required": dict.fromkeys(CASES, "i"),
    "claims": [{"key": claim.key} for claim in CLAIMS],
    "not_applicable": [
        {"item": "i", "test": "test_climate", "claim": "radio.gain"},
        {"item": "i", "test": "test_mask_wide", "claim": None},
    ],
}
SESSION = {"kind": "session", "items": {}, "required": {}, "simulated": True}


def measured(*keys, verdict="pass"):
    for key in keys:
        yield {"kind": "case", "case": key, "test": key, "conditions": {"channel": int(key[-3:-1])}}
        yield {"kind": "measurement", "case": key, "quantity": "q", "verdict": verdict, "margin": None}
        yield {"kind": "outcome", "case": key, "status": verdict, "message": ""}


def found(key, holds, case=None, **where):
    return {"kind": "claim", **Ledger(CLAIMS).enter(key, holds, "It reads 3 dB.", case, where)}


def statuses(results):
    return [case["status"] for case in results["cases"]], [claim["status"] for claim in results["claims"]]


def test_a_claim_that_holds_changes_nothing():
    results = build_results([RUN, SESSION, found("radio.gain", True), *measured(*CASES)])
    assert statuses(results) == (["pass"] * 3, ["confirmed", "as-declared", "as-declared"])
    assert (results["verdict"], len(results["not_applicable"])) == ("pass", 2)


def test_a_contradiction_reaches_other_sessions_and_the_test_that_its_key_excused():
    against, agreeing = found("radio.gain", False), found("radio.gain", True)
    results = build_results([RUN, SESSION, *measured(CASES[0]), against, SESSION, agreeing, *measured(*CASES[1:])])
    assert statuses(results)[0] == ["inconclusive", "inconclusive", "pass", "inconclusive"]
    assert results["cases"][-1]["case"] == "test_climate[excused]"
    assert [entry["test"] for entry in results["not_applicable"]] == ["test_mask_wide"]
    assert results["measurements"][0]["reason"] == "radio.gain is contradicted. It reads 3 dB."
    assert results["verdict"] == "incomplete"


def test_it_spares_other_conditions_but_not_the_case_that_found_it():
    results = build_results([RUN, SESSION, *measured(*CASES), found("radio.gain", False, CASES[2], channel=27)])
    assert statuses(results)[0][:3] == ["pass", "inconclusive", "inconclusive"]


def test_a_failure_stays_one():
    results = build_results([RUN, SESSION, *measured(*CASES, verdict="fail"), found("radio.gain", False)])
    assert (statuses(results)[0][:3], results["verdict"]) == (["fail"] * 3, "fail")


@pytest.mark.parametrize("verdict", ["pass", "fail"])
def test_a_contradicted_bench_voids_its_own_session_only(verdict):
    first = [RUN, SESSION, *measured(*CASES[:2], verdict=verdict), *measured(CASES[2]), found("paths", False)]
    results = build_results(first)
    assert statuses(results) == (["inconclusive"] * 2 + ["pass"], ["as-declared", "contradicted", "as-declared"])
    assert results["verdict"] == "incomplete"
    assert Ledger(CLAIMS, results["claims"]).contradictions == []
    mended = build_results([*first, SESSION, found("paths", True), *measured(*CASES[:2])])
    assert (mended["verdict"], mended["claims"][1]["status"]) == ("pass", "confirmed")


@pytest.mark.parametrize(("checks", "status"), [([], "inconclusive"), ([found("paths", True)], "pass")])
def test_a_contradicted_bench_reaches_an_earlier_session_unless_that_checked_it(checks, status):
    results = build_results([RUN, SESSION, *checks, *measured(CASES[0]), SESSION, found("paths", False)])
    assert statuses(results)[0][0] == status


@pytest.mark.parametrize("key", ["radio.sfn", "radio.unlisted"])
def test_a_step_can_hold_only_a_key_that_the_suite_lists_as_checked(key):
    with pytest.raises(InvalidMeasurement, match=key):
        found(key, True)
