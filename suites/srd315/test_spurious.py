import numpy as np
import pytest

from pytest_radiocert.procedures.emissions import survey
from pytest_radiocert.procedures.search import Corrected
from pytest_radiocert.procedures.spurious import bands_under, clear_of_carrier
from pytest_radiocert.procedures.substitution import substitute

from . import limits
from .declaration import BAND_HZ, SEARCH_HZ
from .listing import Listing, found_in
from .radiated import RadiatedSearch

pytestmark = pytest.mark.item("スプリアス発射又は不要発射の強度", "Unwanted emission", clause="三")


def test_unwanted_emission(unit, record):
    """別表第一. There is no out-of-band domain: the limit begins at the band's edges."""
    unit.transmit(switching=True)  # 一 6(4)イ
    line, band = record.limit(limits.UNWANTED_EMISSION), unit.occupied.band
    edges_hz = np.clip([band.lower_hz, band.upper_hz], *BAND_HZ).tolist()
    bands = clear_of_carrier(bands_under(limits.UNWANTED_EMISSION, *SEARCH_HZ), *edges_hz)
    listing = radiated(unit, bands, line) if unit.site else surveyed(unit, unit.eirp, bands, line)
    listing.judge(record, "unwanted_emission")
    assert record.passed


def surveyed(unit, eirp, bands, line):
    found = survey(eirp, bands, line, timing=unit.timing)
    unit.require_carrier()
    return Listing(line, list(found_in(found, eirp, line)), found.traces)


def radiated(unit, bands, line):
    """As 五 4(2). Beside the carrier the pattern is the carrier's, so those bands are measured at its maximum."""
    beside = [band for band in bands if band.widening_db]
    search = RadiatedSearch(unit, unit.site, line, summed=unit.radio.polarization != "linear")
    search.search([band for band in bands if band not in beside])
    found = search.settle(also=unit.search_carrier(unit.channel.frequency, 3e6).maxima)
    # After a swap, the device may not lie as it did.
    carrier = unit.search_carrier(unit.channel.frequency, 3e6)
    factor_db = search.combined([one.eirp_dbm for one in substitute(unit.site, carrier.maxima)]) - carrier.best.level
    unit.site.go_to(carrier.best)
    eirp = Corrected(unit.analyzer, lambda hz: np.full(len(hz), factor_db))
    near = surveyed(unit, eirp, beside, line)
    return Listing(line, [*found, *near.found], [*search.traces, *near.traces])
