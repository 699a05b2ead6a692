import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.sim.scene.propagation import beam, coupling, dipole, isotropic

UP, ACROSS = dipole((0, 0, 1)), dipole((0, 1, 0))


def coupling_db(hz, source, antenna, height_m=1.5, distance_m=3.0, floor=False, azimuth_deg=0.0):
    place = {"azimuth_deg": azimuth_deg, "source_height_m": 1.5, "height_m": height_m, "distance_m": distance_m}
    return 10 * math.log10(coupling(np.array([hz]), source, antenna, floor=floor, **place)[0])


@given(st.floats(30, 18000), st.floats(1, 30))
def test_free_space_follows_friis(mhz, distance_m):
    loss_db = 20 * math.log10(mhz) + 20 * math.log10(distance_m) - 27.552
    assert coupling_db(mhz * 1e6, isotropic(), isotropic(), distance_m=distance_m) == pytest.approx(-loss_db, abs=0.01)


@pytest.mark.parametrize("hz", [315e6, 1e9, 3e9])
@pytest.mark.parametrize(("pattern", "least_db", "most_db"), [(ACROSS, 4.4, 4.9), (UP, 2.4, 3.3)], ids=["H", "V"])
def test_the_floor_adds_what_two_rays_add(hz, pattern, least_db, most_db):
    best_db = max(coupling_db(hz, pattern, pattern, height, floor=True) for height in np.linspace(1, 4, 601))
    assert least_db < best_db - coupling_db(hz, pattern, pattern) < most_db


def test_horizontal_waves_cancel_where_the_ways_differ_by_a_wavelength():
    hz = 299_792_458 / (math.hypot(3, 3) - 3)
    left_db = coupling_db(hz, isotropic("horizontal"), isotropic("horizontal"), floor=True)
    assert left_db - coupling_db(hz, isotropic(), isotropic()) == pytest.approx(20 * math.log10(1 - 0.5**0.5))


def test_polarisation():
    matched_db = coupling_db(1e9, UP, UP)
    assert coupling_db(1e9, UP, ACROSS) < matched_db - 20
    assert coupling_db(1e9, isotropic("circular"), isotropic()) == pytest.approx(matched_db - 3.01, abs=0.03)
    assert coupling_db(1e9, isotropic("circular"), isotropic("circular")) == pytest.approx(matched_db, abs=0.03)


def test_a_beam_is_half_as_strong_at_its_edge():
    levels = [coupling_db(1e9, beam(40, 100), isotropic(), azimuth_deg=deg) for deg in (100, 120, 280)]
    assert np.diff(levels).cumsum() == pytest.approx([-3.01, -25], abs=0.01)


def test_an_antenna_factor_gives_the_field(chamber):
    """E = √(30 P) / d: 1 mW EIRP makes 95.23 dBµV/m at 3 m."""
    paths = {"antenna_to_analyzer": {"factor": "14 dB", "unit": "dBµV/m"}}
    c = chamber(isotropic(), eirp_dbm=0, site={"kind": "fully-anechoic"}, paths=paths)
    c.site.face("vertical")
    assert c.read() + 106.99 + 14 == pytest.approx(95.23, abs=0.05)
