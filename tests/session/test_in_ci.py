"""What a firmware team's CI relies on: its own tests, its real firmware, and --quick."""

import importlib
import os
import pkgutil
import shutil

import pytest

from pytest_radiocert import fixtures
from pytest_radiocert.plugin import BENCH_FIXTURES
from pytest_radiocert.report.regression.compare import compare
from tests.consoles import on_socket
from tests.rig import COLD, bench, dut, finish, sockets, start
from tests.support import ROOT, merged

FOB = ROOT / "suites/srd315/examples/key_fob.toml"


def test_the_plugin_knows_every_fixture_by_name():
    modules = (
        importlib.import_module(f"{fixtures.__name__}.{one.name}") for one in pkgutil.iter_modules(fixtures.__path__)
    )
    kind = type(pytest.fixture(lambda: None))
    assert {
        name for module in modules for name, part in vars(module).items() if isinstance(part, kind)
    } == BENCH_FIXTURES


def test_plain_pytest_skips_only_what_needs_the_bench(tmp_path, capsys):
    (tmp_path / "test_mixed.py").write_text(
        "import pytest\n"
        "@pytest.fixture\n"
        "def site(): return 1\n"
        "@pytest.fixture\n"
        "def keyed(device): pass\n"
        "def test_direct(analyzer, record, tmp_path): pass\n"
        "def test_indirect(keyed): pass\n"
        "def test_own_fixture(site): pass\n"
        "@pytest.mark.parametrize('device', [1])\n"
        "def test_parameter(device): pass\n"
        "def test_misspelt(record, analyser): pass\n"
    )
    pytest.main([str(tmp_path), "-q", "-rs", "--tb=no", "-p", "no:cacheprovider", "--import-mode=importlib"])
    output = capsys.readouterr().out
    assert output.startswith("ss..E ")
    assert "Add --dut=FILE" in output


@pytest.mark.slow
@pytest.mark.parametrize("place", [".venv", "vendor"])
def test_own_tests_run_beside_a_suite_that_is_installed_within_the_project(tmp_path, monkeypatch, place):
    shutil.copytree(ROOT / "docs/examples/acme", tmp_path / place)
    (tmp_path / "test_own.py").write_text("def test_mine(record): pass")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / place), prepend=os.pathsep)
    options = f"--dut={place}/beacon.toml", "-p", "acme_radio", "--own-tests", "--collect-only"
    tests = [line for line in finish(start(tmp_path, *options), None).output.splitlines() if "::" in line]
    assert {test.rpartition("::")[2].partition("[")[0] for test in tests} == {
        "test_mine",
        "test_power",
        "test_on_time",
        "test_emission",
    }
    assert len(tests) == len(set(tests))


def firmware(heard, refuses=""):
    def answer(command):
        heard.append(command)
        return f"{command}\r\n{'fw 9.1' if command == 'VER?' else 'ERR' if command == refuses else 'OK'}\r\n> "

    return on_socket("booting\r\n> ", answer)


def console(address):
    commands = {"transmit": "TX {channel}", "receive": "RX {channel}", "idle": "STOP", "version": "VER?"}
    return dut(control={"kind": "visa", "resource": address, "reply": "OK", **commands})


def test_real_control_reaches_the_firmware_after_a_rehearsed_flash(run):
    class Flasher:
        def pytest_radiocert_flash(self):
            heard.append("flash")

    heard = []
    with firmware(heard) as address:
        outcome = run(console(address), "-k", "bandwidth", "--real-control", "--flash", plugins=[Flasher()])
    assert (outcome.status, outcome.results["simulated"]) == (0, True), outcome.output
    assert (heard[0], heard[-2:]) == ("flash", ["TX 27", "STOP"])
    assert outcome.results["sessions"][0]["firmware"]["reported"] == "fw 9.1"
    assert outcome.rows("occupied_bandwidth")


@pytest.mark.slow
def test_a_real_device_that_will_not_stop_is_not_made_safe_by_the_simulated_supply(run):
    heard = []

    def answer(command):
        heard.append(command)
        return "ERR\n" if command == "STOP" and "TX 27" in heard else "OK\n"

    with on_socket("", answer) as address:
        outcome = run(console(address), "-k", "bandwidth", "--real-control")
    assert outcome.status != 0
    assert 'NOT CONFIRMED SAFE, check the bench by hand: the device answered "ERR" to "STOP"' in outcome.output


@pytest.mark.parametrize(
    ("option", "words"), [("--real-control", 'its kind is "manual"'), ("--flash", "hook was found")]
)
def test_a_rehearsal_of_nothing_is_refused(run, option, words):
    outcome = run(dut(), option)
    assert (outcome.status, words in outcome.output) == (4, True)


def test_quick_leaves_out_what_needs_an_operator_on_the_simulator_too(run):
    by_hand = {"input_to_analyzer": {"close": None, "manual": True}}
    outcome = run(dut(), "--quick", "-k", "frequency or secondary", bench=bench(paths=by_hand))
    assert (outcome.status, {row["quantity"] for row in outcome.rows()}) == (0, {"frequency_error"})
    assert "prompt" not in [event["kind"] for event in outcome.results["events"]]


@pytest.mark.parametrize(
    ("changes", "selection", "words"),
    [
        ({"room": None}, "test", "An operator is needed to read the room's temperature"),
        ({"sample": None}, "test", "An operator is needed to work the device"),
        ({}, "climate", "Climate and vibration cases are left out."),
    ],
)
def test_quick_says_why_it_selects_nothing(run, tmp_path, changes, selection, words):
    with sockets(tmp_path, **changes) as (table, _, _):
        outcome = run(dut(**COLD), "--quick", "-k", selection, bench=table)
    assert outcome.status == 5
    assert "--quick has selected no case" in outcome.output
    assert words in outcome.output


@pytest.mark.slow
def test_a_suite_that_is_all_handwork_is_rehearsed_and_says_so(run):
    outcome = run(FOB, "--quick", "-k", "frequency", "--bench=sim")
    assert outcome.status == 0
    assert "on a real bench --quick would select nothing" in outcome.results["sessions"][0]["partial"]


def test_what_quick_leaves_out_is_not_missing_but_what_it_loses_is(run):
    declaration = dut(radio={"channels": [13, 27, 52]})
    full, quick = (run(declaration, "-m", "frequency", *more).results for more in ([], ["--quick"]))
    assert [change.kind for change in compare(full, quick).changes] == ["same"]
    assert [change.kind for change in compare(quick, full).changes] == ["same"]
    assert [change.kind for change in compare(full, {**quick, "measurements": []}).changes] == ["missing"]
    quick["sessions"][0]["stopped"] = "SIGTERM"
    assert len(compare(full, quick).of("missing")) == 2


def test_a_refusal_for_want_of_an_operator_names_the_step(run, tmp_path):
    damp = merged(COLD, {"environment": {"humidity": ["45 %", "95 %"]}})
    with sockets(tmp_path) as (table, _, _):
        outcome = run(dut(**damp), bench=table)
    assert outcome.status == 4
    assert "an operator is needed to check for condensation after the humidity test\n" in outcome.output
