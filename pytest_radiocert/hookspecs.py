"""The hooks by which a conftest.py or another package extends pytest-radiocert."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from .bench.control import Controller
    from .bench.device import DeviceUnderTest
    from .config.declaration import Declaration
    from .instruments.base import Instrument
    from .report.export import Exporter
    from .suite import Suite


def pytest_radiocert_suites() -> Iterable[Suite[Any]]:
    """Suites that a declaration can name. The tests in a suite's folder belong to it."""
    raise NotImplementedError


def pytest_radiocert_drivers() -> Mapping[str, type[Instrument]]:
    """Instrument drivers, by the name that a bench file gives as `driver`."""
    raise NotImplementedError


def pytest_radiocert_controllers() -> Mapping[str, type[Controller]]:
    """Device controllers, by the name that a declaration gives as `control.kind`."""
    raise NotImplementedError


def pytest_radiocert_flash(dut: Declaration, device: DeviceUnderTest) -> None:
    """Load firmware before a run. The bench is locked and checked, and the device has its rated voltage.

    It is not called on a simulated bench, nor by --resume. An exception ends the run before it begins.
    """


def pytest_radiocert_exporters() -> Mapping[str, Exporter]:
    """Formats for `radiocert report --export NAME`. Each is called with the results, their folder, and the file."""
    raise NotImplementedError
