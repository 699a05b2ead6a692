"""The call box (外部試験装置): a base station that holds a TD-LTE call with the device, and analyses its signal."""

import contextlib
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from ..config.model import Model
from ..config.quantities import quantity
from ..errors import BenchError, InvalidMeasurement, LinkError
from ..messages import tr
from .base import Instrument

#: The uplink subframes of each TDD configuration (3GPP TS 36.211 table 4.2-2).
UPLINK_SUBFRAMES = ((2, 3, 4, 7, 8, 9), (2, 3, 7, 8), (2, 7), (2, 3, 4), (2, 3), (2,), (2, 3, 4, 7, 8))
#: Each band's lowest frequency and its channel number there (3GPP TS 36.101 table 5.7.3-1).
BANDS = {42: (3400e6, 41590)}
_POLL_S = 0.5


def channel_number(band: int, hz: float) -> int:
    """The EARFCN."""
    low_hz, first = BANDS[band]
    return first + round((hz - low_hz) / 100e3)


@dataclass(frozen=True)
class Carrier:
    """One uplink carrier of a call, with the resource blocks that the terminal is granted."""

    hz: float
    width_mhz: int
    first_block: int
    blocks: int

    def channel_number(self, band: int) -> int:
        """Its EARFCN in an operating band."""
        return channel_number(band, self.hz)


@dataclass(frozen=True, kw_only=True)
class Call:
    """A call at the device's greatest power. The first carrier is the primary one."""

    band: int
    carriers: tuple[Carrier, ...]
    modulation: str
    tdd_configuration: int
    #: The power expected of the device, and the loss between its port and the call box.
    expected_dbm: float
    loss_db: float

    @property
    def cell(self) -> tuple[Any, ...]:
        """What cannot change without the device having to attach again."""
        return self.band, self.tdd_configuration, [(carrier.hz, carrier.width_mhz) for carrier in self.carriers]

    @staticmethod
    def uplink_subframes(configuration: int) -> tuple[int, ...]:
        """The subframes of a frame in which the terminal sends, in an uplink-downlink configuration."""
        return UPLINK_SUBFRAMES[configuration]


class CallBoxOptions(Model):
    #: The downlink's power in each 15 kHz, at the device.
    downlink_level: Annotated[float, quantity("dBm", -130, -40)] = -85.0
    #: How long the device may take to find the cell, and again to answer a call.
    attach_timeout: Annotated[float, quantity("s", 1, 3600)] = 120.0


class CallBox(Instrument):
    """The course of a call. A driver supplies the steps."""

    role = "call_box"
    Options: ClassVar[type[Model]] = CallBoxOptions
    options: CallBoxOptions
    safe_order = -1
    max_input_dbm = 33.0

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        #: The call that the cell is set up for.
        self._call: Call | None = None

    def connect(self, call: Call) -> None:
        """Bring the call up, and have the device transmit at its greatest power."""
        before, self._call = self._call, None
        if before is None or before.cell != call.cell:
            self.cell_off()
            self.set_cell(call)
        self.set_uplink(call)
        self.cell_on()
        self._await(self.attached, tr("attach to the cell; check its test SIM, the band and the cable"))
        if not self.in_call():
            self.dial()
        self._await(lambda: self.in_call() and self.has_carriers(call), tr("answer the call on every carrier"))
        self.full_power(call)
        self._call = call

    def has_carriers(self, call: Call) -> bool:
        """Whether a second carrier is active too, where the instrument can tell."""
        return True

    def release(self) -> None:
        """End the call, so that the device stops transmitting. The cell stays on, and the device attached."""
        if self._call is None:
            # No call came up, but a slow device could still answer it later, when the RF is taken to be off.
            self.make_safe()
        elif self.in_call():
            self.hang_up()
            self.clock.wait_for(
                lambda: not self.in_call(), 10, 0.1, lambda: tr("{name} did not end the call", name=self.name)
            )

    def make_safe(self) -> None:
        self._call = None
        # Without a cell the call ends anyway, so a failure here must not keep the cell on.
        with contextlib.suppress(BenchError):
            if not self.link.broken and self.in_call():
                self.hang_up()
        try:
            self.cell_off()
        except LinkError:
            # The connection may have died unnoticed. The second try makes a new one.
            self.cell_off()

    def frequency_error_hz(self) -> float:
        """The primary carrier's frequency less the assigned one, from the modulated signal."""
        if self.in_call():
            error_hz = self.measure_error_hz()
            if self.in_call():
                return error_hz
        raise InvalidMeasurement(tr("the device has dropped its call with the {name}", name=self.name))

    def _await(self, done: Callable[[], bool], what: str) -> None:
        timeout_s = self.options.attach_timeout
        deadline = self.clock.now() + timeout_s
        while not done():
            if self.clock.now() >= deadline:
                # No BenchError: the instrument works, and a device that will not attach must not end the run.
                raise InvalidMeasurement(
                    tr("within {timeout_s:g} s, the device did not {what}", timeout_s=timeout_s, what=what)
                )
            self.clock.sleep(_POLL_S)

    @abstractmethod
    def set_cell(self, call: Call) -> None:
        """Band, carriers and frame. The cell is off."""

    @abstractmethod
    def set_uplink(self, call: Call) -> None:
        """Levels, modulation and resource blocks."""

    @abstractmethod
    def cell_on(self) -> None: ...

    @abstractmethod
    def cell_off(self) -> None:
        """Switch the downlink off, and confirm it. The command goes out even on a link that gives no replies."""

    @abstractmethod
    def attached(self) -> bool: ...

    @abstractmethod
    def in_call(self) -> bool: ...

    @abstractmethod
    def dial(self) -> None: ...

    @abstractmethod
    def hang_up(self) -> None: ...

    @abstractmethod
    def full_power(self, call: Call) -> None: ...

    @abstractmethod
    def measure_error_hz(self) -> float:
        """Raises InvalidMeasurement if the signal cannot be analysed."""
