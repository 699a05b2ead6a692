from dataclasses import replace

import pytest

from pytest_radiocert.procedures.emissions import survey
from pytest_radiocert.procedures.listing import in_dbm
from pytest_radiocert.procedures.spurious import bands_under

from . import limits
from .declaration import SEARCH_HZ
from .listing import Listing, found_in, worst_of
from .radiated import RadiatedSearch
from .repeats import repeated

pytestmark = pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="五")


def test_secondary_emission(dut, unit, record):
    # A receiver shows no sign of life. A carrier first proves that the device works, and that the bench hears it.
    unit.transmit()
    unit.receive()
    line = record.limit(limits.SECONDARY_EMISSION)
    listings, how_often = repeated(dut, lambda: measure(unit, line), lambda one: one.margin_db, enough_db=10)  # 五 6(5)
    worst_of(listings).judge(record, "secondary_emission", how_often)  # 五 5
    assert record.passed


def test_control_signal(unit, record):
    """五 6(1). What is over the limit here is the bench's fault, so it is no failure of the device."""
    with unit.control_signal_alone():
        listing = measure(unit, record.limit(limits.SECONDARY_EMISSION))
    listing.judge(record, "control_signal", excuse="the external test equipment is over the limit (五 6(1))")
    assert record.passed


def measure(unit, line):
    # 五 6(4), (6): a receiver that sleeps is swept slowly, and its peak is the result.
    bands = [replace(band, peak=bool(unit.timing)) for band in bands_under(limits.SECONDARY_EMISSION, *SEARCH_HZ)]
    if unit.site:  # 五 4(2), 6(3)
        search = RadiatedSearch(unit, unit.site, line, added_db=0 if unit.radio.polarization == "linear" else 3)
        search.search(bands)
        return Listing(line, search.settle(), search.traces)
    # 五 4(1): what comes within a tenth of the limit is measured in zero span.
    found = survey(unit.eirp, bands, in_dbm(line, -10), timing=unit.timing)
    return Listing(line, list(found_in(found, unit.eirp, line)), found.traces)
