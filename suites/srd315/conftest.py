from typing import Any

import pytest

from pytest_radiocert.api.measuring import Bench, DeviceUnderTest
from pytest_radiocert.api.planning import Case, Suite
from pytest_radiocert.api.radiated import Site

from .declaration import Srd315
from .steps.device_on_bench import Unit
from .steps.jig import JigUnit
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def unit(dut: Srd315, bench: Bench, case: Case, device: DeviceUnderTest) -> Unit:
    """The device on the case's channel and antenna, with the analyser that sees it."""
    if case.in_jig:
        return JigUnit(dut, bench, case, case.params["channel"], case.params["antenna"], None)
    site = Site(bench) if dut.radio.built_in else None
    return Unit(dut, bench, case, case.params["channel"], case.params["antenna"], site)
