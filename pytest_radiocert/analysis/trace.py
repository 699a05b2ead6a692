"""A sweep's settings, and the trace or the I/Q samples that an analyser gives."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any, Final, Literal, Self

import numpy as np
from numpy.typing import NDArray

from ..messages import tr

Array = NDArray[np.float64]
Samples = NDArray[np.complex128]
Detector = Literal["peak", "sample", "rms"]

PEAK: Final = "peak"
SAMPLE: Final = "sample"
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
