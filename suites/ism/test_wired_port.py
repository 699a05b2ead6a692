import pytest

from . import limits
from .plan.cases import WIRED_HZ
from .steps.finals import Finder
from .steps.probes import current_margin
from .steps.sensor import Sensor

pytestmark = pytest.mark.item(
    "有線通信端子における妨害波電圧及び妨害波電流", "Wired-port voltage and current", clause="第二 二"
)


def test_wired_port_by_aan(dut, operation, transducer, equipment, receiver, record):
    """3(6): the path's `factor` is the AAN's voltage division factor. A voltage in the limit settles the current."""
    sensor = Sensor(receiver.at(transducer, "dBµV"), equipment)
    finder = Finder(sensor, record, "wired_voltage", limits.wired_voltage(dut), WIRED_HZ)
    equipment.run(operation)
    finder.clear()
    finder.check_running()
    equipment.finish()
    assert record.passed


def test_wired_port_by_probes(dut, operation, equipment, receiver, record):
    """3(7): the voltage is lowered by the current's margin at the same frequency, but by 6 dB at most."""
    capacitive, clamp = receiver.at("capacitive_probe", "dBµV"), receiver.at("current_probe", "dBµA")
    current = Finder(Sensor(clamp, equipment), record, "wired_current", limits.wired_current(dut), WIRED_HZ)
    lines, less = limits.wired_voltage(dut), current_margin(current)
    voltage = Finder(Sensor(capacitive, equipment), record, "wired_voltage", lines, WIRED_HZ, relief=less)
    equipment.run(operation)
    current.clear()
    voltage.clear()
    voltage.check_running()
    current.check_running()
    equipment.finish()
    assert record.passed
