"""Run time and memory, as ratios of processes that are measured in turn. Exit status 1 if a goal is missed."""

import importlib.util
import itertools
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
_numbers = itertools.count()
# As for a user, compiled modules are kept between runs.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

OURS = """
import pytest
from pytest_radiocert.api import Limit

LIMIT = Limit(key="level", unit="dBm", upper=0, clause="house rule", status="declared")

@pytest.mark.parametrize("number", range({tests}))
def test_check(number, record):
    for index in range({checks}):
        assert record.judge("level", -1 - index, LIMIT, conditions={{"index": index}})
"""
THEIRS = """
import openhtf
from openhtf.output.callbacks import json_factory

def phase(number):
    names = [f"level_{{number}}_{{index}}" for index in range({checks})]

    @openhtf.PhaseOptions(name=f"check_{{number}}")
    @openhtf.measures(*(openhtf.Measurement(name).in_range(maximum=0) for name in names))
    def check(test):
        for index, name in enumerate(names):
            test.measurements[name] = -1 - index

    return check

test = openhtf.Test(*map(phase, range({tests})))
test.add_output_callbacks(json_factory.OutputToJSON("openhtf.json"))
assert test.execute(test_start=lambda: "0001")
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(folder: Path, rounds: int, *commands: Callable[[], list[str]]) -> list[Cost]:
    """The median time and the peak memory of each command. They take turns, after one round to warm the caches."""
    costs: list[list[Cost]] = [[] for _ in commands]
    for _ in range(rounds + 1):
        for command, found in zip(commands, costs, strict=True):
            with tempfile.TemporaryFile() as output:
                began = time.perf_counter()
                process = subprocess.Popen(command(), cwd=folder, stdout=output, stderr=output)
                _, status, usage = os.wait4(process.pid, 0)
                found.append(
                    Cost(time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
                )
                process.returncode = status
                if status:
                    output.seek(0)
                    sys.exit(output.read().decode(errors="replace")[-3000:])
    return [Cost(statistics.median(c.seconds for c in found[1:]), max(c.megabytes for c in found)) for found in costs]


def radiocert(folder: Path, *arguments: str, dut: Path = ROOT / "dut.toml") -> Callable[[], list[str]]:
    return lambda: [*PYTEST, f"--dut={dut}", f"--record={folder / 'records' / str(next(_numbers))}", *arguments]


def report(name: str, value: float, goal: float, detail: str) -> bool:
    print(f"{name:58}{value:8.2f}  goal {goal:<6g}{'ok' if value <= goal else 'MISSED':8}{detail}", flush=True)
    return value <= goal


def ratio(name: str, ours: Cost, other: Cost, goal: float) -> bool:
    return report(name, ours.seconds / other.seconds, goal, f"{ours.seconds:.2f} s against {other.seconds:.2f} s")


def demo(folder: Path) -> list[bool]:
    subprocess.run(radiocert(folder, f"--record={folder / 'demo'}")(), cwd=folder, check=True, capture_output=True)
    cases = len(json.loads((folder / "demo/results.json").read_text(encoding="utf-8"))["cases"])
    text = f"import pytest\n@pytest.mark.parametrize('n', range({cases}))\ndef test_empty(n): pass\n"
    (folder / "test_empty.py").write_text(text, encoding="utf-8")
    plain = [*PYTEST, "test_empty.py"]
    page = ["-p", "no:radiocert", "--html=bare.html", "--self-contained-html"]
    bare, whole = measure(folder, 15, lambda: plain + page, radiocert(folder))
    without, installed = measure(folder, 41, lambda: [*plain, "-p", "no:radiocert"], lambda: plain)
    return [
        ratio(f"Demo against {cases} empty tests with pytest-html", whole, bare, 8),
        report("Demo, memory in MB", whole.megabytes, 300, ""),
        report("Demo, report.html in MB", (folder / "demo/report.html").stat().st_size / 1e6, 3, ""),
        ratio("An unrelated run, with the plugin against without", installed, without, 1.03),
    ]


def limit_checks(folder: Path) -> list[bool]:
    if importlib.util.find_spec("openhtf") is None:
        print("OpenHTF is not installed, so the limit checks are not compared")
        return [False]
    met = []
    for tests, checks in ((300, 10), (3000, 1)):
        (folder / "test_checks.py").write_text(OURS.format(tests=tests, checks=checks), encoding="utf-8")
        (folder / "checks.py").write_text(THEIRS.format(tests=tests, checks=checks), encoding="utf-8")
        ours, theirs = measure(folder, 3, radiocert(folder, "test_checks.py"), lambda: [sys.executable, "checks.py"])
        met.append(ratio(f"3,000 limit checks in {tests} tests, against OpenHTF", ours, theirs, 1))
        met.append(report("The same, memory in MB", ours.megabytes, 150, ""))
    return met


def scaling(folder: Path) -> list[bool]:
    names = json.dumps([f"RX-{number}" for number in range(10)])
    text = (ROOT / "dut.toml").read_text(encoding="utf-8") + f"\n[units]\nreceivers = {names}\n"
    (folder / "ten.toml").write_text(text, encoding="utf-8")
    one, ten = measure(folder, 3, radiocert(folder), radiocert(folder, dut=folder / "ten.toml"))
    print(f"{'':74}memory: {ten.megabytes:.0f} MB against {one.megabytes:.0f} MB")
    return [ratio("Ten times the demo's cases", ten, one, 11)]


def trend(folder: Path) -> list[bool]:
    results = json.loads((folder / "demo/results.json").read_text(encoding="utf-8"))
    for day in range(365):
        (night := folder / "year" / str(day)).mkdir(parents=True)
        results["started"] = (datetime(2026, 1, 1) + timedelta(day)).astimezone().isoformat()
        results["sessions"][0]["firmware"] = {"reported": f"1.{day // 30}"}
        (night / "results.json").write_text(json.dumps(results), encoding="utf-8")
    (cost,) = measure(folder, 1, lambda: [sys.executable, "-m", "pytest_radiocert", "trend", "year"])
    shutil.rmtree(folder / "year")
    return [report("Trend over 365 demo records, in seconds", cost.seconds, 10, f"{cost.megabytes:.0f} MB")]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        goals = [met for part in (demo, limit_checks, scaling, trend) for met in part(Path(scratch))]
    sys.exit(not all(goals))
