"""A run that dies leaves a safe bench, and its guardian never touches the bench of a later run."""

import os
import signal
import sys
import threading
from pathlib import Path

import pytest

from pytest_radiocert.bench.control import Controller
from pytest_radiocert.bench.lock import await_guardians, lock_as_guardian, lock_bench
from pytest_radiocert.bench.safe_state import take
from pytest_radiocert.guardian.parcels import pack
from pytest_radiocert.job.run import Run
from pytest_radiocert.plan import Case
from pytest_radiocert.record.results import load_results
from tests.rig import dut, finish, job_of, live, sockets, start
from tests.support import write_toml

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to a process")
OWN_CONTROLLER = """
from pytest_radiocert.api import Controller

class Notes(Controller):
    def act(self, action, values):
        with (self.folder / "modes.log").open("a") as file:
            print(action, file=file)

def pytest_radiocert_controllers():
    return {"notes": Notes}
"""


@pytest.fixture
def switched_on(tmp_path):
    """A run in this process with everything on, the served scene, and its instruments."""
    with sockets(tmp_path) as (table, world, instruments):
        (tmp_path / "record").mkdir()
        run = Run(job_of(tmp_path, dut(), table), tmp_path / "record", None)
        try:
            run.check(run.job.plan.required().values(), wait=False, waive_calibration=False)
            run.begin({}, True, None)
            run.bench.instruments["generator"].emit(557e6, -60)
            run.bench.device.transmit(channel=27)
            run.bench.instruments["chamber"].hold(-10, None)
            yield run, world, instruments
        finally:
            run.stop()
            run.signals.restore()


def cut_the_pipe(run):
    """This is all that the guardian sees of a death."""
    process = run._guardian._process
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), process.stdin.fileno())
    return process


@pytest.mark.slow
def test_a_later_run_gets_the_bench_only_when_the_guardian_has_made_it_safe(switched_on):
    run, world, instruments = switched_on
    receive, waiting = instruments["generator"].receive, threading.Event()
    instruments["generator"].receive = lambda line: waiting.wait(60) and receive(line)
    process = cut_the_pipe(run)
    # The run's own locks would have died with it, so the later run stands for one that has got past those.
    await_guardians(run.job.addresses(), lambda text: waiting.set())
    assert waiting.is_set()
    assert live(world) == set()
    assert process.wait(60) == 0
    session = load_results(run.folder)["sessions"][0]
    assert (session["by_guardian"], session["unsafe"]) == (True, [])
    log = (run.folder / "instruments.log").read_text(encoding="utf-8").partition("guardian !")[2]
    assert list(dict.fromkeys(line.split()[1] for line in log.splitlines()[1:])) == [
        "generator",
        "device",
        "supply",
        "chamber",
    ]


def test_taking_the_bench_waits_for_a_guardian(tmp_path):
    guarded, told = lock_as_guardian([f"TCPIP0::{tmp_path}"]), []
    with lock_bench([f"tcpip::{tmp_path}"], False, lambda text: (told.append(text), guarded.close())):
        assert "Waiting for its guardian" in told[0]


@pytest.mark.slow
def test_a_guardian_that_was_ended_is_replaced_and_names_what_it_cannot_confirm(switched_on):
    run, world, instruments = switched_on
    run._guardian._process.kill()
    run._guardian._process.wait()
    run.begin_case("test_it", "test_it", Case())
    receive = instruments["generator"].receive
    instruments["generator"].receive = lambda line: b"1\n" if "?" in line else None
    cut_the_pipe(run).wait(60)
    assert live(world) == {"generator"}
    assert load_results(run.folder)["sessions"][0]["unsafe"] == ["generator did not switch its output off"]
    instruments["generator"].receive = receive


@pytest.mark.slow
def test_after_an_orderly_end_the_guardian_is_gone_and_has_sent_nothing(switched_on):
    run = switched_on[0]
    run.stop()
    assert run._guardian._process.returncode == 0
    assert "guardian" not in (run.folder / "instruments.log").read_text(encoding="utf-8")


@pytest.mark.slow
@posix
def test_killing_the_process_group_leaves_a_controller_from_a_conftest_idle(tmp_path):
    (tmp_path / "conftest.py").write_text(OWN_CONTROLLER)
    (tmp_path / "test_dies.py").write_text(
        "import os\ndef test_it(device, record):\n    device.transmit(channel=27)\n    os.killpg(0, 9)\n"
    )
    with sockets(tmp_path) as (table, world, instruments):
        del table["sample"]
        # Another model at the generator's address must get no command, from the guardian either.
        heard = []
        instruments["generator"].receive = lambda line: heard.append(line) or b"ACME,TOASTER,1,1\n"
        write_toml(tmp_path / "dut.toml", dut(control={"kind": "notes"}))
        write_toml(tmp_path / "bench.toml", table)
        options = "--dut=dut.toml", "--bench=bench.toml", "--record=r", "--import-mode=importlib", "test_dies.py"
        outcome = finish(start(tmp_path, *options, start_new_session=True), tmp_path / "r")
        assert (outcome.status, world.supply_v, heard) == (-signal.SIGKILL, 0, ["*IDN?"])
    assert (tmp_path / "modes.log").read_text().split() == ["transmit", "idle"]
    assert "its guardian sent the safe-state commands" in outcome.output
    assert "NOT CONFIRMED" not in outcome.output


@pytest.mark.slow
@posix
@pytest.mark.parametrize("how", ["KILL", "INT"])
def test_a_control_program_that_is_cut_short_cannot_transmit_after_the_idle_command(tmp_path, how):
    # The program ends the run. Its helper holds a pipe open for as long as it lives, and would transmit late.
    os.mkfifo(tmp_path / "alive")
    alive = os.open(tmp_path / "alive", os.O_RDONLY | os.O_NONBLOCK)
    script = f"exec 3> alive; (sleep 20; echo transmit >> modes.log) & sleep 1; kill -{how} $PPID; wait"
    control = {"kind": "command", "transmit": ["sh", "-c", script], "idle": ["sh", "-c", "echo idle >> modes.log"]}
    control["receive"] = ["true"]
    (tmp_path / "test_it.py").write_text("def test_it(device, record):\n    device.transmit(channel=27)\n")
    with sockets(tmp_path) as (table, _, _):
        del table["sample"]
        write_toml(tmp_path / "dut.toml", dut(control=control))
        write_toml(tmp_path / "bench.toml", table)
        finish(start(tmp_path, "--dut=dut.toml", "--bench=bench.toml", "--record=r", "test_it.py"), tmp_path / "r")
    os.set_blocking(alive, True)
    with os.fdopen(alive, "rb") as pipe:
        pipe.read()
    assert (tmp_path / "modes.log").read_text().split() == ["idle"]


def test_a_step_that_ends_the_interpreter_does_not_keep_the_supply_on():
    done = []
    failed = take([(0, "device", lambda: sys.exit("no probe")), (1, "supply", lambda: done.append("off"))])
    assert (failed, done) == ({"device": "device: SystemExit: no probe"}, ["off"])


def test_a_class_that_the_guardian_could_not_load_is_found_out_at_once():
    class Local(Controller):
        pass

    with pytest.raises(ValueError, match="Local is not defined at the top level"):
        pack((Local,))
