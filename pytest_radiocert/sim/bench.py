"""A bench file on the simulator: its instruments, the device's console, and the operator."""

import importlib
import json
from pathlib import Path

from ..bench.control import Controller, Values
from ..config.bench import BenchFile
from ..config.declaration import Declaration
from ..config.model import Model
from ..config.quantities import Line
from ..errors import BenchError, InputError
from ..instruments.base import Services, module_name, role_of
from ..instruments.clock import Clock
from ..instruments.operator import Operator, Report, Request
from ..instruments.visa_connection import Link
from ..messages import tr
from . import dialects
from .instrument import SimulatedInstrument
from .scene.world import DeviceModel, World

CONSOLE = "device"
#: The kind of [control] that reaches the simulated device behind `radiocert serve`.
SERVED = "served"
#: The console's word for a step of the operator, which a client of `radiocert serve` cannot take by hand.
OPERATE = "operate"
#: The bench time that a person takes over one request.
OPERATOR_S = 60.0


class Console(SimulatedInstrument):
    """The device's test console: an action, then its values as JSON. It is silent without power."""

    firmware = ""

    def answer(self, line: str) -> str | None:
        action, _, values = line.partition(" ")
        if action == OPERATE:
            try:
                return json.dumps(self.world.operate(*json.loads(values)))
            except (BenchError, ValueError, TypeError):
                return "null"
        if not self.world.powered:
            return None
        if action == "version":
            return self.firmware or "simulated"
        try:
            self.world.device.act(action, json.loads(values or "{}"))
        except ValueError:
            return "ERROR"
        return "OK"


class ConsoleOptions(Model):
    resource: Line


class ConsoleController(Controller):
    """Stands in for [control] on the simulator, so that a simulated run never reaches a real device."""

    Options = ConsoleOptions

    def __init__(self, options: ConsoleOptions, services: Services, folder: Path) -> None:
        super().__init__(options, services, folder)
        self._link = Link(CONSOLE, options.resource, services.opener, services.log, 2.0)

    def close(self) -> None:
        self._link.close()

    def act(self, action: str, values: Values) -> None:
        if (reply := self._link.query(f"{action} {json.dumps(dict(values))}")) != "OK":
            raise BenchError(tr('the simulated device answered "{reply}" to {action}', reply=reply, action=action))

    def version(self) -> str:
        return self._link.query("version")


class SimulatedOperator(Operator):
    def __init__(self, report: Report, world: World) -> None:
        super().__init__(report)
        self._world = world

    def _ask(self, request: Request, hint: str) -> str:
        self._world.clock.sleep(OPERATOR_S)
        answer = self._world.operate(request.topic, request.values)
        return "y" if answer is None else answer if isinstance(answer, str) else f"{answer:.15g} {request.unit}"

    def tell(self, text: str) -> None:
        """Nobody is listening."""


def simulate(
    bench: BenchFile, declaration: Declaration, device: DeviceModel, clock: Clock | None = None
) -> tuple[World, dict[str, SimulatedInstrument]]:
    """The scene, and an instrument for each in the bench file, with the device's console."""
    world = World(bench, device, declaration.simulation.seed, declaration.supply is not None)
    world.clock = clock or world.clock
    instruments: dict[str, SimulatedInstrument] = {}
    for name, entry in bench.instruments.items():
        module = f"{dialects.__name__}.{module_name(entry.driver, role_of(name))}"
        try:
            instruments[name] = importlib.import_module(module).DIALECT(name, world)
        except ModuleNotFoundError:
            raise InputError(
                tr("instruments.{name}: the simulator has no {driver}", name=name, driver=entry.driver)
            ) from None
    for instrument in instruments.values():
        instrument.neighbours = instruments.values()
    console = instruments[CONSOLE] = Console(CONSOLE, world)
    console.firmware = declaration.device.firmware
    return world, instruments
