import pytest

from pytest_radiocert.procedures.listing import judge_emissions, judge_total, worst_of_each_band

from . import limits
from .bands import secondary_bands
from .emissions import search_receiver, threshold_of


@pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="十, 十九")
def test_secondary_emission(dut, frequency, voltage, station, record):
    station.receive(frequency)
    searches = []
    for limit in limits.secondary_emission(dut):
        in_force = record.limit(limit)
        bands = secondary_bands(dut.radio, limit, in_force)
        searches.append((limit, *search_receiver(station, bands, threshold_of(in_force), dut.secondary_as_eirp)))
    # Nothing may transmit into the preamplifier's path.
    station.connect_straight()
    emissions = [emission for _, found, _ in searches for emission in found.emissions]
    list_all = max(emission.watts for emission in emissions) > limits.LISTED_OVER_W  # 十 5(1), (2)
    quantity = "secondary_eirp" if dut.secondary_as_eirp else "secondary_emission"
    for limit, found, analyzer in searches:
        # Under a table, the highest emission need not be the worst.
        fewest = (
            worst_of_each_band(found.emissions, record.limit(limit)) if dut.secondary_as_eirp else found.emissions[:1]
        )
        judge_emissions(record, quantity, limit, found.emissions if list_all else fewest, [found], analyzer, unit="W")
    if list_all and dut.radio.has_general_secondary_limit:
        judge_total(record, "secondary_emission_total", limits.SECONDARY_TOTAL, emissions)
    elif list_all:
        record.show("secondary_emission_total", sum(emission.watts for emission in emissions), "W")
    assert record.passed
