"""Bench time of each main example on the virtual clock, against its floor. Exit status 1 if a goal is missed."""

import contextlib
import io
import itertools
import sys
import tempfile
from collections import Counter
from pathlib import Path
from types import FrameType
from typing import Any
from unittest import mock

import pytest

from pytest_radiocert.commands._common import extensions
from pytest_radiocert.instruments.clock import VirtualClock
from pytest_radiocert.job.load import Job
from pytest_radiocert.session.state import ENTRY, RUN
from pytest_radiocert.sim.air import RUNNING_RATES
from pytest_radiocert.sim.bench import OPERATOR_S
from pytest_radiocert.sim.world import ROOM_C, ROOM_PERCENT
from pytest_radiocert.units import show_duration

ROOT = Path(__file__).resolve().parent.parent
GOAL = 1.10
#: Steps that the method itself repeats: an oven's water changes, and the check that it ran steadily (別添 六).
EACH_TIME = ("water", "steady")


class Stopwatch:
    """A pytest plugin that books each stretch of virtual time to what it was spent on."""

    def __init__(self, file_order: bool) -> None:
        self.file_order = file_order
        self.spent: dict[str, float] = Counter()  # type: ignore[assignment]
        #: The operator's different steps. Each reading counts, and each other step once.
        self.steps: set[object] = set()

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.job: Job = session.config.stash[RUN].job
        if self.file_order:
            places = {key: place for place, key in enumerate(self.job.plan.required())}
            session.items.sort(key=lambda item: (item.path.name, places[item.stash[ENTRY].key]))

    def book(self, frame: FrameType | None, seconds: float) -> None:
        self.spent[self._cause(frame)] += max(seconds, 0)

    def _cause(self, frame: FrameType | None) -> str:
        assert frame is not None
        if frame.f_code.co_name == "receive":
            return "commands"
        if frame.f_code.co_name == "_ask":
            request = frame.f_locals["request"]
            self.steps.add(object() if request.unit or request.topic in EACH_TIME else request.text)
            return "operator"
        while frame is not None:
            file, name = Path(frame.f_code.co_filename).stem, frame.f_code.co_name
            if file == "climate":
                return "climate"
            if (file, name) in (("device", "power_on"), ("device", "warm_up")):
                return "power-up"
            frame = frame.f_back
        return "measuring"


def climate_floor_s(job: Job) -> tuple[float, int]:
    """Each soak of each set-up once, with the ramps of the best order; and how often the device must be powered."""

    def ramp_s(start: tuple[float, float], end: tuple[float, float]) -> float:
        return max(abs(a - b) / rate for a, b, rate in zip(start, end, RUNNING_RATES, strict=True))

    room, by_setup = (ROOM_C, ROOM_PERCENT), dict[Any, set[Any]]()
    for case in job.plan.required().values():
        by_setup.setdefault(tuple(case.setup.items()), set()).add(case.climate)
    total_s = 0.0
    for climates in by_setup.values():
        soaks = [climate for climate in climates if climate]
        tours = []
        for order in itertools.permutations(soaks):
            stops = [room]
            for climate in order:
                stops += [(climate.celsius, climate.humidity_percent or ROOM_PERCENT), *[room] * climate.damp]
            tours.append(sum(itertools.starmap(ramp_s, itertools.pairwise(stops))))
        total_s += min(tours) + sum(climate.soak_s for climate in soaks)
    return total_s, sum(map(len, by_setup.values()))


def rehearse(dut: Path, bench: str, file_order: bool) -> Stopwatch:
    watch, sleep = Stopwatch(file_order), VirtualClock.sleep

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
    met, known = True, extensions()
    print(f"{'Suite':10}{'Floor':>14}{'Ordered':>14}{'Ratio':>7}{'File order':>14}{'Ratio':>7}")
    for name in known.suite_names():
        starter = known.suite(name).folder / "starter"
        dut, bench = (
            (ROOT / "dut.toml", "sim") if name == "ggf" else (starter / "dut.toml", f"sim:{starter / 'bench.toml'}")
        )
        ordered, plain = rehearse(dut, bench, False), rehearse(dut, bench, True)
        climate_s, power_ups = climate_floor_s(ordered.job)
        declared = ordered.job.declaration
        floor_s = (
            min(ordered.spent["measuring"], plain.spent["measuring"]) + climate_s + OPERATOR_S * len(ordered.steps)
        )
        floor_s += power_ups * max(declared.test.warm_up, declared.control.boot_time)
        times = [sum(watch.spent.values()) for watch in (ordered, plain)]
        columns = "".join(f"{show_duration(seconds):>14}{seconds / floor_s:7.2f}" for seconds in times)
        met &= times[0] <= GOAL * floor_s
        print(f"{name:10}{show_duration(floor_s):>14}{columns}  {'ok' if times[0] <= GOAL * floor_s else 'MISSED'}")
        if "-v" in sys.argv:
            print({cause: round(seconds) for cause, seconds in ordered.spent.items()}, len(ordered.steps), "steps")
    return met


if __name__ == "__main__":
    sys.exit(not main())
