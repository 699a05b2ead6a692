import os
import shlex
from pathlib import Path

import pytest

from pytest_radiocert.bench.lock import lock_record
from pytest_radiocert.cli import main
from pytest_radiocert.session.again import resume_command
from tests.rig import bench, dut, sockets


@pytest.mark.parametrize(
    ("changes", "what", "key"),
    [
        ({"device": {"serial": "0002"}}, "device", 'device.serial was "0001", and is now "0002"'),
        ({"device": {"firmware": "1.1"}}, "device", "device.firmware"),
        ({"radio": {"gain": "61 dB"}}, "declaration", 'radio.gain was "60 dB", and is now "61 dB"'),
        (
            {"limits": {"occupied_bandwidth": {"upper": "6 MHz", "source": "x"}}},
            "limits",
            "limits.occupied_bandwidth.upper was not given",
        ),
    ],
)
def test_a_changed_job_is_refused_and_the_record_is_untouched(run, changes, what, key):
    first = run(dut(), "-k", "frequency")
    before = {path: path.read_bytes() for path in first.folder.rglob("*.*")}
    outcome = run(dut(**changes), "--retest=modified", resume=first.folder)
    assert outcome.status == 4
    assert f"the {what} changed" in outcome.output
    assert key in outcome.output
    assert {path: path.read_bytes() for path in first.folder.rglob("*.*")} == before


@pytest.mark.slow
def test_other_firmware_in_the_device_is_refused(run, tmp_path):
    with sockets(tmp_path) as (table, world, instruments):
        first = run(dut(), "-k", "frequency", bench=table)
        instruments["device"].firmware = "1.1"
        outcome = run(dut(), bench=table, resume=first.folder)
        assert world.supply_v == 0
    assert outcome.status == 4
    assert 'the firmware changed from "1.0" to "1.1"' in outcome.output


@pytest.mark.slow
def test_a_real_record_is_not_finished_on_the_simulator(run, tmp_path):
    with sockets(tmp_path) as (table, _, _):
        first = run(dut(), "-k", "frequency", bench=table)
    assert "both simulated and real" in run(dut(), resume=first.folder).output


def test_a_failure_is_not_measured_again_and_still_fails_the_run(run):
    faulty = dut(simulation={"frequency_error": "30 kHz"})
    first = run(faulty, "-x")
    resumed = run(faulty, resume=first.folder)
    assert "6 passed" in resumed.output
    assert (resumed.status, resumed.verdict) == (1, "fail")


def test_an_inconclusive_case_is_measured_again_on_a_better_bench(run):
    first = run(dut(), bench=bench(paths={"input_to_analyzer": {"loss": "45 dB"}}))
    assert (first.status, first.verdict) == (1, "incomplete")
    assert "the bench's noise" in first.output
    resumed = run(dut(), bench=bench(), resume=first.folder)
    assert (resumed.status, resumed.verdict) == (0, "pass")
    assert [attempt["status"] for attempt in resumed.results["earlier_attempts"]] == ["inconclusive"]
    assert len(list((first.folder / "inputs").glob("bench*"))) == 2


def test_a_whole_record_has_nothing_to_resume(run):
    resumed = run(dut(), resume=run(dut()).folder)
    assert (resumed.status, resumed.verdict, len(resumed.results["sessions"])) == (0, "pass", 1)
    assert "every case has passed already" in resumed.output


@pytest.mark.parametrize(("reason", "resumed"), [("loose cable", False), (" ", True)])
def test_a_retest_needs_a_record_and_a_reason(run, tmp_path, reason, resumed):
    outcome = run(dut(), f"--retest={reason}", resume=tmp_path if resumed else None)
    assert (outcome.status, "--retest" in outcome.output) == (4, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows quotes in another way")
def test_the_command_that_resumes_keeps_the_selection_and_its_text():
    given = ["--dut", "my dut.toml", "--record", "r", "-k", "a or b", "--resume=old", "--retest=$(x); it's"]
    expected = ["pytest", "--resume=a b", "--dut", "my dut.toml", "-k", "a or b", "--retest=$(x); it's"]
    assert shlex.split(resume_command(given, Path("a b"))) == expected


def test_a_record_is_never_overwritten(run):
    first = run(dut(), "-k", "frequency")
    outcome = run(dut(), f"--record={first.folder}")
    assert outcome.status == 4
    assert "never overwritten" in outcome.output


def test_a_folder_that_is_no_record_is_refused_and_left_whole(run, tmp_path):
    (own := tmp_path / "project/workers/gw1/main.py").parent.mkdir(parents=True)
    own.touch()
    assert "is not a record" in run(dut(), resume=tmp_path / "project").output
    assert own.exists()


def test_a_record_that_is_being_written_is_neither_resumed_nor_rebuilt(run, capsys):
    first = run(dut(), "-k", "frequency")
    with lock_record(first.folder):
        assert "is still being written by" in run(dut(), resume=first.folder).output
        assert main(["report", str(first.folder)]) == 2
    assert main(["report", str(first.folder)]) == 0
