"""What is checked before any RF. Each check returns its problems, so that they all come in one list."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field

import numpy as np

from ..errors import RadiocertError, as_bench_error
from ..instruments.base import Identity
from ..instruments.leftovers import leftover_problems
from ..instruments.roles import Analyzer
from ..messages import joined, text_of, tr
from ..plan import OPERATOR, ROOM_C, ROOM_PERCENT, Case, Plan, Route
from ..units import show
from ..wording import spoken
from .bench import Bench
from .calibration import calibration_of, expiry_problems
from .feeds import assign
from .paths import ends, least_loss_db, loss_db
from .setup import BenchSetup

#: The serial number of the simulator's instruments, by which a run over `radiocert serve` is known as simulated.
SIMULATED_SERIAL = "SIMULATED"


@dataclass
class Needs:
    """What the selected cases ask of the bench."""

    instruments: set[str] = field(default_factory=set)
    routes: set[Route] = field(default_factory=set)
    #: Why a person must be there.
    operator: set[str] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)


def needs_of(setup: BenchSetup, plan: Plan, cases: Iterable[Case]) -> Needs:
    """Work out the needs, and what the bench file alone shows to be wrong with them."""
    file, needs, feeds = setup.file, Needs(), set()
    for case in cases:
        needs.instruments |= {*case.instruments, *(["supply"] if case.voltage_v else [])}
        needs.routes |= {route for route in case.routes if route.path in file.paths or not route.optional}
        feeds |= set(case.feeds)
        needs.operator |= set(case.operator_steps)
        if case.setup:
            needs.operator.add(tr("to change the set-up ({setup})", setup=", ".join(case.setup)))
        elif OPERATOR in case.instruments and not case.operator_steps:
            needs.operator.add(tr("to answer a test's prompts"))
    needs.instruments.discard(OPERATOR)
    for feed in feeds:
        try:
            for name, tone in assign(file, feed).items():
                needs.routes.add(Route(f"{name}_to_{feed.port}", tone.hz, tone.hz))
                needs.instruments.add(name)
        except RadiocertError as error:
            needs.problems.append(text_of(error))
    for route in needs.routes:
        needs.problems += _route_problems(setup, plan, route, needs)
    for name in needs.instruments:
        if name not in file.instruments:
            needs.problems.append(tr("the bench file has no [instruments.{name}]", name=name))
        elif setup.drivers[name][0].manual:
            needs.operator.add(tr("to work the {name}", name=spoken(name)))
    for name in () if plan.precheck else uncalibrated(setup) & needs.instruments:
        needs.problems.append(
            tr(
                "the {name} ({driver}) has no calibrated level, which the method requires; --precheck runs the "
                "cases that this bench can do",
                name=name,
                driver=file.instruments[name].driver,
            )
        )
    if file.room:
        needs.problems += room_problems(file.room.temperature, file.room.humidity)
    elif not plan.precheck:
        needs.operator.add(tr("to read the room's temperature and humidity, as the bench file has no [room]"))
    needs.problems = sorted(set(needs.problems))
    return needs


def uncalibrated(setup: BenchSetup) -> set[str]:
    """The analysers whose levels are not true dBm."""
    return {
        name
        for name, (driver, options) in setup.drivers.items()
        if issubclass(driver, Analyzer) and not driver.abilities_with(options).calibrated
    }


def _route_problems(setup: BenchSetup, plan: Plan, route: Route, needs: Needs) -> Iterator[str]:
    path, end = setup.file.paths.get(route.path), ends(route.path)[1]
    if end in ("analyzer", "power_meter", "counter") or end in setup.drivers:
        needs.instruments.add(end)
    if path is None:
        yield tr("the bench file has no [paths.{path}]", path=route.path)
        return
    # With stored conversion factors, a substitution's generator is needed only where they do not reach.
    if (start := ends(route.path)[0]) in setup.drivers and not (setup.file.site and setup.file.site.conversion):
        needs.instruments.add(start)
    if path.close:
        needs.instruments.add(path.switch)
    if path.manual:
        needs.operator.add(tr("to connect {path}", path=route.path))
    if path.impedance != plan.impedance_ohm:
        yield (
            tr(
                "paths.{path} ends in {impedance:g} Ω, but the device is {impedance_ohm:g} Ω; with a converter in "
                "the path, add its loss and set the path's `impedance`",
                path=route.path,
                impedance=path.impedance,
                impedance_ohm=plan.impedance_ohm,
            )
        )
    try:
        loss_db(path, np.array([route.start_hz, route.stop_hz]))
    except RadiocertError as error:
        yield joined((f"paths.{route.path}", error), ": ")
    if route.level_dbm is None:
        return
    # The power also reaches every instrument that is permanently connected to the same port.
    for name, other in setup.file.paths.items():
        start, sink = ends(name)
        permanent = start == ends(route.path)[0] and not other.close and not other.manual
        if sink in setup.drivers and (name == route.path or permanent):
            most_dbm = setup.file.instruments[sink].max_input
            most_dbm = setup.drivers[sink][0].max_input_dbm if most_dbm is None else most_dbm
            level_dbm = route.level_dbm - least_loss_db(other)
            if most_dbm is not None and level_dbm > most_dbm:
                yield tr(
                    "paths.{name} would put {level_dbm:.1f} dBm into the {sink}, which takes {most_dbm:g} dBm",
                    name=name,
                    level_dbm=level_dbm,
                    sink=sink,
                    most_dbm=most_dbm,
                )


def room_problems(celsius: float, percent: float) -> list[str]:
    ranges = ((tr("temperature"), celsius, ROOM_C, "°C"), (tr("humidity"), percent, ROOM_PERCENT, "%"))
    return [
        tr(
            "the room's {name} is {value:g} {unit}, outside the methods' {low:g} to {high:g} {unit} (JIS Z 8703)",
            name=name,
            value=value,
            unit=unit,
            low=low,
            high=high,
        )
        for name, value, (low, high), unit in ranges
        if not low <= value <= high
    ]


def admit(bench: Bench, name: str, routes: Iterable[Route], waive_calibration: bool) -> list[str]:
    """Identify an instrument, force it safe, preset it, and put it in the record."""
    instrument = bench.instruments[name]
    entry, problems = instrument.entry, list[str]()
    state: dict[str, str] = {}
    try:
        with as_bench_error(name):
            identity = instrument.identify()
            # Commands meant for another model could do anything, so a stranger gets none.
            if not re.fullmatch(instrument.models, identity.model, re.IGNORECASE):
                found = f"{identity.maker} {identity.model}"
                return [
                    tr(
                        '{name} is a "{found}", which the driver {driver} is not for',
                        name=name,
                        found=found,
                        driver=entry.driver,
                    )
                ]
            bench.touch(name)
            if not instrument.manual:
                instrument.make_safe()
            instrument.prepare()
            # A user's own pyvisa-sim file has no last user, and need not know these queries.
            if bench.file.on_simulator or not bench.file.simulated:
                leftovers = instrument.leftovers()
                state = {leftover.key: instrument.read_leftover(leftover) for leftover in leftovers}
                # A simulated instrument starts neutral, whatever is meant to be in the real one.
                problems += leftover_problems(name, leftovers, state, {} if bench.file.simulated else entry.meant)
            problems += _range_problems(bench, name, identity, routes)
    except RadiocertError as error:
        return [text_of(error)]
    problems += expiry_problems(name, entry, waive_calibration)
    if not problems:
        bench.identities[name] = identity
        bench.report(
            "instrument",
            name=name,
            driver=entry.driver,
            resource=entry.resource,
            **asdict(identity),
            simulated=identity.serial == SIMULATED_SERIAL,
            needs_calibration=instrument.needs_calibration,
            **calibration_of(entry),
            reference_accuracy_ppm=entry.reference_accuracy,
            state=state,
            meant=sorted(entry.meant),
        )
    return problems


def _range_problems(bench: Bench, name: str, identity: Identity, routes: Iterable[Route]) -> list[str]:
    instrument = bench.instruments[name]
    covers = instrument.entry.frequency_range or instrument.frequency_range_hz(identity)
    used = [hz for route in routes if name in ends(route.path) for hz in (route.start_hz, route.stop_hz)]
    if used:
        instrument.check_lowest(min(used))
    if not covers or not used or covers[0] <= min(used) <= max(used) <= covers[1]:
        return []
    has, needed = (
        tr("{low} to {high}", low=show(low, "Hz"), high=show(high, "Hz"))
        for low, high in (covers, (min(used), max(used)))
    )
    return [tr("{name} covers {has}, but the plan needs {needed}", name=name, has=has, needed=needed)]
