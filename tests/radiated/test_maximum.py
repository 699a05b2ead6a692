import math
from contextlib import contextmanager

import numpy as np
import pytest

from pytest_radiocert.errors import BenchError, InvalidMeasurement
from pytest_radiocert.procedures.maximum import maximize
from pytest_radiocert.sim.scene.propagation import beam, dipole, isotropic

MANUAL = {"turntable": {"driver": "manual"}, "mast": {"driver": "manual"}}
FREE = {"kind": "fully-anechoic"}


def free_space_dbm(hz):
    """What the 6 dBi antenna receives of -10 dBm EIRP at 3 m."""
    return -10 + 6 - (20 * math.log10(hz / 1e6) - 18.01)


@pytest.mark.parametrize("azimuth_deg", [7.0, 187.6, 355.0])
def test_a_narrow_beam_is_found_between_the_coarse_steps(chamber, azimuth_deg):
    c = chamber(beam(15, azimuth_deg, "horizontal"), 1.6e9, site=FREE)
    best = maximize(c.site, c.read, 1.6e9, heights_m=(1.1, 2.0)).best
    assert best.polarization == "horizontal"
    assert best.level == pytest.approx(free_space_dbm(1.6e9), abs=0.2)
    assert (best.azimuth_deg, best.height_m) == (pytest.approx(azimuth_deg, abs=2), pytest.approx(1.5, abs=0.1))
    assert (c.world.site.azimuth_deg, c.world.site.polarization) == (round(best.azimuth_deg, 1), "horizontal")


@pytest.mark.parametrize("hz", [241.3e6, 945e6, 2.9e9])
def test_the_highest_lobe_over_a_floor_is_found(chamber, hz):
    c = chamber(isotropic("horizontal"), hz)
    heights = np.linspace(1, 4, 6001)
    direct, mirrored, k = np.hypot(3, heights - 1.5), np.hypot(3, heights + 1.5), 2 * np.pi * hz / 299_792_458
    gain = 3 * np.abs(np.exp(-1j * k * direct) / direct - np.exp(-1j * k * mirrored) / mirrored)
    best = maximize(c.site, c.read, hz, ["horizontal"], azimuth_step_deg=90).best
    assert best.level == pytest.approx(free_space_dbm(hz) + 20 * math.log10(gain.max()), abs=0.2)


def test_the_pattern_is_kept_for_a_polar_plot(chamber):
    c = chamber(dipole((1, 0, 0)), site=FREE)
    figure = maximize(c.site, c.read, 315e6).figure({"horizontal": 100.0}, "EIRP (dBm)")
    curve = {curve.label: curve for curve in figure.curves}["horizontal"]
    level = dict(zip(curve.x, curve.y, strict=True))
    assert (figure.axes, curve.x[-1] - curve.x[0]) == ("polar", 360)
    assert level[90] == pytest.approx(free_space_dbm(315e6) + 100, abs=0.1)
    assert level[45] - level[90] == pytest.approx(-3.01, abs=0.1)


def test_a_person_can_work_the_positioners(chamber):
    c = chamber(beam(60, 100), site=FREE, instruments=MANUAL)
    best = maximize(c.site, c.read, 315e6, ["vertical"], (1.0, 2.0), 45).best
    assert best.level == pytest.approx(free_space_dbm(315e6), abs=0.2)
    assert len(c.prompts("turntable", "mast", "polarization")) < 30


def test_the_operator_mounts_the_antenna_for_the_frequency(chamber):
    low = {"name": "bilog", "gain": "0 dBi", "frequency_range": ["30 MHz", "1 GHz"]}
    high = {"name": "horn", "gain": "6 dBi", "frequency_range": ["1 GHz", "18 GHz"]}
    c = chamber(isotropic(), 2e9, site={**FREE, "antennas": [low, high]})
    levels = [maximize(c.site, c.read, 2e9, ["vertical"], (1.5, 1.5), None).best.level for _ in range(2)]
    assert levels == pytest.approx([free_space_dbm(2e9)] * 2, abs=0.1)
    assert ['"horn"' in prompt["text"] for prompt in c.prompts("antenna")] == [True]


def test_a_reading_that_is_no_number_ends_the_search(chamber):
    with pytest.raises(InvalidMeasurement, match="a reading of nan"):
        maximize(chamber(isotropic()).site, lambda: math.nan, 315e6)


def test_the_mast_is_kept_within_its_travel(chamber):
    c = chamber(isotropic(), site={"heights": ["1 m", "2.5 m"]})
    with pytest.raises(BenchError, match=r"needed at 3 m, but site\.heights is 1 to 2\.5 m"):
        c.site.move(height_m=3)


@pytest.mark.parametrize(
    ("axis", "hz", "centre_m"),
    [
        *((axis, hz, 1.5) for axis in [(0.33, 0.08, 0.94), (0.7, 0.0, 0.7), (0.1, 0.9, 0.4)] for hz in (315e6, 630e6)),
        # Its best lobe is high up, on the side that is the weaker one lower down.
        ((-0.99, -0.14, -0.06), 945e6, 1.5),
        # Its top lies between the lowest two readings of the mast.
        ((-0.87, -0.04, 0.49), 630e6, 1.6),
    ],
)
def test_the_search_finds_what_a_full_grid_finds(chamber, two_rays_db, axis, hz, centre_m):
    """A leaning dipole over a floor, whose best azimuth changes with the height."""
    c = chamber(dipole(axis), hz)
    c.world.site.source_height_m = centre_m
    best = maximize(c.site, c.read, hz, ["vertical"], azimuth_step_deg=30).best
    assert best.level == pytest.approx(free_space_dbm(hz) + two_rays_db(axis, hz, centre_m), abs=0.12)


def test_an_earlier_maximum_is_kept_only_while_its_level_stands(chamber):
    c, readings = chamber(beam(40, 90), site=FREE), []

    def again(earlier):
        readings.clear()
        return maximize(c.site, lambda: readings.append(0) or c.read(), 315e6, ["vertical"], earlier=earlier)

    search = again(None)
    c.beacon.eirp_dbm -= 0.15
    search = again(search)
    assert (len(readings), search.best.level) == (1, pytest.approx(free_space_dbm(315e6) - 0.15, abs=0.05))
    # This costs another 0.12 dB, which with the first loss is too much.
    c.beacon.pattern = beam(40, 94)
    assert again(search).best.azimuth_deg == pytest.approx(94, abs=2)


def test_each_scan_shows_its_name_and_about_the_time_that_it_takes(chamber, monkeypatch):
    c, shown = chamber(dipole((0, 0, 1))), {}

    @contextmanager
    def progress(label, total_s):
        began_s = c.bench.clock.now()
        yield lambda done_s: None
        shown[label] = total_s, c.bench.clock.now() - began_s

    monkeypatch.setattr(c.bench.operator, "progress", progress)
    maximize(c.site, c.read, 315e6, ["vertical"])
    for label in ("Turning the table", "Scanning the height"):
        assert shown[label][0] == pytest.approx(shown[label][1], rel=0.3)
