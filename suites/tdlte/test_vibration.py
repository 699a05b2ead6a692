import pytest

from .steps.frequency import judge_frequency


@pytest.mark.item("振動試験", "Vibration", clause="1")
def test_frequency_after_vibration(shaken, uplink, voltage, ports, terminal, record):
    assert judge_frequency(terminal, uplink, *ports, record)  # 1.3.4, 1.3.5
