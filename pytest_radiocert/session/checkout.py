"""An editable install runs the suites from a checkout, whose other folders must not hide the user's own."""

import sys
from importlib import import_module
from pathlib import Path

import pytest

from ..job.extensions import BUILTIN


def suites_as_collected(config: pytest.Config) -> str:
    """The name that pytest will import the built-in suites under. In a checkout that is `suites`.

    Under any other, the plan and the tests would each have their own copy of a suite's classes.
    """
    folder = Path(next(iter(import_module(BUILTIN).__path__)))
    if (folder.parent / "__init__.py").exists():
        return BUILTIN
    was_there = str(folder.parent) in sys.path
    sys.path.insert(0, str(folder.parent))
    import_module(folder.name)
    del sys.path[0]
    if not was_there:
        config.pluginmanager.register(_OutOfTheWay(folder.parent), "radiocert-checkout")
    return folder.name


class _OutOfTheWay:
    """To import a suite, pytest puts the checkout first on the path, and its conftest.py in the place of the user's.

    Both are undone before anything else is imported, so that `tests` and `conftest` mean the user's own.
    """

    def __init__(self, checkout: Path) -> None:
        self._checkout, self._conftest = checkout, sys.modules.get("conftest")

    @pytest.hookimpl(tryfirst=True)
    def pytest_collectstart(self) -> None:
        sys.path[:] = [entry for entry in sys.path if entry != str(self._checkout)]
        conftest = sys.modules.get("conftest")
        if getattr(conftest, "__file__", None) != str(self._checkout / "conftest.py"):
            self._conftest = conftest
        elif self._conftest:
            sys.modules["conftest"] = self._conftest
        else:
            del sys.modules["conftest"]

    def pytest_collection_finish(self) -> None:
        self.pytest_collectstart()

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self) -> None:
        """Setting a suite's package up imports it once more."""
        self.pytest_collectstart()
