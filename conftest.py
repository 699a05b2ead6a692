"""Lets `pytest suites/ggf --dut=dut.toml` work in a checkout that is not installed. Once it is, this does nothing."""

import re
import sys
import tomllib
from importlib import import_module, metadata
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent


def pytest_addoption(pluginmanager: pytest.PytestPluginManager) -> None:
    installed = sys.modules.get("pytest_radiocert.plugin")
    if (installed and pluginmanager.is_registered(installed)) or pluginmanager.is_blocked("radiocert"):
        return
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if missing := [name for name in (re.split(r"[^\w-]", line)[0] for line in project["dependencies"]) if _lacks(name)]:
        raise pytest.UsageError(
            f"pytest-radiocert needs these packages: {', '.join(missing)}.\n"
            f"次のパッケージが必要です: {', '.join(missing)}\n"
            f'Install them with / インストール: "{sys.executable}" -m pip install -e "{ROOT}"'
        )
    if str(ROOT) not in sys.path:
        sys.path.insert(0, str(ROOT))
    pluginmanager.register(import_module("pytest_radiocert.plugin"), "radiocert")


def _lacks(distribution: str) -> bool:
    try:
        metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return True
    return False
