"""The vector network analyser."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from ..analysis.arrays import Complex
from ..analysis.trace import Array
from ..config.model import Model
from ..config.quantities import Dbm
from .base import Instrument

Parameter = Literal["S11", "S21"]


@dataclass(frozen=True, kw_only=True)
class Stimulus:
    """A sweep of one S-parameter, in even steps of frequency or of its logarithm."""

    start_hz: float
    stop_hz: float
    points: int
    parameter: Parameter
    level_dbm: float
    bandwidth_hz: float = 1e3
    log: bool = False

    def axis_hz(self) -> Array:
        return (np.geomspace if self.log else np.linspace)(self.start_hz, self.stop_hz, self.points)


class NetworkAnalyzerOptions(Model):
    #: The most that a port takes without compressing.
    max_input: Dbm = 5.0


class NetworkAnalyzer(Instrument):
    """The role of a vector network analyser."""

    role = "network_analyzer"
    safe_order = -2
    Options: ClassVar[type[Model]] = NetworkAnalyzerOptions
    options: NetworkAnalyzerOptions

    @abstractmethod
    def set_up(self, stimulus: Stimulus) -> None:
        """Set the sweep, and leave the source as it is."""

    @abstractmethod
    def drop_correction(self) -> None:
        """Switch off whatever calibration is applied."""

    @abstractmethod
    def corrected(self) -> bool:
        """Whether a calibration is applied to the sweep that is set."""

    @abstractmethod
    def sweep(self, stimulus: Stimulus) -> Complex:
        """Take one sweep. The source stays on until `off`. Raise OverloadError if a port gets over `max_input`."""

    @abstractmethod
    def off(self) -> None: ...

    def make_safe(self) -> None:
        self.off()
