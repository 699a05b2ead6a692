"""One small interface per role. Levels here are at the instrument's own connector."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, ClassVar

from pydantic import Field

from ..analysis.trace import RMS, Sweep, Trace
from ..config.model import Model
from ..config.quantities import Line, quantity
from .abilities import Abilities, steps_hz
from .base import Identity, Instrument

_SINGLE_ABILITIES = {
    "max_attenuation_db": "most_attenuation_db",
    "attenuation_step_db": "attenuation_step_db",
    "family_max_points": "most_points",
    "family_noise_bandwidth_factor": "noise_bandwidth_factor",
}


class AnalyzerOptions(Model):
    """What this unit can do, where that differs from its family."""

    max_points: int | None = Field(default=None, ge=401)
    max_rbw: Annotated[float, quantity("Hz", 1e3, 1e9)] | None = None
    rms_detector: bool = True
    noise_bandwidth_factor: float | None = Field(default=None, ge=0.8, le=1.3)


class Analyzer(Instrument):
    """The role of a spectrum analyser."""

    role = "analyzer"
    Options: ClassVar[type[Model]] = AnalyzerOptions
    options: AnalyzerOptions
    max_input_dbm = 30.0
    #: What every model of the family can do.
    family: ClassVar[Abilities] = Abilities()
    # Four of the family's abilities, which a driver may also set or read one by one.
    max_attenuation_db: ClassVar[float] = family.most_attenuation_db
    attenuation_step_db: ClassVar[float] = family.attenuation_step_db
    family_max_points: ClassVar[int] = family.most_points
    family_noise_bandwidth_factor: ClassVar[float] = family.noise_bandwidth_factor

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if own := {field: vars(cls)[name] for name, field in _SINGLE_ABILITIES.items() if name in vars(cls)}:
            cls.family = replace(cls.family, **own)
        if "family" in vars(cls):
            for name, field in _SINGLE_ABILITIES.items():
                setattr(cls, name, getattr(cls.family, field))

    @classmethod
    def abilities_with(cls, options: Any) -> Abilities:
        """The family's abilities, changed by what the bench file says of this unit. It needs no connection."""
        family = cls.family
        widest_hz = options.max_rbw or family.widest_rbw_hz
        wider_hz = steps_hz((1, 2, 5), family.widest_rbw_hz, widest_hz)
        return replace(
            family,
            most_points=options.max_points or family.most_points,
            rbws_hz=tuple(sorted({hz for hz in (*family.rbws_hz, *wider_hz, widest_hz) if hz <= widest_hz})),
            detectors=tuple(name for name in family.detectors if name != RMS or options.rms_detector),
            noise_bandwidth_factor=options.noise_bandwidth_factor or family.noise_bandwidth_factor,
        )

    @cached_property
    def abilities(self) -> Abilities:
        abilities = self.abilities_with(self.options)
        return replace(abilities, frequency_range_hz=self.entry.frequency_range or abilities.frequency_range_hz)

    @property
    def max_points(self) -> int:
        return self.abilities.most_points

    @property
    def noise_bandwidth_factor(self) -> float:
        return self.abilities.noise_bandwidth_factor

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        return self.abilities.frequency_range_hz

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
    """The role of a signal generator."""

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
    """The role of a power meter."""

    role = "power_meter"
    max_input_dbm = 20.0

    @abstractmethod
    def zero(self) -> None:
        """Zero the sensor. The caller has taken the RF away."""

    @abstractmethod
    def read_w(self, hz: float) -> float:
        """Mean power. With no signal it can be slightly negative."""


class Counter(Instrument):
    """The role of a frequency counter."""

    role = "counter"
    max_input_dbm = 19.0

    @abstractmethod
    def count_hz(self, expected_hz: float) -> float: ...


class Supply(Instrument):
    """The role of a power supply."""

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
    """The role of an RF switch."""

    role = "switch"
    needs_calibration = False

    @abstractmethod
    def route(self, close: str | None, release: list[str]) -> None:
        """Open the channel lists in `release`, then close `close`."""


class Chamber(Instrument):
    """The role of a temperature and humidity chamber."""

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
