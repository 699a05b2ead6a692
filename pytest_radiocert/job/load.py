"""From the two files to a checked job. No instrument is touched."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..bench.setup import BenchSetup, ControlSetup, resolve_bench, resolve_control
from ..config.bench import SIMULATED
from ..config.declaration import Control, Declaration
from ..config.model import Source, quoted, validate
from ..config.overrides import Overrides
from ..errors import InputError, expected_one_of
from ..formats.toml import read_toml
from ..limits import Limit, LimitLine
from ..messages import tr
from ..plan import Case, Plan, case_key
from ..sim.builtin_bench import builtin_bench
from ..suite import Suite
from ..units import plain
from .extensions import Extensions

#: The tables that are left out of the fingerprint of a declaration. The first two have their own.
UNCOUNTED = ("device", "limits", "bench", "regression")


@dataclass(frozen=True)
class Job:
    suite: Suite[Any]
    declaration: Declaration
    source: Source
    #: The declaration as it was written.
    table: dict[str, Any]
    plan: Plan
    overrides: Overrides
    control: ControlSetup
    bench: BenchSetup
    #: The serial numbers of all the record's units, if it has several, each on a bench of its own.
    serials: tuple[str, ...] = ()
    #: Whether each of those goes through every case.
    each_unit: bool = False
    #: Whether [control] reaches the real device although the instruments are simulated.
    real_control: bool = False
    #: Whether the person at the terminal answers the simulated bench's prompts.
    practice: bool = False

    def addresses(self) -> list[str]:
        """The real resources that the job may open."""
        real = not self.bench.file.simulated
        resources = [entry.resource for entry in self.bench.file.instruments.values()] if real else []
        resources += [getattr(self.control.options, "resource", None)] if real or self.real_control else []
        return sorted({resource for resource in resources if resource})

    def input_files(self) -> list[Path]:
        files = [self.source.path, *self.source.named_files, self.bench.source.path, *self.bench.source.named_files]
        return [file for file in dict.fromkeys(files) if file.is_file()]

    def fingerprints(self) -> dict[str, str]:
        """Digests of what a resumed run must have in common with the first. Comments and layout do not count."""
        limits = [_figures(self.overrides.apply(limit)) for limit in self.suite.limits(self.declaration)]
        declared = {key: value for key, value in self.table.items() if key not in UNCOUNTED}
        # Another port for the same console is no other device.
        declared["control"] = {key: value for key, value in self.table.get("control", {}).items() if key != "resource"}
        parts = {
            "device": self.declaration.device.model_dump(exclude_defaults=True),
            "limits": limits,
            "declaration": (_ordered(declared), [file.read_bytes() for file in self.source.named_files]),
            "plan": list(self.plan.required()),
        }
        return {name: hashlib.sha256(repr(part).encode()).hexdigest()[:16] for name, part in parts.items()}


def _figures(limit: Limit | LimitLine) -> list[str]:
    """What a limit admits, in a form that is the same in every version and on every machine."""
    parts: list[Any] = [limit.key, limit.unit]
    if isinstance(limit, Limit):
        parts += [limit.lower, limit.upper, limit.lower_open, limit.upper_open]
    else:
        parts += [
            part for s in limit.segments for part in (s.start_hz, s.stop_hz, s.level, s.stop_level, s.edges, s.log)
        ]
    return [f"{part:.10g}" if isinstance(part, int | float) else str(part) for part in parts]


def _ordered(value: Any) -> Any:
    return sorted((key, _ordered(part)) for key, part in value.items()) if isinstance(value, dict) else value


def load_jobs(dut: Path, benches: Sequence[str | None], extensions: Extensions, each_unit: bool = False) -> list[Job]:
    """One job for each bench of a run. Only a type approval is split over them, and only without `each_unit`."""
    jobs = [load_job(dut, bench, extensions) for bench in benches]
    if len(jobs) == 1:
        return jobs
    for what, names in (
        ("name", [job.bench.file.name for job in jobs]),
        ("sample.serial", [job.bench.file.sample.serial for job in jobs]),
    ):
        if not all(names) or len(set(names)) < len(names):
            raise InputError(tr("--bench: with several benches, each file needs a `{what}` of its own", what=what))
    if len({job.bench.file.simulated for job in jobs}) > 1:
        raise InputError(tr("--bench: one record cannot hold both simulated and real measurements"))
    if shared := [
        address for address, count in Counter(a for job in jobs for a in job.addresses()).items() if count > 1
    ]:
        raise InputError(
            tr(
                "--bench: two benches cannot share {shared}; a device's own link goes under [sample.control]",
                shared=shared[0],
            )
        )
    serials = sorted(job.declaration.device.serial for job in jobs)
    return [among(job, serials, each_unit or job.declaration.test.purpose != "type-approval") for job in jobs]


def among(job: Job, serials: Sequence[str], each_unit: bool) -> Job:
    """The job as that of one of several units in one record."""
    declaration = _with_serial(job.declaration, ", ".join(serials))
    return replace(job, declaration=declaration, serials=tuple(serials), each_unit=each_unit)


def _with_serial(declaration: Declaration, serial: str | None) -> Declaration:
    device = declaration.device.model_copy(update={"serial": serial or declaration.device.serial})
    return declaration.model_copy(update={"device": device})


def load_job(dut: Path, bench: str | None, extensions: Extensions, extra: Sequence[Case] = ()) -> Job:
    """`bench` is a --bench option, or None for the declaration's. The built-in bench also serves the `extra` cases."""
    table, source = read_toml(dut), Source(dut)
    name, names = table.get("suite"), extensions.suite_names()
    name = plain(name).lower() if isinstance(name, str) and name not in names else name
    if not isinstance(name, str) or name not in names:
        found = tr("this key is missing") if name is None else tr("found {name}", name=quoted(name))
        raise InputError(
            tr("{dut}: suite: {found}, {expected}", dut=dut, found=found, expected=expected_one_of(str(name), names))
        )
    suite = extensions.suite(name)
    declaration = validate(suite.declaration, table, source)
    overrides = Overrides(declaration.limits, dut)
    overrides.check(suite.limits(declaration))
    plan = suite.plan(declaration)
    _check_plan(suite, plan)
    served_plan = replace(plan, cases={**plan.cases, "": list(extra)})
    setup = resolve_bench(*_bench_table(suite, declaration, served_plan, dut, bench), extensions.drivers())
    sample, kinds = setup.file.sample, {**suite.controllers, **extensions.controllers()}
    control = declaration.control
    if sample.control:
        kept = {} if "kind" in sample.control else table.get("control", {})
        control = validate(Control, {**kept, **sample.control}, setup.source, "sample.control")
        if own := ({control.kind} ^ {declaration.control.kind}) & set(suite.controllers):
            raise InputError(
                tr(
                    '{path}: sample.control.kind: "{own}" decides which cases are run, so it can be chosen only in '
                    "the declaration's [control]",
                    path=setup.source.path,
                    own=own.pop(),
                )
            )
    resolved = resolve_control(control, source, kinds, suite.placeholders, plan.actions)
    declaration = _with_serial(declaration, sample.serial).model_copy(update={"control": control})
    return Job(suite, declaration, source, table, plan, overrides, resolved, setup)


def _bench_table(
    suite: Suite[Any], declaration: Declaration, plan: Plan, dut: Path, option: str | None
) -> tuple[dict[str, Any], Source]:
    name = option or declaration.bench
    if name is None:
        raise InputError(
            tr(
                '{dut}: bench: no bench is named; give a bench file or "{simulated}", here or as --bench',
                dut=dut,
                simulated=SIMULATED,
            )
        )
    if name == SIMULATED:
        on_ac = bool(declaration.supply and declaration.supply.frequency)
        return builtin_bench(plan, suite.simulated_bench(declaration), on_ac), Source(Path("built-in bench"))
    file = name.removeprefix(f"{SIMULATED}:")
    path = Path(file) if option else Source(dut).find(file)
    return read_toml(path) | ({"visa_library": SIMULATED} if file != name else {}), Source(path)


def _check_plan(suite: Suite[Any], plan: Plan) -> None:
    """A slip in a suite must not drop a test without a word."""
    excused = {exemption.test for exemption in plan.exemptions}
    planned = {test for test, cases in plan.cases.items() if cases}
    keys = Counter(case_key(test, case) for test, cases in plan.cases.items() for case in cases)
    rested_on = {exemption.claim for exemption in plan.exemptions if exemption.claim} | plan.contradictions.keys()
    problems = {
        "has neither a case nor an exemption for": suite.tests.keys() - planned - excused,
        "names tests that do not exist:": (planned | excused) - suite.tests.keys(),
        "rests on keys that are not among its claims:": rested_on - {claim.key for claim in suite.claims},
        "has two cases named": {key for key, count in keys.items() if count > 1},
    }
    for problem, tests in problems.items():
        if tests:
            raise InputError(f"the plan of the suite {suite.name} {problem} {', '.join(sorted(tests))}")
