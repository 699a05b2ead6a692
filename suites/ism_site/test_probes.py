import pytest

from . import limits
from .plan.method_tables import CONDUCTED_HZ


@pytest.mark.item("電圧プローブ", "Voltage probe", clause="第三 三", key="voltage_probe")
def test_voltage_probe(voltage_probe, evidence, record):
    evidence.statement("standard_circuit", "第三 三1")
    evidence.figure("resistance", limits.PROBE_RESISTANCE)
    if voltage_probe.effect_calibrated_out:
        evidence.statement("effect_calibrated_out", "第三 三2")
    else:
        evidence.figure("accuracy_effect", limits.PROBE_EFFECT)
    evidence.calibration(9e3, 30e6, "第三 三3")
    assert record.passed


@pytest.mark.item("容量性電圧プローブ", "Capacitive voltage probe", clause="第三 四", key="capacitive_probe")
def test_capacitive_probe(evidence, record):
    evidence.statement("standard_circuit", "第三 四1")
    evidence.figure("capacitance", limits.PROBE_CAPACITANCE)
    evidence.calibration(*CONDUCTED_HZ, "第三 四3")
    evidence.statement("calibrated_per_cable", "第三 四3")
    evidence.statement("linear_for_pulses", "第三 四4")
    evidence.figure("drop_without_cable", limits.PROBE_DROP)
    evidence.figure("aperture", limits.PROBE_APERTURE)
    assert record.passed


@pytest.mark.item("擬似手", "Artificial hand", clause="第三 五", key="artificial_hand")
def test_artificial_hand(artificial_hand, evidence, record):
    evidence.figure("capacitance", limits.HAND_CAPACITANCE)
    evidence.figure("resistance", limits.HAND_RESISTANCE)
    evidence.figure("foil_width", limits.HAND_FOIL)
    evidence.figure("lead_length", limits.HAND_LEAD)
    if (artificial_hand.lead_length or 0) > 1:
        evidence.figure("lead_inductance", limits.HAND_INDUCTANCE)
    assert record.passed


@pytest.mark.item("電流プローブ", "Current probe", clause="第三 九", key="current_probe")
def test_current_probe(current_probe, evidence, record):
    evidence.statement("flat_response", "第三 九")
    evidence.judge(evidence.series("insertion_impedance", *current_probe.frequency_range), limits.INSERTION_IMPEDANCE)
    assert record.passed
