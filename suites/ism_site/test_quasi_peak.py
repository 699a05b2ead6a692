import pytest

from pytest_radiocert.api.instruments import Impulses

from . import limits
from .plan.method_tables import PULSE_RATES_HZ

pytestmark = pytest.mark.item("準尖頭値測定用受信機", "Quasi-peak receiver", clause="第三 一2")


def test_quasi_peak(evidence, record):
    """表3 has no tolerances. The selectivity and the pulse responses are what measure it."""
    evidence.statement("standard_constants", "第三 一2(1) 表3")
    assert record.passed


def test_quasi_peak_pulses(dut, band, rig, evidence, record):
    relative = {rate_hz: limits.PULSE_RATE[band.bandwidth_hz, rate_hz] for rate_hz in PULSE_RATES_HZ}
    waived = (2, 1) if band.name == "D" else ()  # 表5 ※
    if rig:
        sine = rig.reference_dbuv(band.hz, "quasi-peak")
        trains = [Impulses(band.impulse_vs, rate_hz, band.stop_hz) for rate_hz in (100, *relative)]
        at_100hz, *others = rig.pulses_dbuv(band.hz, "quasi-peak", trains)
        record.judge("quasi_peak_pulse", at_100hz - sine, limits.QUASI_PEAK_PULSE, at_hz=band.hz)
        for (rate_hz, limit), reading in zip(relative.items(), others, strict=True):
            if rate_hz in waived:
                record.show("pulse_rate", reading - at_100hz, "dB", limit, conditions={"rate_hz": rate_hz})
            else:
                record.judge("pulse_rate", reading - at_100hz, limit, conditions={"rate_hz": rate_hz})
    else:
        given = dut.receiver.quasi_peak.pulses
        evidence.entered("quasi_peak_pulse", given.get(band.name), limits.QUASI_PEAK_PULSE, f"pulses.{band.name}")
        for rate_hz, limit in relative.items():
            key = f"{band.name}-{rate_hz}Hz"
            if rate_hz not in waived:
                evidence.entered("pulse_rate", given.get(key), limit, f"pulses.{key}", rate_hz=rate_hz)
    assert record.passed
