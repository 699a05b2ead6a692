import json
import sys

import pytest

from pytest_radiocert.bench.control import CommandController, CommandOptions
from pytest_radiocert.errors import BenchError
from pytest_radiocert.instruments.base import Services
from tests.rig import Spy, dut, open_bench, sockets

TEXT_CONSOLE = {"transmit": ["STOP", "TX {channel}"], "receive": "RX {channel}", "idle": "STOP", "reply": "OK"}


def text_console(world, lines, answer="OK"):
    """A console that echoes, and speaks its own words."""

    def receive(line):
        lines.append(line)
        word, _, channel = line.partition(" ")
        if word == "VER?":
            return b"fw 2.5\r\n"
        world.device.act({"TX": "transmit", "RX": "receive", "STOP": "idle"}[word], {"channel": channel})
        return f"{line}\r\n{answer}\r\n".encode()

    return receive


@pytest.mark.slow
def test_a_text_console_gets_its_commands_and_reports_its_firmware(run, tmp_path):
    lines = []
    with sockets(tmp_path) as (table, world, instruments):
        instruments["device"].receive = text_console(world, lines)
        del table["sample"]["control"]["kind"]
        control = {"kind": "visa", "resource": "ASRL9::INSTR", "version": "VER?", **TEXT_CONSOLE}
        outcome = run(dut(control=control), "-k", "frequency or secondary", bench=table)
    assert outcome.status == 0, outcome.output
    assert (lines[:5], lines[-3:]) == (["VER?", "STOP", "TX 27", "STOP", "RX 27"], ["STOP", "TX 27", "STOP"])
    assert outcome.results["sessions"][0]["firmware"]["reported"] == "fw 2.5"


@pytest.mark.slow
def test_a_console_s_refusal_breaks_the_case(run, tmp_path):
    with sockets(tmp_path) as (table, world, instruments):
        instruments["device"].receive = text_console(world, [], "ERR")
        table["sample"]["control"] |= {"kind": "visa", **TEXT_CONSOLE}
        outcome = run(dut(), "-k", "secondary", bench=table)
        assert world.supply_v == 0
    assert (outcome.status, outcome.rows()) == (1, [])
    assert 'the device answered "ERR" to "RX 27"' in outcome.output


def controller(tmp_path, **commands):
    return CommandController(CommandOptions(**commands), Services(None, lambda *entry: None, None, None), tmp_path)


def test_a_program_gets_its_arguments_without_a_shell(tmp_path):
    script = "import json, sys; json.dump(sys.argv[1:], open('seen.json', 'w'))"
    controller(tmp_path, transmit=[sys.executable, "-c", script, "--mode={mode}"]).act(
        "transmit", {"mode": "a b; $(c)"}
    )
    assert json.loads((tmp_path / "seen.json").read_text()) == ["--mode=a b; $(c)"]


def test_a_program_that_fails_or_is_missing_is_an_error(tmp_path):
    with pytest.raises(BenchError, match="status 1: no device"):
        controller(tmp_path, idle=[sys.executable, "-c", "raise SystemExit('no device')"]).act("idle", {})
    with pytest.raises(BenchError, match="the control program failed"):
        controller(tmp_path, idle=["./absent"]).act("idle", {})


def test_boot_time_and_warm_up_are_waited_out_once(tmp_path):
    bench, world, _ = open_bench(tmp_path, dut(control={"boot_time": "20 s"}, test={"warm_up": "5 min"}))
    bench.device.power_on()
    assert world.clock.now() == pytest.approx(20, abs=0.1)
    for volts in (12, 13.2):
        bench.device.power_on(volts)
        bench.device.warm_up()
        assert world.clock.now() == pytest.approx(300, abs=0.1)


class Flasher(Spy):
    def __init__(self, act):
        self.act = act

    def pytest_radiocert_flash(self, dut, device):
        self.act(device)


@pytest.mark.slow
def test_firmware_is_flashed_with_power_on_before_its_version_is_read(run, tmp_path, monkeypatch):
    with sockets(tmp_path) as (table, world, instruments):
        assert run(dut(), "-k", "frequency", bench=table, plugins=[Flasher(lambda device: 1 / 0)]).status == 0
        # From here on, the served bench passes for a real one.
        monkeypatch.setattr("pytest_radiocert.sim.instrument.SIMULATED_SERIAL", "0001")

        def flash(device):
            instruments["device"].firmware = f"flashed at {world.supply_v:g} V"

        outcome = run(dut(), "-k", "frequency", bench=table, plugins=[Flasher(flash)])
        failed = run(dut(), bench=table, plugins=[Flasher(lambda device: 1 / 0)])
        assert world.supply_v == 0
    assert outcome.results["sessions"][0]["firmware"]["reported"] == "flashed at 12 V"
    assert (failed.status, "flashing the device failed" in failed.output) == (4, True)


def test_a_simulated_run_flashes_nothing_and_runs_no_program(run, tmp_path):
    touch = [sys.executable, "-c", "open('touched', 'w')"]
    control = {"kind": "command", "transmit": touch, "receive": touch, "idle": touch}
    outcome = run(dut(control=control), "-k", "frequency", plugins=[Flasher(lambda device: 1 / 0)])
    assert outcome.status == 0
    assert not (tmp_path / "touched").exists()
