"""Bandwidth, power and peaks of a trace."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..errors import InvalidMeasurement
from ..messages import tr
from ..units import show
from .trace import Array, Trace

Reading = Literal["peak", "noise-peak", "mean"]


@dataclass(frozen=True)
class Band:
    """A range of frequencies, such as the one that a signal occupies."""

    lower_hz: float
    upper_hz: float

    @property
    def width_hz(self) -> float:
        return self.upper_hz - self.lower_hz

    @property
    def center_hz(self) -> float:
        return (self.lower_hz + self.upper_hz) / 2


def median(values: Array) -> float:
    """The middle value, or the upper of two. numpy's own loads `numpy.ma`, which takes longer than a simulated case."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def occupied_band(trace: Trace, tail: float = 0.005) -> Band:
    """The two data points at which the power summed from each end reaches 0.5 % of the total."""
    power = trace.linear
    lower = int(np.searchsorted(np.cumsum(power), tail * power.sum()))
    upper = int(np.searchsorted(np.cumsum(power[::-1]), tail * power.sum()))
    return Band(float(trace.hz[lower]), float(trace.hz[-1 - upper]))


def band_power_db(trace: Trace, center_hz: float, width_hz: float, noise_bandwidth_factor: float = 1.0) -> float:
    """The methods' power sum, ΣE × Sw / (RBW × k × n), in the trace's unit."""
    slack_hz = trace.sweep.step_hz / 2 + 1
    start_hz, stop_hz = center_hz - width_hz / 2, center_hz + width_hz / 2
    inside = trace.within(start_hz, stop_hz)
    if not len(inside.hz) or start_hz < trace.hz[0] - slack_hz or stop_hz > trace.hz[-1] + slack_hz:
        raise InvalidMeasurement(
            tr(
                "the trace does not cover {width} around {center}",
                width=show(width_hz, "Hz"),
                center=show(center_hz, "Hz", 7),
            )
        )
    return float(10 * np.log10(inside.linear.mean() * width_hz / (trace.sweep.rbw_hz * noise_bandwidth_factor)))


def reading_at(trace: Trace, hz: float) -> Reading:
    """What kind of level a trace gives at a frequency. A line stands alone, and a peak of noise among its like."""
    if trace.sweep.detector != "peak":
        return "mean"
    skirt_hz = 2 * max(trace.sweep.step_hz, trace.sweep.rbw_hz)
    near = trace.within(hz - 4 * skirt_hz, hz + 4 * skirt_hz)
    beside = near.levels[np.abs(near.hz - hz) > skirt_hz]
    return "noise-peak" if len(beside) and beside.max() > near.levels.max() - 6 else "peak"
