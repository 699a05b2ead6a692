import pytest

from pytest_radiocert.units import dbm

from . import limits
from .radiated import measure_beam


@pytest.mark.item("空中線電力の偏差", "EIRP", clause="八, 十七")
def test_eirp(dut, frequency, voltage, mode, station, record, request):
    station.transmit(frequency, mode)
    if station.site:
        beam = measure_beam(station, station.site)
        eirp_dbw, details = beam.eirp_dbm - 30, {"figure": beam.figure}  # 十七 4(9)
        for part in beam.parts:
            record.show("eirp_part", part.eirp_dbm - 30, "dBW", conditions=part.maximum.conditions, note=part.note)
        record.show("field_variation", station.site.entry.field_variation, "dB", origin="declared")  # 十一 1(2)
    else:
        # The meter reads the mean over time, and the rating is for the burst.
        meter_dbm = dbm(request.getfixturevalue("power_meter").read_w(frequency) / station.duty)  # 八 4(1) to (3)
        gain_db, loss_db = dut.radio.gain.at(frequency), dut.radio.feeder_loss.at(frequency)
        eirp_dbw = meter_dbm + gain_db - loss_db - 30  # 八 4(4)
        note = f"PM {meter_dbm:.2f} dBm + GT {gain_db:.2f} dBi - LF {loss_db:.2f} dB"
        details = {"note": note + (f"; PM is within the burst, duty {station.duty:.4f}" if mode.burst else "")}
    # 八 5: types C and D by the value itself, the others by its deviation. G1D has a limit on both.
    if limit := limits.eirp(dut.radio):
        record.judge("eirp", eirp_dbw, limit, **details)
    else:
        record.show("eirp", eirp_dbw, "dBW", **details)
    if limit := limits.eirp_deviation(dut.radio, mode):
        record.judge("eirp_deviation", eirp_dbw - dut.radio.rated_dbw(mode), limit)
    assert record.passed
