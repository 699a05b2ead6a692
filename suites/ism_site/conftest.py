from typing import Any

import pytest

from pytest_radiocert.api.measuring import Bench
from pytest_radiocert.api.planning import Case, Suite
from pytest_radiocert.api.recording import Recorder

from .steps.evidence import Evidence
from .steps.receiver_rig import ReceiverRig
from .steps.site_transmission import Link
from .suite import SUITE


def pytest_radiocert_suites() -> list[Suite[Any]]:
    return [SUITE]


@pytest.fixture
def evidence(case: Case, bench: Bench, record: Recorder) -> Evidence:
    """The declared values of the case's equipment, from the bench, a file or a certificate."""
    return Evidence(case.params["subject"], bench, record)


@pytest.fixture
def link(case: Case, bench: Bench) -> Link:
    """The case's pair of antennas, on the bench or in files."""
    return Link(bench, case.params["survey"])


@pytest.fixture
def rig(case: Case, bench: Bench) -> ReceiverRig | None:
    """The receiver under test with the generators, or None if the case's values come from documents."""
    return ReceiverRig(bench) if case.routes else None
