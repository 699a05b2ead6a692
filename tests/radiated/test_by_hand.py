"""A turntable that the operator keeps turning, and then sets at the maximum."""

import math

import numpy as np
import pytest

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.procedures.clearance.places import while_turning
from pytest_radiocert.procedures.maximum import maximize
from pytest_radiocert.procedures.turning import around
from pytest_radiocert.sim.scene.propagation import beam, dipole

BY_HAND = {"turntable": {"driver": "manual"}}
FREE = {"kind": "fully-anechoic"}
TOPICS = ("turntable", "turntable_turning", "turntable_peak", "turntable_stop")
#: What the 6 dBi antenna receives of -10 dBm EIRP at 3 m and 315 MHz.
FREE_SPACE_DBM = -10 + 6 - (20 * math.log10(315) - 18.01)


def search(c):
    return maximize(c.site, c.read, 315e6, ["vertical"], (1.5, 1.5), 30).best


@pytest.mark.parametrize("turn_s", [20, 23.7, 30])
@pytest.mark.parametrize("wait_s", [0, 1])
def test_no_gap_is_wider_than_a_step_even_if_each_reading_waits_for_a_burst(chamber, turn_s, wait_s):
    c, rng = chamber(beam(60), instruments=BY_HAND), np.random.default_rng(1)
    times_s = around(c.site, lambda: c.bench.clock.now() + rng.choice([0, wait_s]), 60, wait_s)
    azimuths = np.sort(np.array(times_s) * 360 / turn_s % 360)
    assert np.diff(azimuths, append=azimuths[0] + 360).max() <= 60


def test_readings_that_come_late_prove_nothing(chamber):
    c = chamber(beam(60), instruments=BY_HAND)
    assert around(c.site, lambda: c.bench.clock.sleep(3.4), 60) is None


def test_a_sweep_for_slow_bursts_is_not_taken_on_a_moving_table(chamber):
    c, sweep = chamber(beam(60), instruments=BY_HAND), Sweep(center_hz=1e9, span_hz=1e8, rbw_hz=8e6, time_s=12)
    assert while_turning(c.site, [sweep], [[(1.5, "vertical")]], 60, pytest.fail) == [{}]


def test_a_leaning_antenna_over_a_floor_takes_few_prompts(chamber, two_rays_db):
    c = chamber(dipole((1, 0.3, 1)), instruments=BY_HAND)
    best = maximize(c.site, c.read, 315e6, ["vertical"], azimuth_step_deg=30).best
    assert best.level == pytest.approx(FREE_SPACE_DBM + two_rays_db((1, 0.3, 1), 315e6), abs=0.3)
    assert len(c.prompts(*TOPICS)) <= 4


def test_a_table_that_is_set_beside_the_maximum_is_asked_for_again_and_then_stepped(chamber):
    c = chamber(beam(60, 100), site=FREE, instruments=BY_HAND)
    c.world.topics["turntable_peak"] = lambda meter: c.world.topics["turntable"](130.0) or 130.0
    assert search(c).level == pytest.approx(FREE_SPACE_DBM, abs=0.2)
    assert ["under the highest" in one["text"] for one in c.prompts("turntable_peak")] == [False, True, True]


def test_a_turning_that_the_operator_does_not_vouch_for_gives_no_result(chamber):
    c = chamber(beam(60, 100), site=FREE, instruments=BY_HAND)
    c.world.topics["turntable_peak"] = lambda meter: "n"
    with pytest.raises(InvalidMeasurement, match="If the table paused"):
        search(c)


def test_a_wrong_answer_is_asked_again(chamber):
    c, answers = chamber(beam(60)), iter(["", "x", "23", "23 V", "230度", "?", "２３度"])
    c.world.topics["room_temperature"] = lambda: next(answers)
    assert c.bench.operator.read("room_temperature", "How warm is it?", "°C") == 23
