import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest_radiocert.suites.ism_site.plan.method_tables import AMN_HZ, NSA_DB, NSA_HZ
from pytest_radiocert.suites.ism_site.theory import networks, site_theory

# 表8, magnitude and phase.
TABLE_8 = (
    "34.29 46.70 36.50 43.11 39.12 38.51 42.18 32.48 44.17 27.95 45.52 24.45 46.46 21.70 47.65 17.66 48.33 14.86 "
    "48.76 12.81 49.04 11.25 49.24 10.03 49.38 9.04 49.57 7.56 49.72 6.06 49.84 4.55 49.90 3.64 49.93 3.04 "
    "49.96 2.28 49.98 1.82 49.99 1.30 49.99 0.91 50.00 0.61 50.00 0.46 50.00 0.30"
)


def test_nsa_matches_all_384_cells_of_tables_12_and_13():
    errors_db = np.array([site_theory.nsa_db(NSA_HZ, *geometry) - row for geometry, row in NSA_DB.items()])
    assert errors_db.size == 384
    assert np.abs(errors_db).max() < 0.3


def test_amn_matches_table_8():
    ohms, degrees = np.array(TABLE_8.split(), float).reshape(-1, 2).T
    impedance = networks.amn_impedance_ohm(AMN_HZ)
    assert np.abs(impedance) == pytest.approx(ohms, abs=0.006)
    assert np.angle(impedance, deg=True) == pytest.approx(degrees, abs=0.006)


@given(st.floats(30e6, 1e9), st.sampled_from([3, 10]))
def test_free_space_nsa_is_the_methods_formula_with_its_term_corrected(hz, distance_m):
    x = 299_792_458 / hz / (2 * math.pi * distance_m)
    expected = 20 * math.log10(125 / math.pi * distance_m / math.sqrt(1 - x**2 + x**4)) - 20 * math.log10(hz / 1e6)
    assert site_theory.free_space_nsa_db(np.array([hz]), distance_m)[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("orientation", "static"),
    # The static dipole field at 3 m, and that of its image 2.6 m lower.
    [
        ("Hx", 2 / 27 + (3 * 9 / 15.76 - 1) / 15.76**1.5),
        ("Hy", 1 / 27 + 1 / 15.76**1.5),
        ("Hz", 1 / 27 + (3 * 6.76 / 15.76 - 1) / 15.76**1.5),
    ],
)
def test_loops_couple_as_static_dipoles_at_low_frequency(orientation, static):
    expected = 20 * math.log10(2 * math.pi * 9e3 * 4e-7 * math.pi * 50 / (2 * static / (4 * math.pi)))
    assert site_theory.nsil_db(np.array([9e3]), 3, orientation)[0] == pytest.approx(expected, abs=0.001)


def test_loops_side_by_side_radiate_as_one_over_distance():
    near, far = (site_theory.loop_field(np.array([30e6]), m, "Hy", height_m=0)[0] for m in (1000, 2000))
    assert abs(near) == pytest.approx(2 * (2 * math.pi / 9.993) ** 2 / (4 * math.pi * 1000), rel=1e-3)
    assert abs(near / far) == pytest.approx(2, rel=1e-3)


def test_site_vswr_is_what_is_left_after_free_space_spreading():
    distances_m = 3 + np.array([0, 0.02, 0.1, 0.18, 0.3, 0.4])
    ripple_db = np.array([[0, 0], [0, 2], [0, -3], [0, 0], [0, 1], [0, 0]])
    levels_db = 60 - 20 * np.log10(distances_m)[:, np.newaxis] + ripple_db
    assert site_theory.site_vswr_db(levels_db, distances_m) == pytest.approx([0, 5])


@given(st.floats(0, 2 * math.pi), st.sampled_from([3, 10, 30]))
def test_ellipse_has_axes_of_two_and_root_three_times_the_distance(angle, distance_m):
    along_m, across_m = distance_m * (0.5 + math.cos(angle)), distance_m * math.sqrt(3) / 2 * math.sin(angle)
    assert site_theory.ellipse_ratio(distance_m, along_m, across_m) == pytest.approx(2)


def test_reflection_gives_impedance_and_vswr():
    s11 = np.array([0, 1 / 3, -0.5, 1j, 1.01])
    assert networks.impedance_ohm(s11)[:4] == pytest.approx([50, 100, 50 / 3, 50j])
    assert networks.vswr(s11) == pytest.approx([1, 2, 3, math.inf, math.inf])
    assert networks.reflection(np.array([150 + 0j])) == pytest.approx([0.5])


def test_conversion_loss_is_3_db_down_at_5_mhz():
    assert networks.conversion_loss_db(np.array([5e6, 30e6]), 65) == pytest.approx([61.99, 49.32], abs=0.005)
