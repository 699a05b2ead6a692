"""The pulse generator with which a measuring receiver's detectors are checked."""

from abc import abstractmethod
from dataclasses import dataclass

from .base import Instrument


@dataclass(frozen=True)
class Impulses:
    """Impulses whose spectrum is flat up to `stop_hz`. The area is that of the e.m.f. behind 50 Ω."""

    area_vs: float
    rate_hz: float
    stop_hz: float


@dataclass(frozen=True)
class KeyedCarrier:
    """A carrier that is on for `width_s` of each period, with this r.m.s. e.m.f. behind 50 Ω."""

    hz: float
    volts: float
    width_s: float
    period_s: float

    @property
    def continuous(self) -> bool:
        return self.width_s >= self.period_s


class PulseGenerator(Instrument):
    """The role of the pulse generator that a receiver is checked with."""

    role = "pulse_generator"
    safe_order = -2

    @abstractmethod
    def emit(self, pulses: Impulses | KeyedCarrier) -> None: ...

    @abstractmethod
    def off(self) -> None: ...

    def make_safe(self) -> None:
        self.off()
