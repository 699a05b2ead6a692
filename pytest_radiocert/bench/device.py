"""The device under test: its power and its test mode."""

from collections.abc import Callable

from ..config.declaration import Declaration
from ..errors import BenchError, as_bench_error
from ..instruments.base import Services
from ..instruments.roles import Supply
from ..messages import tr
from .control import Controller, Values
from .waiting import wait

_SETTLE_S = 5.0


class DeviceUnderTest:
    """The `device` fixture. It powers the device, and puts it into its test modes."""

    def __init__(
        self, declaration: Declaration, controller: Controller, supply: Callable[[], Supply], services: Services
    ) -> None:
        self.controller = controller
        #: The action in force with its values. None if the device is idle or off.
        self.mode: tuple[str, Values] | None = None
        self.volts: float | None = None
        #: What keeps the device transmitting beside its own control, such as a call box. It is told each action too.
        self.partner: Callable[[str, Values], None] = lambda action, values: None
        #: Is called before each command to the device.
        self.on_command: Callable[[], None] = lambda: None
        #: Whether the device stops when the bench's supply goes off.
        self.on_supply = declaration.supply is not None and not controller.own_power
        self._declaration, self._supply, self._services = declaration, supply, services
        self._on_since = services.clock.now()
        #: A command that was cut short may have been carried out.
        self._unsure = not self.on_supply
        self._released = False

    def transmit(self, **values: str | float) -> None:
        """Make the device transmit. The values fill the placeholders of its [control] command."""
        self.act("transmit", values)

    def receive(self, **values: str | float) -> None:
        """Put the device into its receiving mode."""
        self.act("receive", values)

    def act(self, action: str, values: Values) -> None:
        if self._released:
            raise BenchError(tr("the run has ended, and the device stays idle"))
        if self._unsure or self.mode != (action, values):
            self._unsure = True
            self._tell(action, values)
            self.partner(action, values)
            self.mode, self._unsure = (action, values), False

    def idle(self) -> None:
        """Stop transmitting. A device without power is idle already, and would not answer."""
        if self._unsure or self.mode:
            self.mode, self._unsure = None, True
            try:
                self.partner("idle", {})
            finally:
                self._tell("idle", {})
            self._unsure = False

    def _tell(self, action: str, values: Values) -> None:
        if self.controller.templates(self.controller.options, action) == []:
            raise BenchError(tr("the declaration has no control.{action}", action=action))
        self.on_command()
        with as_bench_error(tr("the device's controller, at {action}", action=action)):
            self.controller.act(action, values)

    def power_on(self, volts: float | None = None) -> None:
        """Apply a voltage, the rated one by default, and wait until the device has booted."""
        declared, clock = self._declaration.supply, self._services.clock
        if declared is None:
            return
        volts, was_off, supply = volts or declared.rated, self.volts is None, self._supply()
        if volts == self.volts and supply.manual:
            return
        self.volts = None
        supply.on(volts, declared.current_limit, declared.frequency)
        self._await(volts)
        self.volts = volts
        if was_off:
            self._on_since = clock.now()
            wait(self._services, tr("Booting"), self._declaration.control.boot_time)

    def check_supply(self) -> None:
        """Raise if the voltage has not held, as under the load of a transmitter."""
        if self.volts is not None:
            self._await(self.volts, 0)

    def _await(self, volts: float, settle_s: float = _SETTLE_S) -> None:
        """A supply in its current limit, or with its protection tripped, accepts a setting all the same."""
        supply = self._supply()
        self._services.clock.wait_for(
            lambda: abs(supply.read_v() - volts) <= 0.01 * volts + 0.02,
            settle_s,
            0.1,
            lambda: tr(
                "{name} was set to {volts:g} V but gives {read:g} V; check its current limit",
                name=supply.name,
                volts=volts,
                read=supply.read_v(),
            ),
        )

    def warm_up(self) -> None:
        """Wait out what is left of the declared warm-up time (予熱時間)."""
        left_s = self._on_since + self._declaration.test.warm_up - self._services.clock.now()
        wait(self._services, tr("Warming up"), left_s)

    def power_off(self) -> None:
        self.idle()
        if self._declaration.supply is not None:
            self._supply().off()
            self.mark_off()

    def mark_off(self) -> None:
        """Take note that the supply is off."""
        self.mode, self.volts, self._unsure = None, None, self._unsure and not self.on_supply
        self.controller.close()

    def release(self) -> None:
        self._released = True
        self.controller.close()
