from collections.abc import Callable, Iterator
from typing import Any

import pytest

from pytest_radiocert.api.measuring import Bench, DeviceUnderTest
from pytest_radiocert.api.planning import Suite
from pytest_radiocert.api.recording import Recorder, tr

from .declaration import Ism
from .steps.equipment import RunningEquipment
from .suite import SUITE


class _RulesKept(set[str]):
    """The set-up rules that the operator has confirmed in this session."""


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def equipment(dut: Ism, bench: Bench, device: DeviceUnderTest, record: Recorder) -> Iterator[RunningEquipment]:
    """The equipment, set up for the case. It looks after an oven's warm-up and water."""
    running = RunningEquipment(dut, bench, record)
    yield running
    running.abandon()


@pytest.fixture
def confirmed(bench: Bench) -> Callable[[str, str], bool]:
    """Ask the operator whether a set-up rule is kept. One that several arrangements share is confirmed once."""
    kept = bench.remembered(_RulesKept)

    def confirmed(key: str, text: str) -> bool:
        if text in kept or bench.operator.agrees("rule", tr("{text}. Is that so?", text=text), key=key):
            kept.add(text)
        return text in kept

    return confirmed
