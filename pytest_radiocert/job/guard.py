"""A run's guardian, kept informed of what the run has touched."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..bench import programs
from ..bench.bench import Bench
from ..bench.safe_state import DEVICE
from ..bench.terminal import Uncapture
from ..guardian.leash import Guardian
from ..messages import tr
from .load import Job
from .real_control import control_library


@contextmanager
def guard(job: Job, bench: Bench, uncapture: Uncapture) -> Iterator[Guardian]:
    """The guardian learns of an instrument only once the run has identified it, so a stranger gets no command."""
    guardian, refused = Guardian(job.addresses(), uncapture), set[str]()

    def entrust(name: str, kind: type, *arguments: Any) -> None:
        try:
            if name not in refused:
                guardian.entrust(name, kind, *arguments)
        except ValueError as error:
            refused.add(name)
            text = tr(
                "If this run is killed, the guardian cannot make the {name} safe: {error}.", name=name, error=error
            )
            bench.operator.tell(text)
            bench.report("notice", text=text)

    def entrust_instrument(name: str) -> None:
        instrument = bench.instruments[name]
        if instrument.safe_order is not None and not job.bench.file.simulated:
            entrust(name, type(instrument), instrument.entry, instrument.options)

    def entrust_program(pid: int | None) -> None:
        guardian.tell(program=pid)

    programs.watchers.append(entrust_program)
    try:
        guardian.tell(visa_library=control_library(job), on_supply=bench.device.on_supply)
        control, folder = job.control, job.source.path.parent.resolve()
        bench.on_touch = entrust_instrument
        bench.device.on_command = lambda: entrust(DEVICE, control.controller, control.options, folder)
        yield guardian
    finally:
        programs.watchers.remove(entrust_program)
        guardian.dismiss()
