import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from suites.ism.peaks import pick

HZ = np.linspace(100e6, 200e6, 1001)


def humps(*peaks):
    """Peaks of (point, height) that fall 1 dB a point, over a floor of -40 dB."""
    return np.max([np.maximum(top - np.abs(np.arange(len(HZ)) - at), -40.0) for at, top in peaks], axis=0)


def test_separate_peaks_are_picked_once_each_and_their_skirts_are_not():
    assert list(pick(HZ, humps((100, 5), (130, 2), (700, 9), (900, -12)), -10)) == [700, 100, 130]


def test_peaks_are_picked_however_many_lie_close_together():
    assert list(pick(HZ, humps(*((500 + 20 * n, 9 - n) for n in range(6))), 0)) == list(range(500, 620, 20))


def test_the_highest_point_is_picked_however_low():
    assert list(pick(HZ, humps((300, -30)), -10)) == [300]


def test_a_peak_in_a_radio_band_does_not_hide_its_skirt_outside_the_band():
    assert list(pick(HZ, humps((500, 30)), 0, [(HZ[495], HZ[505])])) == [500, 494, 506]


@given(st.integers(0, 2**32 - 1))
def test_every_point_over_the_limit_has_a_higher_pick_near_it(seed):
    excess_db = np.random.default_rng(seed).normal(-8, 5, len(HZ))
    picked = np.array(list(pick(HZ, excess_db, 0)))
    for index in np.flatnonzero(excess_db >= 0):
        near = picked[np.abs(np.log(HZ[picked] / HZ[index])) <= np.log(1.1) + 1e-9]
        assert excess_db[near].max() >= excess_db[index]
