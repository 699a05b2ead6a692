import numpy as np
import pytest

from pytest_radiocert.api.emissions import Bands, clear
from pytest_radiocert.api.recording import tr

from . import limits
from .declaration import BAND_HZ, SEARCH_HZ
from .steps.carrier_level import compare_paths
from .steps.emissions import above_1ghz, source_of

pytestmark = pytest.mark.item("スプリアス発射又は不要発射の強度", "Unwanted emission", clause="三")

#: Switching the carrier on and off spreads it, and a synthesiser settles, within this of the band and its multiples.
SPLATTER_HZ = 10e6


def test_unwanted_emission(dut, unit, record):
    """別表第一. There is no out-of-band domain: the limit begins at the band's edges."""
    unit.transmit(switching=True)  # 一 6(4)イ
    compare_paths(unit, record)
    band = unit.occupied.band
    edges_hz = np.clip([band.lower_hz, band.upper_hz], *BAND_HZ).tolist()
    bands = Bands.under(limits.UNWANTED_EMISSION, *SEARCH_HZ).clear_of_carrier(*edges_hz)
    judge_bands(bands, unit, record)
    if dut.radio.continuous_mode and dut.radio.test_burst:
        unit.transmit(switching=True, in_bursts=True)
        bands = around_the_harmonics(bands) if dut.radio.bursts_searched_in_part else bands
        judge_bands(bands, unit, record, tr("in the test mode with bursts"))
    assert record.passed


def around_the_harmonics(bands):
    orders = range(1, int(SEARCH_HZ[1] / BAND_HZ[0]) + 1)
    return [part for n in orders for part in bands.within(n * BAND_HZ[0] - SPLATTER_HZ, n * BAND_HZ[1] + SPLATTER_HZ)]


def judge_bands(bands, unit, record, note=""):
    unit.look.record_in(record)
    line = record.limit(limits.UNWANTED_EMISSION)
    found = clear(source_of(unit, line, transmitting=True), bands, line, unit.search_timing(line))
    record.show("carrier_level", unit.aim(), "dBm", note=note)
    found.judge(record, "unwanted_emission", limits.UNWANTED_EMISSION, part_of=above_1ghz, unit="W", note=note)
