import math

import pytest

from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.procedures.all_around import look_around
from pytest_radiocert.procedures.search import SearchBand, search_trace
from pytest_radiocert.sim.field import beam

#: What a 6 dBi antenna receives of -10 dBm EIRP at 900 MHz, 3 m away in free space.
RECEIVED_DBM = -10 + 6 - (20 * math.log10(900) - 18.01)


def looking(c):
    analyzer, band = PortAnalyzer(c.bench, "antenna"), SearchBand(500e6, 1500e6, 1e6)
    return look_around(c.site, [band], lambda part: search_trace(analyzer, part, None), (0, 120, 240), (1.5,))


def test_an_emission_that_points_away_is_seen_and_placed(chamber):
    (views,) = looking(chamber(beam(30, 240, "horizontal"), 900e6, site={"kind": "fully-anechoic"}))
    assert views.highest.peak() == (900e6, pytest.approx(RECEIVED_DBM, abs=0.2))
    assert views.best_at(900e6) == ((240, 1.5, "horizontal"), pytest.approx(RECEIVED_DBM, abs=0.2))


@pytest.mark.parametrize(("polarization", "places", "each_db"), [("linear", 6, -3.01), ("circular", 3, 0)])
def test_the_sum_holds_all_of_a_circular_wave(chamber, polarization, places, each_db):
    antenna = {"name": "horn", "gain": "6 dBi", "polarization": polarization, "beamwidth": "60 °"}
    (views,) = looking(
        chamber(beam(30, 120, "circular"), 900e6, site={"kind": "fully-anechoic", "antennas": [antenna]})
    )
    assert len(views.traces) == places
    assert views.highest.peak()[1] == pytest.approx(RECEIVED_DBM + each_db, abs=0.2)
    assert views.summed.peak()[1] == pytest.approx(RECEIVED_DBM, abs=0.2)


def test_each_antenna_stays_on_the_mast_while_its_part_is_followed_up(chamber):
    low = {"name": "bilog", "gain": "0 dBi", "frequency_range": ["30 MHz", "1 GHz"]}
    high = {"name": "horn", "gain": "6 dBi", "frequency_range": ["1 GHz", "18 GHz"]}
    c = chamber(beam(30), 900e6, site={"antennas": [low, high]})
    seen = [(views.band.start_hz, views.band.stop_hz, c.world.site.antenna.name) for views in looking(c)]
    assert seen == [(500e6, 1e9, "bilog"), (1e9, 1.5e9, "horn")]
