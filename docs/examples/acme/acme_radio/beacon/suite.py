"""The cases that a beacon needs, and the suite that the plugin is given."""

from pytest_radiocert.api.measuring import Look
from pytest_radiocert.api.planning import Case, Plan, Quantity, Route, Suite, voltage_axis, voltages

from .declaration import Beacon
from .limits import EMISSION, ON_TIME, POWER
from .model import SimulatedBeacon

QUANTITIES = {
    "power": Quantity("空中線電力", "Antenna power", "mW"),
    "on_time": Quantity("送信時間", "Transmission time", "ms"),
    "emission": Quantity("不要発射の強度", "Unwanted emission", "dBm"),
    **Look.quantities,
}


def make_plan(dut: Beacon) -> Plan:
    hz, supply = dut.radio.frequency, voltage_axis(voltages(dut))
    # A route says what the test will use, so that the bench is checked for it before any RF.
    carrier = Case(conditions={"frequency_hz": hz}, routes=(Route("output_to_analyzer", hz, hz, level_dbm=13),))
    meter = Case(routes=(Route("output_to_power_meter", hz, hz, level_dbm=13),))
    search = Case(routes=(Route("output_to_analyzer", *EMISSION.range_hz, level_dbm=13),))
    plan = Plan(output_dbm=10, actions={"transmit": set()})
    plan.add("test_power", [carrier + meter], supply)
    plan.add("test_on_time", [carrier], supply)
    plan.add("test_emission", [carrier + search], supply)
    return plan


SUITE = Suite(
    name="beacon",
    package=__package__,
    title="ビーコン",
    english="Beacon",
    method="House test method 1",
    declaration=Beacon,
    plan=make_plan,
    limits=lambda dut: [POWER, ON_TIME, EMISSION],
    quantities=lambda dut: QUANTITIES,
    claims=[Look.claim("radio.burst", "How long the first look lasts.")],
    model=SimulatedBeacon,
)
