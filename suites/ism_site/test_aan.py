import numpy as np
import pytest

from . import limits
from .plan.method_tables import CONDUCTED_HZ, CONVERSION_LOSS_DB
from .theory.networks import conversion_loss_db

pytestmark = pytest.mark.item("不平衡擬似回路網", "Asymmetric artificial network", clause="第三 六")


def test_aan_impedance(evidence, record):
    impedance = evidence.series("impedance", *CONDUCTED_HZ)
    evidence.judge(impedance.having(np.abs(impedance.values)), limits.AAN_MAGNITUDE)
    evidence.judge(impedance.having(np.angle(impedance.values, deg=True)), limits.AAN_PHASE)
    assert record.passed


def test_aan_conversion_loss(aan, evidence, record):
    loss = evidence.series("conversion_loss", *CONDUCTED_HZ)
    deviation = loss.having(loss.values - conversion_loss_db(loss.hz, CONVERSION_LOSS_DB[aan.category]))
    from_2mhz = limits.CONVERSION_LOSS_FROM_2MHZ[aan.category]
    evidence.judge(deviation.where(loss.hz < 2e6), limits.CONVERSION_LOSS, band="150 kHz – 2 MHz")
    evidence.judge(deviation.where(loss.hz >= 2e6), from_2mhz, "conversion_loss", band="2 MHz – 30 MHz")
    assert record.passed


def test_aan_division_factor(aan, evidence, record):
    factor = evidence.series("division_factor", *CONDUCTED_HZ)
    evidence.judge(factor.having(factor.values - aan.nominal_factor), limits.AAN_FACTOR)
    assert record.passed


def test_aan_in_use(evidence, record):
    evidence.figure("partner_margin", limits.AAN_MARGIN)
    evidence.statement("transparent", "第三 六4")
    assert record.passed
