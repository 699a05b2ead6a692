import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("周波数の偏差", "Frequency error", clause="3")
def test_frequency(uplink, voltage, ports, terminal, record):
    assert judge_frequency(terminal, uplink, *ports, record)
