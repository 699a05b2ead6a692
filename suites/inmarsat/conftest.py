from typing import Any

import pytest

from pytest_radiocert.api.measuring import DeviceUnderTest, PortAnalyzer
from pytest_radiocert.api.planning import Case, Suite
from pytest_radiocert.api.recording import Recorder

from .declaration import Terminal
from .steps.station import Station
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def station(dut: Terminal, case: Case, device: DeviceUnderTest, analyzer: PortAnalyzer, record: Recorder) -> Station:
    """The terminal, with the analyser that watches it."""
    return Station(dut.radio, device, analyzer, case, record)
