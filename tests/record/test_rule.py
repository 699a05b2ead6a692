import json
import math
from dataclasses import replace

import pytest

from pytest_radiocert.record.results import build_results, load_results
from tests.record.journals import LIMIT, events_of, reading, session, written

AMBIENT = reading(-20, "an ambient hides it", at_hz=80e6)
SIGNED = ("--verdict", "pass", "--by", "Sato", "--reason", "An FM station")
CLAIM = {"key": "radio.k", "holds": False, "text": "No.", "case": "a", "where": {}, "affects": []}
CLAIM |= {"of_bench": False, "transient": False}


def ruling(number, value, verdict="pass"):
    named = [{"number": number, "case": "a", "quantity": "level", "value": value}]
    return [("ruling", {"results": named, "verdict": verdict, "by": "Sato", "reason": "r"})]


def test_a_ruling_settles_one_result_and_is_marked_everywhere(tmp_path, radiocert, page):
    folder = written(tmp_path / "r", session(a=[reading(-45), AMBIENT, AMBIENT]))
    assert [row["number"] for row in json.loads(radiocert("rule", folder, "--json")[1])] == [2, 3]
    assert "several inconclusive" in radiocert("rule", folder, "a", *SIGNED)[1]
    assert "Verdict: INCOMPLETE" in radiocert("rule", folder, "２", *SIGNED)[1]
    assert "Verdict: PASS (RULED)" in radiocert("rule", folder, "a", *SIGNED)[1]
    shown = page(folder)
    assert "Sato" in shown.text.partition("Summary of results")[0]
    assert shown.row("項目", "ruled", "Pass")
    assert shown.row("-20", "80", "良 裁定 ruled")
    assert "pass (RULED)" in radiocert("list", folder)[1]
    assert radiocert("report", folder, "--csv", "--verify")[0] == 0
    assert (folder / "results.csv").read_text(encoding="utf-8").count("良 pass (裁定 ruled)") == 2


@pytest.mark.parametrize(
    ("sessions", "name", "why"),
    [
        ([session(a=-20)], "1", "It is a failure"),
        ([session(a=-45)], "1", "not inconclusive"),
        ([session()], "a", "has no result"),
        ([session(a=[AMBIENT, None])], "1", "did not run to its end"),
        ([session(a=[AMBIENT, reading(-20)])], "1", "has a failure"),
        ([session(a=-20), session("x", a=[AMBIENT])], "2", "has a failure"),
        ([session(a=[AMBIENT]), session(a=[AMBIENT])], "1", "no result"),
        ([session(a=[reading(math.nan)])], "1", "no valid reading"),
        ([session(a=[reading(-45, limit=replace(LIMIT, upper=None, status="unconfirmed"))])], "1", "not known"),
        ([session(a=[reading(-29.9, "guard band", decision_rule="guard-band")])], "1", "outside its limit"),
        ([session(a=[AMBIENT]), [("claim", CLAIM)]], "1", "contradiction"),
    ],
)
def test_what_no_ruling_passes(tmp_path, radiocert, sessions, name, why):
    folder = written(tmp_path / "r", *sessions)
    before = (folder / "journal.jsonl").read_bytes()
    status, printed = radiocert("rule", folder, name, *SIGNED)
    assert (status, why in printed, (folder / "journal.jsonl").read_bytes()) == (2, True, before), printed


@pytest.mark.parametrize("option", ["--by", "--reason"])
@pytest.mark.parametrize("text", ["", " 　", "-\u200b", "a\x1b[2J"])
def test_a_ruling_needs_a_name_and_a_reason(tmp_path, radiocert, option, text):
    folder = written(tmp_path / "r", session(a=[AMBIENT]))
    assert radiocert("rule", folder, "1", *SIGNED, f"{option}={text}")[0] == 2
    assert load_results(folder)["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("sessions", "verdict"),
    [
        pytest.param([session(a=-20), ruling(1, -20)], "fail", id="on a failure"),
        pytest.param([session(a=-20), session("x", a=[AMBIENT]), ruling(2, -20)], "fail", id="on its re-test"),
        pytest.param([session(a=[AMBIENT]), ruling(1, -21)], "incomplete", id="on another value"),
        pytest.param([session(a=[AMBIENT]), ruling(1, -20), session("x", a=[AMBIENT])], "incomplete", id="outdated"),
        pytest.param([session(a=[AMBIENT]), ruling(1, -20), ruling(1, -20, "fail")], "fail", id="taken back"),
        pytest.param([session(a=[AMBIENT]), ruling(1, -20, "fail"), ruling(1, -20)], "fail", id="after a fail"),
        pytest.param([session(a=[AMBIENT]), ruling(1, -20), [("claim", CLAIM)]], "incomplete", id="contradicted"),
    ],
)
def test_a_ruling_in_the_journal_gives_no_pass(sessions, verdict):
    assert build_results(events_of(*sessions))["verdict"] == verdict


def on_a_wrong_bench(**cases):
    *entries, end = session(**cases)
    return [*entries, ("claim", CLAIM | {"case": "b", "affects": ["*"], "of_bench": True, "transient": True}), end]


def test_a_result_from_before_the_bench_was_found_wrong_cannot_be_ruled_on(tmp_path, radiocert):
    folder = written(tmp_path / "r", session(a=[AMBIENT]), on_a_wrong_bench(b=-45), cases="ab")
    status, printed = radiocert("rule", folder, 1, *SIGNED)
    assert (status, "No ruling settles a contradiction" in printed) == (2, True)


def test_the_first_page_names_a_failure_that_a_wrong_bench_made_void(tmp_path, page):
    folder = written(tmp_path / "r", on_a_wrong_bench(b=-20), session(b=-45), cases="b")
    assert load_results(folder)["verdict"] == "pass"
    assert "were measured again: 1" in page(folder).text.partition("Summary of results")[0]
