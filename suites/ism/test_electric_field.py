import pytest

from pytest_radiocert.bench.receiver import DBUV_M

from . import limits
from .finals import Finder
from .places import Lifted
from .plan import ELECTRIC_HZ
from .sensor import Sensor

pytestmark = pytest.mark.item(
    "試験場における30MHz以上1GHz以下の電界強度", "Electric field to 1 GHz at a test site", clause="第二 四"
)


def test_electric_field(dut, operation, polarization, equipment, site, receiver, record):
    """One polarisation, with the turn and the height scan (3(5) to (7))."""
    line, second_chance = limits.electric(dut), limits.electric_average(dut)
    sensor = Sensor(receiver.at("antenna", DBUV_M), equipment, limits.to_10_m_db(dut))
    places = Lifted(site, polarization, turned=not dut.radiated.directions)
    finder = Finder(sensor, record, "electric_field", [line], ELECTRIC_HZ, places)
    equipment.run(operation)
    for peak in finder.peaks():
        tuned = finder.tune(peak)
        level = finder.read(tuned, line)
        if second_chance and not record.limit(line).at(tuned.hz).admits(level):
            details = tuned.details(line.detector, finder.figure(line))
            record.show("electric_field", level, line.unit, line, note="the average decides", **details)
            finder.judge(tuned, second_chance, finder.read(tuned, second_chance))
        else:
            finder.judge(tuned, line, level)
    finder.check_running()
    equipment.finish()
    assert record.passed
