"""What the scene is made of: signals, when they are on, and how their frequency moves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...analysis.trace import Array
from ...config.spurs import BurstSimulation
from .modulation import Modulation
from .propagation import Pattern


class Bursts(NamedTuple):
    """When a signal is on: the (start, end) times within one period, which repeats from `since_s` on the clock.

    With an infinite period they happen once. Signals that differ only in `on_s` jitter together.
    """

    on_s: tuple[tuple[float, float], ...]
    period_s: float
    since_s: float = 0.0
    #: Each period is longer or shorter by up to this share.
    period_jitter: float = 0.0
    #: The times in `on_s` are stretched or shrunk by up to this share, anew in each period.
    length_jitter: float = 0.0
    #: When it stops for good.
    until_s: float = math.inf

    @property
    def jitters(self) -> bool:
        return bool(self.period_jitter or self.length_jitter) and math.isfinite(self.period_s)

    def jittered(self, true: BurstSimulation) -> "Bursts":
        """The bursts with the device's jitter, or with as much of it as their pause has room for."""
        period, length = true.period_jitter / 100, true.length_jitter / 100
        if not (period or length) or math.isinf(self.period_s):
            return self
        busy = max(end_s for _, end_s in self.on_s) / self.period_s
        share = min(1.0, max(0.0, 1 - busy) / (period + length * busy))
        return self._replace(period_jitter=share * period, length_jitter=share * length)


class Drift(NamedTuple):
    """A frequency that swings slowly to either side, by a share of itself."""

    share: float
    period_s: float

    def at(self, times_s: Array | float) -> Array:
        """The factor on the frequency."""
        return np.asarray(1 + self.share * np.sin(2 * np.pi / self.period_s * times_s))


class Signal(NamedTuple):
    """A spectral line, or with a width, noise-like power spread evenly over that width.

    With `bursts`, `mw` is the power while it is on.
    """

    hz: float
    mw: float
    width_hz: float = 0.0
    bursts: Bursts | None = None
    #: The waveform that an I/Q capture sees. A swept trace goes by `hz` and `width_hz` alone.
    modulation: Modulation | None = None
    drift: Drift | None = None

    def scaled(self, factor: float) -> "Signal":
        """The signal with its power multiplied."""
        # `_replace` takes several times as long, and this runs for every signal of every sweep.
        return tuple.__new__(Signal, (self[0], self[1] * factor, *self[2:]))

    def at(self, time_s: float) -> "Signal":
        """The signal with its frequency held where it has drifted to."""
        if self.drift is None:
            return self
        factor, modulation = float(self.drift.at(time_s)), self.modulation
        modulation = modulation and modulation._replace(carrier_hz=modulation.carrier_hz * factor)
        return self._replace(hz=self.hz * factor, modulation=modulation, drift=None)


class Radiator(NamedTuple):
    """Signals that leave the device with one pattern. Their power is the EIRP at the pattern's peak."""

    signals: Sequence[Signal]
    pattern: Pattern


def ratio(db: float) -> float:
    """Decibels as a ratio of powers, and so dBm as milliwatts."""
    return math.pow(10, db / 10)
