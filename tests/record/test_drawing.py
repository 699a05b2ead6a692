"""Plots, and values as text."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.errors import InputError
from pytest_radiocert.limits import Limit
from pytest_radiocert.record.measurement import Measurement
from pytest_radiocert.record.results import load_results
from pytest_radiocert.report.chart import Chart, Mark, Series
from pytest_radiocert.report.display import limit_text, value_text
from pytest_radiocert.report.plots import charts_of
from pytest_radiocert.report.scales import Scale, thin
from pytest_radiocert.report.svg import draw, save
from pytest_radiocert.session.case_results import sort_key
from pytest_radiocert.suite import Quantity


@given(st.lists(st.floats(-100, 0), min_size=1, max_size=300), st.integers(1, 20))
def test_thinning_keeps_the_peak_of_every_column(levels, columns):
    x, y = np.linspace(0, columns, len(levels), endpoint=False), np.array(levels)
    thin_x, thin_y = thin(x, y)
    assert len(thin_x) <= 2 * columns + 2
    for column in set(x.astype(int)):
        assert thin_y[thin_x.astype(int) == column].max() == y[x.astype(int) == column].max()


def test_a_log_scale_gives_each_decade_the_same_room():
    scale = Scale(1e4, 1e7, 0, 300, log=True)
    assert [(scale.at(hz), label) for hz, label in scale.ticks(8, unit="Hz") if label] == [
        (0, "10k"),
        (100, "100k"),
        (200, "1M"),
        (300, "10M"),
    ]


@given(
    st.lists(
        st.integers(-(10**9), 10**9).map(lambda n: n / 1e3) | st.sampled_from([np.nan, np.inf, -np.inf]), max_size=9
    ),
    st.sampled_from(["linear", "log", "polar"]),
)
def test_any_values_give_a_well_formed_picture(values, axes):
    series = Series("<a & b>", np.array(values[::-1]), np.array(values), "joined")
    marks = [Mark(value, value, "</svg>", "fail") for value in values[:1]]
    picture = draw(Chart(series=[series], marks=marks, axes=axes, x_unit="Hz", y_label="dB"))
    assert "<a & b>" in ElementTree.fromstring(picture).itertext()
    assert "nan" not in picture


def test_a_plot_is_saved_only_as_svg(tmp_path):
    chart = Chart(series=[Series("a", np.arange(3.0), np.arange(3.0))], x_names=["first", "second", "third"])
    save(chart, tmp_path / "plot.svg")
    assert "second" in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()
    with pytest.raises(InputError, match="SVG"):
        save(chart, tmp_path / "plot.png")


def chart_of(folder, quantity):
    results = load_results(folder)
    return charts_of(folder, results, [row for row in results["measurements"] if row["quantity"] == quantity])[0]


def test_a_spur_is_marked_under_its_limit_line(run, small):
    dut = small(simulation={"spurs": [{"frequency": "1.2 GHz", "level": "-14 dBm"}]})
    chart = chart_of(run(dut, "-k", "test_unwanted_emission").folder, "unwanted_emission")
    [mark] = [mark for mark in chart.marks if mark.verdict == "fail"]
    assert (mark.x, mark.y) == (pytest.approx(1.2e9, abs=1e6), pytest.approx(-14, abs=0.3))
    assert next(one for one in chart.series if one.style == "limit").y == pytest.approx(-16.02, abs=0.01)


def test_the_band_has_its_edges_and_the_saturation_curve_its_limits(folder):
    assert np.diff(chart_of(folder, "occupied_bandwidth").edges) == pytest.approx([5.52e6], abs=50e3)
    curve = chart_of(folder, "antenna_power")
    assert [one.y[0] for one in curve.series if one.style == "limit"] == pytest.approx([8, 11])  # a single wave
    assert len(curve.marks) == 1


def row(value, unit, **bounds):
    limit = Limit(key="k", unit=unit, clause="c", status="law", **bounds)
    return Measurement(quantity="q", value=value, unit=unit, verdict="fail", conditions={}, limit=limit).as_row()


def test_a_value_just_over_its_limit_does_not_read_as_the_limit():
    assert value_text(row(5.70004e6, "Hz", upper=5.7e6), Quantity("", "", "MHz", 3)) == "5.70004 MHz"


def test_a_unit_can_carry_the_reference_bandwidth():
    quantity = Quantity("", "", "nW", 2, per_bandwidth=True)
    assert value_text(row(2e-9, "W", upper=4e-9, reference_bandwidth_hz=100e3), quantity) == "2.00 nW/100 kHz"
    assert limit_text(row(2e-9, "W", upper=4e-9, reference_bandwidth_hz=1e6), quantity) == "≤ 4 nW/MHz"


@given(st.floats(allow_nan=False), st.floats(allow_nan=False))
def test_the_tables_sort_keys_are_in_numeric_order(a, b):
    assert (sort_key(a) < sort_key(b)) == (a < b)
