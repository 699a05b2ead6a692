import pytest

from . import limits
from .plan.cases import loop_orientations
from .steps.in_situ import Visit


@pytest.mark.item(
    "設置場所における30MHz以下の磁界強度", "Magnetic field in situ", clause="第二 六", key="in_situ_magnetic"
)
def test_in_situ_magnetic(dut, operation, part, equipment, receiver, record):
    loop, line = receiver.at(part.transducer, "dBµA/m"), limits.magnetic(dut)
    visit = Visit(dut.in_situ, equipment, loop, record, line, part.range, loop_orientations(dut))
    for direction in visit.directions(operation):
        for orientation in visit.orientations:
            visit.measure(operation, direction, orientation)
    equipment.finish()
    assert record.passed


@pytest.mark.item(
    "設置場所における30MHz以上1GHz以下の電界強度", "Electric field in situ", clause="第二 七", key="in_situ_electric"
)
def test_in_situ_electric(dut, operation, part, equipment, receiver, record):
    antenna, line = receiver.at(part.transducer, "dBµV/m"), limits.electric(dut)
    visit = Visit(dut.in_situ, equipment, antenna, record, line, part.range, ("vertical", "horizontal"))
    for direction in visit.directions(operation):
        for polarization in visit.orientations:
            visit.measure(operation, direction, polarization)
    equipment.finish()
    assert record.passed
