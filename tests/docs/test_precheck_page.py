"""The manual's way from a dongle to a red pull request, with the simulator as dongle and firmware."""

import importlib
import shlex
import shutil
from pathlib import Path

import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.errors import LinkError
from pytest_radiocert.instruments.sample_stream import Code
from pytest_radiocert.report.regression.compare import compare, read_record
from pytest_radiocert.sim.dialects.rtl_tcp import Dongle
from tests.docs.manual import commands
from tests.support import ROOT, table_of, write_toml

EXAMPLE = ROOT / "docs/examples/dongle"
PAGE = (ROOT / "docs/how-to/precheck.md").read_text(encoding="utf-8")
GOLDEN, CHECK, DIFF = commands(ROOT / "docs/how-to/precheck.md")


def firmware(**simulation):
    return table_of("docs/examples/dongle/dut.toml", simulation=simulation)


def on_simulator(**analyzer):
    return table_of("docs/examples/dongle/dongle.toml", visa_library="sim", instruments={"analyzer": analyzer})


def test_the_page_shows_its_example_files():
    assert (EXAMPLE / "dongle.toml").read_text(encoding="utf-8") in PAGE
    job = (EXAMPLE / "pull-request.yml").read_text(encoding="utf-8")
    assert CHECK in job
    assert DIFF in job


def test_plan_and_check_tell_beforehand(capsys):
    files = [str(EXAMPLE / "dut.toml"), f"--bench=sim:{EXAMPLE / 'dongle.toml'}"]
    assert (main(["check", *files]), main(["check", *files, "--precheck"])) == (1, 0)
    assert "ready for 3 cases" in capsys.readouterr().out
    main(["plan", *files, "--precheck", "--no-time"])
    assert "test_unwanted_emission[314MHz-X]: the analyzer has no calibrated level" in capsys.readouterr().out


@pytest.mark.slow
def test_one_decibel_more_turns_the_pull_request_red(tmp_path, monkeypatch, capsys):
    def typed(line):
        return pytest.main([*shlex.split(line)[1:], "--bench=sim:dongle.toml", "--plots=none"])

    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    write_toml(tmp_path / "dut.toml", firmware(power_error="-1 dB"))
    assert typed(GOLDEN.replace("--precheck", "")) == pytest.ExitCode.USAGE_ERROR
    assert "no calibrated level" in capsys.readouterr().err
    assert typed(GOLDEN) == 0
    assert "Left out of the pre-check" in capsys.readouterr().out
    golden = read_record(Path("golden/results.json"))
    verdicts = {row["quantity"]: row["verdict"] for row in golden["measurements"]}
    assert (golden["verdict"], golden["precheck"]) == ("incomplete", True)
    assert verdicts.items() >= {"transmit_time": "pass", "occupied_bandwidth": "pass", "received_level": "info"}.items()
    assert "antenna_power" not in verdicts
    assert all(case["message"] for case in golden["cases"] if case["status"] != "pass")
    assert "予備確認 PRE-CHECK" in Path("golden/report.html").read_text(encoding="utf-8")

    write_toml(tmp_path / "dut.toml", firmware(power_error="0 dB"))
    assert typed(CHECK) == pytest.ExitCode.TESTS_FAILED
    for old, new, moved_db in ((golden, read_record(Path("run")), 1), (read_record(Path("run")), golden, -1)):
        (change,) = compare(old, new).of("worse")
        assert (change.row["quantity"], change.delta) == ("received_level", pytest.approx(moved_db, abs=0.1))
    capsys.readouterr()
    main(shlex.split(DIFF)[1:])
    assert "REGRESSION" in capsys.readouterr().out


def test_a_long_transmission_fails_although_the_dongle_clips(run):
    bench = on_simulator(gain="49.6 dB", sample_rate="250 kHz")
    outcome = run(
        firmware(transmit_time="5.3 s", bandwidth="20 kHz", power_error="6 dB"),
        "--precheck",
        "-k",
        "time or power",
        bench=bench,
    )
    assert (outcome.verdict, outcome.highest("transmit_time")["value"]) == ("fail", pytest.approx(5.3, abs=0.01))
    assert "clipping" in outcome.output


@pytest.mark.slow
def test_an_edge_within_the_crystal_s_uncertainty_is_inconclusive(run):
    declared = firmware(frequency_error="15 kHz", bandwidth="40 kHz")
    declared["radio"]["channels"] = [{"frequency": "315.2 MHz", "rated_eirp": "25 µW"}]
    outcome = run(declared, "--precheck", "-k", "frequency", bench=on_simulator(gain="38.6 dB"))
    assert [row["quantity"] for row in outcome.rows() if row["verdict"] != "pass"] == ["upper_frequency"]
    assert (outcome.status, outcome.verdict) == (1, "incomplete")


@pytest.mark.slow
def test_a_busy_computer_gets_a_lower_rate_and_what_it_may_have_lost_counts(run, monkeypatch):
    def lost_s(dongle):
        if dongle.settings[Code.RATE] > 300e3:
            raise LinkError("samples were lost")
        return 0.2

    monkeypatch.setattr(Dongle, "lost_s", lost_s)
    declared = firmware(transmit_time="4.9 s", bandwidth="40 kHz")
    outcome = run(declared, "--precheck", "-k", "frequency or time", bench=on_simulator(gain="38.6 dB"))
    row = outcome.highest("transmit_time")
    assert (row["value"], row["verdict"]) == (pytest.approx(4.9, abs=0.01), "inconclusive")
    assert "may have lost" in outcome.output


@pytest.mark.slow
def test_a_bandwidth_near_the_noise_is_no_pass(run):
    outcome = run(firmware(bandwidth="40 kHz"), "--precheck", "-k", "frequency", bench=on_simulator(gain="18 dB"))
    assert outcome.highest("occupied_bandwidth")["verdict"] == "inconclusive"
    assert "Raise the receiver's gain" in outcome.output


def test_an_own_test_cannot_pass_on_an_uncalibrated_level(run, tmp_path):
    (test := tmp_path / "test_level.py").write_text(
        "from pytest_radiocert.api import Limit, Sweep\n"
        "def test_level(analyzer, record):\n"
        "    trace = analyzer.at('antenna').sweep(Sweep(center_hz=314e6, span_hz=0, rbw_hz=1e5))\n"
        "    limit = Limit(key='level', unit='dBm', upper=0, clause='house rule', status='declared')\n"
        "    record.judge('level', trace.peak()[1], limit)\n"
    )
    assert run(firmware(), test, "--precheck", bench=on_simulator()).highest("level")["verdict"] == "inconclusive"


def test_a_precheck_is_no_pass_although_the_bench_can_do_it_all(run, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs/examples/acme")
    outcome = run(
        ROOT / "docs/examples/acme/beacon.toml", "--precheck", plugins=[importlib.import_module("acme_radio")]
    )
    assert (outcome.status, outcome.verdict, outcome.results["left_out"]) == (0, "incomplete", {})
