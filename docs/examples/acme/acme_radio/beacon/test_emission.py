import pytest

from pytest_radiocert.api.emissions import Bands, Ports, clear

from .limits import EMISSION
from .steps import check_carrier, start


@pytest.mark.item("不要発射の強度", "Unwanted emission", clause="6")
def test_emission(dut, voltage, device, analyzer, record):
    look, hz = start(dut.radio, device, analyzer, record), dut.radio.frequency
    line = record.limit(EMISSION)
    bands = Bands.under(EMISSION, *EMISSION.range_hz).clear_of_carrier(hz - 100e3, hz + 100e3)
    timing = look.search_timing(analyzer, [EMISSION.range_hz], line, hz)
    # The search leaves the carrier out, so it would not notice by itself that the beacon has stopped.
    source = Ports([analyzer], then=lambda: check_carrier(dut.radio, analyzer, look))
    clear(source, bands, line, timing).judge(record, "emission", EMISSION)
    assert record.passed
