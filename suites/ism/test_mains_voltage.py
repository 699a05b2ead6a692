import pytest

from . import limits
from .steps.finals import Finder
from .steps.sensor import Sensor

pytestmark = pytest.mark.item("交流電源端子における妨害波電圧", "Mains-port voltage", clause="第二 一")


def test_mains_voltage(dut, operation, transducer, equipment, receiver, record):
    """One line, through its AMN or the voltage probe: quasi-peak and average."""
    lines = limits.mains(dut)
    sensor = Sensor(receiver.at(transducer, "dBµV"), equipment)
    finder = Finder(sensor, record, "mains_voltage", lines, lines[0].range_hz)
    equipment.run(operation)
    finder.clear()
    finder.check_running()
    equipment.finish()
    assert record.passed
