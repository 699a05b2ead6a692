import numpy as np
import pytest

from . import limits
from .plan.method_tables import AMN_HZ, CONDUCTED_HZ
from .theory.networks import amn_impedance_ohm

pytestmark = pytest.mark.item("擬似電源回路網", "Artificial mains network", clause="第三 二")


def test_amn_impedance(evidence, record):
    """表8 is 50 Ω in parallel with 50 µH. The points between its rows are held against the same circuit."""
    impedance = evidence.series("impedance", *CONDUCTED_HZ, needs_hz=AMN_HZ)
    ratio = impedance.values / amn_impedance_ohm(impedance.hz)
    evidence.judge(impedance.having(100 * (np.abs(ratio) - 1)), limits.AMN_MAGNITUDE)
    evidence.judge(impedance.having(np.angle(ratio, deg=True)), limits.AMN_PHASE)
    assert record.passed


def test_amn_isolation(amn, evidence, record):
    """An attenuator in the receiver port lowers the device's disturbance too, so it is no isolation."""
    loss = evidence.series("isolation", *CONDUCTED_HZ)
    evidence.judge(loss.having(loss.values - amn.attenuator), limits.AMN_ISOLATION)
    assert record.passed


def test_amn_voltage_drop(evidence, record):
    evidence.figure("voltage_ratio", limits.AMN_VOLTAGE)
    assert record.passed
