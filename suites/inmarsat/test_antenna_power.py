import pytest

from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.recording import joined, tr

from . import limits
from .plan.eirp_tables import LOW_POWER_DBW
from .steps.beam import measure_beam

#: A meter's reading is no mean over a longer period. A smaller duty is not measured to within 0.05 dB.
LONGEST_PERIOD_S, LEAST_DUTY = 0.1, 0.04
ACCURACY_DB = 0.5


@pytest.mark.item("空中線電力の偏差", "EIRP", clause="八, 十七")
def test_eirp(dut, frequency, voltage, mode, station, record, request):
    meter = None if station.site else request.getfixturevalue("power_meter")
    if meter:
        meter.zero()  # 八 4(1)
    station.transmit(frequency, mode)
    station.look.record_in(record)
    if station.site:
        beam = measure_beam(station, station.site)
        eirp_dbw, details = beam.eirp_dbm - 30, {"figure": beam.figure}  # 十七 4(9)
        for part in beam.parts:
            record.show("eirp_part", part.eirp_dbm - 30, "dBW", conditions=part.maximum.conditions, note=part.note)
        record.show("field_variation", station.site.entry.field_variation, "dB", origin="declared")  # 十一 1(2)
    else:
        power_dbm, how = port_power(station, meter)
        gain_db, loss_db = dut.radio.gain.at(frequency), dut.radio.feeder_loss.at(frequency)
        eirp_dbw = power_dbm + gain_db - loss_db - 30  # 八 4(4)
        details = {"note": joined([f"PM {power_dbm:.2f} dBm + GT {gain_db:.2f} dBi - LF {loss_db:.2f} dB", how])}
    # 八 5: types C and D by the value itself, the others by its deviation. G1D has a limit on both.
    if limit := limits.eirp(dut.radio):
        record.judge("eirp", eirp_dbw, limit, **details)
    else:
        record.show("eirp", eirp_dbw, "dBW", **details)
    if limit := limits.eirp_deviation(dut.radio, mode):
        record.judge("eirp_deviation", eirp_dbw - dut.radio.rated_dbw(mode), limit)
    if dut.radio.airborne and dut.radio.rated_dbw(mode) == dut.radio.highest_eirp_dbw > LOW_POWER_DBW:
        finding = tr(
            "The EIRP is {eirp_dbw:.1f} dBW, and the table that the rating picks is for over {low_power_dbw} dBW.",
            eirp_dbw=eirp_dbw,
            low_power_dbw=LOW_POWER_DBW,
        )
        record.hold("radio.eirp", eirp_dbw > LOW_POWER_DBW - ACCURACY_DB, finding)
    assert record.passed


def port_power(station, meter):
    """八 4(2), (3). The meter reads the mean over time, and the rating is for the burst."""
    timing = station.timing
    if timing and (timing.period_s > LONGEST_PERIOD_S or station.duty < LEAST_DUTY):
        return station.carrier_dbm(), tr(
            "PM is within the burst by the analyser, as the bursts are too rare for a meter"
        )
    meter_w = meter.read_w(station.frequency)
    return dbm(meter_w / station.duty), tr(
        "PM is within the burst, duty {duty:.4f}", duty=station.duty
    ) if timing else ""
