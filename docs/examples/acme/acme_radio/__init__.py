"""A pytest plugin that adds a driver and a suite to pytest-radiocert.

Every pytest run loads this file, so each hook imports what it hands over.
"""

from typing import Any


def pytest_radiocert_drivers() -> dict[str, Any]:
    from .supply import AcmeSupply

    return {"acme-psu": AcmeSupply}


def pytest_radiocert_suites() -> list[Any]:
    from .beacon.suite import SUITE

    return [SUITE]
