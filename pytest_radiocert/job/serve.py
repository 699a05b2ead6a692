"""A job's simulated bench as a real one would be reached: over sockets, from a bench file."""

import contextlib
import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from ..config.bench import BenchFile
from ..config.model import validate
from ..errors import InputError
from ..messages import tr
from ..sim.bench import CONSOLE, SERVED, simulate
from ..sim.instrument import SimulatedInstrument
from ..sim.scene.world import ROOM_C, ROOM_PERCENT, World
from ..sim.server import SkippingClock, serving
from .load import Job


def _with_cables_switched(table: Mapping[str, Any]) -> dict[str, Any]:
    """Nobody can plug a cable into a simulated bench, so one more switch makes the operator's connections."""
    instruments, paths = dict(table.get("instruments", {})), dict(table.get("paths", {}))
    switch = next(name for n in itertools.count(2) if (name := f"switch_{n}") not in instruments)
    for channel, (name, path) in enumerate(paths.items(), 101):
        if path.get("manual"):
            paths[name] = {**path, "manual": False}
            if "close" not in path:
                paths[name] |= {"switch": switch, "close": f"(@{channel})"}
                instruments[switch] = {"driver": "scpi-switch"}
    return {**table, "instruments": instruments, "paths": paths}


@contextlib.contextmanager
def served(job: Job) -> Iterator[tuple[dict[str, Any], World, dict[str, SimulatedInstrument]]]:
    """Yield the tables of a bench file that reaches the served instruments, with the scene and the instruments."""
    setup = job.bench
    by_hand = [name for name, (driver, _) in setup.drivers.items() if driver.manual]
    if by_hand:
        raise InputError(
            tr(
                "{file}: only remote instruments can be served, not: {names}. "
                "To work those by hand on the simulator, run pytest with --bench=sim:{file} --practice.",
                file=setup.source.path,
                names=", ".join(by_hand),
            )
        )
    switched = _with_cables_switched(setup.table)
    file = validate(BenchFile, switched, setup.source)
    world, instruments = simulate(file, job.declaration, job.suite.model(job.declaration), SkippingClock())
    with serving(instruments) as addresses:
        table = {"room": {"temperature": f"{ROOM_C} °C", "humidity": f"{ROOM_PERCENT} %"}, **switched}
        table["visa_library"] = "@py"
        table["instruments"] = {n: {**entry, "resource": addresses[n]} for n, entry in table["instruments"].items()}
        # A suite's own kind of control, such as a call box, works through the served instruments.
        if job.declaration.control.kind not in job.suite.controllers:
            table["sample"] = {**table.get("sample", {}), "control": {"kind": SERVED, "resource": addresses[CONSOLE]}}
        yield table, world, instruments
