"""Runs a random device whose truth is known through its suite, and compares the record with that truth.

A family is a function of a random generator and of the decibels by which its device is to be over the limit. It must
draw the same device for either sign. Each module in families/ has a table of them, `FAMILIES`.
"""

import contextlib
import importlib
import io
import random
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.support import ROOT, Outcome, write_toml

OVER_DB = 1.5
#: The reported worst value may lie this far under the truth.
MOST_UNDER_DB = 1.0
RIGHT, FALSE_PASS, FALSE_FAIL, READS_LOW, NO_VERDICT = "right", "false pass", "false fail", "reads low", "no verdict"


@dataclass(frozen=True)
class Device:
    declaration: dict
    #: The test file of the suite, and a pattern for the names of its cases. Only the first `most_cases` are run.
    file: str
    cases: str
    #: The quantity that is near its limit. All else about the device is lawful.
    quantity: str
    most_cases: int = 1
    bench: dict | None = None
    #: A device whose declaration is false may end without a verdict, if the message names this key.
    false_key: str = ""


Family = Callable[[random.Random, float], Device]


@dataclass(frozen=True)
class Trial:
    outcome: str
    #: The record's worst value of the quantity, in decibels over its limit.
    read_db: float | None
    detail: str


def families() -> dict[str, Family]:
    """By the name of the module, a hyphen, and the family's own name."""
    found = {}
    for file in sorted(Path(__file__).with_name("families").glob("[a-z]*.py")):
        table = importlib.import_module(f"tests.gauntlet.families.{file.stem}").FAMILIES
        found |= {f"{file.stem}-{name}": family for name, family in table.items()}
    return found


class _Only:
    def __init__(self, device: Device) -> None:
        self._device = device

    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items):
        yield
        items[:] = [item for item in items if re.search(self._device.cases, item.name)][: self._device.most_cases]


def attempt(name: str, seed: int, over_db: float, folder: Path) -> Trial:
    """The declaration and the record are left in the folder."""
    device = families()[name](random.Random(f"{name} {seed}"), over_db)
    folder.mkdir(parents=True, exist_ok=True)
    declaration = device.declaration | {"simulation": device.declaration.get("simulation", {}) | {"seed": seed}}
    options = [str(ROOT / "suites" / declaration["suite"] / device.file), "-c", str(ROOT / "pyproject.toml"), "-q"]
    options += [f"--dut={write_toml(folder / 'dut.toml', declaration)}", f"--record={folder / 'record'}"]
    options += [f"--bench={write_toml(folder / 'bench.toml', device.bench)}"] if device.bench else []
    options += ["--plots=none", "--tb=line", "-p", "no:cacheprovider", "-p", "no:hypothesispytest"]
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(output):
        status = pytest.main(options, plugins=[_Only(device)])
    if status == pytest.ExitCode.INTERRUPTED and "KeyboardInterrupt" in output.getvalue():
        raise KeyboardInterrupt
    run = Outcome(int(status), output.getvalue(), folder / "record")
    (folder / "output.txt").write_text(run.output, encoding="utf-8")
    return compared(device, over_db, run.rows() if (run.folder / "results.json").exists() else [], run)


def compared(device: Device, over_db: float, rows: list[dict], run: Outcome) -> Trial:
    own = [row for row in rows if row["quantity"] == device.quantity and row["margin"] is not None]
    read_db = max((-row["margin"] for row in own), default=None)
    failed = [row for row in rows if row["verdict"] == "fail"]
    if failed and over_db < 0:
        return Trial(FALSE_FAIL, read_db, _described(failed[0]))
    if not failed and run.status == 0 and over_db > 0:
        return Trial(FALSE_PASS, read_db, "")
    if run.status != 0 and not any(row in own for row in failed):
        errors = [_described(row) for row in rows if row["verdict"] == "inconclusive"]
        errors += [line for line in run.output.splitlines() if line.startswith(("E ", "ERROR"))]
        named = device.false_key and device.false_key in run.output
        return Trial(RIGHT if named else NO_VERDICT, read_db, (errors or [run.output[-200:]])[0][:300])
    if read_db is None or read_db < over_db - MOST_UNDER_DB:
        return Trial(READS_LOW, read_db, _described(min(own, key=lambda row: row["margin"])) if own else "")
    return Trial(RIGHT, read_db, "")


def _described(row: dict) -> str:
    why = row.get("reason") or row.get("note")
    return f"{row['quantity']} at {(row.get('at_hz') or 0) / 1e6:.4f} MHz: {why}"
