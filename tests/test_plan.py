from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.config.declaration import Declaration, Environment
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.plan import climates, low_middle_high, voltages

SOURCE = Source(Path("dut.toml"))


@pytest.mark.parametrize(
    ("choices", "tested"),
    [
        ([5], [5]),
        ([9, 1, 2], [1, 2, 9]),
        ([1, 2, 3, 9], [1, 3, 9]),
        ([1, 2, 3, 4], [1, 2, 4]),
        ([0, 1, 2, 7, 10], [0, 7, 10]),
    ],
)
def test_all_of_three_else_low_middle_and_high(choices, tested):
    assert low_middle_high(choices, choices) == tested


@given(st.sets(st.integers(0, 1000), min_size=4))
def test_no_frequency_is_nearer_the_centre_than_the_middle_one(choices):
    low, middle, high = low_middle_high(list(choices), list(choices))
    assert (low, high) == (min(choices), max(choices))
    assert all(abs(2 * middle - low - high) <= abs(2 * other - low - high) for other in choices)


@pytest.mark.parametrize(
    ("purpose", "supply", "volts"),
    [
        ("conformity", {}, [12]),
        ("type-approval", {}, [10.8, 12, 13.2]),
        ("type-approval", {"regulated": True}, [12]),
        ("type-approval", {"range": ["11.5 V", "12.5 V"]}, [11.5, 12, 12.5]),
        ("type-approval", {"range": ["9 V", "12.5 V"]}, [10.8, 12, 12.5]),
    ],
)
def test_voltages_follow_the_purpose(purpose, supply, volts):
    table = {
        "suite": "x",
        "device": {"model": "x"},
        "test": {"purpose": purpose},
        "supply": {"rated": "12 V", **supply},
    }
    assert voltages(validate(Declaration, table, SOURCE)) == volts


@pytest.mark.parametrize(
    ("celsius", "percent", "expected"),
    [
        (None, None, [("cold", -20, None), ("hot", 60, 65), ("damp", 35, 95)]),
        ((5, 35), (45, 85), []),
        ((2, 38), (45, 85), []),
        ((-15, 55), (20, 90), [("cold", -10, None), ("hot", 50, 65), ("damp", 35, 90)]),
        ((0, 40), (45, 55), [("cold", 0, None), ("hot", 40, 55)]),
        ((10, 30), (45, 100), [("damp", 30, 95)]),
    ],
)
def test_climate_tests_follow_the_range_of_use(celsius, percent, expected):
    found = climates(Environment.model_construct(temperature=celsius, humidity=percent))
    assert [(c.name, c.celsius, c.humidity_percent) for c in found] == expected
    assert all(c.soak_s == (14400 if c.damp else 3600) for c in found)
