"""What a re-test can replace, and which unit a result counts for. The limit is -30 dBm."""

from types import SimpleNamespace

import pytest

from pytest_radiocert.job.resume import why_nothing_ran
from pytest_radiocert.record.results import build_results
from pytest_radiocert.report.particulars import alerts
from pytest_radiocert.report.standing import history_alerts
from tests.record.journals import events_of, reading, session


def results_of(*sessions, **header):
    return build_results(events_of(*sessions, **header))


def titles(results):
    return {alert.title[1] for alert in alerts(results)}


def test_a_retest_replaces_a_failure_and_the_first_page_says_so():
    results = results_of(session(a=-20), session("loose cable", a=-45))
    assert (results["verdict"], [row["value"] for row in results["measurements"]]) == ("pass", [-45])
    assert results["earlier_attempts"][0]["measurements"][0]["value"] == -20
    assert {"Re-tested", "Failed before"} <= titles(results)


def test_a_retest_that_was_cut_short_can_be_finished():
    assert results_of(session(a=-20), session("cable", a=[None]), session(a=-45))["verdict"] == "pass"


@pytest.mark.parametrize(
    "sessions",
    [
        pytest.param([session(a=[reading(-20), None]), session(a=-45)], id="no re-test was asked for"),
        pytest.param([session(a=-20), session("x", a=[reading(-45), None])], id="the re-test broke"),
        pytest.param([session(a=-20), session("x", a=[reading(-45, "noise")])], id="the re-test is inconclusive"),
        pytest.param([session(a=-29.7), session("x", a=-30.4)], id="only the scatter differs"),
        pytest.param([session(a=-20), *[session("x", a=-20)] * 2, session("x", a=-45)], id="it failed three times"),
        pytest.param([session(a=-45), session("x", a=-20)], id="the re-test failed"),
        pytest.param([session("x", a=-20)[:-1] + session(a=-45)[2:]], id="it was repeated within a session"),
    ],
)
def test_a_failure_stands_if(sessions):
    assert results_of(*sessions)["verdict"] == "fail"


def test_a_pass_does_not_stand_in_for_a_retest_that_broke():
    assert results_of(session(a=-45), session("x", a=[None]))["verdict"] == "incomplete"


def test_a_failure_is_not_retested_away_on_another_sample():
    sessions = session(sample="1", a=-20), session("x", sample="2", a=-45)
    results = results_of(*sessions, serials=["1", "2"], purpose="type-approval")
    assert [results["verdict"], *(unit["verdict"] for unit in results["samples"])] == ["fail", "fail", "incomplete"]


@pytest.mark.parametrize("header", [{"serials": ["1", "2"]}, {}], ids=["listed", "of a release that lists none"])
def test_a_unit_passes_only_on_its_own_complete_set(header):
    results = results_of(
        session(sample="1", a=-45, b=-45), session(sample="2", a=-45), cases="ab", serial="1, 2", **header
    )
    assert results["verdict"] == "incomplete"
    assert [(unit["verdict"], unit["open"]) for unit in results["samples"]] == [("pass", 0), ("incomplete", 1)]


def test_a_type_approval_may_be_split_and_says_so():
    sessions = session(sample="1", a=-45), session(sample="2", b=-45)
    header = {"cases": "ab", "serials": ["1", "2"], "purpose": "type-approval"}
    results = results_of(*sessions, **header)
    assert [results["verdict"], *(unit["verdict"] for unit in results["samples"])] == ["pass", *["incomplete"] * 2]
    assert "Split over samples" in titles(results)
    assert results_of(*sessions, **header, each_unit=True)["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("calibration", "expected"),
    [
        ({"calibrated_on": "2025-04-01", "calibrated_by": "Cal"}, set()),
        ({"calibrated_on": "2025-03-31", "calibrated_by": "Cal"}, {"Calibrated over a year before"}),
        ({"calibrated_on": "2025-04-01"}, {"Calibration missing"}),
        ({"calibrated_until": "2099-01-01"}, {"Calibration missing"}),
        ({"needs_calibration": False}, set()),
    ],
)
def test_a_calibration_s_year_counts_from_the_next_month(calibration, expected):
    assert titles(results_of(session(analyzer=calibration, a=-45))) == expected


@pytest.mark.parametrize(
    ("key", "title"), [("paths", "Corrections changed"), ("uncertainty", "Decision rule changed"), ("bench", None)]
)
def test_an_edit_of_the_bench_file_after_an_inconclusive_result_is_on_the_first_page(key, title):
    first, second = session(a=[reading(-31, "near the limit", decision_rule="guard-band")]), session(a=-31)
    second[0][1][key] = {"another": {}}
    titles = [alert.title[1] for alert in history_alerts(build_results(events_of(first, second)))]
    assert titles == ["Measured again", *filter(None, [title])]


def test_a_resume_of_a_finished_unit_names_the_one_that_is_not():
    results = results_of(session(sample="1", a=-45), serials=["1", "2"])
    job = SimpleNamespace(bench=SimpleNamespace(file=SimpleNamespace(sample=SimpleNamespace(serial="1"))))
    assert "The unit 2 needs its own --bench" in why_nothing_ran(job, results, None)
