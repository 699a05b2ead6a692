"""Driving the output into saturation (九 4(1), 6(9), 6(10))."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pytest_radiocert.api.measuring import InvalidMeasurement, dbm
from pytest_radiocert.api.recording import Curve, tr

from ..plan.signals import Level

_STEP_DB = 2.0
#: The output has saturated when it follows the input by less than this, in dB per dB. No AGC holds it quite flat.
_FLAT_SLOPE = 0.1
#: Powers that differ by less than this are the same.
_SAME_DB = 0.025
#: A drop of this much is the over-input shut-off.
_STOPPED_DB = 10.0


@dataclass(frozen=True)
class Saturation:
    #: Input level in dBm -> output power in watts.
    points: dict[float, float]
    #: Whether the output went flat, or stopped.
    reached: bool
    #: The highest input at which it still transmitted, if it stopped above that.
    last_before_stop_dbm: float | None

    @property
    def watts(self) -> float:
        return max(self.points.values())

    def watts_near(self, input_dbm: float) -> float:
        return self.points[min(self.points, key=lambda level: abs(level - input_dbm))]

    def watts_up_to(self, input_dbm: float) -> float:
        return max(power for level, power in self.points.items() if level <= input_dbm + 1e-6)

    def saturating(self, level: Level) -> Level:
        """The level, moved to the lowest input that gives the saturated power."""
        least_dbm = dbm(self.watts) - _SAME_DB
        return replace(level, dbm=min(at_dbm for at_dbm, power in self.points.items() if dbm(power) >= least_dbm))

    def curve(self, label: str) -> Curve:
        levels = sorted(self.points)
        return Curve(label, np.array(levels), np.array([max(self.points[level], 0) * 1e3 for level in levels]))


def saturate(
    read_w: Callable[[float], float],
    restart: Callable[[], None],
    start_dbm: float,
    end_dbm: float,
    most_dbm: float,
    silent_w: float,
) -> Saturation:
    """Raise the input from just under the specified level. `read_w` applies a level and reads the output.

    An AGC holds the output only over its range, so the input goes on to `end_dbm` however flat the output is.
    Beyond that, it goes as far as `most_dbm` only while the output rises.
    """
    # The data must hold a point on each side of the maximum, so they begin two steps lower.
    level_dbm = start_dbm - 2 * _STEP_DB
    while (power_w := read_w(level_dbm)) < silent_w * 10 ** ((level_dbm - start_dbm) / 10):
        # Strong neighbours can trip the shut-off below the specified level (十 6(12)).
        restart()
        level_dbm -= 2 * _STEP_DB
        if level_dbm < start_dbm - 16:
            raise InvalidMeasurement(tr("the power meter shows no output; check the cables and the [control] commands"))
    points = {level_dbm: power_w}
    while level_dbm < most_dbm:
        below_dbm, level_dbm = level_dbm, min(level_dbm + _STEP_DB, most_dbm)
        points[level_dbm] = read_w(level_dbm)
        if dbm(points[level_dbm]) < dbm(points[below_dbm]) - _STOPPED_DB:
            return _find_stop(read_w, restart, points, below_dbm, level_dbm)
        if level_dbm >= end_dbm - 1e-6 and _flat(points):
            break
    return Saturation(points, _flat(points), None)


def _flat(points: dict[float, float]) -> bool:
    """Whether the last 4 dB of input hardly raised the output over what it had reached before."""
    top_dbm, span_db = max(points), 2 * _STEP_DB
    earlier = [power for level, power in points.items() if level <= top_dbm - span_db + 1e-6]
    return bool(earlier) and dbm(max(points.values())) < dbm(max(earlier)) + _FLAT_SLOPE * span_db


def _find_stop(
    read_w: Callable[[float], float], restart: Callable[[], None], points: dict[float, float], on: float, off: float
) -> Saturation:
    """Halve the step between the last level with output and the first without, down to 1/16 dB."""
    for _ in range(5):
        restart()
        middle = (on + off) / 2
        points[middle] = read_w(middle)
        on, off = (middle, off) if dbm(points[middle]) > dbm(points[on]) - _STOPPED_DB else (on, middle)
    restart()
    return Saturation(points, True, on)
