from typing import Any

import pytest

from pytest_radiocert.api.measuring import Bench, DeviceUnderTest, PortAnalyzer
from pytest_radiocert.api.planning import Suite
from pytest_radiocert.api.recording import Recorder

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
