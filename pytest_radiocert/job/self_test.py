"""The life of one `radiocert check --self-test`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..bench.checks import needs_of
from ..config.bench import Room
from ..instruments.base import role_of
from ..plan import ROOM_C, ROOM_PERCENT
from ..selftest.course import run_self_test
from ..selftest.trial import Demands, Finding, Trial
from .cabling import with_cables, without_device
from .load import Job
from .run import Run

#: The roles that the generator's tone is needed for.
_FED = ("analyzer", "receiver", "power_meter", "counter")


class SelfTest(Run):
    """It takes the bench, and makes it safe at the end, as any run does."""

    def __init__(self, job: Job) -> None:
        self._needs = needs_of(job.bench, job.plan, job.plan.possible().values())
        file = job.bench.file
        #: The instruments that the plan uses, and those that bring a tone to them.
        self.names = self._needs.instruments | ({"generator"} & file.instruments.keys())
        cables = [f"generator_to_{name}" for name in self.names if role_of(name) in _FED]
        self.names |= {path.switch for name, path in file.paths.items() if name in cables and path.close}
        job, self._unstated = with_cables(without_device(job), cables)
        # The room has no bearing on a driver, so nobody is asked for it.
        room = Room.model_construct(temperature=ROOM_C[0], humidity=ROOM_PERCENT[0])
        setup = replace(job.bench, file=job.bench.file.model_copy(update={"room": room}))
        super().__init__(replace(job, bench=setup), Path(), None)
        self.messages: list[str] = []

    def log(self, instrument: str, direction: str, text: str) -> None:
        self.messages.append(f"{instrument} {direction} {text}")

    def perform(self, demands: Demands, tolerance_db: float, tell: Callable[[Finding], None], wait: bool) -> Trial:
        """The caller must `stop` it afterwards."""
        self.check((), wait=wait, waive_calibration=True)
        trial = Trial(self.bench, demands, tolerance_db, self._unstated, self.messages, tell)
        if world := self.world:
            world.topics["self_test"] = lambda: "y"
            world.topics["self_test_polarization"] = lambda: "y" if world.site.polarization == "vertical" else "n"
        run_self_test(trial, self.names, self._needs.routes)
        return trial
