"""What is checked before any RF."""

import os
import sys
import threading
from datetime import date

import pytest

from pytest_radiocert.bench.lock import lock_bench
from pytest_radiocert.errors import InputError
from tests.rig import COLD, bench, dut, finish, sockets, start
from tests.support import write_toml


def test_all_problems_come_in_one_list_and_no_rf_goes_on(run, tmp_path, monkeypatch):
    (tmp_path / "short.csv").write_text("Frequency [MHz],Loss [dB]\n30,1\n2000,3\n")
    changes = {
        "room": {"humidity": "30 %"},
        "instruments": {
            "chamber": None,
            "analyzer": {"frequency_range": ["9 kHz", "2.9 GHz"]},
            "power_meter": {"calibrated_until": date(2020, 3, 31), "max_input": "-10 dBm"},
        },
        "paths": {"input_to_analyzer": {"loss": "short.csv"}},
    }
    with sockets(tmp_path, **changes) as (table, world, _):
        table["instruments"]["supply"]["resource"] = table["instruments"]["switch"]["resource"]
        table["instruments"]["generator"]["waveforms"] = {}
        monkeypatch.setattr(world, "set_supply", lambda volts: volts and pytest.fail("the supply went on"))
        outcome = run(dut(**COLD), bench=table)
    assert outcome.status == 4
    for problem in (
        "the room's humidity is 30 %",
        "no [instruments.chamber]",
        "analyzer covers 9 kHz to 2.9 GHz, but the plan needs 30 MHz to 3 GHz",
        "its calibration ran out on 2020-03-31",
        "into the power_meter, which takes -10 dBm",
        "short.csv covers 30 MHz to 2 GHz, which leaves out 3 GHz",
        'supply is a "Agilent Technologies 34980A"',
        'waveforms has no "isdbt"',
    ):
        assert problem in outcome.output
    assert not outcome.folder.exists()


@pytest.mark.slow
def test_an_instrument_that_does_not_answer(run, tmp_path):
    with sockets(tmp_path) as (table, _, instruments):
        instruments["analyzer"].receive = lambda line: None
        outcome = run(dut(), bench=table)
    assert outcome.status == 4
    assert "no reply within 1 s, at *IDN?" in outcome.output


def test_a_subset_needs_only_its_own_instruments(run):
    assert run(dut(**COLD), "-m", "not climate", bench=bench(instruments={"chamber": None})).status == 0


def test_a_waived_calibration_is_in_the_record(run):
    table = bench(instruments={"analyzer": {"calibrated_until": date(2020, 3, 31)}})
    outcome = run(dut(), "-k", "frequency", "--waive-calibration", bench=table)
    waived = [i["name"] for i in outcome.results["sessions"][0]["instruments"] if i["calibration_waived"]]
    assert (outcome.status, waived) == (0, ["analyzer"])


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"radio": {"impedance": "75 Ω"}}, "ends in 50 Ω, but the device is 75 Ω"),
        ({"supply": {"rated": "100 V", "frequency": "50 Hz"}}, "the supply gives DC, but the declaration asks for AC"),
        ({"radio": {"channels": "20-23", "max_waves": 3}}, 'or the waveform "isdbt -9 3 9"'),
    ],
)
def test_a_bench_that_does_not_fit_the_device(run, changes, problem):
    outcome = run(dut(**changes), bench=bench())
    assert outcome.status == 4
    assert problem in outcome.output


def test_a_supply_in_its_current_limit_breaks_the_case(run):
    outcome = run(dut(supply={"current_limit": "0.1 A"}))
    assert "was set to 12 V but gives 6 V" in outcome.output
    assert outcome.status == 4


def test_without_a_terminal_a_run_that_needs_an_operator_is_refused_at_the_start(run, tmp_path):
    with sockets(tmp_path, room=None, paths={"input_to_analyzer": {"manual": True}}) as (table, _, _):
        outcome = run(dut(), bench=table)
    assert outcome.status == 4
    assert (
        "there is no terminal, but an operator is needed to connect input_to_analyzer; to read the room"
        in outcome.output
    )


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_prompts_work_under_capture_and_are_recorded(tmp_path):
    terminal, inside = os.openpty()
    with sockets(tmp_path, room=None, paths={"input_to_analyzer": {"manual": True}}) as (table, _, _):
        write_toml(tmp_path / "dut.toml", dut()), write_toml(tmp_path / "bench.toml", table)
        os.write(terminal, b"typed ahead\n")
        process = start(tmp_path, "--dut=dut.toml", "--bench=bench.toml", "--record=r", "-k", "secondary", stdin=inside)
        shown = ""
        for number, answer in enumerate(["23", "２３℃", "55 %", "", "y"], 1):
            while shown.count("[with its unit") + shown.count("[y/n]") < number and (read := process.stdout.read(1)):
                shown += read
            os.write(terminal, f"{answer}\n".encode())
        outcome = finish(process, tmp_path / "r")
    os.close(terminal), os.close(inside)
    assert outcome.status == 0, outcome.output
    assert "Connect input to analyzer" in shown
    assert [e["answer"] for e in outcome.results["events"] if e["kind"] == "prompt"] == ["23", "２３℃", "55 %", "", "y"]
    assert outcome.results["sessions"][0]["room"]["temperature_c"] == 23


def test_a_bench_that_a_person_works_gives_the_same_verdict(run):
    by_hand = {name: {"driver": "manual"} for name in ("generator", "power_meter", "supply", "chamber", "counter")}
    table = bench(room=None, instruments=by_hand, paths={"output_to_counter": {"loss": "20 dB"}})
    outcome = run(dut(**COLD), bench=table)
    assert outcome.verdict == "pass", outcome.output
    assert outcome.highest("frequency_error", climate="cold")["value"] == pytest.approx(1200 + 33 * 70, abs=1)


def test_the_lock_names_its_holder_and_wait_queues(tmp_path):
    address, told = f"TCPIP0::{tmp_path.name}-{os.getpid()}::5025::SOCKET", []
    held = lock_bench([address], False, print)
    with pytest.raises(InputError, match=f"is held by .*process {os.getpid()}, since"):
        lock_bench([f"{address}-other", address.replace("TCPIP0", "tcpip")], False, print)
    waiting = threading.Event()

    def queue():
        with lock_bench([address], True, lambda text: waiting.set()):
            told.append("got it")

    thread = threading.Thread(target=queue)
    thread.start()
    assert waiting.wait(30)
    assert told == []
    held.close()
    thread.join(30)
    assert told == ["got it"]


def test_a_second_run_is_refused_the_bench(run, tmp_path):
    with sockets(tmp_path) as (table, _, _), lock_bench([table["instruments"]["supply"]["resource"]], False, print):
        outcome = run(dut(), bench=table)
    assert outcome.status == 4
    assert "the bench is in use" in outcome.output


@pytest.mark.slow
def test_an_ac_coupled_analyser_is_refused_for_a_search_from_5_mhz(run, tmp_path):
    cable = dut(cable_tv={"standard_input": "-55 dBm", "transmitter_gain": "40 dB"})
    with sockets(tmp_path, cable) as (table, _, instruments):
        receive = instruments["analyzer"].receive
        instruments["analyzer"].receive = lambda line: b"AC\n" if line == ":INP:COUP?" else receive(line)
        outcome = run(cable, "-k", "secondary", bench=table)
    assert (outcome.status, "set dc_coupling = true" in outcome.output) == (4, True)
