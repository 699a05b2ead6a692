"""One small interface per role. Levels here are at the instrument's own connector."""

from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar

from pydantic import Field

from ..analysis.trace import Sweep, Trace
from ..config.model import Model
from ..config.quantities import Line
from .base import Instrument


class AnalyzerOptions(Model):
    """What this unit can do, where that differs from its family."""

    max_points: int | None = Field(default=None, ge=401)
    rms_detector: bool = True
    noise_bandwidth_factor: float | None = Field(default=None, ge=0.8, le=1.3)


class Analyzer(Instrument):
    role = "analyzer"
    Options: ClassVar[type[Model]] = AnalyzerOptions
    options: AnalyzerOptions
    max_input_dbm = 30.0
    max_attenuation_db: ClassVar[float] = 60.0
    attenuation_step_db: ClassVar[float] = 2.0
    family_max_points: ClassVar[int] = 10001
    #: Noise bandwidth over 3 dB bandwidth. This is an ideal Gaussian filter's.
    family_noise_bandwidth_factor: ClassVar[float] = 1.0645

    @property
    def max_points(self) -> int:
        return self.options.max_points or self.family_max_points

    @property
    def noise_bandwidth_factor(self) -> float:
        return self.options.noise_bandwidth_factor or self.family_noise_bandwidth_factor

    @abstractmethod
    def sweep(self, sweep: Sweep) -> Trace:
        """One measurement in dBm, with the settings as read back. Raises OverloadError."""

    @abstractmethod
    def count_hz(self, sweep: Sweep) -> float:
        """The marker counter's reading of the highest signal in the sweep."""


class ArmedAnalyzer(Analyzer):
    """An analyser that can be started first, so that its sweep holds what the device does next."""

    #: The settings of the latest measurement, as far as they could be read back.
    last_sweep: Sweep | None = None

    @abstractmethod
    def sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        """`meanwhile` is called once the sweep has been started."""


class GeneratorOptions(Model):
    #: The name that a suite uses -> the file in the instrument.
    waveforms: dict[str, Line] = Field(default_factory=dict)


class Generator(Instrument):
    role = "generator"
    Options: ClassVar[type[Model]] = GeneratorOptions
    options: GeneratorOptions
    safe_order = -2

    @abstractmethod
    def emit(self, hz: float, level_dbm: float, waveform: str | None = None) -> None:
        """Switch on, with one of `options.waveforms` or as a plain carrier."""

    @abstractmethod
    def off(self) -> None: ...

    def make_safe(self) -> None:
        self.off()


class PowerMeter(Instrument):
    role = "power_meter"
    max_input_dbm = 20.0

    @abstractmethod
    def zero(self) -> None:
        """Zero the sensor. The caller has taken the RF away."""

    @abstractmethod
    def read_w(self, hz: float) -> float:
        """Mean power. With no signal it can be slightly negative."""


class Counter(Instrument):
    role = "counter"
    max_input_dbm = 19.0

    @abstractmethod
    def count_hz(self, expected_hz: float) -> float: ...


class Supply(Instrument):
    role = "supply"
    safe_order = 1
    #: Whether it gives AC or DC. None if it can give either.
    alternating: ClassVar[bool | None] = False

    @abstractmethod
    def on(self, volts: float, current_limit_a: float | None = None, hz: float | None = None) -> None:
        """Supply DC, or AC if `hz` is given. Without a current limit, the one on the panel stays."""

    @abstractmethod
    def off(self) -> None: ...

    def make_safe(self) -> None:
        self.off()

    @abstractmethod
    def read_v(self) -> float: ...


class Switch(Instrument):
    role = "switch"
    needs_calibration = False

    @abstractmethod
    def route(self, close: str | None, release: list[str]) -> None:
        """Open the channel lists in `release`, then close `close`."""


class Chamber(Instrument):
    role = "chamber"
    safe_order = 2

    @abstractmethod
    def hold(self, celsius: float, humidity_percent: float | None) -> None:
        """Start towards a set point. None leaves the humidity uncontrolled."""

    @abstractmethod
    def read(self) -> tuple[float, float | None]:
        """Temperature, and humidity if it is measured. Raises on an alarm."""

    @abstractmethod
    def standby(self) -> None: ...

    def make_safe(self) -> None:
        self.standby()
