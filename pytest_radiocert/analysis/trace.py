"""A sweep's settings, and the trace that it gives."""

from dataclasses import dataclass, replace
from typing import Any, Final, Literal, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Detector = Literal["peak", "sample", "rms"]

PEAK: Final = "peak"
SAMPLE: Final = "sample"
RMS: Final = "rms"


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

    def axis_hz(self) -> Array:
        return np.linspace(self.start_hz, self.stop_hz, self.points)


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
        return np.linspace(0, self.sweep.time_s or 0, len(self.levels))

    @property
    def linear(self) -> Array:
        """The levels as power: milliwatts for a trace in dBm."""
        return np.power(10.0, self.levels / 10)

    def within(self, start_hz: float, stop_hz: float) -> Self:
        """The points from one frequency to another, both included."""
        inside = (self.hz >= start_hz) & (self.hz <= stop_hz)
        return replace(self, hz=self.hz[inside], levels=self.levels[inside])

    def peak(self) -> tuple[float, float]:
        """The frequency and level of the highest point."""
        index = int(np.argmax(self.levels))
        return float(self.hz[index]), float(self.levels[index])
