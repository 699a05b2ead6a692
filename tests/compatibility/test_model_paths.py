"""A device model written against the released manual takes its parts from these modules."""

import math

import pytest

from pytest_radiocert import api
from pytest_radiocert.sim.field import beam, dipole, isotropic
from pytest_radiocert.sim.world import DeviceModel, Radiator, Signal


@pytest.mark.parametrize("pattern", [isotropic(), dipole((0, 0, 1)), beam(30)])
def test_a_radiator_is_built_from_the_released_paths(pattern):
    radiator = Radiator([Signal(315e6, 1.0)], pattern)
    assert math.hypot(*map(abs, radiator.pattern(0, 0))) == pytest.approx(1, abs=0.01)
    assert (DeviceModel, Signal) == (api.DeviceModel, api.Signal)
