import pytest

from .plan.search_ranges import unwanted_bands
from .plan.signals import ISDB_T
from .steps.emissions import judge_out_of_band_domain, judge_spurious_domain

pytestmark = pytest.mark.item("スプリアス発射又は不要発射の強度", "Spurious and unwanted emission", clause="五, 六")


def test_unwanted_emission(dut, channel, voltage, input_level, repeater, analyzer, record):
    """The spurious domain, modulated: 五 4(1) to (4), 六 4(1) to (5)."""
    repeater.relay(channel, ISDB_T, input_level)
    judge_spurious_domain(channel, unwanted_bands(dut, channel), repeater, analyzer, record)
    assert record.passed


def test_unwanted_emission_second_signal(dut, channel, voltage, input_level, company, repeater, analyzer, record):
    """六 4(6) to (9). The second signal is a plain carrier, as 六 6(6) allows."""
    repeater.relay(channel, ISDB_T, input_level, company)
    judge_spurious_domain(channel, unwanted_bands(dut, channel, company), repeater, analyzer, record)
    assert record.passed


def test_spurious_emission(dut, channel, voltage, input_level, repeater, analyzer, record):
    """The out-of-band domain, unmodulated: 五 4(5), 六 4(10) to (12)."""
    repeater.relay(channel, dut.radio.plain_waveform, input_level)
    judge_out_of_band_domain(channel, repeater, analyzer, record)
    assert record.passed


def test_spurious_emission_second_signal(channel, voltage, input_level, company, repeater, analyzer, record):
    """六 4(13) to (16): the channel is modulated, and the second signal is not."""
    repeater.relay(channel, ISDB_T, input_level, company)
    judge_out_of_band_domain(channel, repeater, analyzer, record)
    assert record.passed
