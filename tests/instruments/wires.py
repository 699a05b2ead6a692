"""One driver, talking through pyvisa-py to its simulated instrument on a loopback socket or a pseudo-terminal."""

import contextlib
import importlib
import os
import threading
from pathlib import Path
from types import SimpleNamespace

import pyvisa

from pytest_radiocert.bench.bench import Bench
from pytest_radiocert.bench.checks import admit
from pytest_radiocert.bench.setup import resolve_bench
from pytest_radiocert.config.declaration import Declaration
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.instruments.base import Services, module_name
from pytest_radiocert.job.cabling import NoDevice
from pytest_radiocert.plan import Plan
from pytest_radiocert.sim.bench import SimulatedOperator
from pytest_radiocert.sim.scene.world import DeviceModel, World
from pytest_radiocert.sim.server import serving

_DECLARED = {"suite": "none", "device": {"model": "source"}, "test": {"purpose": "conformity"}}


class _Source(DeviceModel):
    signals = ()

    def emit(self, port):
        return list(self.signals)


@contextlib.contextmanager
def _on_a_pty(unit, wire):
    import tty

    master, wire.port = os.openpty()
    tty.setraw(wire.port)

    def answer():
        with contextlib.suppress(OSError), os.fdopen(master, "r+b", buffering=0) as line:
            for message in line:
                line.write(unit.receive(message.decode().strip()) or b"")

    threading.Thread(target=answer, daemon=True).start()
    yield f"ASRL{os.ttyname(wire.port)}::INSTR"
    os.close(wire.port)


@contextlib.contextmanager
def wired(name, driver, *, model=None, serial=False, **keys):
    """Both ends share the simulator's clock. Nothing is sent until `admit`, which gives the problems found."""
    source = Source(Path("bench.toml"))
    entry = {"driver": driver, "resource": "later", "timeout": "5 s", **keys}
    table = {"name": "wire", "instruments": {name: entry}, "paths": {f"output_to_{name}": {"loss": "0 dB"}}}
    wire = SimpleNamespace(device=_Source(), events=[], sent=[])
    wire.world = World(resolve_bench(table, source, {}).file, wire.device, 1, True)
    wire.world.supply_v = 0.0 if name == "supply" else None
    dialect = importlib.import_module(f"pytest_radiocert.sim.dialects.{module_name(driver, name)}")
    wire.unit = dialect.DIALECT(name, wire.world)
    if model:
        wire.unit.identity = (wire.unit.identity[0], model, wire.unit.identity[2])

    def log(instrument, direction, text):
        if direction == ">":
            wire.sent.append(text)

    def report(kind, **details):
        wire.events.append(details)

    with _on_a_pty(wire.unit, wire) if serial else serving({name: wire.unit}) as address:
        entry["resource"] = address if serial else address[name]
        manager = pyvisa.ResourceManager("@py")
        operator = SimulatedOperator(report, wire.world)
        services = Services(lambda address, _: manager.open_resource(address), log, wire.world.clock, operator)
        declaration, controller = validate(Declaration, _DECLARED, source), NoDevice(None, services, Path())
        wire.bench = Bench(resolve_bench(table, source, {}), declaration, Plan(), services, controller, report)
        wire.driver, wire.admit = wire.bench.instruments[name], lambda: admit(wire.bench, name, (), False)
        try:
            yield wire
        finally:
            wire.bench.close()


def forget(unit, *headers):
    """From now on the simulated instrument does not know these headers."""
    unit._handlers.clear()
    knows, unknown = unit.knows, {header.lstrip(":") for header in headers}
    unit.knows = lambda header: header not in unknown and knows(header)
