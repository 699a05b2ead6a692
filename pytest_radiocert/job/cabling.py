"""A job as the bench's own checks need it: with no device, and with the generator cabled to the instruments."""

from collections.abc import Iterable
from dataclasses import replace

from ..analysis.correction import Correction
from ..bench.control import Controller, Values
from ..bench.paths import exclusive
from ..config.bench import PathEntry
from ..config.model import Model
from .load import Job


class NoDevice(Controller):
    def act(self, action: str, values: Values) -> None:
        """There is no device to tell."""


def without_device(job: Job) -> Job:
    return replace(job, control=replace(job.control, controller=NoDevice, options=Model()))


def with_cables(job: Job, wanted: Iterable[str]) -> tuple[Job, frozenset[str]]:
    """The job with these paths, and the names of those that the bench file lacked.

    Each of those is a cable that the operator connects, whose loss is taken as 0 dB.
    """
    file, wanted = job.bench.file, list(wanted)
    added = frozenset(wanted) - file.paths.keys()
    cable = PathEntry.model_construct(loss=Correction(), manual=True)
    paths = {**file.paths, **dict.fromkeys(sorted(added), cable)}
    for name, path in file.paths.items():
        # A connector that the operator takes for a cable is no longer on its usual path.
        if any(paths[other].manual and exclusive(name, other) for other in wanted) and name not in wanted:
            paths[name] = path.model_copy(update={"manual": True})
    return replace(job, bench=replace(job.bench, file=file.model_copy(update={"paths": paths}))), added
