"""What a suite hands to the plugin."""

import importlib
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from .claims import Claim
from .config.bench import BenchFile
from .config.declaration import Declaration
from .limits import Limit, LimitLine
from .plan import Case, Plan
from .wording import Wording

D = TypeVar("D", bound=Declaration)


@dataclass(frozen=True)
class Item:
    """A 試験項目: the method's name for it, the English one, and the method's chapter."""

    key: str
    title: str
    english: str = ""
    clause: str = ""

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Item":
        """The item that a test's `item` mark names. Its key is the file's name without `test_`, unless given."""
        key = function.__module__.rpartition(".")[2].removeprefix("test_")
        module_marks = getattr(sys.modules.get(function.__module__), "pytestmark", [])
        marks = getattr(function, "pytestmark", []) + (module_marks if type(module_marks) is list else [module_marks])
        for mark in marks:
            if mark.name == "item":
                options = dict(mark.kwargs)
                return cls(options.pop("key", key), *mark.args, **options)
        return cls(key, key)


def kept_apart(items: Mapping[str, Item], titles: Mapping[str, str]) -> dict[str, Item]:
    """The items, with a number after each key that another title has already. `titles` are those taken, by key."""
    taken, apart = dict(titles), {}
    for name, item in items.items():
        key, count = item.key, 1
        while taken.setdefault(key, item.title) != item.title:
            count += 1
            key = f"{item.key}_{count}"
        apart[name] = replace(item, key=key)
    return apart


@dataclass(frozen=True)
class Quantity:
    """How the record shows one quantity, as the method's 結果の表示 prescribes.

    `at_decimals` is for its frequency, in MHz. `deviation` adds the deviation from the limit's nominal value, in
    percent. `descending` lists the values of one case highest first. `per_bandwidth` adds the limit's reference
    bandwidth to the unit: dBm/100 kHz.
    """

    title: str
    english: str
    unit: str
    decimals: int = 2
    signed: bool = False
    at_decimals: int = 3
    deviation: bool = False
    descending: bool = False
    per_bandwidth: bool = False


@dataclass(frozen=True, kw_only=True)
class Suite(Generic[D]):
    """All that the plugin needs to know of one test method."""

    name: str
    #: The package that holds the tests: `__package__` in the suite's own module.
    package: str
    title: str
    english: str
    #: The test method and its edition, by their public names.
    method: str
    declaration: type[D]
    plan: Callable[[D], Plan]
    #: Every limit that [limits] may override.
    limits: Callable[[D], Iterable[Limit | LimitLine]]
    quantities: Callable[[D], Mapping[str, Quantity]]
    #: The simulated device: a `sim.world.DeviceModel`.
    model: Callable[[D], Any]
    #: What the built-in bench needs beyond its defaults, as the tables of a bench file.
    simulated_bench: Callable[[D], Mapping[str, Any]] = lambda declaration: {}
    #: What the bench file lacks for the selected cases, beyond their routes, feeds and instruments.
    check_bench: Callable[[D, BenchFile, Sequence[Case]], Iterable[str]] = lambda declaration, bench, cases: ()
    #: For a pre-check: a test's case as an uncalibrated receiver in a fixed jig can do it, or a sentence why it cannot.
    in_jig: Callable[[D, BenchFile, str, Case], Case | str | None] = lambda declaration, bench, test, case: None
    #: The limit lines and masks that `radiocert analyze --limit <suite>.<name>` can hold a saved trace against.
    named_lines: Callable[[], Mapping[str, LimitLine]] = dict
    #: Kinds of [control] that only this suite has: `bench.control.Controller` classes.
    controllers: Mapping[str, Any] = field(default_factory=dict)
    #: The placeholders that [control] commands may use.
    placeholders: frozenset[str] = field(default_factory=frozenset)
    #: Headings for the suite's own conditions: key -> (Japanese, English).
    conditions: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    #: What the record calls the declaration's keys and values, as (Japanese, English). An entry is for a table, a
    #: key ("radio.antenna"), a key in any table ("*.name"), one key's value ("radio.antenna=built-in"), or a value of
    #: any key ("*=other").
    labels: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    #: Every key that excuses a test, picks a limit or sets a test condition, with how it is checked.
    claims: Sequence[Claim] = ()
    #: The texts that the limits were read in, with their dates.
    law: str = ""
    #: How its test modes and set-ups are put to the operator.
    wording: Wording = field(default_factory=Wording)

    @property
    def folder(self) -> Path:
        return Path(next(iter(importlib.import_module(self.package).__path__))).resolve()

    @cached_property
    def tests(self) -> dict[str, Item]:
        """The item of each test function, by the function's name."""
        modules = [importlib.import_module(f"{self.package}.{p.stem}") for p in sorted(self.folder.glob("test_*.py"))]
        found = {name: Item.of(f) for module in modules for name, f in vars(module).items() if name.startswith("test_")}
        return kept_apart(found, {})
