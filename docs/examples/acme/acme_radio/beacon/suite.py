"""The declaration, limit, plan and simulated device of a small suite."""

from typing import Annotated

from pytest_radiocert.api import (
    Case,
    Declaration,
    DeviceModel,
    Limit,
    Model,
    Plan,
    Quantity,
    Route,
    Signal,
    Suite,
    quantity,
    voltage_axis,
    voltages,
)

POWER = Limit(key="power", unit="W", lower=5e-3, upper=12e-3, clause="house rule 4", status="declared")


class Radio(Model):
    frequency: Annotated[float, quantity("Hz", positive=True)]


class Beacon(Declaration):
    radio: Radio


def make_plan(dut: Beacon) -> Plan:
    hz = dut.radio.frequency
    # The route says what the test will use, so that the bench is checked for it before any RF.
    case = Case(conditions={"frequency_hz": hz}, routes=(Route("output_to_power_meter", hz, hz, level_dbm=13),))
    plan = Plan(output_dbm=10, actions={"transmit": set()})
    plan.add("test_power", [case], voltage_axis(voltages(dut)))
    return plan


class SimulatedBeacon(DeviceModel):
    def __init__(self, dut: Beacon) -> None:
        super().__init__()
        self.hz = dut.radio.frequency

    def emit(self, port: str) -> list[Signal]:
        """10 mW at 12 V, and it goes with the square of the voltage."""
        return [Signal(self.hz, 10 * ((self.world.supply_v or 0) / 12) ** 2)] if self.action == "transmit" else []


SUITE = Suite(
    name="beacon",
    package=__package__,
    title="ビーコン",
    english="Beacon",
    method="House test method 1",
    declaration=Beacon,
    plan=make_plan,
    limits=lambda dut: [POWER],
    quantities=lambda dut: {"power": Quantity("空中線電力", "Antenna power", "mW")},
    model=SimulatedBeacon,
)
