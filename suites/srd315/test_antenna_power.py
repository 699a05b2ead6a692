import pytest

from pytest_radiocert.api.measuring import PortMeter
from pytest_radiocert.api.recording import joined, tr

from . import limits
from .steps import power
from .steps.carrier_level import compare_paths
from .steps.repeats import repeated

pytestmark = pytest.mark.item("空中線電力の偏差", "Antenna power (EIRP)", clause="四")


def test_antenna_power(dut, channel, unit, record):
    if dut.radio.power_by == "power-meter":
        PortMeter(unit.bench, unit.port).zero()  # 四 4(1)ア
    unit.transmit()
    compare_paths(unit, record)
    unit.look.record_in(record)
    if unit.case.in_jig:
        level_db, trace = unit.received_level()
        record.watch("received_level", level_db, trace=trace)
        return
    center_hz = unit.center_hz  # 二の項で求めた中心周波数
    tolerance, ceiling = limits.antenna_power(channel), limits.eirp_class(center_hz)

    def measure():
        unit.transmit()
        return power.radiated(unit, unit.site, center_hz) if unit.site else power.conducted(unit, center_hz)

    def margin_db(eirp):
        return min(record.limit(limit).margin(eirp.watts) for limit in (tolerance, ceiling))

    results, how_often = repeated(dut, measure, margin_db, enough_db=3)  # 四 6(5)
    eirp, admits, doubt = max(results, key=lambda eirp: eirp.dbm), record.limit(tolerance).admits, None
    if admits(eirp.watts) and not all(admits(one.if_circular_w or one.watts) for one in results):
        doubt = tr("V and H are alike, and their sum is over the limit (四 6(3)); declare radio.polarization")

    details = {"at_hz": center_hz, "figure": eirp.figure, "conditions": eirp.conditions, "doubt": doubt}
    measured = record.judge("antenna_power", eirp.watts, tolerance, note=joined([eirp.note, how_often]), **details)
    record.judge("rated_eirp", channel.rated_eirp, ceiling, at_hz=center_hz, origin="declared")
    if measured and not record.limit(ceiling).admits(eirp.watts):
        record.show(
            "eirp_over_class", eirp.watts, "W", ceiling, note=tr("over the class's figure, within the tolerance")
        )
    if eirp.duty is not None:
        record.show("duty_ratio", 100 * eirp.duty, "%")
    assert record.passed
