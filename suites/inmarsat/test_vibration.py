import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("振動試験", "Vibration", clause="三, 十二")
def test_frequency_after_vibration(shaken, frequency, voltage, station, record):
    """`shaken` has run the two sweeps along each axis with the power off (三 3(2)), and powered the device again."""
    assert judge_frequency(frequency, station, record)
