"""The plan's cases as pytest parameters."""

from collections.abc import Container, Generator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import pytest

from ..instruments.base import role_of
from ..job.extensions import Extensions
from ..job.order import bench_order
from ..job.quick import in_words, needs_simulated_operator, slow_cases, why_not_quick
from ..job.run import Run
from ..messages import joined, tr
from ..plan import OPERATOR, Case, case_key
from ..suite import Item, Suite
from .state import ENTRY, Entry, for_console

_OURS = {"record", "bench"}
FORKED = tr(
    "--forked and the forked mark cannot be used with --dut, as the bench and the record belong to one process."
)
_NOTHING_QUICK = tr("--quick has selected no case. It has left them out for these reasons:")


class Collection:
    def __init__(self, config: pytest.Config, run: Run, extensions: Extensions) -> None:
        self._run, self._job, self._extensions = run, run.job, extensions
        self._owner = cache(self._find_owner)
        self._settled = 0
        self._places: dict[str, int] = {}
        #: Why --quick has left out each selected case, if it has left out all of them.
        self._too_slow: list[str] = []
        for item in dict.fromkeys(self._job.suite.tests.values()):
            config.addinivalue_line("markers", f"{item.key}: {item.title} {item.english}")
        config.addinivalue_line("markers", "climate: a case that needs the climate chamber")

    def _find_owner(self, path: Path) -> Suite[Any] | None:
        suites = (self._job.suite, *self._extensions.added_suites())
        return next((suite for suite in suites if path.resolve().is_relative_to(suite.folder)), None)

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(self, collector: pytest.Collector, name: str) -> list[pytest.Item] | None:
        """A test that the method excuses is no case at all. The record lists it, with the clause."""
        suite, owner = self._job.suite, self._owner(collector.path)
        excused = owner and owner.name == suite.name and name in suite.tests and not self._job.plan.cases.get(name)
        return [] if excused else None

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        owner, test = self._owner(metafunc.definition.path), metafunc.function.__name__
        cases = self._job.plan.cases.get(test)
        if owner is None or owner.name != self._job.suite.name or not cases:
            return
        if "case" not in metafunc.fixturenames:
            metafunc.fixturenames.append("case")
        names = [name for name in cases[0].params if name in metafunc.fixturenames]
        values = [(case, *(case.params[name] for name in names)) for case in cases]
        metafunc.parametrize(["case", *names], values, ids=[case.id for case in cases])

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, config: pytest.Config, items: list[pytest.Item]) -> Generator[None]:
        if config.option.radiocert_own_tests:
            items[:] = {(item.path, item.nodeid): item for item in items}.values()
        for item in items:
            if isinstance(item, pytest.Function):
                self._enter(item)
        # Options such as --stepwise cut the list where they find a test, so they must see it in its true order.
        self._sort(items)
        settled = self._run.settled()
        self._settled = len(settled)
        _deselect(config, items, settled | self._job.plan.left_out.keys())
        yield
        entries = {item: item.stash[ENTRY] for item in items if ENTRY in item.stash}
        if any(item.get_closest_marker("forked") for item in entries) and hasattr(config.option, "forked"):
            raise pytest.UsageError(for_console(FORKED))
        if config.option.radiocert_quick:
            slow, attended = slow_cases(self._job), needs_simulated_operator(self._job)
            for item, entry in entries.items():
                asks = Case(instruments=(OPERATOR,) if OPERATOR in getattr(item, "fixturenames", ()) else ())
                if not entry.planned and (why := why_not_quick(self._job, entry.case + asks, attended)):
                    slow[entry.key] = why
            if all(entry.key in slow for entry in entries.values()):
                self._too_slow = [slow[entry.key] for entry in entries.values()]
            _deselect(config, items, slow)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> None:
        """The order is made again at the end, so that no plugin that shuffles the tests can multiply the soaks."""
        self._sort(session.items)

    def _sort(self, items: list[pytest.Item]) -> None:
        entries = {item: item.stash[ENTRY] for item in items if ENTRY in item.stash}
        own = {entry.key: entry.case for entry in entries.values() if not entry.planned}
        if not self._places or own.keys() - self._places.keys():
            order = bench_order(self._job.bench.file, self._job.plan.required() | own)
            self._places = {key: place for place, key in enumerate(order)}
        items.sort(key=lambda item: self._places[entries[item].key] if item in entries else len(self._places))

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter, exitstatus: int) -> None:
        option, reasons = terminalreporter.config.option, self._too_slow
        if option.radiocert_quick and getattr(option, "tx", None) and exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            # Under pytest-xdist, only the workers know what was selected.
            reasons = list(slow_cases(self._job).values())
        if reasons:
            lines = [_NOTHING_QUICK, *(f"  - {why}" for why in dict.fromkeys(reasons))]
            terminalreporter.write_line(for_console(joined(lines, "\n")), red=True)

    def _enter(self, item: pytest.Function) -> None:
        """Give an item its place in the record, unless it is an ordinary test that has none."""
        owner, suite = self._owner(item.path), self._job.suite
        given = item.callspec.params.get("case") if hasattr(item, "callspec") else None
        if owner is None:
            if _OURS & set(item.fixturenames) or item.get_closest_marker("item"):
                case = given if isinstance(given, Case) else Case()
                # The instruments that its fixtures stand for are checked with the rest, before any RF.
                named = tuple(name for name in self._job.bench.drivers if role_of(name) in item.fixturenames)
                key = f"{item.path.stem}::{item.nodeid.partition('::')[2]}"
                case = replace(case, instruments=case.instruments + named)
                item.stash[ENTRY] = Entry(key, Item.of(item.function), case, planned=False)
            return
        if owner.name != suite.name:
            raise pytest.UsageError(
                for_console(
                    tr(
                        '{path}: suite: found "{name}", but the tests named on the command line are those of '
                        '"{owner}"; '
                        "name no folder, and the declaration's own suite is run",
                        path=self._job.source.path,
                        name=suite.name,
                        owner=owner.name,
                    )
                )
            )
        if not isinstance(given, Case):
            raise pytest.UsageError(
                for_console(
                    tr("{nodeid}: the plan of the suite {name} has no case for it", nodeid=item.nodeid, name=suite.name)
                )
            )
        case = given
        entry = item.stash[ENTRY] = Entry(case_key(item.originalname, case), suite.tests[item.originalname], case, True)
        item.add_marker(entry.item.key)
        if case.climate:
            item.add_marker("climate")

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        # The cases go from file to file and back, so a line for each change of file would be a line for each case.
        if reporter := session.config.pluginmanager.getplugin("terminalreporter"):
            reporter.showfspath = False

    def pytest_report_header(self, config: pytest.Config) -> list[str]:
        job = self._job
        bench = job.bench.file.name + (tr(" (SIMULATED)") if job.bench.file.simulated else "")
        lines = [
            tr(
                "radiocert: suite {name}, device {model}, bench: {bench}",
                name=job.suite.name,
                model=job.declaration.device.model,
                bench=bench,
            )
        ]
        return [for_console(line) for line in lines + ([in_words(job)] if config.option.radiocert_quick else [])]

    def pytest_report_collectionfinish(self) -> list[str]:
        return (
            [for_console(tr("resuming: {count} cases are measured already", count=self._settled))]
            if self._settled
            else []
        )


def _deselect(config: pytest.Config, items: list[pytest.Item], keys: Container[str]) -> None:
    if dropped := {item: None for item in items if ENTRY in item.stash and item.stash[ENTRY].key in keys}:
        items[:] = [item for item in items if item not in dropped]
        config.hook.pytest_deselected(items=list(dropped))
