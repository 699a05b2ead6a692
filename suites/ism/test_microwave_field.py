import pytest

from pytest_radiocert.bench.receiver import DBUV_M
from pytest_radiocert.limits import Limit

from . import limits
from .microwave import Microwave, beam_width_m, to_3_m_db
from .sensor import Sensor

pytestmark = pytest.mark.item("試験場における1GHz以上の電界強度", "Electric field above 1 GHz", clause="第二 五")


def test_microwave_field(dut, operation, equipment, site, receiver, record):
    """Peak at twelve azimuths in both polarisations (3(5)), then the weighting in each sub-range (3(6) or (7))."""
    distance_m = dut.radiated.microwave_distance
    width_m = beam_width_m(distance_m, dut.radiated.beamwidth)
    in_beam = Limit(key="boundary", unit="m", upper=width_m, upper_open=True, clause="第二 五2(10)", status="secondary")
    size_m = max(dut.equipment.diameter, dut.equipment.height)
    assert record.judge("boundary_size", size_m, in_beam, origin="declared")

    field = Microwave(dut, Sensor(receiver.at("horn", DBUV_M), equipment, to_3_m_db(distance_m)), site, record)
    equipment.run(operation)
    field.scan(dut.equipment.hold_s)
    field.judge_peaks(limits.microwave_peak(dut))
    if weighted := limits.microwave_weighted(dut):
        judge = field.judge_apd if dut.radiated.weighting == "apd" else field.judge_log_average
        for maximum in field.maxima(weighted):
            judge(maximum, weighted)
    field.check_running()
    equipment.finish()
    assert record.passed
