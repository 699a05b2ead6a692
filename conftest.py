"""Lets `pytest suites/ggf --dut=dut.toml` work in a checkout without an install, and names the packages it lacks."""

import re
import sys
import tomllib
from importlib import import_module, metadata
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent


def pytest_addoption(pluginmanager: pytest.PytestPluginManager) -> None:
    if pluginmanager.is_blocked("radiocert"):
        return
    # An install leaves its egg-info here, through which pytest loads the plugin in any other environment too.
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if missing := [name for name in (re.split(r"[^\w-]", line)[0] for line in project["dependencies"]) if _lacks(name)]:
        raise pytest.UsageError(
            f"pytest-radiocert needs these packages: {', '.join(missing)}.\n"
            f"次のパッケージが必要です: {', '.join(missing)}\n"
            f'Install them with / インストール: "{sys.executable}" -m pip install -e "{ROOT}"'
        )
    if (installed := sys.modules.get("pytest_radiocert.plugin")) and pluginmanager.is_registered(installed):
        return
    if str(ROOT) not in sys.path:
        sys.path.insert(0, str(ROOT))
    pluginmanager.register(import_module("pytest_radiocert.plugin"), "radiocert")


def _lacks(distribution: str) -> bool:
    try:
        metadata.distribution(distribution)
    except metadata.PackageNotFoundError:
        return True
    return False
