"""From a job to a bench that is checked and safe."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from ..bench.bench import Bench
from ..bench.calibration import admit_accessories
from ..bench.checks import Needs, admit, room_problems
from ..bench.control import Controller
from ..bench.setup import BenchSetup
from ..bench.terminal import TerminalOperator, Uncapture
from ..errors import BenchError, InputError, RadiocertError
from ..instruments.base import Services
from ..instruments.clock import Clock, VirtualClock
from ..instruments.operator import Report
from ..instruments.roles import Supply
from ..instruments.sample_stream import SampleStream
from ..instruments.visa import visa_opener
from ..instruments.visa_connection import Link, Log, Opener
from ..messages import joined, text_of, tr
from ..sim.bench import CONSOLE, ConsoleController, ConsoleOptions, SimulatedOperator, simulate
from ..sim.scene.world import World
from .load import Job
from .practice import PracticeOperator, operate_served
from .real_control import with_real_device


def build_bench(job: Job, log: Log, report: Report, uncapture: Uncapture) -> tuple[Bench, World | None]:
    """The bench, with nothing opened yet, and the scene if it is simulated."""
    setup, world = job.bench, None
    if setup.file.on_simulator:
        from ..sim.visa import attach

        world, instruments = simulate(setup.file, job.declaration, job.suite.model(job.declaration))
        opener, addresses = attach(instruments)
        entries = {n: e.model_copy(update={"resource": addresses[n]}) for n, e in setup.file.instruments.items()}
        setup = replace(setup, file=setup.file.model_copy(update={"instruments": entries}))
        streams = {name: one for name, one in instruments.items() if isinstance(one, SampleStream)}
        operator = (
            PracticeOperator(report, uncapture, world.operate) if job.practice else SimulatedOperator(report, world)
        )
        services = Services(opener, log, world.clock, operator, streams)
        controller: Controller = ConsoleController(ConsoleOptions(resource=addresses[CONSOLE]), services, Path())
        if job.real_control:
            controller = with_real_device(job, controller)
        elif job.practice and job.control.controller.manual:
            controller = job.control.controller(job.control.options, services, Path())
    else:
        clock = VirtualClock() if setup.file.simulated else Clock()
        opener, person = _opener(setup), TerminalOperator(report, uncapture)
        if isinstance(job.control.options, ConsoleOptions):
            link = Link(CONSOLE, job.control.options.resource, opener, log, 5.0)
            person = PracticeOperator(report, uncapture, partial(operate_served, link))
        services = Services(opener, log, clock, person)
        controller = job.control.controller(job.control.options, services, job.source.path.parent)
    services.operator.wording = job.suite.wording
    return Bench(setup, job.declaration, job.plan, services, controller, report), world


def _opener(setup: BenchSetup) -> Opener:
    library = setup.file.visa_library
    try:
        if setup.file.simulated:
            from ..sim.visa import yaml_opener

            file = library.removesuffix("@sim")
            if not setup.source.find(file).is_file():
                raise FileNotFoundError(
                    tr('there is no file "{file}"; the package\'s own simulator is "sim"', file=file)
                )
            return yaml_opener(f"{setup.source.find(file).resolve()}@sim")
        return visa_opener(library)
    # Each VISA library fails to load in its own way.
    except Exception as error:
        cause = str(error).replace("\\n", "\n").strip("'\"\n ").splitlines()[-1:]
        raise InputError(
            tr(
                '{path}: visa_library: "{library}" cannot be loaded: {cause}',
                path=setup.source.path,
                library=library,
                cause="".join(cause),
            )
        ) from None


def check_bench(bench: Bench, needs: Needs, waive_calibration: bool) -> list[str]:
    """Force the safe state, and return every reason not to go on. No RF is switched on."""
    problems, operator = list(needs.problems), bench.operator
    reasons = needs.operator | (
        {tr('to work the device, as control.kind is "manual"')} if bench.device.controller.manual else set()
    )
    attended = not isinstance(operator, TerminalOperator) or operator.present
    if reasons and not attended:
        problems.append(
            tr("there is no terminal, but an operator is needed {reasons}", reasons=joined(sorted(reasons)))
        )
    supply, declared = bench.instruments.get("supply"), bench.declaration.supply
    if declared and isinstance(supply, Supply) and supply.alternating not in (None, bool(declared.frequency)):
        has, wants = ("AC", tr("DC, as it gives no supply.frequency")) if supply.alternating else ("DC", "AC")
        problems.append(tr("the supply gives {has}, but the declaration asks for {wants}", has=has, wants=wants))
    by_danger = sorted(bench.instruments.values(), key=lambda i: 9 if i.safe_order is None else i.safe_order)
    for instrument in by_danger:
        if instrument.name in needs.instruments:
            problems += admit(bench, instrument.name, needs.routes, waive_calibration)
        elif instrument.safe_order is not None and not instrument.manual:
            # It is not needed, so it may well be switched off at the mains. If it is not, it must not be live.
            for problem in admit(bench, instrument.name, (), waive_calibration):
                bench.report("notice", text=tr("not needed for this run: {problem}", problem=problem))
    problems += admit_accessories(bench, needs.routes, waive_calibration)

    def admit_late(name: str) -> None:
        if found := admit(bench, name, needs.routes, waive_calibration):
            raise BenchError(joined(found))

    bench.admit = admit_late
    if problems:
        return problems
    try:
        for instrument in by_danger:
            if instrument.manual and instrument.name in needs.instruments:
                instrument.make_safe()
        return _room(bench)
    except RadiocertError as error:
        return [text_of(error)]


def _room(bench: Bench) -> list[str]:
    if bench.plan.precheck and not bench.file.room:
        return []
    if room := bench.file.room:
        celsius, percent = room.temperature, room.humidity
    else:
        celsius = bench.operator.read("room_temperature", tr("What is the room's temperature?"), "°C")
        percent = bench.operator.read("room_humidity", tr("What is the room's relative humidity?"), "%")
    bench.report("room", temperature_c=celsius, humidity_percent=percent, origin="bench file" if room else "operator")
    return room_problems(celsius, percent)
