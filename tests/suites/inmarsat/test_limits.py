"""The limits against the law's own formulas."""

from itertools import pairwise

import pytest
from pytest_radiocert.suites.inmarsat.plan import eirp_tables


@pytest.mark.parametrize(
    ("line", "mhz", "dbw", "khz"),
    [
        (eirp_tables.G1D, 1610, -46, 100),
        (eirp_tables.G1D, 1607, -80 + 34 / 5 * 2, 100),
        (eirp_tables.G1D, 1605, -70, 1000),
        (eirp_tables.G1D_PEAK, 165, -100.8, 9),
        (eirp_tables.G1D_SECONDARY, 1610, -72, 100),
        (eirp_tables.G1D_SECONDARY, 1606, -80 + 8 / 5, 100),
        (eirp_tables.G1D_SECONDARY, 1540, -103, 3),
        (eirp_tables.airborne(15), 1625.8, -50, 30),
        (eirp_tables.airborne(15), 1611, -70 + 23 / 15 * 6, 1000),
        (eirp_tables.airborne(15), 1614, -55 + 5 / 4 * 1.5, 1000),
        (eirp_tables.airborne(15), 1620, -50 + 4 / 5 * 3.5, 1000),
        (eirp_tables.airborne(15), 1625.5, -57.2 + 32 / 3 * 0.375, 30),
        (eirp_tables.airborne(15), 1626.1, -47 + 35 * 0.1, 30),
        (eirp_tables.airborne(20), 1608, -70 + 24 / 5 * 3, 1000),
        (eirp_tables.airborne(20), 1623, -46 + 2 * 1.5, 1000),
        (eirp_tables.GSPS, 1000, -58, 3000),
        (eirp_tables.GSPS, 1626.5, -54, 25),
        (eirp_tables.gsps_around(1640e6), 1640.45, -54, 7.5),
        (eirp_tables.gsps_around(1660.4e6), 1660.85, -58, 7.5),
        (eirp_tables.G1D_MASK.around(1640e6), 1640.116, -3, 3),
        (eirp_tables.G1D_MASK.around(1640e6), 1639.883, -16, 3),
        (eirp_tables.airborne_mask(15, 42e3).around(1640e6), 1641.521, -65, 3),
        (eirp_tables.airborne_mask(15, 42e3).around(1640e6), 1640.096, -15 - 7 / 20 * 50, 3),
        (eirp_tables.airborne_mask(20, 42e3).around(1640e6), 1640.031, 5 - 4 / 5 * 10, 3),
        (eirp_tables.airborne_mask(20, 42e3).around(1640e6), 1640.096, -15 - (35 - 5) / 100 * 50, 3),
        (eirp_tables.airborne_mask(20, 42e3).around(1640e6), 1641.021, -50 + 5 - (10 + 5) / 1075 * 575, 3),
    ],
)
def test_level_and_bandwidth(line, mhz, dbw, khz):
    limit = line.at(round(mhz * 1e6))
    assert (limit.upper, limit.reference_bandwidth_hz) == (pytest.approx(dbw), khz * 1e3)


def test_gsps_leaves_only_the_carrier_out():
    segments = eirp_tables.gsps_around(1640e6).segments
    gaps = [(one.stop_hz, other.start_hz) for one, other in pairwise(segments) if one.stop_hz != other.start_hz]
    assert gaps == [(1640e6 - 446.25e3, 1640e6 + 446.25e3)]
