"""Keys that would pick a laxer limit, or leave something unmeasured."""

import pytest

from pytest_radiocert.config.overrides import Overrides
from pytest_radiocert.errors import InputError
from suites.ism import limits
from suites.ism.plan.cases import make_plan
from suites.ism.plan.setup_rules import rules

BICONICAL = {"transducer": "antenna_biconical", "range": ["30 MHz", "200 MHz"]}
LOG_PERIODIC = {"transducer": "antenna_log", "range": ["200 MHz", "2 GHz"]}


@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        ("oven", {"mains": [{"lines": ["L"]}]}, "mains"),
        ("ultrasonic", {"radiated": {"directions": ["front"]}}, "radiated.directions"),
        ("microwave_therapy", {"equipment": {"medical": False}}, "equipment.medical"),
        ("microwave_therapy", {"equipment": {"category": "non-processing"}}, "equipment.category"),
        ("microwave_therapy", {"equipment": {"frequency": "245 MHz", "magnetron": False}}, "equipment.frequency"),
        ("microwave_therapy", {"equipment": {"harmonic_bands": [["3 GHz", "4 GHz"]]}}, "equipment.harmonic_bands"),
        ("industrial_heater", {"equipment": {"magnetron": True}}, "equipment.magnetron"),
        ("industrial_heater", {"equipment": {"rf_output": "20 kW"}}, "equipment.input_power"),
    ],
)
def test_a_contradicted_key_is_named(declare, name, changes, key):
    assert (set(make_plan(declare(name)).contradictions), set(make_plan(declare(name, **changes)).contradictions)) == (
        set(),
        {key},
    )


def test_a_therapy_load_has_the_medical_limit(declare):
    assert limits.magnetic(declare("microwave_therapy", equipment={"medical": None})).at(100e3).upper == 48.5


@pytest.mark.parametrize(("declared", "average"), [(25, 20), (50, 32)])
def test_an_ovens_average_limit_follows_a_stricter_quasi_peak_limit(declare, tmp_path, declared, average):
    points = [[hz, f"{declared} dBµV/m"] for hz in ("30 MHz", "1 GHz")]
    dut = declare("oven", limits={"electric_field": {"source": "house rule", "points": points}})
    in_force = Overrides(dut.limits, tmp_path).apply(limits.electric(dut))
    assert limits.electric_average(dut, in_force).at(500e6).upper == average


@pytest.mark.parametrize(("arrangement", "clause"), [("mains", "一2(6)"), ("wired", "二2(7)"), ("magnetic", "三2(9)")])
def test_the_checklist_asks_that_the_amn_feeds_it(declare, arrangement, clause):
    assert [rule.clause for rule in rules(declare("robot"), arrangement) if rule.key == "fed_through_amn"] == [
        f"第二 {clause}"
    ]


def test_each_sub_range_is_measured_through_its_own_path(declare):
    cases = make_plan(declare("oven", sub_range=[LOG_PERIODIC, BICONICAL])).cases["test_electric_field"]
    assert {(route.path, route.start_hz, route.stop_hz) for case in cases for route in case.routes} == {
        ("antenna_biconical_to_receiver", 30e6, 200e6),
        ("antenna_log_to_receiver", 200e6, 1e9),
    }


def test_sub_ranges_that_leave_a_gap_are_refused(declare):
    with pytest.raises(InputError, match="no antenna covers 200 MHz to 300 MHz"):
        declare("oven", sub_range=[BICONICAL, LOG_PERIODIC | {"range": ["300 MHz", "1 GHz"]}])


def test_a_types_record_names_what_is_not_tested(declare):
    charger = {"category": "vehicle-wireless-power", "frequency": "85 kHz", "rf_output": "7 kW"}
    plan = make_plan(declare("oven", equipment=charger, radiated={"distance": "10 m"}))
    assert any("not tested" in note and "railway" in note for note in plan.notes)
    assert any("notice of its own" in sentence for sentence in plan.deviations)
    with pytest.raises(InputError, match="expected 10 m"):
        declare("oven", equipment=charger)
