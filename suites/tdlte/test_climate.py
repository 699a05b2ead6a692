import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("温湿度試験", "Temperature and humidity", clause="2")
def test_frequency_in_climate(uplink, voltage, ports, terminal, record):
    """The `terminal` fixture has soaked the device with its power off (2.3), and powered it again."""
    assert judge_frequency(terminal, uplink, *ports, record)
