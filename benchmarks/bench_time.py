"""Bench time of each main example on the virtual clock, against its floor. Exit status 1 if a goal is missed."""

import contextlib
import io
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from types import FrameType
from unittest import mock

import pytest
from floor import floor_s

from pytest_radiocert.commands._common import extensions
from pytest_radiocert.instruments.clock import VirtualClock
from pytest_radiocert.job.load import Job
from pytest_radiocert.session.state import RUN
from pytest_radiocert.units import show_duration

ROOT = Path(__file__).resolve().parent.parent
#: The goal: the floor, and this much for each case, to look at the device and to measure what the search finds.
ALLOWANCE_S = 60.0


class Stopwatch:
    """A pytest plugin that books each stretch of virtual time to what it was spent on."""

    def __init__(self) -> None:
        self.spent: dict[str, float] = defaultdict(float)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.job: Job = session.config.stash[RUN].job

    def book(self, frame: FrameType | None, seconds: float) -> None:
        self.spent[self._cause(frame)] += max(seconds, 0)

    def _cause(self, frame: FrameType | None) -> str:
        assert frame is not None
        if frame.f_code.co_name == "_ask":
            return "operator"
        while frame is not None:
            file, name = Path(frame.f_code.co_filename).stem, frame.f_code.co_name
            if file == "climate":
                return "climate"
            if (file, name) in (("device", "power_on"), ("device", "warm_up")):
                return "power-up"
            frame = frame.f_back
        return "measuring"


def rehearse(dut: Path, bench: str) -> Stopwatch:
    watch, sleep = Stopwatch(), VirtualClock.sleep

    def booked(clock: VirtualClock, seconds: float) -> None:
        watch.book(sys._getframe(1), seconds)
        sleep(clock, seconds)

    with tempfile.TemporaryDirectory() as record, mock.patch.object(VirtualClock, "sleep", booked):
        options = [f"--dut={dut}", f"--bench={bench}", f"--record={record}", "--plots=none", "-p", "no:cacheprovider"]
        with contextlib.redirect_stdout(io.StringIO()) as output:
            status = pytest.main(options, plugins=[watch])
    if status:
        sys.exit(output.getvalue()[-3000:])
    return watch


def main() -> bool:
    """The arguments name the suites. With none, all are run."""
    met, known = True, extensions()
    for name in sys.argv[1:] or known.suite_names():
        starter = known.suite(name).folder / "starter"
        dut, bench = (
            (ROOT / "dut.toml", "sim") if name == "ggf" else (starter / "dut.toml", f"sim:{starter / 'bench.toml'}")
        )
        watch = rehearse(dut, bench)
        least = floor_s(watch.job)
        over_s = (sum(watch.spent.values()) - sum(least.values())) / len(watch.job.plan.required())
        met &= over_s <= ALLOWANCE_S
        verdict = "ok" if over_s <= ALLOWANCE_S else "MISSED"
        print(f"{name}: {over_s:.0f} s a case over the floor, goal {ALLOWANCE_S:g} s, {verdict}")
        rows = [(cause, watch.spent[cause], seconds) for cause, seconds in least.items() if watch.spent[cause]]
        for cause, spent_s, least_s in (*rows, ("in all", sum(watch.spent.values()), sum(least.values()))):
            print(f"  {cause:12}{show_duration(spent_s):>14} against {show_duration(least_s)}", flush=True)
    return met


if __name__ == "__main__":
    sys.exit(not main())
