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


@pytest.fixture
def highest_mean():
    """The highest mean within the burst that the record holds around a row's frequency.

    The row itself may be the peak on a flank of that emission, if that is less than 1 dB higher.
    """

    def highest_mean(outcome, row):
        ways = outcome.results["figures"][row["figure"]]["cleared"]
        near = [way for way in ways if any(low - 1e6 < row["at_hz"] < high + 1e6 for low, high in way["ranges_hz"])]
        mean_dbm = max(way["bound"] for way in near if way["basis"] == "mean")
        assert mean_dbm <= row["value"] < mean_dbm + 1
        return mean_dbm

    return highest_mean
