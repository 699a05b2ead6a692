"""From the two files to a checked job. No instrument is touched."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..bench.setup import BenchSetup, ControlSetup, resolve_bench, resolve_control
from ..config.bench import SIMULATED
from ..config.declaration import Declaration
from ..config.model import Source, quoted, validate
from ..config.overrides import Overrides
from ..errors import InputError, expected_one_of
from ..formats.toml import read_toml
from ..limits import Limit, LimitLine
from ..plan import Case, Plan, case_key
from ..sim.builtin import builtin_bench
from ..suite import Suite
from .extensions import Extensions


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

    def input_files(self) -> list[Path]:
        files = [self.source.path, *self.source.named_files, self.bench.source.path, *self.bench.source.named_files]
        return [file for file in dict.fromkeys(files) if file.is_file()]

    def fingerprints(self) -> dict[str, str]:
        """Digests of what a resumed run must have in common with the first. Comments and layout do not count."""
        limits: list[Limit | LimitLine] = [self.overrides.apply(x) for x in self.suite.limits(self.declaration)]
        declared = {key: value for key, value in self.table.items() if key not in ("device", "limits", "bench")}
        # Another port for the same console is no other device.
        declared["control"] = {key: value for key, value in self.table.get("control", {}).items() if key != "resource"}
        parts = {
            "device": self.declaration.device.model_dump(),
            "limits": limits,
            "declaration": (_ordered(declared), [file.read_bytes() for file in self.source.named_files]),
            "plan": list(self.plan.required()),
        }
        return {name: hashlib.sha256(repr(part).encode()).hexdigest()[:16] for name, part in parts.items()}


def _ordered(value: Any) -> Any:
    return sorted((key, _ordered(part)) for key, part in value.items()) if isinstance(value, dict) else value


def load_job(dut: Path, bench: str | None, extensions: Extensions) -> Job:
    """`bench` is the --bench option: a file, "sim", or None for the one that the declaration names."""
    table, source = read_toml(dut), Source(dut)
    name, names = table.get("suite"), extensions.suite_names()
    if not isinstance(name, str) or name not in names:
        found = "this key is missing" if name is None else f"found {quoted(name)}"
        raise InputError(f"{dut}: suite: {found}, {expected_one_of(str(name), names)}")
    suite = extensions.suite(name)
    declaration = validate(suite.declaration, table, source)
    overrides = Overrides(declaration.limits, dut)
    overrides.check(suite.limits(declaration))
    plan = suite.plan(declaration)
    _check_plan(suite, plan)
    bench_table, bench_source = _bench_table(suite, declaration, plan, dut, bench)
    setup = resolve_bench(bench_table, bench_source, extensions.drivers())
    control = resolve_control(declaration.control, source, extensions.controllers(), suite.placeholders, plan.actions)
    return Job(suite, declaration, source, table, plan, overrides, control, setup)


def _bench_table(
    suite: Suite[Any], declaration: Declaration, plan: Plan, dut: Path, option: str | None
) -> tuple[dict[str, Any], Source]:
    name = option or declaration.bench
    if name is None:
        raise InputError(f'{dut}: bench: no bench is named; give a bench file or "{SIMULATED}", here or as --bench')
    if name == SIMULATED:
        return builtin_bench(plan, suite.simulated_bench(declaration)), Source(suite.folder / "(built-in bench)")
    path = Path(option) if option else Source(dut).find(name)
    return read_toml(path), Source(path)


def _check_plan(suite: Suite[Any], plan: Plan) -> None:
    """A slip in a suite must not drop a test without a word."""
    excused = {exemption.test for exemption in plan.exemptions}
    planned = {test for test, cases in plan.cases.items() if cases}
    keys = Counter(case_key(test, case) for test, cases in plan.cases.items() for case in cases)
    problems = {
        "has neither a case nor an exemption for": suite.tests.keys() - planned - excused,
        "names tests that do not exist:": (planned | excused) - suite.tests.keys(),
        "has two cases named": {key for key, count in keys.items() if count > 1},
    }
    for problem, tests in problems.items():
        if tests:
            raise InputError(f"the plan of the suite {suite.name} {problem} {', '.join(sorted(tests))}")


def cost_order(case: Case) -> tuple[Any, ...]:
    """A sort key that keeps together what is slow to change: the operator's set-up, then the climate."""
    climate = case.climate
    return sorted(case.setup.items()), (1, climate.damp, climate.celsius) if climate else (0,)
