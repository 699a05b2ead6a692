import pytest

from . import limits
from .steps.finals import Finder
from .steps.places import Lifted
from .steps.sensor import Sensor

pytestmark = pytest.mark.item(
    "試験場における30MHz以上1GHz以下の電界強度", "Electric field to 1 GHz at a test site", clause="第二 四"
)


def test_electric_field(dut, operation, part, polarization, equipment, site, receiver, record):
    """One polarisation, with the turn and the height scan (3(5) to (7))."""
    line = limits.electric(dut)
    average = limits.electric_average(dut, record.limit(line))
    sensor = Sensor(receiver.at(part.transducer, "dBµV/m"), equipment, limits.to_10_m_db(dut))
    places = Lifted(site, polarization, turned=not dut.radiated.directions)
    finder = Finder(sensor, record, "electric_field", [line], part.range, places, second_chance=average)
    equipment.run(operation)
    finder.clear()
    finder.check_running()
    equipment.finish()
    assert record.passed
