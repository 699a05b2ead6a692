"""The arithmetic on cells, on a line's frequency, and on a cycle's period."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.limits import LimitLine, Segment
from suites.ism.steps.cycles import period_of
from suites.ism.steps.peaks import Yardstick, humps, widened
from suites.ism.steps.sensor import Band, on_grid
from suites.ism.steps.tuning import summit

CELLS = np.arange(1001)
FLAT = Yardstick(LimitLine(key="flat", unit="dBµV", clause="", status="law", segments=(Segment(1e5, 1e7, 60),)))


def trace(hz, levels, **settings):
    return Trace(hz, levels, Sweep.between(hz[0], hz[-1], rbw_hz=9e3, points=len(hz), **settings))


def test_separate_peaks_are_given_once_each_and_their_skirts_are_not():
    levels = np.max(
        [top - np.abs(CELLS - at) for at, top in ((100, 5.0), (130, 2.0), (700, 9.0), (900, -12.0))], axis=0
    )
    assert [index for index, _ in humps(levels, levels > -10)] == [700, 100, 130]


@given(st.lists(st.booleans(), min_size=1, max_size=30), st.integers(0, 5))
def test_widening_reaches_as_far_to_either_side(mask, cells):
    expected = [any(mask[max(0, at - cells) : at + cells + 1]) for at in range(len(mask))]
    assert widened(np.array(mask), cells).tolist() == expected


@given(st.integers(2, 400), st.integers(0, 2**32 - 1))
def test_no_point_is_lost_on_the_grid(points, seed):
    hz, levels = np.linspace(1e6, 1.45e6, points), np.random.default_rng(seed).normal(0, 10, points)
    cells = on_grid(trace(hz, levels), Band(1e6, 1.45e6, 9e3))
    for one_hz, level in zip(hz, levels, strict=True):
        assert cells.levels[np.abs(cells.hz - one_hz) <= 2251].max() >= level


@given(st.floats(-9e3, 9e3))
def test_three_steps_of_a_gaussian_filter_give_a_lines_frequency(offset_hz):
    hz = 1e6 + 4.5e3 * np.arange(-2, 3)
    levels = 50 - 6.02 * (2 * (hz - 1e6 - offset_hz) / 9e3) ** 2
    assert summit(trace(hz, levels), FLAT)[0] == pytest.approx(1e6 + offset_hz, abs=1)


@given(st.floats(1, 60), st.floats(0.05, 0.9), st.floats(0, 1))
def test_a_cycles_period_is_never_read_short(period_s, duty, phase):
    times_s = np.linspace(0, 150, 10001)
    levels = np.where((times_s / period_s + phase) % 1 < duty, 60.0, 20.0)
    assert period_s <= period_of(trace(np.full(10001, 1e6), levels, time_s=150), 50) <= period_s + 0.031
