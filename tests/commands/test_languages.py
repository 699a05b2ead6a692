"""The terminal speaks Japanese, and nothing that a program reads changes with it."""

import json
import os
import pkgutil
import re
import subprocess
import sys
import tomllib

import pytest

from pytest_radiocert import commands
from pytest_radiocert.cli import main
from pytest_radiocert.record.results import load_results

from ..support import ROOT

JAPANESE = re.compile(r"[ぁ-ヿ一-鿿]")
STARTER = ROOT / "suites" / "ggf" / "starter"
COMMANDS = [module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")]
#: Runs several commands in one process, as each start takes a while.
SCRIPT = """
import contextlib, json, sys, pytest
from pytest_radiocert.cli import main
for arguments in json.loads(sys.argv[1]):
    with contextlib.suppress(SystemExit):
        pytest.main(arguments[1:]) if arguments[0] == "pytest" else main(arguments)
"""


@pytest.mark.parametrize(
    "twin", sorted(ROOT.glob("suites/*/starter/*.ja.toml")), ids=lambda p: f"{p.parts[-3]}-{p.name}"
)
def test_a_japanese_starter_has_the_values_of_the_english_one(twin):
    english = twin.with_name(twin.name.replace(".ja", ""))
    assert tomllib.loads(twin.read_text("utf-8")) == tomllib.loads(english.read_text("utf-8"))


@pytest.mark.parametrize(("language", "ending"), [("en", ".toml"), ("ja", ".ja.toml")])
def test_init_writes_the_starters_of_the_language(language, ending, tmp_path, monkeypatch):
    monkeypatch.setenv("RADIOCERT_LANG", language)
    assert main(["init", "ggf", str(tmp_path)]) == 0
    assert sorted(file.name for file in tmp_path.glob("*.toml")) == ["bench.toml", "dut.toml"]
    for name in ("bench", "dut"):
        assert (tmp_path / f"{name}.toml").read_bytes().endswith((STARTER / f"{name}{ending}").read_bytes())


@pytest.mark.slow
def test_a_cp932_console_shows_everything(tmp_path):
    calls = [["--help"], ["nonsense"], *([name, "--help"] for name in COMMANDS)]
    calls += [["init", "ggf"], ["plan", "--no-time"], ["check"], ["analyze", "--list"], ["table", "missing.csv"]]
    calls += [["pytest", "--dut=dut.toml", "--quick", "--plots=none", "-k", "frequency or secondary"], ["list"]]
    environment = {**os.environ, "PYTHONIOENCODING": "cp932", "RADIOCERT_LANG": "ja"}
    command = [sys.executable, "-c", SCRIPT, json.dumps(calls)]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True)
    text = (done.stdout + done.stderr).decode("cp932")
    assert text.count("使い方: ") == len(COMMANDS) + 2
    assert "radiocert: エラー: " in text
    assert "記録: " in text
    assert not re.findall(r".*(?:\\[ux][0-9a-f]{2}|UnicodeEncodeError|usage:|\?).*", text)


def test_what_programs_read_is_the_same_in_both_languages(run, monkeypatch, capsys):
    seen = {}
    for language in ("en", "ja"):
        monkeypatch.setenv("RADIOCERT_LANG", language)
        capsys.readouterr()
        assert main(["plan", str(STARTER / "dut.toml"), "--json", "--no-time"]) == 0
        plan = capsys.readouterr().out
        outcome = run(STARTER / "dut.toml", "--quick", "-k", "frequency", "--min-margin=100 dB")
        results = json.loads((outcome.folder / "results.json").read_text("utf-8"))
        assert results["measurements"]
        # Only the times, the record's id and the simulator's addresses differ from one run to the next.
        text = re.sub(
            r"\d{4}-\d\d-\d\dT[\d:.+-]+|\d{8}-\d{6}-\w+|::sim\d+", "", json.dumps(results, indent=0, ensure_ascii=False)
        )
        seen[language] = outcome.status, plan, text.splitlines()
    assert seen["ja"] == seen["en"]


def test_an_outcome_reaches_the_record_in_both_languages(run, monkeypatch):
    class NoJudgement:
        @pytest.hookimpl(tryfirst=True)
        def pytest_pyfunc_call(self):
            return True

    monkeypatch.setenv("RADIOCERT_LANG", "ja")
    outcome = run(STARTER / "dut.toml", "--quick", "-k", "frequency", plugins=[NoJudgement()])
    message = next(case["message"] for case in load_results(outcome.folder)["cases"] if case["status"] == "broken")
    assert message == "the test judged no measurement, so it cannot pass"
    assert JAPANESE.search(message.japanese)
