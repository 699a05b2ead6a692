import math
from dataclasses import replace

import pytest

from pytest_radiocert.errors import InputError, InvalidMeasurement
from pytest_radiocert.procedures.maximum import maximize
from pytest_radiocert.procedures.site import Site, site_case, site_problems
from pytest_radiocert.procedures.substitution import power_sum_dbm, substitute
from pytest_radiocert.sim.scene.propagation import beam, dipole

UP = dipole((0, 0, 1))
FREE = {"kind": "fully-anechoic"}


def measured(c, polarizations=("vertical",)):
    return maximize(c.site, c.read, c.beacon.hz, polarizations, azimuth_step_deg=30).maxima


@pytest.mark.parametrize("hz", [315e6, 1260e6])
@pytest.mark.parametrize(("axis", "polarization"), [((0, 0, 1), "vertical"), ((1, 2, 0), "horizontal")])
def test_the_true_eirp_is_recovered_over_a_floor(chamber, hz, axis, polarization):
    c = chamber(dipole(axis), hz, eirp_dbm=-23.4)
    (result,) = substitute(c.site, measured(c, [polarization]))
    assert result.matched
    assert result.eirp_dbm == pytest.approx(-23.4, abs=0.2)
    assert "Gs 2.15 dBi - LF 3.00 dB" in result.note


@pytest.mark.parametrize(("lean_deg", "error_db"), [(20, 0.53), (54.7, -1.17)])
def test_a_leaning_antenna_has_the_methods_own_error_and_no_more(chamber, two_rays_db, lean_deg, error_db):
    axis = (math.sin(math.radians(lean_deg)), 0, math.cos(math.radians(lean_deg)))
    assert two_rays_db(axis, 315e6) - two_rays_db((0, 0, 1), 315e6) == pytest.approx(error_db, abs=0.01)
    c = chamber(dipole(axis))
    assert substitute(c.site, measured(c))[0].eirp_dbm == pytest.approx(-10 + error_db, abs=0.1)


def test_an_error_of_the_site_drops_out(chamber):
    c = chamber(UP)
    c.world.site.error_db = lambda hz: -5.0
    assert substitute(c.site, measured(c))[0].eirp_dbm == pytest.approx(-10, abs=0.2)


def test_circular_polarisation_is_the_sum_of_both(chamber):
    c = chamber(beam(50, 200, "circular"), 1.64e9, eirp_dbm=0, site=FREE)
    levels = [result.eirp_dbm for result in substitute(c.site, measured(c, ["vertical", "horizontal"]))]
    assert levels == pytest.approx([-3.01, -3.01], abs=0.4)
    assert power_sum_dbm(levels) == pytest.approx(0, abs=0.3)
    assert len(c.prompts("device_back")) == 1


@pytest.mark.slow
def test_later_readings_are_matched_without_another_swap(chamber):
    c = chamber(UP)
    substitute(c.site, measured(c), also_hz=[630e6])
    assert (c.world.site.on_table, c.beacon.action) == ("device", "transmit")
    for c.beacon.hz, c.beacon.eirp_dbm in ((315e6, -3.3), (315.1e6, -27.0), (630e6, -12.0)):
        (result,) = substitute(c.site, measured(c))
        assert result.matched
        assert result.eirp_dbm == pytest.approx(c.beacon.eirp_dbm, abs=0.2)
    assert len(c.prompts("device_back")) == 1
    c.beacon.hz = 400e6
    substitute(c.site, measured(c))
    assert len(c.prompts("device_back")) == 2


def test_a_generator_that_falls_short_is_not_overdriven(chamber):
    c = chamber(UP, eirp_dbm=20, site={"generator_max": "0 dBm"})
    outputs_mw, signals = [], c.world.emitters["generator"]
    c.world.emitters["generator"] = lambda: outputs_mw.extend(s.mw for s in signals()) or signals()
    (result,) = substitute(c.site, measured(c))
    assert max(outputs_mw) == pytest.approx(1)
    assert (result.matched, result.eirp_dbm) == (False, pytest.approx(20, abs=0.3))
    assert "dB short" in result.note


def test_a_reading_in_the_noise_gives_an_upper_bound(chamber):
    c = chamber(UP, eirp_dbm=-110)
    (result,) = substitute(c.site, measured(c))
    assert not result.matched
    assert "upper bound" in result.note
    assert result.eirp_dbm > -110


def test_a_dead_feeder_is_no_result_and_the_device_comes_back(chamber):
    c = chamber(UP)
    maxima = measured(c)
    c.world.emitters["generator"] = list
    with pytest.raises(InvalidMeasurement, match="substitution antenna is not received at 315 MHz"):
        substitute(c.site, maxima)
    assert (c.world.site.on_table, c.beacon.action) == ("substitute", "idle")
    Site(c.bench)
    assert c.world.site.on_table == "device"


def test_stored_factors_need_no_swap_where_they_reach(chamber, tmp_path):
    (tmp_path / "v.csv").write_text("MHz,dB\n300,20\n330,22\n", encoding="utf-8")
    c = chamber(UP, site={"conversion": {"vertical": "v.csv", "horizontal": "v.csv"}})
    (maximum,) = measured(c)
    assert substitute(c.site, [maximum])[0].eirp_dbm == pytest.approx(maximum.level + 21)
    assert not c.prompts("substitute")
    substitute(c.site, [replace(maximum, hz=331e6)])
    assert c.prompts("substitute")


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"site": FREE}, 'site.kind is "fully-anechoic", but the method asks for: semi-anechoic'),
        ({"site": {"distance": "10 m"}}, "site.distance is 10 m, but the method asks for 3 m"),
        ({"site": {"substitutes": []}}, "site.substitutes do not cover 30 MHz to 3 GHz"),
        (
            {"site": {"antennas": [{"name": "a", "gain": "1 dBi", "frequency_range": ["30 MHz", "1 GHz"]}]}},
            "site.antennas do not cover 1 GHz to 3 GHz",
        ),
        (
            {"paths": {"generator_to_substitute": None}},
            "a substitution needs [instruments.generator] and [paths.generator_to_substitute], or site.conversion",
        ),
    ],
)
def test_what_a_site_lacks_is_known_before_any_rf(chamber, changes, problem):
    cases = [site_case(30e6, 3e9, substitution=True)]
    assert site_problems(chamber(UP, **changes).bench.file, cases, ["semi-anechoic"], 3.0) == [problem]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("origin", "refused"), [("SIMULATED", True), ("measured", False)])
def test_a_real_bench_refuses_the_simulators_factors(chamber, tmp_path, encoding, origin, refused):
    (tmp_path / "v.csv").write_text(f"# Factors, {origin}\nMHz,dB\n300,20\n330,22\n", encoding=encoding)
    simulated = chamber(UP, site={"conversion": {"vertical": "v.csv", "horizontal": "v.csv"}}).bench.file
    cases = [site_case(300e6, 330e6, substitution=True)]
    assert site_problems(simulated, cases, [], 3.0) == []
    problems = site_problems(simulated.model_copy(update={"visa_library": "@py"}), cases, [], 3.0)
    assert ["v.csv comes from the simulator" in problem for problem in problems] == [True] * refused


def test_one_figure_is_no_conversion_table(chamber):
    with pytest.raises(InputError, match=r"site\.conversion\.vertical: found one figure"):
        chamber(UP, site={"conversion": {"vertical": "20 dB", "horizontal": "20 dB"}})
