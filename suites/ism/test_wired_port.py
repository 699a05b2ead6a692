import pytest

from pytest_radiocert.bench.receiver import DBUA, DBUV

from . import limits
from .finals import Finder
from .plan import WIRED_HZ
from .sensor import Sensor

pytestmark = pytest.mark.item(
    "有線通信端子における妨害波電圧及び妨害波電流", "Wired-port voltage and current", clause="第二 二"
)

MOST_CORRECTION_DB = 6.0


def test_wired_port_by_aan(dut, operation, transducer, equipment, receiver, record):
    """3(6): the path's `factor` is the AAN's voltage division factor. A voltage in the limit settles the current."""
    sensor = Sensor(receiver.at(transducer, DBUV), equipment)
    finder = Finder(sensor, record, "wired_voltage", limits.wired_voltage(dut), WIRED_HZ)
    equipment.run(operation)
    finder.measure_peaks()
    equipment.finish()
    assert record.passed


def test_wired_port_by_probes(dut, operation, equipment, receiver, record):
    """3(7): the voltage is lowered by the current's margin at the same frequency, but by 6 dB at most."""
    capacitive, clamp = receiver.at("capacitive_probe", DBUV), receiver.at("current_probe", DBUA)
    voltage = Finder(Sensor(capacitive, equipment), record, "wired_voltage", limits.wired_voltage(dut), WIRED_HZ)
    current = Finder(Sensor(clamp, equipment), record, "wired_current", limits.wired_current(dut), WIRED_HZ)
    equipment.run(operation)
    emissions = [voltage.tune(peak) for peak in voltage.peaks()]
    for tuned in [current.tune(peak) for peak in current.peaks()]:
        if tuned.doubt or all(abs(tuned.hz - other.hz) > tuned.bandwidth_hz / 8 for other in emissions):
            emissions.append(tuned)
    margins_db = []
    for tuned in emissions:
        for amperes, volts in zip(current.lines, voltage.lines, strict=True):
            level = current.read(tuned, amperes)
            current.judge(tuned, amperes, level)
            margins_db.append((tuned, volts, amperes.at(tuned.hz).upper - level))
    for tuned, volts, margin_db in margins_db:
        less_db = min(margin_db, MOST_CORRECTION_DB)
        voltage.judge(tuned, volts, voltage.read(tuned, volts), less_db)
    voltage.check_running()
    current.check_running()
    equipment.finish()
    assert record.passed
