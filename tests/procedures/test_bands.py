from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.analysis.bursts import Timing
from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.limits import LimitLine, Segment
from pytest_radiocert.procedures.bands import Bands
from pytest_radiocert.procedures.search import SearchBand, usual_rbw_hz


def test_reference_bandwidths():
    assert Bands.between(9e3, 3e9) == [
        SearchBand(9e3, 150e3, 1e3),
        SearchBand(150e3, 30e6, 10e3),
        SearchBand(30e6, 1e9, 1e5),
        SearchBand(1e9, 3e9, 1e6),
    ]


def test_odd_reference_bandwidths_get_an_rbw_that_analysers_have():
    assert [usual_rbw_hz(hz) for hz in (5.12, 1e3, 4e3, 9e3, 25e3, 120e3, 10e6)] == [3, 1e3, 3e3, 3e3, 10e3, 100e3, 3e6]


def test_a_mask_is_searched_on_both_sides():
    segment = Segment(1e6, 2e6, -30, reference_bandwidth_hz=4e3)
    mask = LimitLine(key="m", unit="dBm", clause="", status="law", segments=(segment,), is_mask=True)
    assert Bands.under(mask.around(100e6), 0, 101.5e6) == [
        SearchBand(98e6, 99e6, 3e3, reference_hz=4e3),
        SearchBand(101e6, 101.5e6, 3e3, reference_hz=4e3),
    ]


@given(st.floats(1.001e9, 1.999e9), st.floats(1e3, 500e3), st.floats(0, 30e6), st.sampled_from((-1, 1)))
def test_every_reference_bandwidth_beside_a_carrier_lies_whole_in_one_band(carrier_hz, half_hz, gap_hz, side):
    bands = Bands([SearchBand(0.5e9, 3e9, 1e6)]).clear_of_carrier(carrier_hz - half_hz, carrier_hz + half_hz)
    low_hz, high_hz = sorted(carrier_hz + side * (half_hz + offset) for offset in (gap_hz, gap_hz + 1e6))
    assert any(band.start_hz - 1 <= low_hz and high_hz <= band.stop_hz + 1 for band in bands)
    assert all(band.stop_hz <= carrier_hz - half_hz or band.start_hz >= carrier_hz + half_hz for band in bands)


@given(st.floats(1e-4, 10), st.floats(1e5, 1e9), st.sampled_from((3e3, 1e5, 1e6)))
def test_a_sweep_gives_every_point_a_burst(period_s, span_hz, rbw_hz):
    sweep = Sweep(center_hz=2e9, span_hz=span_hz, rbw_hz=rbw_hz, points=5001).timed(Timing(period_s, period_s / 10))
    assert sweep.points >= 400
    assert sweep.time_s >= sweep.points * period_s
    assert sweep.time_s >= 2.5 * span_hz / rbw_hz**2
