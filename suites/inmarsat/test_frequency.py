import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("周波数の偏差", "Frequency error", clause="五, 十四")
def test_frequency(frequency, voltage, station, record):
    assert judge_frequency(frequency, station, record)
