"""Whatever goes wrong, and whenever: nothing is left on, nothing wrong is judged, and --resume finishes the run."""

import itertools
import json
import math
import os
import signal
import sys

import pytest

from pytest_radiocert.record import journal
from pytest_radiocert.sim.instrument import SimulatedInstrument
from tests.rig import COLD, Spy, bench, dut, finish, live, sockets, start
from tests.support import merged, write_toml

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to a process")
DUT = dut(**COLD)
#: Messages of the run, from the first check to the soak's end and the last case.
MOMENTS = (3, 9, 30, 41, 58, 77, 120, 163, 201, 240, 300, 340)


@pytest.fixture
def strike(monkeypatch):
    """From the nth message on, `fault` stands between the drivers and the simulated instruments."""

    def strike(at, fault):
        receive, count = SimulatedInstrument.receive, itertools.count(1)

        def intercepted(instrument, line):
            return fault(instrument, line, receive) if next(count) >= at else receive(instrument, line)

        monkeypatch.setattr(SimulatedInstrument, "receive", intercepted)
        return monkeypatch.undo

    return strike


def values(outcome):
    return {
        (row["case"], row["quantity"], row["at_hz"] and round(row["at_hz"], -6)): row["value"] for row in outcome.rows()
    }


@pytest.mark.slow
@pytest.mark.parametrize("at", MOMENTS)
def test_ctrl_c_at_any_moment(run, strike, at):
    def ctrl_c(instrument, line, receive):
        """It comes with every message, so also while the bench is being made safe."""
        reply = receive(instrument, line)
        signal.raise_signal(signal.SIGINT)
        return reply

    mend, spy = strike(at, ctrl_c), Spy()
    outcome = run(DUT, bench=bench(), plugins=[spy])
    mend()
    assert outcome.status == 2, outcome.output
    assert live(spy.run.world) == set()
    if outcome.folder.exists():
        assert outcome.verdict == "incomplete"
        resumed = run(DUT, bench=bench(), resume=outcome.folder)
        assert (resumed.status, resumed.verdict) == (0, "pass")
    else:
        assert at < 40


@pytest.mark.parametrize("at", [60, 130, 200])
@pytest.mark.parametrize("name", ["analyzer", "generator", "supply", "device", "chamber"])
def test_one_mute_instrument_does_not_keep_the_others_live(run, strike, name, at):
    def mute(instrument, line, receive):
        reply = receive(instrument, line)
        return None if instrument.name == name else reply

    strike(at, mute)
    spy = Spy()
    outcome = run(DUT, bench=bench(), plugins=[spy])
    assert outcome.status in (1, 2)
    assert outcome.verdict == "incomplete"
    assert live(spy.run.world) == set()
    assert ("NOT CONFIRMED SAFE" in outcome.output) == (name in ("generator", "supply", "chamber"))


def test_a_dead_generator_is_named_and_the_device_is_powered_off(run, strike):
    def dead(instrument, line, receive):
        stuck = instrument.name == "generator" and instrument.state["output"]
        return None if stuck else receive(instrument, line)

    strike(1, dead)
    spy = Spy()
    outcome = run(DUT, bench=bench(), plugins=[spy])
    assert live(spy.run.world) == {"generator"}
    assert "NOT CONFIRMED SAFE, check the bench by hand: generator" in outcome.output
    assert [case["status"] for case in outcome.results["cases"]].count("broken") == 1


def test_a_dead_bench_ends_the_run_after_three_cases(run, strike):
    strike(40, lambda instrument, line, receive: None if instrument.name == "analyzer" else receive(instrument, line))
    outcome = run(dut(radio={"channels": [13, 27, 52]}), bench=bench())
    statuses = [case["status"] for case in outcome.results["cases"]]
    assert (statuses.count("broken"), statuses.count("missing")) == (3, 18)


def test_a_transmitter_that_stops_during_a_search_does_not_pass(run, strike):
    def stop(instrument, line, receive):
        if instrument.name == "analyzer" and instrument.state["start"] == 1e9:
            instrument.world.device.act("idle", {})
        return receive(instrument, line)

    strike(1, stop)
    outcome = run(dut(), "-k", "unwanted")
    assert (outcome.status, outcome.rows()) == (1, [])
    assert "the device is not transmitting" in outcome.output


@pytest.mark.slow
def test_a_cut_soak_is_made_again_and_nothing_else(run, strike):
    def ctrl_c_half_way(instrument, line, receive):
        if instrument.world.air()[0] == -10 and instrument.world.clock.now() > 3000:
            signal.raise_signal(signal.SIGINT)
        return receive(instrument, line)

    mend = strike(1, ctrl_c_half_way)
    first = run(DUT, bench=bench())
    before = values(first)
    mend()
    resumed = run(DUT, bench=bench(), resume=first.folder)
    assert "1 passed" in resumed.output
    assert resumed.results["sessions"][1]["bench_s"] > 3600
    assert before.items() <= values(resumed).items()
    assert [attempt["case"] for attempt in resumed.results["earlier_attempts"]] == [
        "test_frequency_in_climate[cold-ch27-12V]"
    ]


def test_a_chamber_that_strays_spoils_the_soak(run, strike):
    def door_opens(instrument, line, receive):
        if instrument.name == "chamber" and 2000 < instrument.world.clock.now() < 2100:
            return b"5.0,55,CONSTANT,0\r\n"
        return receive(instrument, line)

    strike(1, door_opens)
    outcome = run(DUT, "-m", "climate", bench=bench())
    assert "left its set point" in outcome.output
    assert outcome.rows() == []


def test_a_full_disk_stops_the_run_and_loses_nothing_stored(run, monkeypatch):
    class Full:
        def __init__(self, file):
            self.file, self.room, self.close = file, math.inf, file.close

        def write(self, data):
            if not self.room:
                raise OSError(28, "No space left on device")
            written = self.file.write(data[: min(self.room, len(data))])
            # The disk fills up a little after the first case.
            self.room = min(self.room - written, 500 if b'"outcome"' in bytes(data) else math.inf)
            return written

    opened = journal.Journal.__init__

    def open_full(self, *arguments, **options):
        opened(self, *arguments, **options)
        self._file = Full(self._file)

    monkeypatch.setattr(journal.Journal, "__init__", open_full)
    spy = Spy()
    first = run(dut(), bench=bench(), plugins=[spy])
    monkeypatch.undo()
    assert "No space left on device" in first.output
    assert (first.verdict, live(spy.run.world)) == ("incomplete", set())
    stored = values(first)
    resumed = run(dut(), bench=bench(), resume=first.folder)
    assert resumed.verdict == "pass"
    assert stored
    assert stored.items() <= values(resumed).items()


@pytest.mark.slow
@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_signal_to_a_run_over_sockets(run, tmp_path, strike, name):
    sweeps = itertools.count(1)

    def send_signal(instrument, line, receive):
        if "INIT:IMM" in line and next(sweeps) == 8:
            os.kill(process.pid, getattr(signal, name))
        return receive(instrument, line)

    with sockets(tmp_path) as (table, world, _):
        files = write_toml(tmp_path / "dut.toml", dut()), write_toml(tmp_path / "bench.toml", table)
        strike(1, send_signal)
        # If the tests run under nohup, the process would inherit its ignoring of SIGHUP.
        inherited = signal.signal(signal.SIGHUP, signal.SIG_DFL)
        process = start(tmp_path, "--dut=dut.toml", "--bench=bench.toml", "--record=record")
        signal.signal(signal.SIGHUP, inherited)
        first = finish(process, tmp_path / "record")
        assert first.status != 0
        # The guardian holds the output open until it has finished.
        assert live(world) == set()
        if name != "SIGKILL":
            assert (first.verdict, first.results["sessions"][0]["stopped"]) == ("incomplete", name)
        # The lock died with the process.
        resumed = run(files[0], bench=files[1], resume=first.folder)
        assert (resumed.status, resumed.verdict, live(world)) == (0, "pass", set())
        assert resumed.results["simulated"]


@pytest.mark.slow
def test_a_lost_connection_costs_one_sweep(run, tmp_path, strike):
    def drop_once(instrument, line, receive):
        if "TRAC:DATA?" in line and not dropped:
            dropped.append(line)
            raise ConnectionResetError
        return receive(instrument, line)

    dropped = []
    with sockets(tmp_path) as (table, _, _):
        strike(1, drop_once)
        outcome = run(dut(), "-k", "bandwidth", bench=table)
    assert outcome.status == 0
    assert [event["kind"] for event in outcome.results["events"]].count("retry") == 1


@pytest.mark.slow
def test_a_run_starts_by_forcing_the_safe_state(run, tmp_path):
    with sockets(tmp_path, room={"temperature": "40 °C"}) as (table, world, instruments):
        instruments["generator"].receive(":OUTP ON")
        instruments["supply"].receive(":VOLT 12;:OUTP ON")
        assert run(dut(), "-k", "secondary", bench=table).status == 4
        assert live(world) == set()


@pytest.mark.slow
def test_a_torn_last_line_is_passed_over(run):
    first = run(dut(), "-k", "frequency")
    # A run that dies in mid-line has not sealed its record.
    (first.folder / "SHA256SUMS").unlink()
    with (first.folder / "journal.jsonl").open("a", encoding="utf-8") as file:
        file.write(json.dumps({"kind": "case", "case": "test_mask[ch27-12V]"})[:30])
    resumed = run(dut(), resume=first.folder)
    assert (resumed.verdict, len(resumed.results["sessions"])) == ("pass", 2)


def test_a_chamber_left_cold_is_brought_back_before_anything_is_measured(run, strike):
    def left_cold(instrument, line, receive):
        if instrument.name == "chamber" and line == "ROM?":
            instrument.air.head_for(-10, None)
            instrument.world.clock.sleep(3600)
        return receive(instrument, line)

    strike(1, left_cold)
    spy = Spy()
    outcome = run(dut(), "-k", "frequency", bench=bench(), plugins=[spy])
    # The simulated crystal is 1.2 kHz off at 23 °C, and moves 70 Hz a degree.
    assert outcome.highest("frequency_error")["value"] == pytest.approx(1200, abs=5)
    assert live(spy.run.world) == set()


def test_after_the_bench_was_made_safe_in_mid_run_the_soak_is_made_again(run, strike):
    def lose_one_reply(instrument, line, receive):
        reply = receive(instrument, line)
        if line.startswith("idle") and instrument.world.air()[0] < 0 and not lost:
            return lost.append(line)
        return reply

    lost = []
    strike(1, lose_one_reply)
    outcome = run(merged(DUT, {"supply": {"regulated": False}, "test": {"warm_up": "30 min"}}), "-m", "climate")
    assert sum(event["kind"] == "soak" for event in outcome.results["events"]) == 2
    assert all(row["value"] == pytest.approx(1200 + 33 * 70, abs=60) for row in outcome.rows())


def test_a_supply_that_sags_on_transmit_breaks_the_case(run, strike):
    def sag(instrument, line, receive):
        return (
            b"11.2\n"
            if "MEAS:VOLT" in line and instrument.world.device.action == "transmit"
            else receive(instrument, line)
        )

    strike(1, sag)
    outcome = run(dut(), "-k", "frequency")
    assert (outcome.status, "was set to 12 V but gives 11.2 V" in outcome.output) == (1, True)


def test_a_fixture_cannot_switch_the_bench_on_again_after_ctrl_c(run, tmp_path):
    (tmp_path / "test_late_teardown.py").write_text(
        "import contextlib, pytest\n"
        "@pytest.fixture\n"
        "def low(device):\n"
        "    yield\n"
        "    for step in (lambda: device.power_on(12), lambda: device.transmit(channel=27)):\n"
        "        with contextlib.suppress(Exception): step()\n"
        "def test_it(low, record): raise KeyboardInterrupt\n"
    )
    spy = Spy()
    assert run(dut(), tmp_path / "test_late_teardown.py", plugins=[spy]).status == 2
    assert live(spy.run.world) == set()
