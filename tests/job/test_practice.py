"""--practice and `radiocert serve`: a person's answers, with a simulated bench that follows them."""

import tomllib
from datetime import date
from types import SimpleNamespace

import pytest

from pytest_radiocert.bench.terminal import TerminalOperator
from pytest_radiocert.cli import main
from pytest_radiocert.commands import serve
from pytest_radiocert.config.writing import toml_text
from tests.rig import bench, dut, sockets
from tests.support import table_of, write_toml

BY_HAND = bench(room=None, paths={"output_to_analyzer": {"close": None, "manual": True}})


@pytest.fixture
def person(monkeypatch):
    """Someone at the terminal, who types what the simulated bench shows unless a topic has an answer of its own."""
    person, told = SimpleNamespace(asked=[], answers={}), []

    def ask(self, request, hint):
        person.asked.append(str(request.text))
        shown = told.pop().rpartition(": ")[2] if told else "y"
        return person.answers.get(request.topic, shown)

    monkeypatch.setattr(TerminalOperator, "present", True)
    monkeypatch.setattr(TerminalOperator, "_ask", ask)
    monkeypatch.setattr(TerminalOperator, "tell", lambda self, text: told.append(text))
    return person


def test_practice_asks_for_the_room_the_cable_and_the_device(run, person):
    outcome = run(dut(), "-k", "frequency", "--practice", bench=BY_HAND)
    assert (outcome.status, outcome.results["simulated"]) == (0, True)
    assert outcome.results["sessions"][0]["room"] == {"temperature_c": 23, "humidity_percent": 55, "origin": "operator"}
    assert all(any(words in text for text in person.asked) for words in ("Connect output to analyzer", "Stop the"))


def test_a_step_that_is_refused_in_practice_gives_no_pass(run, person, monkeypatch):
    person.answers["connect"] = "いいえ"
    monkeypatch.setenv("RADIOCERT_LANG", "ja")
    outcome = run(dut(), "-k", "frequency", "--practice", bench=BY_HAND)
    assert (outcome.status, outcome.rows()) == (1, [])
    assert any("受験機器の出力端子" in text and "スペクトル分析器" in text for text in person.asked)


def test_practice_needs_a_terminal_and_the_simulator(run):
    outcome = run(dut(), "--practice", bench=BY_HAND)
    assert (outcome.status, "no terminal" in outcome.output) == (4, True)
    table = bench(visa_library="@py")
    table["instruments"] = {
        n: {**e, "resource": "TCPIP0::127.0.0.1::9::SOCKET"} for n, e in table["instruments"].items()
    }
    outcome = run(dut(), "--practice", bench=table)
    assert (outcome.status, "--practice is for the simulator" in outcome.output) == (4, True)


@pytest.mark.slow
def test_a_served_bench_follows_the_operator_too(run, person, tmp_path):
    with sockets(tmp_path, bench_table=BY_HAND) as (table, _, _):
        del table["room"]
        outcome = run(dut(), "-k", "frequency", bench=table)
    assert (outcome.status, outcome.results["simulated"]) == (0, True)
    assert outcome.results["sessions"][0]["room"]["temperature_c"] == 23


@pytest.fixture
def serving(tmp_path, monkeypatch):
    """Run `radiocert serve` in an empty folder, with Ctrl-C as soon as it is up."""

    def ctrl_c(seconds):
        raise KeyboardInterrupt

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(serve, "time", SimpleNamespace(sleep=ctrl_c))
    return lambda *arguments: main(["serve", *arguments])


@pytest.mark.slow
@pytest.mark.parametrize("suite", ["ggf", "srd315", "inmarsat", "tdlte", "ism", "ism_site"])
def test_serve_takes_each_starter_bench_with_its_addresses_not_filled_in(serving, tmp_path, capsys, suite):
    assert (main(["init", suite]), serving("--bench=bench.toml")) == (0, 0)
    table = tomllib.loads((tmp_path / "served.toml").read_text(encoding="utf-8"))
    printed = capsys.readouterr().out.split()
    assert all("127.0.0.1" in one["resource"] and one["resource"] in printed for one in table["instruments"].values())
    assert not any(path.get("manual") for path in table["paths"].values())


def test_serve_overwrites_only_its_own_file_and_serves_no_manual_instrument(serving, tmp_path, capsys):
    write_toml(tmp_path / "dut.toml", dut())
    file = write_toml(tmp_path / "bench.toml", bench(instruments={"supply": {"driver": "manual", "resource": None}}))
    before = file.read_bytes()
    assert [serving("--write=bench.toml"), serving("--write=."), serving("--bench=bench.toml")] == [2, 2, 2]
    assert (file.read_bytes(), "--practice" in capsys.readouterr().err) == (before, True)


def test_a_served_file_keeps_dates_and_lists_of_antennas():
    table = table_of("suites/srd315/starter/bench.toml")
    table["site"]["antennas"][0] |= {"name": 'バイログ "1"', "calibrated_on": date(2026, 3, 10)}
    assert tomllib.loads(toml_text(table)) == table
