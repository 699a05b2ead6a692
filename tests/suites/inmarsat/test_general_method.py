import pytest

from suites.inmarsat.plan.general_method import boundary_offset_hz, search_range


@pytest.mark.parametrize(
    ("carrier_hz", "expected"),
    [
        (100e6, (9e3, 1e9)),
        (150e6, (9e3, 1.5e9)),
        (315e6, (30e6, 3e9)),
        (600e6, (30e6, 3e9)),
        (1.64e9, (30e6, 8.2e9)),
        (10e9, (30e6, 26e9)),
        (24e9, (30e6, 48e9)),
        (200e9, (30e6, 300e9)),
    ],
)
def test_search_range(carrier_hz, expected):
    assert search_range(carrier_hz) == expected


def test_range_takes_in_the_whole_of_the_last_harmonic():
    assert search_range(1e9, 10e6)[1] == 5.025e9


@pytest.mark.parametrize(
    ("carrier_hz", "necessary_hz", "offset_hz"),
    [
        (100e3, 100, 625),
        (430e6, 16e3, 62.5e3),
        (500e6, 6e6, 15e6),
        (1.6e9, 21e3, 250e3),
        (2e9, 80e6, 170e6),
        (28e9, 1e5, 2.5e6),
    ],
)
def test_domain_boundary(carrier_hz, necessary_hz, offset_hz):
    assert boundary_offset_hz(carrier_hz, necessary_hz) == offset_hz
