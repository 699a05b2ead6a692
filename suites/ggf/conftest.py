from typing import Any

import pytest

from pytest_radiocert.bench.device import DeviceUnderTest
from pytest_radiocert.bench.ports import PortGenerator
from pytest_radiocert.suite import Suite

from .declaration import GapFiller
from .repeater import Repeater
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def repeater(dut: GapFiller, device: DeviceUnderTest, generator: PortGenerator) -> Repeater:
    """The gap filler, with the generators that feed it."""
    return Repeater(dut, device, generator)
