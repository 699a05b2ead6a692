"""A checkout that is not installed, and one that is installed as editable beside a user's own tests."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

ONE_CASE = ["-q", "--plots=none", "-p", "no:cacheprovider", "-p", "no:hypothesispytest"]


def in_checkout(tmp_path, without):
    """pytest in an environment that has every package of this one but some."""
    (packages := tmp_path / "packages").mkdir()
    for entry in Path(pytest.__file__).parents[1].iterdir():
        if not any(name in entry.name.lower() for name in without):
            (packages / entry.name).symlink_to(entry)
    start = "import sys, pytest; sys.exit(pytest.console_main())"
    command = [
        sys.executable,
        "-S",
        "-P",
        "-c",
        start,
        "suites/ggf",
        "--dut=dut.toml",
        f"--record={tmp_path / 'record'}",
    ]
    environment = os.environ | {"PYTHONPATH": str(packages), "PYTHONIOENCODING": "utf-8"}
    command += [*ONE_CASE, "-k", "test_frequency and ch13 and 12V"]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_the_main_command_works_without_an_install(tmp_path):
    done = in_checkout(tmp_path, ["radiocert"])
    assert (done.returncode, (tmp_path / "record/report.html").exists()) == (0, True), done.stdout + done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_what_is_missing_is_named(tmp_path):
    done = in_checkout(tmp_path, ["radiocert", "pyvisa_sim", "quantiphy"])
    assert (done.returncode, "Traceback" in done.stderr) == (4, False)
    assert "needs these packages: pyvisa-sim, quantiphy" in done.stderr


@pytest.mark.slow
def test_a_user_s_own_tests_and_conftest_are_theirs(tmp_path):
    (tmp_path / "conftest.py").write_text("WHOSE = 'theirs'\n")
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests/support.py").write_text("WHOSE = 'theirs'\n")
    (tmp_path / "tests/test_own.py").write_text(
        "def test_own():\n"
        "    import conftest, tests.support\n"
        "    assert conftest.WHOSE == tests.support.WHOSE == 'theirs'\n"
    )
    command = [sys.executable, "-m", "pytest", f"--dut={ROOT / 'dut.toml'}", "--own-tests", *ONE_CASE]
    command += ["-k", "test_own or (test_frequency and ch13 and 12V)"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "frequency_error" in done.stdout
