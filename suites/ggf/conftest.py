from typing import Any

import pytest

from pytest_radiocert.api.measuring import DeviceUnderTest, PortGenerator, PortMeter
from pytest_radiocert.api.planning import Case, Suite
from pytest_radiocert.api.recording import Recorder

from .declaration import GapFiller
from .steps.power import PowerTest
from .steps.repeater import Repeater
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def repeater(
    dut: GapFiller, device: DeviceUnderTest, generator: PortGenerator, case: Case, record: Recorder
) -> Repeater:
    """The gap filler, with the generators that feed it."""
    return Repeater(dut, device, generator, case, record)


@pytest.fixture
def power(dut: GapFiller, repeater: Repeater, power_meter: PortMeter, record: Recorder) -> PowerTest:
    """The steps of the antenna power test."""
    return PowerTest(dut, repeater, power_meter, record)
