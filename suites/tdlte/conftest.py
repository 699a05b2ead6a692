from typing import Any

import pytest

from pytest_radiocert.bench.bench import Bench
from pytest_radiocert.bench.device import DeviceUnderTest
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.record.recorder import Recorder
from pytest_radiocert.suite import Suite

from .declaration import MobileStation
from .steps.terminal import Terminal
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def terminal(
    dut: MobileStation, bench: Bench, device: DeviceUnderTest, analyzer: PortAnalyzer, record: Recorder
) -> Terminal:
    """The terminal, powered as the case says, with the call box that holds its call if there is one."""
    return Terminal(dut, bench, analyzer, record)
