import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("温湿度試験", "Temperature and humidity", clause="二")
def test_frequency_in_climate(dut, channel, voltage, input_level, port, repeater, analyzer, record):
    """The `repeater` fixture has soaked the device with its power off (二 3), and powered it again."""
    assert judge_frequency(dut.radio, channel, input_level, repeater, analyzer, port, record)
