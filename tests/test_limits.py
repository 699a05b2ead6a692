import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.limits import Limit, LimitLine, Segment


def limit(unit="Hz", **bounds):
    return Limit(key="k", unit=unit, clause="設備規則 別表第二号", status="law", **bounds)


def line(*segments):
    return LimitLine(key="k", unit="dBm", clause="c", status="law", segments=segments)


def test_a_bound_is_included_unless_it_is_open():
    assert limit(upper=5.0).admits(5.0)
    assert not limit(upper=5.0).admits(math.nextafter(5.0, 6))
    assert not limit(upper=5.0, upper_open=True).admits(5.0)
    assert not limit(lower=5.0, lower_open=True).admits(5.0)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_what_is_no_number_is_never_admitted(value):
    assert not limit(upper=5.0).admits(value)
    assert not limit(lower=5.0).admits(value)


def test_a_limit_without_bounds_admits_nothing():
    assert not limit().admits(0.0)


def test_the_margin_of_a_power_is_in_decibels_to_the_nearer_bound():
    assert limit("W", upper=25e-6).margin(2.5e-6) == pytest.approx(10)
    assert limit("W", lower=8e-3, upper=11e-3).margin(4e-3) == pytest.approx(-3.0103, abs=1e-4)


@given(st.floats(1e-9, 1e3), st.floats(1e-9, 1e3), st.floats(1e-9, 1e3), st.sampled_from(["W", "Hz"]))
def test_the_margin_has_the_sign_of_the_verdict(a, b, value, unit):
    both = limit(unit, lower=min(a, b), upper=max(a, b))
    assert both.margin(value) >= 0 if both.admits(value) else both.margin(value) <= 0


def test_a_breach_reads_as_a_sentence():
    assert limit(upper=5.7e6).breach(5.742e6) == "5.742 MHz is over 5.7 MHz by 42 kHz (設備規則 別表第二号)"
    assert limit(upper=5.7e6).breach(5.7e6 + 10).startswith("5.70001 MHz is over 5.7 MHz by 10 Hz")


def test_a_line_keeps_its_open_and_closed_edges():
    steps = line(Segment(30e6, 1e9, -36, edges="(]"), Segment(1e9, 3e9, -30, edges="(]"))
    assert [steps.at(hz).upper for hz in (30e6, 1e9, 1e9 + 1, 3e9 + 1)] == [None, -36, -30, None]


def test_a_slope_is_linear_in_frequency_or_in_its_logarithm():
    assert line(*Segment.joining([(1e6, 0), (100e6, -40)], log=True)).at(10e6).upper == pytest.approx(-20)
    assert line(*Segment.joining([(1e6, 0), (3e6, -40)])).at(2e6).upper == pytest.approx(-20)


def test_the_worst_point_has_the_least_margin_not_the_highest_level():
    trace = Trace(np.array([1e6, 2e6, 3e6]), np.array([-12.0, -33.0, 0.0]), Sweep.between(1e6, 3e6, rbw_hz=1e3))
    assert line(*Segment.joining([(1e6, -10), (2e6, -32)])).worst(trace) == (2e6, -33)
    with pytest.raises(InvalidMeasurement):
        line(Segment(5e6, 6e6, 0)).worst(trace)
