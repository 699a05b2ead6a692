import pytest

from .limits import POWER
from .steps import start


@pytest.mark.item("空中線電力", "Antenna power", clause="4")
def test_power(dut, voltage, device, analyzer, power_meter, record):
    look = start(dut.radio, device, analyzer, record)
    # The meter gives the mean over all time, and the limit is on the power within a burst.
    duty = look.timing.duty if look.timing else 1.0
    assert record.judge("power", power_meter.read_w(dut.radio.frequency) / duty, POWER)
