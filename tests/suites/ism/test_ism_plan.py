import pytest

from pytest_radiocert.errors import InputError
from suites.ism.plan.cases import make_plan
from suites.ism.plan.loads import load_conditions


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ({"kind": "industrial"}, ["full", "half"]),
        ({"kind": "industrial", "low_power": True}, ["full", "half", "low"]),
        ({"kind": "inductive-therapy"}, ["full", "half"]),
        ({"kind": "ultrasonic-therapy", "tunable": True}, ["full", "half", "full-detuned", "half-detuned"]),
        ({"kind": "microwave-therapy"}, ["full"]),
        ({"kind": "robot"}, ["standby", "rated", "middle"]),
        (
            {"kind": "robot", "rated_together": False, "extra": ["braking"]},
            ["standby", "rated-load", "rated-speed", "middle", "braking"],
        ),
    ],
)
def test_the_load_conditions_of_the_annex(declare, load, expected):
    assert load_conditions(declare("robot", load=load)) == expected


def test_cases_cover_modes_loads_lines_and_ports(declare):
    mains = [{"name": "a", "lines": ["L", "N"]}, {"name": "b", "lines": ["L1"]}]
    plan = make_plan(
        declare("robot", mains=mains, equipment={"modes": ["x", "y"]}, load={"kind": "capacitive-therapy"})
    )
    ids = [case.id for case in plan.cases["test_mains_voltage"]]
    assert (len(ids), ids[0], ids[-1]) == (12, "a-L-x-full-vertical", "b-L1-y-full-horizontal")
    assert plan.actions == {"transmit": {"mode"}}


@pytest.mark.parametrize(
    ("port", "means"),
    [
        ({"cable": "unshielded", "pairs": 4}, "aan"),
        ({"cable": "unshielded", "pairs": 5}, "probes"),
        ({"cable": "unshielded", "pairs": 2, "probes": True, "reason": "the link drops"}, "probes"),
        ({"cable": "shielded"}, "aan"),
        ({"cable": "coaxial", "probes": True}, "probes"),
        ({"cable": "unbalanced"}, "probes"),
    ],
)
def test_the_cable_picks_the_transducer(declare, port, means):
    plan = make_plan(declare("robot", wired=[{"name": "port", **port}]))
    assert [test for test in plan.cases if "wired" in test] == [f"test_wired_port_by_{means}"]


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("oven", {"wired": None}, "write wired = [] for none"),
        ("oven", {"equipment": {"diameter": "1.21 m"}}, "radiated.distance: 3 m is allowed only"),
        ("oven", {"equipment": {"frequency": "915 MHz"}}, "expected 2.4 GHz to 2.5 GHz"),
        ("oven", {"equipment": {"rf_output": "3 kW"}}, "expected at most 2 kW"),
        ("oven", {"radiated": {"distance": "30 m"}}, "expected 10 m or 3 m"),
        ("oven", {"radiated": {"beamwidth": None}}, "radiated.beamwidth: this key is required"),
        ("oven", {"radiated": {"microwave_distance": "1 m"}}, "at least 3 m"),
        ("oven", {"in_situ": {"directions": ["north"]}}, "in situ only for non-residential"),
        ("oven", {"mains": [{"lines": ["L"], "voltage_probe": True}]}, "does not work through an AMN"),
        ("robot", {"load": None}, "load: this key is required"),
        ("robot", {"equipment": {"residential": None}}, "equipment.residential: this key is required"),
        ("robot", {"equipment": {"modes": ["a b"]}}, "letters, digits"),
        ("robot", {"radiated": {"site": "fully-anechoic"}}, "table-top equipment only"),
        ("industrial_heater", {"radiated": {"magnetic_distance": "3 m"}}, "expected 10 m"),
        ("in_situ", {"in_situ": {"distance": "20 m"}}, "in_situ.reason: this key is required"),
        ("in_situ", {"in_situ": {"boundary": None}}, "in_situ.boundary: this key is required"),
    ],
)
def test_bad_input_names_its_key(declare, name, changes, message):
    with pytest.raises(InputError) as error:
        declare(name, **changes)
    assert message in str(error.value)
