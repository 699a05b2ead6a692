"""--real-control: the real firmware, or its emulator, gets the commands of [control] beside simulated instruments."""

from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from ..bench.control import Controller, Values
from ..config.bench import SIMULATED
from ..errors import InputError, LinkError
from ..instruments.clock import Clock
from ..instruments.visa import visa_opener
from ..messages import tr
from .load import Job


def as_real_control(job: Job, workers: int) -> Job:
    kind = job.declaration.control.kind
    if not job.bench.file.on_simulator:
        raise InputError(tr("--real-control is for --bench=sim or sim:FILE. Any other bench uses [control] anyway."))
    if job.control.controller.manual or kind in job.suite.controllers:
        raise InputError(
            tr('--real-control needs a [control] that sends commands, but its kind is "{kind}".', kind=kind)
        )
    if workers > 1:
        raise InputError(tr("--real-control cannot be used with -n, because the workers would share one device."))
    return replace(job, real_control=True)


def control_library(job: Job) -> str:
    """The VISA library that reaches the device. Beside the simulator, that is pyvisa-py."""
    library = job.bench.file.visa_library
    return "@py" if library == SIMULATED else library


class _Both(Controller):
    """The simulated device follows each command that the real one has taken, so the instruments have a signal."""

    own_power = True

    def __init__(self, real: Controller, simulated: Controller) -> None:
        super().__init__(real.options, real.services, Path())
        self._real, self._simulated = real, simulated
        self.templates = real.templates  # type: ignore[method-assign]

    def act(self, action: str, values: Values) -> None:
        self._real.act(action, values)
        # Without its simulated supply, the simulated device is idle already and would not answer.
        with suppress(LinkError) if action == "idle" else nullcontext():
            self._simulated.act(action, values)

    @property
    def reports_version(self) -> bool:
        return self._real.reports_version

    def version(self) -> str | None:
        return self._real.version()

    def close(self) -> None:
        self._real.close()
        self._simulated.close()


def with_real_device(job: Job, simulated: Controller) -> Controller:
    services = replace(simulated.services, opener=visa_opener(control_library(job)), clock=Clock())
    return _Both(job.control.controller(job.control.options, services, job.source.path.parent), simulated)
