"""A bench file and a [control] table, with their drivers found and their keys checked. Nothing is opened."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ..config.bench import BenchFile
from ..config.declaration import Control
from ..config.model import Source, validate
from ..errors import InputError, expected_one_of
from ..instruments.base import Instrument, builtin_drivers, find_driver, role_of
from ..messages import joined, text_of, tr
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
    drivers = {}
    problems: list[str] = []
    for name, entry in file.instruments.items():
        key, role = f"instruments.{name}", role_of(name)
        driver = find_driver(entry.driver, role, added)
        if driver is None or driver.role != role:
            fitting = [d for d in (*builtin_drivers(), *added) if (c := find_driver(d, role, added)) and c.role == role]
            if fitting:
                problem = tr(
                    '{key}.driver: found "{driver}", {expected}',
                    key=key,
                    driver=entry.driver,
                    expected=expected_one_of(entry.driver, fitting),
                )
            else:
                roles = {c.role for d in (*builtin_drivers(), *added) if (c := find_driver(d, role, added))}
                problem = tr(
                    "{key}: an instrument is named for its role; {expected}",
                    key=key,
                    expected=expected_one_of(role, roles),
                )
            problems.append(joined((source.path, problem), ": "))
            continue
        if not driver.manual and not file.on_simulator:
            problems += [f"{source.path}: {key}.resource: " + text for text in _resource_problems(entry.resource)]
        # A driver's own key may have the name of one that every instrument has.
        own = {k: value for k, value in table["instruments"][name].items() if k in driver.Options.model_fields}
        extra = (entry.model_extra or {}) | own
        known = [*type(entry).model_fields, *driver.Options.model_fields]
        unknown = [
            tr(
                "{path}: {key}.{name}: unknown key, {expected}",
                path=source.path,
                key=key,
                name=k,
                expected=expected_one_of(k, known),
            )
            for k in extra
            if k not in known
        ]
        try:
            if not unknown:
                drivers[name] = (driver, validate(driver.Options, extra, source, key))
        except InputError as error:
            problems.append(text_of(error))
        problems += unknown
    if problems:
        raise InputError(joined(problems, "\n"))
    return BenchSetup(file, source, table, drivers)


def _resource_problems(resource: str | None) -> list[str]:
    expected = tr('expected a VISA address, such as "TCPIP0::192.0.2.10::5025::SOCKET"')
    if resource is None:
        return [tr("this key is missing; {expected}", expected=expected)]
    return (
        [tr('found the placeholder "{resource}", {expected}', resource=resource, expected=expected)]
        if PLACEHOLDER in resource
        else []
    )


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
        raise InputError(
            tr(
                '{path}: control.kind: found "{kind}", {expected}',
                path=source.path,
                kind=control.kind,
                expected=expected_one_of(control.kind, kinds),
            )
        )
    controller = kinds[control.kind]
    options = validate(controller.Options, control.model_extra or {}, source, "control")
    for action in ACTIONS:
        templates, where = (
            controller.templates(options, action),
            tr("{path}: control.{action}", path=source.path, action=action),
        )
        if templates is None:
            continue
        if not templates and (action in needed or action == "idle"):
            raise InputError(tr("{where}: this key is required, but it is missing", where=where))
        try:
            used = placeholders(templates)
        except ValueError:
            raise InputError(
                tr("{where}: found a stray brace; write {{{{ or }}}} for a plain one", where=where)
            ) from None
        if action == "idle" and used:
            raise InputError(tr("{where}: found {{{used}}}, expected no placeholder", where=where, used=min(used)))
        for name in sorted(used - set(known)):
            raise InputError(
                tr(
                    "{where}: found {{{name}}}, {expected}",
                    where=where,
                    name=name,
                    expected=expected_one_of(name, known),
                )
            )
        # An entry such as "channel|channels" is met by either.
        for names in sorted(needed.get(action, ())):
            if not used & set(names.split("|")):
                wanted = joined((f"{{{name}}}" for name in names.split("|")), " or ")
                raise InputError(
                    tr(
                        "{where}: expected it to use {wanted}, which differs from case to case",
                        where=where,
                        wanted=wanted,
                    )
                )
    return ControlSetup(controller, options, source)
