"""A sweep's settings, and the trace or the I/Q samples that an analyser gives."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import lru_cache
from typing import Any, Final, Literal, Self

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidMeasurement
from ..messages import tr
from .arrays import Array as Array
from .bursts import Burst, Noise, Timing, duty_ratio, joined, over_noise

Samples = NDArray[np.complex128]
Detector = Literal["peak", "sample", "rms"]

#: The positive peak detector.
PEAK: Final = "peak"
#: The sample detector.
SAMPLE: Final = "sample"
#: The RMS detector.
RMS: Final = "rms"
VIDEO: Final = "video"
EXTERNAL: Final = "external"
RF_POWER: Final = "rf_power"


@dataclass(frozen=True)
class Trigger:
    """What starts each sweep: the level in the RBW rising through `level_dbm`, or a pulse at the trigger input.

    A negative delay shows the time before the trigger, in zero span only. `timeout_s` is the wait for one trigger.
    """

    source: Literal["video", "external"]
    _: KW_ONLY
    level_dbm: float | None = None
    delay_s: float = 0.0
    timeout_s: float = 10.0

    def __post_init__(self) -> None:
        if (self.source == VIDEO) == (self.level_dbm is None):
            raise ValueError(tr("a video trigger needs a level, and an external trigger takes none"))


@dataclass(frozen=True)
class Gate:
    """The sweep advances only for `length_s`, from `delay_s` after each edge. The sweep time counts only that time.

    The edge is a pulse at the trigger input, or the power near the tuned frequency rising through `level_dbm`.
    `period_s` is the time from one edge to the next, from which the deadline follows.
    """

    source: Literal["external", "rf_power"]
    _: KW_ONLY
    delay_s: float
    length_s: float
    period_s: float
    level_dbm: float | None = None

    def __post_init__(self) -> None:
        if (self.source == RF_POWER) == (self.level_dbm is None):
            raise ValueError(tr("a gate on RF power needs a level, and an external gate takes none"))
        if self.delay_s < 0 or not 0 < self.length_s <= self.period_s:
            raise ValueError(tr("a gate needs a delay of 0 or more, and a length over 0 that fits in its period"))


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """Analyser settings. A span of 0 is zero span. What is None is left to the bench.

    With `averages` over 1 the sweeps are averaged as power, or held at their maximum with `max_hold`.
    """

    center_hz: float
    span_hz: float
    rbw_hz: float
    vbw_hz: float | None = None
    detector: Detector = PEAK
    points: int = 1001
    averages: int = 1
    max_hold: bool = False
    time_s: float | None = None
    attenuation_db: float | None = None
    reference_dbm: float | None = None
    preamplifier: bool | None = None
    trigger: Trigger | None = None
    gate: Gate | None = None
    #: What would not falsify what is read from the trace, so that a sampling receiver need not refuse it.
    tolerates: tuple[Literal["clipping", "lost samples"], ...] = ()

    def __post_init__(self) -> None:
        if self.trigger and self.gate:
            raise ValueError(tr("a sweep has a trigger or a gate, not both"))
        if self.trigger and self.trigger.delay_s < 0 and self.span_hz:
            raise ValueError(tr("a negative trigger delay needs zero span"))

    @classmethod
    def between(cls, start_hz: float, stop_hz: float, **settings: Any) -> Self:
        """A sweep from one frequency to another."""
        return cls(center_hz=(start_hz + stop_hz) / 2, span_hz=stop_hz - start_hz, **settings)

    @property
    def start_hz(self) -> float:
        return self.center_hz - self.span_hz / 2

    @property
    def stop_hz(self) -> float:
        return self.center_hz + self.span_hz / 2

    @property
    def step_hz(self) -> float:
        return self.span_hz / (self.points - 1)

    @property
    def video_hz(self) -> float:
        """The VBW asked for, else what the methods use: the RBW in a peak search, and three times it otherwise."""
        return self.vbw_hz or self.rbw_hz * (1 if self.detector == PEAK else 3)

    def as_table(self) -> dict[str, Any]:
        """For the journal. It is what `dataclasses.asdict` gives, at a tenth of the cost."""
        return {
            name: vars(value) if name in ("trigger", "gate") and value else value for name, value in vars(self).items()
        }

    def axis_hz(self) -> Array:
        return _axis_hz(self.start_hz, self.stop_hz, self.points)

    @property
    def settled_s(self) -> float:
        """The shortest sweep time that lets the filter settle."""
        return 3 * self.span_hz / (self.rbw_hz * min(self.rbw_hz, self.video_hz))

    def timed(self, timing: Timing | None) -> Self:
        """The sweep, slow enough for a burst in every point (1サンプル当たり1バースト以上).

        Where a point is wider than the RBW, an emission is in the filter for only part of it. So each RBW gets a burst.
        """
        if timing is None:
            return self
        bursts = max(self.points, self.span_hz / self.rbw_hz)
        return replace(self, time_s=max(bursts * timing.dwell_s, self.settled_s))


@lru_cache(maxsize=16)
def _axis_hz(start_hz: float, stop_hz: float, points: int) -> Array:
    """Many traces share one axis, so it is read-only."""
    axis: Array = np.linspace(start_hz, stop_hz, points, dtype=np.float64)
    axis.setflags(write=False)
    return axis


@dataclass(frozen=True, eq=False)
class Trace:
    """Levels against frequency, with the settings as the analyser reported them.

    In zero span every point has the same frequency, and `times_s` is the axis.
    """

    hz: Array
    levels: Array
    sweep: Sweep
    unit: str = "dBm"
    path: str = ""
    #: The most time that a sampling receiver may have missed. Any burst or pause may be longer by this than it reads.
    lost_s: float = 0.0

    @property
    def times_s(self) -> Array:
        """Seconds from the trigger, or in free run from the sweep's start."""
        start_s = self.sweep.trigger.delay_s if self.sweep.trigger else 0.0
        return np.linspace(start_s, start_s + (self.sweep.time_s or 0), len(self.levels))

    @property
    def linear(self) -> Array:
        """The levels as power: milliwatts for a trace in dBm."""
        return np.exp(self.levels * (math.log(10) / 10))

    def within(self, start_hz: float, stop_hz: float) -> Self:
        """The points from one frequency to another, both included."""
        inside = (self.hz >= start_hz) & (self.hz <= stop_hz)
        return type(self)(self.hz[inside], self.levels[inside], self.sweep, self.unit, self.path)

    def peak(self) -> tuple[float, float]:
        """The frequency and level of the highest point."""
        index = int(np.argmax(self.levels))
        return float(self.hz[index]), float(self.levels[index])

    @property
    def resolution_s(self) -> float:
        """The time from one point to the next."""
        if self.sweep.span_hz or not self.sweep.time_s:
            raise InvalidMeasurement(tr("bursts can be read only from a zero-span trace with a known sweep time"))
        return self.sweep.time_s / (len(self.levels) - 1)

    def mean_db(self) -> float:
        """The mean of the points as power, in the trace's unit."""
        return float(10 * np.log10(self.linear.mean()))

    def peaks(self, above: float, apart_hz: float, most: int | None = None) -> list[tuple[float, float]]:
        """Frequency and level of the local maxima over a level, highest first, no two closer than `apart_hz`."""
        padded = np.concatenate(([-np.inf], self.levels, [-np.inf]))
        local = np.flatnonzero((self.levels >= padded[:-2]) & (self.levels >= padded[2:]) & (self.levels > above))
        hz, levels = self.hz[local], self.levels[local].copy()
        found: list[tuple[float, float]] = []
        while len(levels) and len(found) != most and np.isfinite(levels[index := int(np.argmax(levels))]):
            found.append((float(hz[index]), float(levels[index])))
            levels[index] = -np.inf
            levels[np.abs(hz - hz[index]) < apart_hz] = -np.inf
        return found

    def burst_threshold(self, quiet: "Trace | None" = None) -> float:
        """The level that `bursts` picks. No point is over it if the trace holds noise alone.

        A signal that never pauses cannot be told from noise by one trace. `quiet` settles that: it is the same sweep
        with the device idle, and the noise is then taken from it.
        """
        return Noise.of((quiet or self).levels).threshold(self.levels)

    def bursts(
        self, threshold: float | None = None, bridge_s: float = 0.0, *, quiet: "Trace | None" = None
    ) -> list[Burst]:
        """The stretches over a level. Gaps shorter than `bridge_s`, as within an on-off-keyed frame, do not end one.

        Without a threshold it is `burst_threshold`, so noise alone gives no burst. A burst that comes closer than
        `bridge_s` to an end of the sweep may go on beyond it, so it counts as cut.
        """
        step_s, levels = self.resolution_s, self.levels
        on = over_noise(levels, Noise.of((quiet or self).levels)) if threshold is None else levels > threshold
        first_s, last_s = self.times_s[[0, -1]].tolist()
        return joined(on, levels, first_s, step_s, bridge_s, (first_s, last_s))

    def within_bursts(self, bursts: Sequence[Burst], guard_s: float = 0.0) -> NDArray[np.bool_]:
        """Which points lie in a burst, and `guard_s` or more from each edge of it that the sweep saw."""
        times_s, inside = self.times_s, np.zeros(len(self.levels), dtype=bool)
        for burst in bursts:
            first = times_s.searchsorted(burst.start_s + (0 if burst.cut_at_start else guard_s), "left")
            inside[first : times_s.searchsorted(burst.end_s - (0 if burst.cut_at_end else guard_s), "right")] = True
        return inside

    def burst_mean_db(self, bursts: Sequence[Burst], guard_s: float = 0.0) -> float:
        """The mean power of the points within the bursts (バースト内平均), in the trace's unit.

        The bursts may be those of another trace with the same trigger, such as the carrier's.
        """
        inside = self.within_bursts(bursts, guard_s)
        if not inside.any():
            raise InvalidMeasurement(tr("no point of the trace lies within a burst"))
        return float(10 * np.log10(self.linear[inside].mean()))

    def duty_ratio(self, threshold: float | None = None, bridge_s: float = 0.0) -> float:
        """Burst time over period (バースト時間率) of the `bursts` with these arguments, over whole periods."""
        return duty_ratio(self.bursts(threshold, bridge_s))

    @staticmethod
    def added_as_power(traces: Sequence["Trace"]) -> "Trace":
        """Traces of one sweep, added as power at each point."""
        return replace(traces[0], levels=10 * np.log10(np.sum([trace.linear for trace in traces], axis=0)))


@dataclass(frozen=True, eq=False)
class Capture:
    """I/Q samples around `center_hz`, with the rate as the analyser reported it. |sample|² is power in mW."""

    samples: Samples
    center_hz: float
    sample_rate_hz: float
    path: str = ""

    @property
    def mean_dbm(self) -> float:
        return float(10 * np.log10(np.mean(np.abs(self.samples) ** 2)))
