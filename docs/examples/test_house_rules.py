"""A test of your own for the gap filler of dut.toml. It lands in the same record as the suite's."""

import math

import pytest

from pytest_radiocert.api import Limit, Tone

GAIN = Limit(key="gain", unit="dB", lower=58, upper=62, clause="product specification 3.1", status="declared")
CHANNEL_27_HZ = 557.142857e6


@pytest.mark.item("利得", "Small-signal gain")
def test_gain(device, generator, power_meter, record):
    device.transmit(channel=27, channels="27")
    generator.emit(Tone(CHANNEL_27_HZ, -65))
    output_dbm = 10 * math.log10(power_meter.read_w(CHANNEL_27_HZ) * 1e3)
    assert record.judge("gain", output_dbm + 65, GAIN, at_hz=CHANNEL_27_HZ)
