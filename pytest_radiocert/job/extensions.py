"""The suites, drivers and controllers that are to be had: the package's own, and those that hooks add."""

import importlib
import pkgutil
from typing import Any

from ..bench.control import Controller
from ..instruments.base import Instrument
from ..sim.bench import SERVED, ConsoleController
from ..suite import Suite

BUILTIN = "pytest_radiocert.suites"


class Extensions:
    def __init__(self, hook: Any, package: str = BUILTIN) -> None:
        """`hook` is a pytest plugin manager's. `package` is the name to import the built-in suites under."""
        self.hook, self._package = hook, package

    def added_suites(self) -> list[Suite[Any]]:
        return [suite for suites in self.hook.pytest_radiocert_suites() for suite in suites]

    def suite_names(self) -> list[str]:
        builtin = {module.name for module in pkgutil.iter_modules(importlib.import_module(self._package).__path__)}
        return sorted(builtin | {suite.name for suite in self.added_suites()})

    def suite(self, name: str) -> Suite[Any]:
        """One of `suite_names`. The copy that a conftest.py handed over comes before the installed one."""
        added = (suite for suite in self.added_suites() if suite.name == name)
        return next(added, None) or importlib.import_module(f"{self._package}.{name}.suite").SUITE

    def drivers(self) -> dict[str, type[Instrument]]:
        return {name: driver for found in self.hook.pytest_radiocert_drivers() for name, driver in found.items()}

    def controllers(self) -> dict[str, type[Controller]]:
        added = {name: kind for found in self.hook.pytest_radiocert_controllers() for name, kind in found.items()}
        return {SERVED: ConsoleController, **added}
