import pytest

from pytest_radiocert.api.instruments import KeyedCarrier

from . import limits

pytestmark = pytest.mark.item("平均値測定用受信機", "Average receiver", clause="第三 一4")


def test_average(evidence, record):
    evidence.statement("not_overloaded", "第三 一4(3)")
    assert record.passed


def test_average_pulses(dut, band, rig, evidence, record):
    if rig:
        sine = rig.reference_dbuv(band.hz, "average")
        signals = [
            # 表7 has 1 % duty, so the mean is 2 mV only with 200 mV, not the printed 20 mV.
            KeyedCarrier(band.hz, 0.2, band.pulse_width_s, 1 / band.pulse_rate_hz),
            KeyedCarrier(band.hz, 0.02, 1.6, 1.6),
            KeyedCarrier(band.hz, 0.02, band.meter_s, 1.6),
        ]
        pulsed, steady, intermittent = rig.pulses_dbuv(band.hz, "average", signals)
        record.judge("average_pulse", pulsed - sine, limits.AVERAGE_PULSE, at_hz=band.hz)
        record.judge("average_intermittent", intermittent - steady, limits.AVERAGE_INTERMITTENT, at_hz=band.hz)
    else:
        for key, limit in (
            (band.name, limits.AVERAGE_PULSE),
            (f"{band.name}-intermittent", limits.AVERAGE_INTERMITTENT),
        ):
            evidence.entered(limit.key, dut.receiver.average.pulses.get(key), limit, f"pulses.{key}")
    assert record.passed
