"""The order of the cases, by what a change costs."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from ..bench.feeds import assign
from ..bench.paths import exclusive
from ..config.bench import BenchFile
from ..errors import BenchError
from ..plan import Case
from ..report.display import grouped

Cases = Mapping[str, Case]


def soak_of(case: Case) -> tuple[Any, ...]:
    """What is slowest to change: the operator's set-up, then the climate. It sorts the room first, the damp last."""
    climate = case.climate
    return tuple(sorted(case.setup.items())), (1, climate.damp, climate.celsius) if climate else (0,)


def manual_paths(bench: BenchFile, case: Case) -> tuple[str, ...]:
    """The paths that the operator must have connected for a case."""
    names = []
    for feed in case.feeds:
        # A feed that the bench cannot make is reported by the check before the run.
        with suppress(BenchError):
            names += [f"{generator}_to_{feed.port}" for generator in assign(bench, feed)]
    names += [route.path for route in case.routes if not route.compared]
    return tuple(name for name in dict.fromkeys(names) if name in bench.paths and bench.paths[name].manual)


def recable(connected: frozenset[str], paths: Iterable[str]) -> tuple[int, frozenset[str]]:
    """How many of the paths must be connected anew, and what is connected afterwards."""
    count = 0
    for path in paths:
        count += path not in connected
        connected = frozenset({other for other in connected if not exclusive(path, other)} | {path})
    return count, connected


def bench_order(bench: BenchFile, cases: Cases) -> list[str]:
    """Each soak once; within it each cabling once; then few changes of voltage, and of frequency."""
    ordered: list[str] = []
    connected = frozenset[str]()
    any_manual = any(path.manual for path in bench.paths.values())

    def continuing(keys: list[str], by: Callable[[Case], Any]) -> list[list[str]]:
        """Groups of equal value, starting with the value that is in force."""
        groups = grouped(keys, lambda key: by(cases[key]))
        now = by(cases[ordered[-1]]) if ordered else None
        return [groups[value] for value in sorted(groups, key=lambda value: value != now)]

    for _, soaked in sorted(grouped(cases, lambda key: soak_of(cases[key])).items()):
        cablings = grouped(soaked, lambda key: manual_paths(bench, cases[key]) if any_manual else ())
        while cablings:
            paths = min(cablings, key=lambda paths: recable(connected, paths)[0])
            connected = recable(connected, paths)[1]
            for supplied in continuing(cablings.pop(paths), lambda case: case.voltage_v):
                for tuned in continuing(supplied, lambda case: case.conditions.get("frequency_hz")):
                    ordered += tuned
    return ordered
