"""What all simulated call boxes do alike: the cell, the device's attachment, the call, and the signal analysis."""

from abc import abstractmethod

from ..instruments.call_box import BANDS
from .instrument import ScpiError, ScpiSimulation
from .scene.subscriber import Grant, Subscriber
from .scene.world import World, ratio

#: The time that a device takes to find a cell, and to answer a call.
ATTACH_S, ANSWER_S = 3.0, 0.4
#: A device finds no cell under this power in 15 kHz.
_SENSITIVITY_DBM = -120.0
_BLOCK_HZ = 180e3


def channel_hz(band: int, channel: float) -> float:
    if band not in BANDS or not 0 <= channel - BANDS[band][1] < 2000:
        raise ScpiError(-221, "Settings conflict")
    return BANDS[band][0] + (channel - BANDS[band][1]) * 100e3


class SimulatedCallBox(ScpiSimulation):
    """A dialect has a setting named `cell`, which switches the downlink."""

    def __init__(self, name: str, world: World) -> None:
        self._cell_since_s: float | None = None
        self._dialled_s: float | None = None
        super().__init__(name, world)

    @abstractmethod
    def granted(self, since_s: float) -> Grant:
        """The grant that the settings make. Raises ScpiError if they conflict."""

    @abstractmethod
    def downlink_dbm(self) -> float:
        """The power in 15 kHz at the connector."""

    def changed(self, name: str) -> None:
        if not self.state["cell"]:
            self._cell_since_s = self._dialled_s = None
        elif self._cell_since_s is None:
            self._cell_since_s = self.world.clock.now()
        self._tell_device()

    @property
    def attached(self) -> bool:
        now = self.world.clock.now()
        if self._cell_since_s is not None and not self.world.powered:
            self._cell_since_s = now
            self.hang_up("")
        if self._cell_since_s is None or now < self._cell_since_s + ATTACH_S:
            return False
        hz = self.granted(now).carriers[0].hz
        losses_db = [
            path.loss.at(hz) - path.gain.at(hz)
            for name, path in self.world.bench.paths.items()
            if name.endswith(f"_to_{self.name}")
        ]
        heard = any(self.downlink_dbm() - loss_db >= _SENSITIVITY_DBM for loss_db in losses_db)
        return heard and isinstance(self.world.device, Subscriber)

    @property
    def in_call(self) -> bool:
        return self.attached and self._dialled_s is not None and self.world.clock.now() >= self._dialled_s + ANSWER_S

    def dial(self, argument: str) -> None:
        if not self.attached:
            raise ScpiError(-221, "Settings conflict")
        self._dialled_s = self.world.clock.now()
        self._tell_device()

    def hang_up(self, argument: str) -> None:
        self._dialled_s = None
        self._tell_device()

    def _tell_device(self) -> None:
        if isinstance(device := self.world.device, Subscriber):
            device.grant = None if self._dialled_s is None else self.granted(self._dialled_s + ANSWER_S)

    def analyse(self) -> float | None:
        """The primary carrier's frequency error, or None if no signal is there to lock to."""
        self.world.clock.sleep(0.2)
        if not self.in_call:
            return None
        carrier = self.granted(0).carriers[0]
        middle_hz = carrier.hz + (carrier.first_block + carrier.blocks / 2 - 2.5 * carrier.width_mhz) * _BLOCK_HZ
        near = [s for s in self.world.arriving(self.name) if abs(s.hz - middle_hz) < 7.5e3 and s.mw > ratio(-60)]
        return max(near, key=lambda s: s.mw).hz - middle_hz + self.world.rng.normal(0, 0.5) if near else None
