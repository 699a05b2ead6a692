import os
import signal
import sys
import time

import pytest

from pytest_radiocert.sim.instrument import SimulatedInstrument
from tests.rig import COLD, dut, finish, live, sockets, start
from tests.support import merged, write_toml

THREE = dut(radio={"channels": [13, 27, 52]})


def values(outcome):
    return sorted((row["case"], row["quantity"], row["value"]) for row in outcome.rows())


@pytest.mark.slow
def test_a_split_run_gives_one_record_with_the_serial_run_s_values(run, tmp_path):
    declaration = write_toml(tmp_path / "dut.toml", merged(THREE, COLD))
    split = finish(start(tmp_path, "--dut=dut.toml", "--record=split", "-n", "2"), tmp_path / "split")
    assert (split.status, split.verdict, len(split.results["sessions"])) == (0, "pass", 2)
    assert values(split) == values(run(declaration))
    assert sum(event["kind"] == "soak" for event in split.results["events"]) == 1
    assert all((split.folder / figure["file"]).exists() for figure in split.results["figures"].values())


@pytest.fixture
def two_benches(tmp_path):
    with (
        sockets(tmp_path, THREE, name="A", sample={"serial": "a1"}) as a,
        sockets(tmp_path, THREE, name="B", sample={"serial": "b2"}) as b,
    ):
        write_toml(tmp_path / "dut.toml", THREE)
        write_toml(tmp_path / "a.toml", a[0]), write_toml(tmp_path / "b.toml", b[0])
        yield a[1], b[1]


BOTH = ("--dut=dut.toml", "--bench=a.toml", "--bench=b.toml", "-n", "2")


@pytest.mark.slow
def test_each_unit_goes_through_every_case_on_its_own_bench(run, tmp_path, two_benches):
    outcome = finish(start(tmp_path, *BOTH, "--record=r"), tmp_path / "r")
    assert (outcome.status, outcome.verdict, outcome.results["device"]["serial"]) == (0, "pass", "a1, b2")
    assert {(row["conditions"]["bench"], row["conditions"]["sample"]) for row in outcome.rows()} == {
        ("A", "a1"),
        ("B", "b2"),
    }
    assert [live(world) for world in two_benches] == [set(), set()]
    a1, b2 = outcome.results["samples"]
    assert a1["pass"] == b2["pass"] == len({case["case"] for case in outcome.results["cases"]})
    again = run(THREE, "-m", "frequency", "--retest=asked for", bench=tmp_path / "b.toml", resume=outcome.folder)
    assert (again.status, again.verdict) == (0, "pass")
    assert {attempt["sample"] for attempt in again.results["earlier_attempts"]} == {"b2"}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to a process")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_the_workers_make_their_benches_safe_when_the_run_is_ended(run, tmp_path, two_benches, monkeypatch, name):
    receive, sent = SimulatedInstrument.receive, []

    def end_the_run(instrument, line):
        if "INIT:IMM" in line:
            if not sent:
                sent.append(os.kill(process.pid, getattr(signal, name)))
            time.sleep(0.2)
        return receive(instrument, line)

    monkeypatch.setattr(SimulatedInstrument, "receive", end_the_run)
    process = start(tmp_path, *BOTH, "--record=r")
    # The workers hold the output open until they end.
    outcome = finish(process, tmp_path / "r")
    monkeypatch.undo()
    assert outcome.status != 0
    assert [live(world) for world in two_benches] == [set(), set()]
    resumed = finish(start(tmp_path, *BOTH, "--resume=r"), tmp_path / "r")
    assert (resumed.status, resumed.verdict) == (0, "pass"), resumed.output
    assert "were altered" not in resumed.output


@pytest.mark.slow
def test_a_worker_s_refusal_ends_the_run_with_its_message(tmp_path, two_benches):
    text = (tmp_path / "b.toml").read_text(encoding="utf-8")
    (tmp_path / "b.toml").write_text(text.replace("55 %", "20 %"), encoding="utf-8")
    outcome = finish(start(tmp_path, *BOTH, "--record=r"), tmp_path / "r")
    assert outcome.status == 4
    assert "the room's humidity is 20 %" in outcome.output
    assert [live(world) for world in two_benches] == [set(), set()]


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (["--bench=a.toml", "-n", "2"], "each needs a bench of its own"),
        (["--bench=a.toml", "--bench=b.toml"], "2 benches need as many workers"),
        (["--bench=a.toml", "--bench=a.toml", "-n", "2"], "needs a `name` of its own"),
    ],
)
def test_workers_and_benches_must_match(run, tmp_path, two_benches, monkeypatch, arguments, problem):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)
    outcome = run(THREE, *arguments)
    assert outcome.status == 4
    assert problem in outcome.output
