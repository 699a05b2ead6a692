"""Every pytest, radiocert and make command in the manual's code blocks, run in the order of its page.

A command runs as it is written, with these savings. A real bench is put on the simulator. A run measures one or two
cases, and a run of the checkout's own files only collects them. No plot is drawn, no plan is timed, and no browser
prints a PDF. A new command that needs a file, or a step of the reader's, fails here until it is given one.
"""

import importlib
import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from pytest_radiocert.bench.terminal import TerminalOperator
from pytest_radiocert.cli import main
from pytest_radiocert.commands import serve
from pytest_radiocert.record.recorder import Recorder
from pytest_radiocert.report import pdf
from tests.docs.manual import PAGES, commands, furnish
from tests.support import ROOT
from tests.warm_start import IDLE_PLUGINS

TWINS = [page for page in PAGES if page.stem.endswith(".ja")]
#: These are CI's own steps, or take minutes. make is only asked what it would run.
ONLY_REHEARSED = {"test", "test-slow", "lint", "docs", "pictures", "messages", "bench"}
SHORTER = {"conversion": ["--points=2"], "plan": ["--no-time"]}
#: test_precheck_page.py runs each of that page's commands.
WITH_COMMANDS = [page for page in PAGES if commands(page) and page not in TWINS and page.name != "precheck.md"]
#: The commands of which the manual says that they fail.
STATUSES = {"radiocert diff records/v1.0.0 records/v1.1.0 --html diff.html": 1}


class Flasher:
    def pytest_radiocert_flash(self):
        pass


def sit_at_the_terminal(patch):
    """Answer each prompt with what the simulated bench has just shown, or else with yes."""
    shown = []
    patch.setattr(TerminalOperator, "present", True)
    patch.setattr(TerminalOperator, "tell", lambda _, text: shown.extend(re.findall("prompt is: (.*)", text)))
    patch.setattr(TerminalOperator, "_ask", lambda *_: shown.pop() if shown else "y")


class Reader:
    """Someone who types the commands of one page."""

    def __init__(self, patch, capsys):
        self.patch, self.capsys = patch, capsys

    def types(self, line):
        words = shlex.split(re.sub(r"--bench([= ])(?=\w+\.toml)", r"--bench\1sim:", line))
        with self.patch.context() as patch:
            while "=" in words[0]:
                patch.setenv(*words.pop(0).split("="))
            self.prepare(words)
            status = getattr(self, words[0])(words[1:], patch)
        assert status == STATUSES.get(line, 0), f"{line}\n{''.join(self.capsys.readouterr())}"

    def prepare(self, words):
        """Do what the page says, or supposes, before this command."""
        if "--record=records/v1.1.0" in words:
            text = Path("dut.toml").read_text(encoding="utf-8").replace('"1.0.0"', '"1.1.0"')
            Path("dut.toml").write_text(f'{text}bandwidth = "300 kHz"\n', encoding="utf-8")
        for folder in re.findall(r"(?:--resume=|^radiocert report )(\S+)", " ".join(words)):
            if not Path(folder).exists():
                bench = "".join(word for word in words if word.startswith("--bench="))
                self.types(f"pytest --dut=dut.toml {bench} --record={folder}")
        if words[1:2] == ["rule"] and "--verdict" in words:
            words[3] = self.inconclusive_result(words[2])

    def inconclusive_result(self, folder):
        judge = Recorder.judge
        with self.patch.context() as patch:
            patch.setattr(Recorder, "judge", lambda *values, **more: judge(*values, **more | {"doubt": "an ambient"}))
            self.pytest(["--dut=dut.toml", f"--resume={folder}", "-k", "antenna_power"], patch)
        self.capsys.readouterr()
        main(["rule", folder, "--json"])
        return str(json.loads(self.capsys.readouterr().out)[0]["number"])

    def pytest(self, arguments, patch):
        line, plugins = " ".join(arguments), [Flasher()] * ("--flash" in arguments)
        if "acme" in line:
            patch.syspath_prepend(ROOT / "docs/examples/acme")
            plugins.append(importlib.import_module("acme_radio"))
        if not arguments:
            patch.chdir(ROOT)
            more = ["--collect-only", "tests/test_units.py"]
        elif re.search("suites/|docs/", line):
            patch.chdir(ROOT)
            more = ["--collect-only"]
        elif "-n" in arguments:
            # Workers are costly to start. tests/session/test_parallel.py runs them to their end.
            more = ["--collect-only"]
        elif "--practice" in arguments:
            sit_at_the_terminal(patch)
            more = ["-k", "315MHz-X"]
        elif "--min-margin" in line or "--record=baseline" in arguments:
            # --min-margin needs a result in decibels.
            more = ["-k", "secondary"]
        elif "-k" in arguments:
            more = []
        else:
            more = ["-k", "test_frequency or bandwidth" if "--resume" in line else "test_frequency"]
        return pytest.main(
            [*arguments, *more, "-q", "--plots=none", *(f"-pno:{name}" for name in IDLE_PLUGINS)], plugins=plugins
        )

    def radiocert(self, arguments, patch):
        def ctrl_c(seconds):
            raise KeyboardInterrupt

        patch.setattr(serve, "time", SimpleNamespace(sleep=ctrl_c))
        patch.setattr(pdf, "find_browser", lambda: "browser")
        patch.setattr(pdf, "_print", lambda *_: b"%PDF")
        status = main([*arguments, *SHORTER.get(arguments[0], [])])
        if arguments == ["init", "ggf"]:
            text = Path("dut.toml").read_text(encoding="utf-8")
            Path("dut.toml").write_text(text.replace('"13-52"', "[27]"), encoding="utf-8")
        return status

    def make(self, arguments, patch):
        if not shutil.which("make"):
            pytest.skip("make is not installed")
        asked = subprocess.run(["make", "-ns", *arguments], cwd=ROOT, capture_output=True, text=True, check=True)
        _, *words = shlex.split(asked.stdout.splitlines()[-1])
        if arguments[0] == "demo":
            return self.pytest(words, patch)
        if arguments[0] == "gauntlet":
            # With --list it checks its options and names the devices, and runs none.
            patch.setattr(sys, "argv", [*words[1:], "--list"])
            with pytest.raises(SystemExit) as ended:
                runpy.run_module(words[1], run_name="__main__")
            return ended.value.code
        assert arguments[0] in ONLY_REHEARSED, f"this test does not know how to run `make {arguments[0]}`"
        assert all((ROOT / script).exists() for script in re.findall(r"\S+\.py\b", asked.stdout))
        return 0


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: page.stem)
def test_a_page_s_commands_work(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    furnish(page)
    reader = Reader(monkeypatch, capsys)
    for line in commands(page):
        reader.types(line)


@pytest.mark.parametrize("twin", TWINS, ids=lambda page: page.stem)
def test_a_japanese_twin_has_the_same_commands(twin):
    assert commands(twin) == commands(twin.with_name(twin.name.replace(".ja", ""))) != []
