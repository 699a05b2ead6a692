import pytest

from tests.support import merged, table_of

#: One channel in one state, running free.
SMALL = {
    "suite": "tdlte",
    "bench": "sim",
    "device": {"model": "TD-42"},
    "test": {"purpose": "conformity"},
    "supply": {"rated": "3.8 V"},
    "radio": {
        "rated_power": "200 mW",
        "band": ["3495 MHz", "3505 MHz"],
        "widths": ["10 MHz"],
        "modulations": ["QPSK"],
        "allocations": ["full"],
        "tdd_configurations": [2],
    },
    "simulation": {"power": "200 mW"},
}


@pytest.fixture
def small():
    """The small declaration, with changes."""
    return lambda **changes: merged(SMALL, changes)


@pytest.fixture
def starter_bench():
    """The starter bench on the simulator, with changes. It has no notch filter."""
    return lambda **changes: merged(table_of("suites/tdlte/starter/bench.toml", visa_library="sim"), changes)


@pytest.fixture
def item(run, small):
    """Run one item of the small declaration."""
    return lambda key, bench=None, plugins=(), **changes: run(small(**changes), "-m", key, bench=bench, plugins=plugins)
