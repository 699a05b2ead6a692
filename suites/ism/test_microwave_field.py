import pytest

from pytest_radiocert.api.limits import Limit

from . import limits
from .steps.microwave import Microwave, beam_width_m, to_3_m_db
from .steps.sensor import Sensor

pytestmark = pytest.mark.item("試験場における1GHz以上の電界強度", "Electric field above 1 GHz", clause="第二 五")


def test_microwave_field(dut, operation, part, equipment, site, receiver, record):
    """Peak at twelve azimuths (3(5)) and at the maximum, then the weighting in each sub-range (3(6) or (7))."""
    distance_m = dut.radiated.microwave_distance
    width_m = beam_width_m(distance_m, part.beamwidth or dut.radiated.beamwidth)
    in_beam = Limit(key="boundary", unit="m", upper=width_m, upper_open=True, clause="第二 五2(10)", status="secondary")
    size_m = max(dut.equipment.diameter, dut.equipment.height)
    assert record.judge("boundary_size", size_m, in_beam, origin="declared")

    sensor = Sensor(receiver.at(part.transducer, "dBµV/m"), equipment, to_3_m_db(distance_m))
    field = Microwave(sensor, site, record, limits.microwave_peak(dut), part.range)
    equipment.run(operation)
    field.clear()
    if weighted := limits.microwave_weighted(dut):
        judge = field.judge_apd if dut.radiated.weighting == "apd" else field.judge_log_average
        for maximum in field.maxima(weighted):
            judge(maximum)
    field.check_running()
    equipment.finish()
    assert record.passed
