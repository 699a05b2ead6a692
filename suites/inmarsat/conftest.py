from typing import Any

import pytest

from pytest_radiocert.bench.device import DeviceUnderTest
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.plan import Case
from pytest_radiocert.record.recorder import Recorder
from pytest_radiocert.suite import Suite

from .declaration import Terminal
from .steps.station import Station
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def station(dut: Terminal, case: Case, device: DeviceUnderTest, analyzer: PortAnalyzer, record: Recorder) -> Station:
    """The terminal, with the analyser that watches it."""
    return Station(dut.radio, device, analyzer, case, record)
