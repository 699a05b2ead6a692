import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("温湿度試験", "Temperature and humidity", clause="四, 十三")
def test_frequency_in_climate(frequency, voltage, station, record):
    """The `station` fixture has soaked the device, or one unit of it (四 4(5)), with its power off (四 3)."""
    assert judge_frequency(frequency, station, record)
