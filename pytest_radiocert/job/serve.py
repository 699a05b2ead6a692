"""A job's simulated bench as a real one would be reached: over sockets, from a bench file."""

import contextlib
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..sim.bench import CONSOLE, SERVED, simulate
from ..sim.instrument import SimulatedInstrument
from ..sim.server import SkippingClock, serving
from ..sim.world import ROOM_C, ROOM_PERCENT, World
from .load import Job


@contextlib.contextmanager
def served(job: Job) -> Iterator[tuple[dict[str, Any], World, dict[str, SimulatedInstrument]]]:
    """Yield the tables of a bench file that reaches the served instruments, with the scene and the instruments."""
    setup = job.bench
    by_hand = [name for name, (driver, _) in setup.drivers.items() if driver.manual]
    if by_hand := by_hand + [name for name, path in setup.file.paths.items() if path.manual]:
        raise InputError(f"{setup.source.path}: only remote instruments can be served, not: {', '.join(by_hand)}")
    world, instruments = simulate(setup.file, job.declaration, job.suite.model(job.declaration), SkippingClock())
    with serving(instruments) as addresses:
        table = {"room": {"temperature": f"{ROOM_C} °C", "humidity": f"{ROOM_PERCENT} %"}, **setup.table}
        table["visa_library"] = "@py"
        table["instruments"] = {n: {**entry, "resource": addresses[n]} for n, entry in table["instruments"].items()}
        # A suite's own kind of control, such as a call box, works through the served instruments.
        if job.declaration.control.kind not in job.suite.controllers:
            table["sample"] = {**table.get("sample", {}), "control": {"kind": SERVED, "resource": addresses[CONSOLE]}}
        yield table, world, instruments
