"""Beside other pytest plugins, each of them the real one."""

import sys

import pytest

from pytest_radiocert.errors import BenchError
from tests.rig import COLD, Spy, dut, finish, live, sockets, start
from tests.support import write_toml

OWN = """
import os, time, pytest
from pytest_radiocert.api import Limit, Tone
LIMIT = Limit(key="level", unit="dBm", upper=0, clause="house rule", status="declared")
attempts = []
"""
SWITCH_ON = """
def test_it(device, generator, record):
    device.transmit(channel=27)
    generator.emit(Tone(557e6, -65))
"""


@pytest.fixture(autouse=True)
def _with_the_plugins(monkeypatch):
    monkeypatch.delenv("PYTEST_ADDOPTS")
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)


@pytest.fixture
def own(tmp_path):
    def own(body):
        path = tmp_path / f"test_{tmp_path.name}.py"
        path.write_text(OWN + body, encoding="utf-8")
        return path

    return own


@pytest.mark.slow
@pytest.mark.parametrize(
    ("end", "options", "words"),
    [
        ("time.sleep(100)", ["--timeout=3", "--timeout-method=thread", "-o", "timeout_func_only=true"], "Timeout"),
        ("os._exit(0)", ["-n", "1"], "crashed"),
    ],
    ids=["pytest-timeout's thread", "an xdist worker's crash"],
)
def test_a_process_that_is_ended_without_warning_leaves_nothing_on(run, tmp_path, own, end, options, words):
    with sockets(tmp_path) as (table, world, _):
        files = write_toml(tmp_path / "dut.toml", dut()), write_toml(tmp_path / "bench.toml", table)
        test = own(f"{SWITCH_ON}    {end}\n")
        outcome = finish(start(tmp_path, "--dut=dut.toml", "--bench=bench.toml", "--record=r", test, *options), None)
        assert (outcome.status, words in outcome.output) == (1, True), outcome.output
        assert ":OUTP ON" in (tmp_path / "r/instruments.log").read_text(encoding="utf-8")
        assert live(world) == set()
        assert "NOT CONFIRMED SAFE" not in outcome.output
        resumed = run(files[0], "-k", "frequency", bench=files[1], resume=tmp_path / "r")
    assert resumed.status == 0, resumed.output
    assert resumed.results["sessions"][0]["by_guardian"]
    assert "resealed" not in [event["kind"] for event in resumed.results["events"]]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has only the thread method")
def test_a_timeout_by_signal_breaks_the_case(run, own):
    spy, options = Spy(), ["--timeout=0.5", "--timeout-method=signal", "-o", "timeout_func_only=true"]
    outcome = run(dut(), own(f"{SWITCH_ON}    time.sleep(100)\n"), *options, plugins=[spy])
    assert (outcome.status, outcome.results["cases"][-1]["status"], live(spy.run.world)) == (1, "broken", set())


def test_the_clean_rerun_counts_and_the_broken_attempt_is_kept(run, own):
    body = """
def test_it(record):
    attempts.append(record.judge("level", -1 - len(attempts), LIMIT))
    if len(attempts) == 1:
        raise OSError("a loose cable")
"""
    outcome = run(dut(), own(body), "--reruns=2")
    assert (outcome.status, outcome.results["cases"][-1]["status"]) == (0, "pass")
    assert [row["value"] for row in outcome.rows()] == [-2]
    assert [(one["status"], one["message"]) for one in outcome.results["earlier_attempts"]] == [
        ("broken", "OSError: a loose cable")
    ]


def test_a_rerun_does_not_undo_a_failed_measurement(run, own):
    body = "def test_it(record): attempts.append(record.judge('level', -9 if attempts else 9, LIMIT))"
    outcome = run(dut(), own(body), "--reruns=2")
    assert (outcome.status, outcome.verdict, len(outcome.results["earlier_attempts"])) == (1, "fail", 1)


def test_no_rerun_is_made_when_the_rf_could_not_be_switched_off(run, monkeypatch):
    def stuck(bench):
        raise BenchError("stuck")

    monkeypatch.setattr("pytest_radiocert.bench.bench.Bench.rest", stuck)
    monkeypatch.setattr("pytest_radiocert.bench.bench.Bench.make_safe", lambda bench: ["stuck"])
    outcome = run(dut(), "-k", "frequency", "--reruns=2")
    assert (outcome.status, outcome.results["earlier_attempts"]) == (2, [])


class Marks:
    def __init__(self, mark):
        self.mark = mark

    def pytest_collection_modifyitems(self, items):
        for item in items:
            item.add_marker(self.mark)


@pytest.mark.parametrize("mark", [pytest.mark.skip, pytest.mark.xfail(run=False)], ids=["skip", "xfail"])
def test_a_case_that_a_conftest_keeps_from_running_fails_the_run(run, mark):
    outcome = run(dut(), "-k", "frequency", plugins=[Marks(mark)])
    assert (outcome.status, outcome.verdict) == (1, "incomplete")
    assert "selected cases were skipped" in outcome.output


def test_the_bench_s_order_wins_over_pytest_randomly(run):
    def order(*options):
        lines = run(dut(**{**COLD, "supply": {}}), "--collect-only", *options).output.splitlines()
        return [line for line in lines if "::" in line]

    plain = order("-p", "no:randomly")
    assert len(plain) > 20
    assert order("--randomly-seed=1") == plain


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
@pytest.mark.parametrize("by_mark", [False, True])
def test_forking_is_refused_before_anything_is_measured(run, by_mark):
    outcome = run(dut(), plugins=[Marks("forked")]) if by_mark else run(dut(), "--forked")
    assert (outcome.status, outcome.folder.exists()) == (4, False)
    assert "cannot be used with --dut" in outcome.output
