"""The turntable (回転台) and the antenna mast."""

import contextlib
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Final
from weakref import WeakValueDictionary

from ..analysis.waves import Polarization as Polarization
from ..config.bench import InstrumentEntry
from ..errors import BenchError, LinkError, RadiocertError
from ..messages import tr
from .base import Instrument, Services
from .visa_connection import Link

VERTICAL: Final = "vertical"
HORIZONTAL: Final = "horizontal"
BOTH: Final[tuple[Polarization, ...]] = (VERTICAL, HORIZONTAL)

#: How far from its target a positioner may come to rest.
WITHIN_DEG, WITHIN_M = 1.0, 0.01
#: The least and the most time that the operator may take for one steady turn.
FASTEST_TURN_S, SLOWEST_TURN_S = 20.0, 30.0
#: A whole turn at half a revolution a minute takes two minutes.
_MOVE_S, _START_S, _STOP_S = 180.0, 2.0, 5.0
_POLL_S, _SLOWEST_POLL_S = 0.4, 2.0


def polarization_in_words(polarization: str) -> str:
    return tr("vertical polarisation") if polarization == VERTICAL else tr("horizontal polarisation")


class Positioner(Instrument):
    safe_order = -1
    needs_calibration = False

    @abstractmethod
    def stop(self) -> None:
        """Stop, and raise unless it has come to rest."""

    def make_safe(self) -> None:
        self.stop()


class Turntable(Positioner):
    role = "turntable"

    @abstractmethod
    def turn(self, azimuth_deg: float) -> None:
        """Go to an azimuth from 0° to 360°, and return once it is at rest there."""

    @abstractmethod
    def azimuth_deg(self) -> float: ...


class HandTurned(Turntable):
    """A table that a person can keep turning, and can set by watching a level."""

    @abstractmethod
    def keep_turning(self) -> None:
        """Return once it turns steadily. Whatever ends the turning raises unless the operator vouches for it."""

    @abstractmethod
    def end_turning(self) -> None: ...

    @abstractmethod
    def forget_turning(self) -> None:
        """No reading rests on the last turning any more."""

    @abstractmethod
    def turn_to_peak(self, meter: Callable[[], float], short_db: float) -> float:
        """The azimuth at which `meter` is highest, where it is left. `short_db` is what the last try lacked."""


class Mast(Positioner):
    """The role of an antenna mast."""

    role = "mast"

    @abstractmethod
    def lift(self, height_m: float) -> None:
        """Go to a height above the floor, and return once it is at rest there."""

    @abstractmethod
    def height_m(self) -> float: ...

    @abstractmethod
    def polarize(self, polarization: Polarization) -> None: ...


class Motorized(Positioner):
    """One axis of a controller. A turntable and a mast at the same address share one connection."""

    _links: ClassVar[WeakValueDictionary[tuple[int, str], Link]] = WeakValueDictionary()

    def __init__(self, name: str, entry: InstrumentEntry, options: Any, services: Services) -> None:
        super().__init__(name, entry, options, services)
        # Kept, so that its id is not used again while the link is in use.
        self._services = services
        if entry.resource:
            self.link = self._links.setdefault((id(services), entry.resource), self.link)

    @abstractmethod
    def seek(self, position: float) -> None:
        """Start towards a position, in degrees or in centimetres."""

    @abstractmethod
    def position(self) -> float:
        """In degrees or in centimetres."""

    @abstractmethod
    def moving(self) -> bool: ...

    @abstractmethod
    def halt(self) -> None:
        """Send the stop command, whatever state the link is in."""

    def check_faults(self) -> None:
        """Raise if the controller has noted a fault, which would void the position."""

    def stop(self) -> None:
        try:
            self.halt()
        except LinkError:
            # The connection may have died unnoticed. The second try makes a new one.
            self.halt()
        self.clock.wait_for(
            lambda: not self.moving(), _STOP_S, _POLL_S, lambda: tr("{name} did not stop", name=self.name)
        )

    def travel(self, start: Callable[[], object], arrived: Callable[[], bool], target: str) -> None:
        """Start a motion and see it through. Whatever cuts it short, an interrupt included, stops the motor."""
        try:
            start()
            began, taken_s = self.clock.now(), 0.0
            while True:
                # The longer a motion has taken, the less a late look costs.
                self.clock.sleep(min(max(_POLL_S, taken_s / 2), _SLOWEST_POLL_S))
                moving, taken_s = self.moving(), self.clock.now() - began
                if not moving:
                    self.check_faults()
                    if arrived():
                        return
                    # A controller may still report rest just after the command.
                    if taken_s > _START_S:
                        raise BenchError(
                            tr("{name} came to rest short of {target}; check its limits", name=self.name, target=target)
                        )
                if taken_s > _MOVE_S:
                    raise BenchError(
                        tr(
                            "{name} did not reach {target} in {move_s:g} s",
                            name=self.name,
                            target=target,
                            move_s=_MOVE_S,
                        )
                    )
        except BaseException:
            with contextlib.suppress(RadiocertError):
                self.stop()
            raise

    def number(self, reply: str) -> float:
        try:
            return float(reply)
        except ValueError:
            raise BenchError(
                tr('{name} answered "{reply}" where a number was expected', name=self.name, reply=reply[:60])
            ) from None


class MotorizedTurntable(Motorized, Turntable):
    def turn(self, azimuth_deg: float) -> None:
        self.travel(
            lambda: self.seek(azimuth_deg),
            lambda: abs(self.azimuth_deg() - azimuth_deg) <= WITHIN_DEG,
            f"{azimuth_deg:g}°",
        )

    def azimuth_deg(self) -> float:
        return self.position()


class MotorizedMast(Motorized, Mast):
    def lift(self, height_m: float) -> None:
        self.travel(
            lambda: self.seek(height_m * 100),
            lambda: abs(self.height_m() - height_m) <= WITHIN_M,
            f"{height_m:g} m",
        )

    def height_m(self) -> float:
        return self.position() / 100
