"""The vector network analyser."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..analysis.site_theory import Complex
from ..analysis.trace import Array
from .base import Instrument

Parameter = Literal["S11", "S21"]


@dataclass(frozen=True, kw_only=True)
class Stimulus:
    """A linear sweep of one S-parameter."""

    start_hz: float
    stop_hz: float
    points: int
    parameter: Parameter
    level_dbm: float
    bandwidth_hz: float = 1e3

    def axis_hz(self) -> Array:
        return np.linspace(self.start_hz, self.stop_hz, self.points)


class NetworkAnalyzer(Instrument):
    role = "network_analyzer"
    safe_order = -2

    @abstractmethod
    def set_up(self, stimulus: Stimulus) -> None:
        """Set the sweep, and leave the source as it is."""

    @abstractmethod
    def corrected(self) -> bool:
        """Whether a calibration is applied to the sweep that is set."""

    @abstractmethod
    def sweep(self, stimulus: Stimulus) -> Complex:
        """Take one sweep. The source stays on until `off`."""

    @abstractmethod
    def off(self) -> None: ...

    def make_safe(self) -> None:
        self.off()
