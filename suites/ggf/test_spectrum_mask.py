import pytest

from .plan.signals import ALONE, ISDB_T
from .steps.mask import judge_mask

pytestmark = pytest.mark.item("スペクトルマスク", "Spectrum mask", clause="七, 八")


def test_mask(dut, channel, voltage, input_level, port, repeater, analyzer, record):
    """七 4(6) to (11), 八 4(7) to (13)."""
    repeater.relay(channel, ISDB_T, input_level)
    judge_mask(dut.radio, channel, ALONE, repeater, repeater.watch(analyzer, port), record)
    assert record.passed


def test_mask_multi_wave(dut, channel, voltage, input_level, company, port, repeater, analyzer, record):
    """七 4(12), (13), 八 4(14) to (16): up to nine waves, measured at the ends of the block and beside its gap."""
    repeater.relay(channel, ISDB_T, input_level, company)
    judge_mask(dut.radio, channel, company, repeater, repeater.watch(analyzer, port), record)
    assert record.passed


def test_mask_beside_neighbours(dut, channel, voltage, input_level, company, port, repeater, analyzer, record):
    """八 4(18) to (21): the adjacent channels are fed at ±10 dB, and are not relayed."""
    repeater.relay(channel, ISDB_T, input_level, company)
    judge_mask(dut.radio, channel, company, repeater, repeater.watch(analyzer, port), record)
    assert record.passed
