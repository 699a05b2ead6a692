"""A person at the terminal, and a simulated bench that follows their steps: --practice, and `radiocert serve`."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..bench.terminal import TerminalOperator, Uncapture
from ..errors import InputError
from ..instruments.operator import Report, Request
from ..instruments.visa_connection import Link
from ..messages import tr
from ..sim.bench import OPERATE
from .load import Job

#: Takes a step on the simulated bench, and gives what a person would then see there, if anything.
Operate = Callable[[str, Mapping[str, Any]], float | str | None]


def as_practice(job: Job, workers: int) -> Job:
    if not job.bench.file.on_simulator:
        raise InputError(tr("--practice is for the simulator: add --bench=sim, or --bench=sim:FILE."))
    if workers:
        raise InputError(tr("--practice cannot be used with -n, because the workers have no terminal."))
    return replace(job, practice=True)


class PracticeOperator(TerminalOperator):
    def __init__(self, report: Report, uncapture: Uncapture, operate: Operate) -> None:
        super().__init__(report, uncapture)
        self._operate = operate

    def _ask(self, request: Request, hint: str) -> str:
        if self.present and (seen := self._operate(request.topic, request.values)) is not None:
            answer = seen if isinstance(seen, str) else f"{seen:.12g} {request.unit}"
            self.tell(tr("On the simulated bench, the answer to the next prompt is: {answer}", answer=answer))
        return super()._ask(replace(request, meter=None), hint)


def operate_served(console: Link, topic: str, values: Mapping[str, Any]) -> float | str | None:
    try:
        seen: float | str | None = json.loads(console.query(f"{OPERATE} {json.dumps([topic, values], default=str)}"))
    finally:
        console.close()
    return seen
