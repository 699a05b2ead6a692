import pytest

from .suite import POWER


@pytest.mark.item("空中線電力", "Antenna power", clause="4")
def test_power(dut, voltage, device, power_meter, record):
    device.transmit()
    assert record.judge("power", power_meter.read_w(dut.radio.frequency), POWER)
