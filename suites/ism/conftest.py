from collections.abc import Iterator
from typing import Any

import pytest

from pytest_radiocert.bench.bench import Bench
from pytest_radiocert.bench.device import DeviceUnderTest
from pytest_radiocert.suite import Suite

from .declaration import Ism
from .equipment import RunningEquipment
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def equipment(dut: Ism, bench: Bench, device: DeviceUnderTest) -> Iterator[RunningEquipment]:
    """The equipment, set up for the case. It looks after an oven's warm-up and water."""
    running = RunningEquipment(dut, bench)
    yield running
    running.abandon()
