from pathlib import Path

import pytest

from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.errors import InputError
from suites.srd315.declaration import Srd315
from suites.srd315.plan.cases import make_plan
from tests.support import table_of

APPROVAL = {"purpose": "type-approval"}
CELL, SEALED = {"replaceable": True}, {"replaceable": False}


def plan_of(table):
    return make_plan(validate(Srd315, table, Source(Path("dut.toml"))))


@pytest.mark.parametrize(
    ("changes", "ids"),
    [
        ({}, ["3V"]),
        ({"test": APPROVAL}, ["2.7V", "3V", "3.3V"]),
        ({"test": APPROVAL, "supply": {"regulated": True}}, ["3V"]),
        ({"test": APPROVAL, "supply": {"range": ["2.8 V", "3.2 V"]}}, ["2.8V", "3V", "3.2V"]),
        ({"test": APPROVAL, "battery": {**SEALED, "initial": "3.2 V"}}, ["3.2V"]),
        ({"test": APPROVAL, "battery": CELL}, ["2.7V", "3V", "3.3V"]),
        ({"test": APPROVAL, "battery": SEALED, "supply": None, "built_in": True}, ["X"]),
        ({"test": APPROVAL, "battery": CELL, "supply": None, "built_in": True}, ["X-run1", "X-run2", "X-run3"]),
        ({"battery": CELL, "supply": None, "built_in": True}, ["X"]),
    ],
)
def test_voltage_rules(declare, changes, ids):
    cases = plan_of(declare(**changes)).cases["test_frequency_and_bandwidth"]
    assert [case.id.removeprefix("315MHz-") for case in cases] == ids


def test_both_sub_bands_get_every_item():
    plan = plan_of(table_of("suites/srd315/examples/keyless_connector.toml"))
    assert len(plan.cases) == 5
    for cases in plan.cases.values():
        assert {case.conditions["frequency_hz"] for case in cases} == {314.35e6, 315.12e6}


def test_each_fixed_polarisation_is_measured_in_three_orientations(declare):
    cases = plan_of(declare(built_in=True, radio={"antennas": 2})).cases["test_antenna_power"]
    assert [case.id for case in cases] == [f"315MHz-3V-ant{n}-{axis}" for n in (1, 2) for axis in "XYZ"]


def test_without_a_receiver_there_is_no_secondary_emission(declare):
    plan = plan_of(declare(radio={"receiver": False}))
    excused = {one.test: one.clause for one in plan.exemptions}
    assert excused == {"test_secondary_emission": "五 6(2)", "test_control_signal": "五 6(1)"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"supply": None}, "supply: this table is required"),
        ({"test": APPROVAL, "battery": CELL, "supply": None}, "replaceable battery and a connector"),
        ({"radio": {"antenna_gain": None}}, "radio.antenna_gain: expected it"),
        ({"radio": {"emission": "FSK"}}, "expected an emission type"),
        ({"radio": {"emission": "A1D", "power_by": "power-meter"}}, "A1D has peak power"),
        ({"radio": {"power_by": "power-meter", "test_burst": {"length": "1 s", "period": "9 s"}}}, "over 1 s"),
        ({"radio": {"test_burst": {"length": "1 s", "period": "1 s"}}}, "shorter than `period`"),
        ({"radio": {"channels": [{"frequency": "312 MHz", "rated_eirp": "1 µW"}]}}, "expected above 312"),
        ({"radio": {"receiver": False, "control_signal": True}}, "radio.control_signal: found it"),
        ({"radio": {"switching_period": "1 ms"}}, "several antenna connectors"),
        ({"transmissions": [{"kind": "periodic"}]}, r"transmissions\[1\].period"),
    ],
)
def test_a_wrong_declaration_is_named(declare, changes, message):
    with pytest.raises(InputError, match=message):
        plan_of(declare(**changes))


def test_a_site_that_the_method_does_not_allow_is_refused(run, declare):
    site = {"kind": "fully-anechoic", "table_height": "0.8 m"}
    bench = table_of("suites/srd315/starter/bench.toml", visa_library="sim", site=site)
    outcome = run(declare(built_in=True, supply=None, battery=CELL), bench=bench)
    assert outcome.status == 4
    assert "semi-anechoic" in outcome.output
    assert "site.table_height is 0.8 m" in outcome.output
