"""Edges of the tables of 設備規則 第65条 and 施行規則 第46条の2 and 第46条の7, written from the law's text."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.limits import LimitLine, Segment
from suites.ism import limits
from suites.ism.steps.in_situ import legal_distance_m, to_legal_db
from suites.ism.steps.microwave import beam_width_m, to_3_m_db
from suites.ism.suite import SUITE

LINES = SUITE.named_lines()
#: Frequency in MHz -> the limit 1 Hz under it, at it, and 1 Hz over it.
EDGES = {
    "item1_mains_quasi_peak": {0.15: (None, 66, 66), 0.5: (56, 56, 56), 5: (56, 56, 60), 30: (60, 60, None)},
    "item2_mains_average": {0.15: (None, 56, 56), 5: (46, 46, 50)},
    "item3_mains_quasi_peak": {0.5: (100, 86, 86), 5: (86, 86, 90), 30: (73, 73, None)},
    "item3_mains_average": {5: (76, 76, 80), 30: (60, 60, None)},
    "item3_over_75kva_mains_average": {0.5: (120, 115, 115), 5: (115, 115, 105)},
    "item4_mains_average": {0.5: (66, 60, 60)},
    "item4_over_20kva_mains_quasi_peak": {0.5: (100, 86, 86)},
    "oven_mains_quasi_peak": {0.15: (None, 78, 78), 0.5: (68, 56, 56)},
    "cooker_mains_quasi_peak": {0.01: (None, 122, 122), 0.05: (122, 102, 102), 0.1485: (92, 78, 78)},
    "cooker_mains_average": {0.1485: (None, 68, 68)},
    "item1_magnetic_field": {0.15: (79.9, 39, 39), 30: (3, None, None)},
    "item2_magnetic_field": {0.5265: (48.5, 28.5, 28.5), 1.6065: (28.5, 14.5, 14.5)},
    "item3_magnetic_field": {0.15: (48.5, 48.5, 57.5), 1.705: (47.5, 47.5, 52.5), 30: (8.5, 8.5, None)},
    "item5_magnetic_field": {0.49: (23.5, 13.5, 13.5), 3.95: (13.5, -1.5, -1.5), 20: (-1.5, -11.5, -11.5)},
    "item6_magnetic_field": {0.15: (-11.5, -11.5, 13.5), 20: (-11.5, -21.5, -21.5)},
    "item7_magnetic_field": {30: (-11.5, None, None)},
    "oven_magnetic_field": {0.15: (None, 39, 39), 30: (3, 3, None)},
    "ultrasonic_magnetic_field": {0.05: (37.1, 37.1, 23.1)},
    "large_cooker_magnetic_field": {0.07: (69, 69, 69), 0.7: (18, 18, 18), 4: (3, 3, 3)},
    "cooker_loop_current_vertical": {0.1485: (76, 76, 76), 1: (55, 55, 55), 30: (40, 40, None)},
    "item1_electric_field": {30: (None, 30, 30), 80.872: (30, 30, 50), 81.848: (50, 30, 30), 230: (30, 30, 37)},
    "item1_electric_field_average": {134.786: (25, 25, 45), 1000: (32, 32, None)},
    "oven_electric_field": {30: (None, None, 30), 81.848: (50, 50, 50), 81.88: (50, 30, 30)},
    "item3_electric_field": {30: (None, None, 68), 47: (68, 50, 50), 68: (50, 50, 63), 470: (63, 60, 60)},
    "item4_electric_field": {230: (40, 40, 47)},
    "item4_over_20kva_electric_field": {230: (50, 50, 50)},
    "item5_electric_field": {156: (40, 40, 54), 174: (54, 30, 30)},
    "item6_electric_field": {30: (None, None, 30)},
    "item7_electric_field": {30: (None, 30, 30)},
    "item1_microwave_peak": {1000: (None, None, 70), 2400: (70, None, None), 18000: (70, 70, None)},
    "oven_microwave_peak": {2300: (92, 92, 110), 5875: (None, None, 92), 11700: (92, 73, 73), 12700: (73, 73, 92)},
    "oven_microwave_log_average": {2500: (None, None, 60)},
    "lamp_13mhz_magnetic_field": {0.15: (48.5, 39, 39), 1.6065: (18, 18, 22.889), 30: (3, None, None)},
    "lamp_13mhz_electric_field": {30: (None, 30, 30), 81.88: (50, 30, 30)},
    "lamp_mains_quasi_peak": {0.05: (110, 90, 90), 2.51: (56, 56, 73), 3: (73, 56, 56), 13.56: (60, 60, 60)},
    "lamp_control_average": {0.5: (70, 64, 64)},
    "lamp_loop_current_vertical": {2.2: (26, 26, 58), 3: (58, 22, 22)},
    "lamp_3m_loop_loop_current_vertical": {0.15: (51, 51, 51), 30: (16, 16, None)},
    "lamp_4m_loop_loop_current_horizontal": {2.2: (16, 16, 45), 3: (45, 9, 9)},
    "lamp_electric_field_3m": {30: (None, None, 40), 300: (47, 47, None)},
    "lamp_cdne": {100: (54, 54, 54), 230: (54, 54, 61)},
    "power_400khz_magnetic_field": {0.15: (None, 14.5, 14.5), 1: (-2, -2, -2), 30: (-7, None, None)},
    "power_6mhz_magnetic_field": {6.776: (44, 44, 64), 20.34: (4, 4, 4)},
    "power_6mhz_electric_field": {33.825: (30, 49.5, 49.5)},
    "vehicle_power_magnetic_field": {0.079: (23.1, 68.4, 68.4), 0.158: (14.16, 24.16, 24.16)},
    "robot_power_magnetic_field": {6.765: (18.5, 38, 38), 6.795: (58, 58, 18.5)},
    "robot_power_over_1kw_magnetic_field": {6.776: (44, 44, 64)},
    "robot_power_mains_average": {5: (76, 76, 80)},
}


@pytest.mark.parametrize("name", EDGES)
def test_edges(name):
    assert LINES[name].status == "law"
    for mhz, expected in EDGES[name].items():
        found = [LINES[name].at(round(mhz * 1e6) + by_hz).upper for by_hz in (-1, 0, 1)]
        assert found == [level and pytest.approx(level, abs=1e-3) for level in expected], mhz


def test_a_weighted_line_names_its_detector():
    assert (
        LINES["oven_microwave_log_average"].detector == LINES["item1_microwave_log_average"].detector == "log-average"
    )


def test_a_slope_is_straight_against_log_frequency_on_both_sides_of_an_ism_band():
    for hz in (1e6, 13.55e6, 13.57e6, 29e6):
        expected = 39 - 36 * math.log(hz / 150e3) / math.log(200)
        assert LINES["item1_magnetic_field"].at(hz).upper == pytest.approx(expected)


@pytest.mark.parametrize(("hz", "half_hz"), [(13.56e6, 6780), (27.12e6, 162720), (40.68e6, 20340), (5.8e9, 75e6)])
def test_an_ism_band_has_no_limit_up_to_its_edges(hz, half_hz):
    line = LINES["item1_" + ("magnetic_field" if hz < 30e6 else "electric_field" if hz < 1e9 else "microwave_peak")]
    known = [line.at(hz + side * (half_hz + by_hz)).known for side in (-1, 1) for by_hz in (0, 1)]
    assert known == [False, True, False, True]


@given(st.integers(1, 120), st.integers(0, 60), st.integers(1, 120))
def test_cutting_a_band_out_changes_nothing_beside_it(low, width, hz):
    whole = LimitLine(key="", unit="dB", clause="", status="law", segments=(Segment(10, 100, 60, 40, "[)", log=True),))
    cut = LimitLine(
        key="", unit="dB", clause="", status="law", segments=limits.without(whole.segments, [(low, low + width)])
    )
    expected = None if low <= hz <= low + width else whole.at(hz).upper
    assert cut.at(hz).upper == (expected and pytest.approx(expected))


@pytest.mark.parametrize(
    ("medical", "distance", "expected"),
    [(True, "3 m", 28.5), (True, "30 m", -11.5), (False, "3 m", 49.4), (False, "10 m", 28.5), (False, "30 m", 9.4)],
)
def test_item_4_has_a_magnetic_limit_for_each_distance(declare, medical, distance, expected):
    dut = declare("robot", equipment={"medical": medical}, radiated={"magnetic_distance": distance})
    assert limits.magnetic(dut).at(1e6).upper == expected


@pytest.mark.parametrize(
    ("name", "power", "expected"),
    [
        ("robot", "20 kVA", 73),
        ("robot", "20.1 kVA", 86),
        ("industrial_heater", "75 kVA", 86),
        ("industrial_heater", "76 kVA", 125),
    ],
)
def test_the_rated_input_picks_the_mains_limit(declare, name, power, expected):
    assert limits.mains(declare(name, equipment={"input_power": power}))[0].at(1e6).upper == expected


def test_stand_ins_are_never_called_law(declare):
    lines = limits.every_limit(declare("industrial_heater")) + limits.every_limit(declare("microwave_therapy"))
    stand_ins = [line for line in lines if line.key.startswith(("wired", "microwave_apd")) or "anechoic" in line.clause]
    assert len(stand_ins) == 7
    assert all(line.status != "law" and "not Japanese law" in line.clause for line in stand_ins)


@pytest.mark.parametrize(
    ("boundary", "under_1_mhz", "from_1_mhz"),
    [("10 m", 30, 30), ("45 m", 45, 40), ("90 m", 66, 50), ("200 m", 100, 30 + 200 / 4.5), ("400 m", 100, 100)],
)
def test_the_distance_of_item_5(declare, boundary, under_1_mhz, from_1_mhz):
    dut = declare("in_situ", in_situ={"boundary": boundary})
    assert (legal_distance_m(dut, 999e3), legal_distance_m(dut, 1e6)) == pytest.approx((under_1_mhz, from_1_mhz))


def test_another_distance_in_situ_never_favours_the_equipment():
    hz = np.array([10e3, 30e6])
    assert to_legal_db(hz, 15, 30, magnetic=True) == pytest.approx([-6.02, -6.02], abs=0.01)
    assert to_legal_db(hz, 60, 30, magnetic=False) == pytest.approx([6.02, 6.02], abs=0.01)
    assert to_legal_db(hz, 60, 30, magnetic=True) == pytest.approx([18.06, 12.04], abs=0.02)


def test_the_formulas_above_1_ghz():
    assert to_3_m_db(6) == pytest.approx(6.02, abs=0.01)
    assert beam_width_m(3, 90) == pytest.approx(6)
