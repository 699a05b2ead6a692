"""The parts of [simulation] that the radio suites share: a device's by-products, and how steady it is."""

from typing import Annotated, Self

from pydantic import Field, StrictInt, model_validator

from ..analysis.bursts import Timing
from ..messages import tr
from .declaration import Simulation
from .model import Model, WrongKey
from .quantities import Dbm, Hertz, OffsetHertz, Percent, Rising, quantity

_Duration = Annotated[float, quantity("s", 1e-7, 1200)]
_Under = Annotated[float, quantity("dB", -300, 0)]
_Jitter = Annotated[float, quantity("%", 0, 50)]


class Switching(Model):
    """On for `length` in every `period`."""

    length: _Duration
    period: _Duration

    @model_validator(mode="after")
    def _has_a_pause(self) -> Self:
        if self.length >= self.period:
            raise WrongKey("length", tr("expected it to be shorter than `period`"))
        return self

    @property
    def timing(self) -> Timing:
        """The same figures, as a first look takes them."""
        return Timing(self.period, self.length)


class Swing(Model):
    """A frequency goes this far to either side, and back, in every `period`."""

    by: Annotated[float, quantity("ppm", 0, 10_000)]
    period: Annotated[float, quantity("s", 0.1)] = 60.0


class Character(Model):
    """What a by-product is like, apart from its frequency and its level. By default it is one line in the bursts."""

    width: Hertz | None = None
    lines: StrictInt = Field(default=1, ge=1, le=500)
    spacing: Hertz | None = None
    cycle: Switching | None = None
    during: Annotated[tuple[Percent, Percent], Rising] | None = None
    keying: Switching | None = None
    between: _Under | None = None
    drift: Swing | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.lines > 1) != (self.spacing is not None):
            raise WrongKey("spacing", tr("a comb needs both this key and `lines` of 2 or more"))
        if self.during and self.during[0] == self.during[1]:
            raise WrongKey("during", tr("expected two different values"))
        return self


class Spur(Character):
    """A by-product at a frequency of its own."""

    frequency: Hertz
    level: Dbm


class Sideband(Character):
    """A by-product at an offset from the carrier."""

    offset: OffsetHertz
    level: Dbm


class TransmitterSimulation(Simulation):
    """The [simulation] table of a transmitter."""

    drift: Swing | None = None


class BurstSimulation(TransmitterSimulation):
    """The [simulation] table of a device that sends in bursts."""

    period_jitter: _Jitter = 0.0
    length_jitter: _Jitter = 0.0
    leak: _Under | None = None
