import pytest
from hypothesis import given
from hypothesis import strategies as st

from suites.ggf.steps.flat_top import flat_top_band
from tests.analysis.test_spectrum import CENTER_HZ, ISDB_T_HZ, flat


@given(st.floats(-100e3, 100e3))
def test_the_edges_of_a_flat_top_give_its_centre(offset_hz):
    band = flat_top_band(flat(ISDB_T_HZ, 0, offset_hz), CENTER_HZ, 2.6e6, 3.15e6)
    assert band.center_hz == pytest.approx(CENTER_HZ + offset_hz, abs=1e3)


def test_a_signal_without_edges_has_no_flat_top():
    assert flat_top_band(flat(8e6), CENTER_HZ, 2.6e6, 3.15e6) is None
