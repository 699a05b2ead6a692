import pytest

from . import limits
from .steps.finals import Finder
from .steps.places import Places, Turned
from .steps.sensor import Sensor

pytestmark = pytest.mark.item("試験場における30MHz以下の磁界強度", "Magnetic field at a test site", clause="第二 三")


def test_magnetic_field(dut, operation, part, equipment, site, receiver, record):
    """One orientation of the loop: over a whole turn (3(6)), or from one direction (3(7))."""
    line, places = limits.magnetic(dut), Places() if dut.radiated.directions else Turned(site)
    sensor = Sensor(receiver.at(part.transducer, "dBµA/m"), equipment)
    finder = Finder(sensor, record, "magnetic_field", [line], part.range, places)
    equipment.run(operation)
    finder.clear()
    finder.check_running()
    equipment.finish()
    assert record.passed


def test_loop_current(dut, operation, axis, equipment, receiver, record):
    """A small induction cooker or a lamp, in one of three large loops (第五; 施行規則 別表第八号 第2 2(5))."""
    line = limits.loop_current(dut, "vertical" if axis == "z" else "horizontal")
    sensor = Sensor(receiver.at(f"large_loop_{axis}", "dBµA"), equipment)
    finder = Finder(sensor, record, "loop_current", [line], line.range_hz)
    equipment.run(operation)
    finder.clear()
    finder.check_running()
    equipment.finish()
    assert record.passed
