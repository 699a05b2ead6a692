from dataclasses import replace

import pytest

from pytest_radiocert.api.emissions import Bands, clear
from pytest_radiocert.api.recording import joined, tr

from .declaration import SEARCH_HZ
from .limits import SECONDARY_EMISSION
from .steps.carrier_level import compare_paths
from .steps.emissions import above_1ghz, margin_db, source_of, worst_of
from .steps.repeats import repeated

pytestmark = pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="五")


def test_secondary_emission(dut, unit, record):
    line = record.limit(SECONDARY_EMISSION)
    # A receiver shows no sign of life. A carrier first proves that the device works, and that the bench hears it.
    unit.transmit()
    compare_paths(unit, record)
    unit.receive(line)
    unit.look.record_in(record)
    searches, how_often = repeated(dut, lambda: search(unit, line), lambda one: margin_db(one, line), 10)  # 五 6(5)
    added = "+3 dB" if unit.site and dut.radio.polarization != "linear" else ""  # 五 6(3)
    details = {"part_of": above_1ghz, "unit": "W", "note": joined([added, how_often])}  # 五 5
    worst_of(searches, line).judge(record, "secondary_emission", SECONDARY_EMISSION, **details)
    assert record.passed


def test_control_signal(unit, record):
    """五 6(1). What is over the limit here is the bench's fault, so it is no failure of the device."""
    with unit.control_signal_alone():
        found = search(unit, record.limit(SECONDARY_EMISSION))
    excuse = tr("the external test equipment is over the limit (五 6(1))")
    found.judge(record, "control_signal", SECONDARY_EMISSION, part_of=above_1ghz, unit="W", excuse=excuse)
    assert record.passed


def search(unit, line):
    # 五 6(4), (6): a receiver that sleeps is swept slowly, and its peak is the result.
    bands = [replace(band, peak=bool(unit.timing)) for band in Bands.under(SECONDARY_EMISSION, *SEARCH_HZ)]
    # 五 4(1): what comes within a tenth of the limit is measured in zero span.
    return clear(source_of(unit, line, transmitting=False), bands, line, unit.timing, within_db=10)
