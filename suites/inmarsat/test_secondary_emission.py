from functools import reduce
from operator import add

import pytest

from . import limits
from .plan.search_rules import secondary_bands
from .steps.emissions import search_receiver, threshold_of


@pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="十, 十九")
def test_secondary_emission(dut, frequency, voltage, station, record):
    station.receive(frequency)
    searches = []
    for limit in limits.secondary_emission(dut):
        in_force = record.limit(limit)
        bands = secondary_bands(dut.radio, limit, in_force)
        searches.append((limit, search_receiver(station, bands, threshold_of(in_force), dut.secondary_as_eirp, record)))
    # Nothing may transmit into the preamplifier's path.
    station.connect_straight()
    whole = reduce(add, (found for _, found in searches))
    list_all = any(one.distinct and one.watts > limits.LISTED_OVER_W for one in whole.emissions)  # 十 5(1), (2)
    quantity = "secondary_eirp" if dut.secondary_as_eirp else "secondary_emission"
    # Under a table, each band has its own worst emission.
    part_of = (lambda one: one.band) if dut.secondary_as_eirp else (lambda one: None)
    for limit, found in searches:
        found.judge(record, quantity, limit, part_of=part_of, every_signal=list_all, unit="W")
    if list_all and dut.radio.has_general_secondary_limit:
        whole.judge_total(record, "secondary_emission_total", limits.SECONDARY_TOTAL)
    elif list_all:
        record.show("secondary_emission_total", whole.total_w, "W")
    assert record.passed
