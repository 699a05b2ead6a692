"""A bench file and a [control] table, with their drivers found and their keys checked. Nothing is opened."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ..config.bench import BenchFile
from ..config.declaration import Control
from ..config.model import Source, validate
from ..errors import InputError, expected_one_of
from ..instruments.base import Instrument, builtin_drivers, find_driver, role_of
from .control import ACTIONS, CONTROLLERS, Controller, placeholders

#: What `radiocert init` writes where an address belongs.
PLACEHOLDER = "FILL-IN"


@dataclass(frozen=True)
class BenchSetup:
    file: BenchFile
    source: Source
    #: The file as it was written.
    table: Mapping[str, Any]
    #: Each instrument's driver, with its options.
    drivers: Mapping[str, tuple[type[Instrument], Any]]


@dataclass(frozen=True)
class ControlSetup:
    controller: type[Controller]
    options: Any
    source: Source


def resolve_bench(table: Mapping[str, Any], source: Source, added: Mapping[str, type[Instrument]]) -> BenchSetup:
    file = validate(BenchFile, table, source)
    drivers, problems = {}, []
    for name, entry in file.instruments.items():
        key, role = f"instruments.{name}", role_of(name)
        driver = find_driver(entry.driver, role, added)
        if driver is None or driver.role != role:
            fitting = [d for d in (*builtin_drivers(), *added) if (c := find_driver(d, role, added)) and c.role == role]
            if fitting:
                problem = f'{key}.driver: found "{entry.driver}", {expected_one_of(entry.driver, fitting)}'
            else:
                roles = {c.role for d in (*builtin_drivers(), *added) if (c := find_driver(d, role, added))}
                problem = f"{key}: an instrument is named for its role; {expected_one_of(role, roles)}"
            problems.append(f"{source.path}: {problem}")
            continue
        if not driver.manual and not file.on_simulator:
            problems += [f"{source.path}: {key}.resource: {text}" for text in _resource_problems(entry.resource)]
        # A driver's own key may have the name of one that every instrument has.
        own = {k: value for k, value in table["instruments"][name].items() if k in driver.Options.model_fields}
        extra = (entry.model_extra or {}) | own
        known = [*type(entry).model_fields, *driver.Options.model_fields]
        unknown = [
            f"{source.path}: {key}.{k}: unknown key, {expected_one_of(k, known)}" for k in extra if k not in known
        ]
        try:
            if not unknown:
                drivers[name] = (driver, validate(driver.Options, extra, source, key))
        except InputError as error:
            problems.append(str(error))
        problems += unknown
    if problems:
        raise InputError("\n".join(problems))
    return BenchSetup(file, source, table, drivers)


def _resource_problems(resource: str | None) -> list[str]:
    expected = 'expected a VISA address, such as "TCPIP0::192.0.2.10::5025::SOCKET"'
    if resource is None:
        return [f"this key is missing; {expected}"]
    return [f'found the placeholder "{resource}", {expected}'] if PLACEHOLDER in resource else []


def resolve_control(
    control: Control,
    source: Source,
    added: Mapping[str, type[Controller]],
    known: Collection[str],
    needed: Mapping[str, set[str]],
) -> ControlSetup:
    """`known` are the suite's placeholders. `needed` are the plan's actions, with those that each must use."""
    kinds = {**CONTROLLERS, **added}
    if control.kind not in kinds:
        raise InputError(f'{source.path}: control.kind: found "{control.kind}", {expected_one_of(control.kind, kinds)}')
    controller = kinds[control.kind]
    options = validate(controller.Options, control.model_extra or {}, source, "control")
    for action in ACTIONS:
        templates, where = controller.templates(options, action), f"{source.path}: control.{action}"
        if templates is None:
            continue
        if not templates and (action in needed or action == "idle"):
            raise InputError(f"{where}: this key is required, but it is missing")
        try:
            used = placeholders(templates)
        except ValueError:
            raise InputError(f"{where}: found a stray brace; write {{{{ or }}}} for a plain one") from None
        if action == "idle" and used:
            raise InputError(f"{where}: found {{{min(used)}}}, expected no placeholder")
        for name in sorted(used - set(known)):
            raise InputError(f"{where}: found {{{name}}}, {expected_one_of(name, known)}")
        # An entry such as "channel|channels" is met by either.
        for names in sorted(needed.get(action, ())):
            if not used & set(names.split("|")):
                wanted = " or ".join(f"{{{name}}}" for name in names.split("|"))
                raise InputError(f"{where}: expected it to use {wanted}, which differs from case to case")
    return ControlSetup(controller, options, source)
