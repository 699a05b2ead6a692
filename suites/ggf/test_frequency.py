import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("周波数の偏差", "Frequency error", clause="三")
def test_frequency(dut, channel, voltage, input_level, port, repeater, analyzer, record):
    assert judge_frequency(dut.radio, channel, input_level, repeater, analyzer, port, record)
