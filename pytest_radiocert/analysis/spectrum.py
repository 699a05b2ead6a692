"""Bandwidth, power and peaks of a trace."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..errors import InvalidMeasurement
from ..messages import tr
from ..units import show
from .trace import Array, Trace

Reading = Literal["peak", "noise-peak", "mean"]


@dataclass(frozen=True)
class Band:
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


def mean_level_db(trace: Trace) -> float:
    """The mean of the points as power, in the trace's unit."""
    return float(10 * np.log10(trace.linear.mean()))


def added_as_power(traces: Sequence[Trace]) -> Trace:
    """Traces of one sweep, added as power at each point."""
    return replace(traces[0], levels=10 * np.log10(np.sum([trace.linear for trace in traces], axis=0)))


def find_peaks(trace: Trace, above: float, apart_hz: float, most: int | None = None) -> list[tuple[float, float]]:
    """Frequency and level of the local maxima over a level, highest first, no two closer than `apart_hz`."""
    padded = np.concatenate(([-np.inf], trace.levels, [-np.inf]))
    local = np.flatnonzero((trace.levels >= padded[:-2]) & (trace.levels >= padded[2:]) & (trace.levels > above))
    hz, levels = trace.hz[local], trace.levels[local].copy()
    found: list[tuple[float, float]] = []
    while len(levels) and len(found) != most and np.isfinite(levels[index := int(np.argmax(levels))]):
        found.append((float(hz[index]), float(levels[index])))
        levels[index] = -np.inf
        levels[np.abs(hz - hz[index]) < apart_hz] = -np.inf
    return found


def flat_top_band(trace: Trace, center_hz: float, inner_hz: float, outer_hz: float) -> Band | None:
    """The half-power edges of a flat-topped signal, sought from `inner_hz` to `outer_hz` off the centre.

    None if an edge is not there. An edge needs three low points in a row, so a dip in the noise is not one.
    """
    half = median(trace.within(center_hz - inner_hz, center_hz + inner_hz).linear) / 2
    edges = []
    for side in (-1, 1):
        part = trace.within(*sorted((center_hz + side * inner_hz, center_hz + side * outer_hz)))
        hz, power = part.hz[::side], part.linear[::side]
        low = power < half
        falls = np.flatnonzero(~low[:-3] & low[1:-2] & low[2:-1] & low[3:])
        if not len(falls):
            return None
        last = int(falls[0])
        share = (power[last] - half) / (power[last] - power[last + 1])
        edges.append(float(hz[last] + share * (hz[last + 1] - hz[last])))
    return Band(*edges)


def reading_at(trace: Trace, hz: float) -> Reading:
    """What kind of level a trace gives at a frequency. A line stands alone, and a peak of noise among its like."""
    if trace.sweep.detector != "peak":
        return "mean"
    skirt_hz = 2 * max(trace.sweep.step_hz, trace.sweep.rbw_hz)
    near = trace.within(hz - 4 * skirt_hz, hz + 4 * skirt_hz)
    beside = near.levels[np.abs(near.hz - hz) > skirt_hz]
    return "noise-peak" if len(beside) and beside.max() > near.levels.max() - 6 else "peak"
