"""`radiocert check --self-test` over loopback sockets, its file, and the records after it."""

import json

import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.job.rehearsal import Rehearsal
from tests.rig import bench, dut, sockets
from tests.support import ROOT, write_toml

CABLED = {"generator_to_analyzer": {"loss": "1 dB", "close": "(@201)"}}


@pytest.mark.slow
def test_a_pass_and_then_a_failure_go_into_the_file_and_later_records(run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_toml(tmp_path / "dut.toml", dut())
    kept = tmp_path / "bench.self-test.json"

    def recorded():
        return run(dut(), "-k", "frequency", bench=file).results["sessions"][0]["self_test"]

    with sockets(tmp_path, bench_table=bench(paths=CABLED)) as (table, world, units):
        for entry in table["instruments"].values():
            entry["timeout"] = "3 s"
        file = write_toml(tmp_path / "bench.toml", table)
        assert main(["check", "--self-test", "--bench=bench.toml"]) == 0, capsys.readouterr().out
        first = json.loads(kept.read_text(encoding="utf-8"))
        works = {check["check"] for check in first["checks"] if check["result"] == "works"}
        assert {"the plan's settings", "I/Q capture", "width of the 10 kHz RBW", "read-back at 0.5 V"} <= works
        assert (world.emitters["generator"](), world.supply_v, world.device.action) == ([], 0, "idle")
        assert recorded() == {"time": first["time"], "passed": True, "last_passed": first["time"]}

        identity = units["analyzer"].identity
        units["analyzer"].identity = (*identity[:2], "A.99.00")
        assert recorded() is None

        units["analyzer"].identity = (identity[0], "DSA815", identity[2])
        monkeypatch.setattr("pytest_radiocert.commands._self_test.rehearse", lambda job: None)
        assert main(["check", "--self-test", "--bench=bench.toml"]) == 1
        assert "WRONG" in capsys.readouterr().out
        units["analyzer"].identity = identity
        assert recorded() | {"time": ""} == {"time": "", "passed": False, "last_passed": first["time"]}
    text = kept.read_text(encoding="utf-8")
    assert ("analyzer < (identity)" in text, ",SIMULATED," in text) == (True, False)


def test_a_bench_for_a_precheck_is_asked_only_for_the_cases_that_it_can_do(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pytest_radiocert.commands._self_test.rehearse", lambda job: None)
    monkeypatch.setattr("pytest_radiocert.selftest.course._BY_ROLE", {})
    example = ROOT / "docs/examples/dongle"
    command = ["check", str(example / "dut.toml"), f"--bench=sim:{example / 'dongle.toml'}", "--self-test"]
    monkeypatch.setattr("pytest_radiocert.commands._self_test.save_self_test", lambda job, trial: "nowhere")
    assert (main(command), "the plan needs 30 MHz to 3 GHz" in capsys.readouterr().out) == (1, True)
    assert (main([*command, "--precheck"]), "WRONG" in capsys.readouterr().out) == (0, False)


def test_the_file_names_no_address(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pytest_radiocert.commands._self_test.rehearse", lambda job: None)
    write_toml(tmp_path / "dut.toml", dut())
    with sockets(tmp_path) as (table, _, units):
        units["analyzer"].receive = lambda line: None
        table["instruments"]["analyzer"]["timeout"] = "0.1 s"
        write_toml(tmp_path / "bench.toml", table)
        assert main(["check", "--self-test", "--bench=bench.toml"]) == 1
    text = (tmp_path / "bench.self-test.json").read_text(encoding="utf-8")
    assert ("analyzer ((address)): no reply" in text, "127.0.0.1" in text) == (True, False)


def test_a_rehearsal_gives_the_sweeps_that_differ_and_the_features_used():
    plain = {"path": "output_to_analyzer", "center_hz": 1e9, "span_hz": 1e6, "rbw_hz": 1e3}
    sweeps = [plain, plain, plain | {"rbw_hz": 3e3, "gate": {"source": "external"}}]
    demands = Rehearsal({"cases": [{"sweeps": sweeps}]}, frozenset({"I/Q capture"})).demands()
    assert ([sweep.rbw_hz for sweep in demands.sweeps], demands.features) == (
        [1e3, 3e3],
        {"I/Q capture", "external gate"},
    )


def test_the_level_check_needs_no_power_meter_and_no_stated_cable(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "srd315"]) == main(["check", "--level", "--bench=sim:bench.toml"]) == 0
    assert "The level check passed" in capsys.readouterr().out


def test_serve_takes_a_bench_with_cables_that_the_operator_moves(tmp_path):
    paths = {"input_to_analyzer": {"manual": True, "close": None}}
    with sockets(tmp_path, bench_table=bench(paths=paths)) as (table, _, units):
        path = table["paths"]["input_to_analyzer"]
        assert (path["manual"], path["switch"] in units) == (False, True)
