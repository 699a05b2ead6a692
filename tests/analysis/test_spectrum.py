import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.analysis.spectrum import band_power_db, occupied_band
from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.errors import InvalidMeasurement

CENTER_HZ, ISDB_T_HZ = 500e6, 5.5724e6


def flat(width_hz, level_db=0.0, offset_hz=0.0):
    sweep = Sweep(center_hz=CENTER_HZ, span_hz=20e6, rbw_hz=10e3, points=20001)
    hz = sweep.axis_hz()
    return Trace(hz, np.where(np.abs(hz - CENTER_HZ - offset_hz) <= width_hz / 2, level_db, -200.0), sweep)


def test_an_ideal_isdb_t_signal_occupies_5_517_mhz_and_has_minus_27_46_db_in_10_khz():
    assert occupied_band(flat(ISDB_T_HZ)).width_hz == pytest.approx(5.517e6, abs=2e3)
    assert band_power_db(flat(ISDB_T_HZ), CENTER_HZ, 6e6) == pytest.approx(27.46, abs=0.01)


@given(st.floats(1e6, 10e6), st.floats(-100, 30), st.floats(-4e6, 4e6))
def test_a_flat_signal_occupies_99_percent_of_its_width(width_hz, level_db, offset_hz):
    band = occupied_band(flat(width_hz, level_db, offset_hz))
    assert band.width_hz == pytest.approx(0.99 * width_hz, abs=3e3)
    assert band.center_hz == pytest.approx(CENTER_HZ + offset_hz, abs=2e3)


def test_a_band_beyond_the_trace_has_no_power():
    with pytest.raises(InvalidMeasurement):
        band_power_db(flat(1e6), CENTER_HZ + 9e6, 6e6)


def trace_of(*levels):
    return Trace(np.arange(len(levels), dtype=float), np.array(levels, dtype=float), Sweep.between(0, 1, rbw_hz=1))


def test_the_mean_is_of_power_not_of_decibels():
    assert trace_of(0, -100).mean_db() == pytest.approx(-3.0103, abs=1e-3)


def test_peaks_come_highest_first_without_their_skirts():
    assert trace_of(-5, -20, -9, -3, 0, -3, -1, -30, -50, -40).peaks(-35, 2.5) == [(4, 0), (0, -5)]
