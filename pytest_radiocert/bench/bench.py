"""The bench of one run: it opens instruments, knows what is switched on, and makes all of it safe."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from ..analysis.trace import Sweep
from ..config.declaration import Declaration
from ..errors import BenchError
from ..instruments.base import Identity, Instrument, Services
from ..instruments.operator import Report
from ..instruments.roles import Generator, Supply, Switch
from ..messages import tr
from ..plan import Feed, Plan, Tone
from .control import Controller
from .device import DeviceUnderTest
from .feeds import assign
from .in_force import UNKNOWN, InForce
from .paths import Paths
from .safe_state import DEVICE, Step, in_haste, take
from .setup import BenchSetup
from .waiting import wait

T = TypeVar("T")


class Bench:
    """The `bench` fixture: the instruments and paths of one run."""

    def __init__(
        self,
        setup: BenchSetup,
        declaration: Declaration,
        plan: Plan,
        services: Services,
        controller: Controller,
        report: Report,
    ) -> None:
        self.file, self.declaration, self.plan = setup.file, declaration, plan
        self.services, self.clock, self.operator, self.report = services, services.clock, services.operator, report
        self.instruments = {
            name: driver(name, setup.file.instruments[name], options, services)
            for name, (driver, options) in setup.drivers.items()
        }
        #: The instruments that have been admitted to the run.
        self.identities: dict[str, Identity] = {}
        #: Admits an instrument that is first asked for in the middle of the run. Raises if it is unfit.
        self.admit: Callable[[str], None] | None = None
        #: Is told of each instrument that is to be made safe at the end, before it is first used.
        self.on_touch: Callable[[str], None] = lambda name: None
        self.in_force = InForce()
        #: What the record's earlier sessions wrote of this unit, in a run that was resumed.
        self.earlier_events: Sequence[Mapping[str, Any]] = ()
        self._remembered: dict[type, Any] = {}
        self.paths = Paths(setup.file.paths, lambda name: self.instrument(name, Switch), self.operator, self.rf_paused)
        self.device = DeviceUnderTest(declaration, controller, lambda: self.instrument("supply", Supply), services)
        #: The different settings, as read back, of the current case's sweeps, each with its path.
        self.sweeps: dict[tuple[str, Sweep], None] = {}
        self._touched: set[str] = set()
        self._emitting: dict[str, Tone] = {}

    def instrument(self, name: str, role: Callable[..., T]) -> T:
        """An instrument by its name in the bench file. `role` is its interface."""
        if name not in self.instruments:
            raise BenchError(tr("the bench file has no [instruments.{name}]", name=name))
        if name not in self.identities and self.admit:
            self.admit(name)
        found: T = self.touch(name)  # type: ignore[assignment]
        return found

    def remembered(self, kind: type[T]) -> T:
        """The session's one object of a class, which is made without arguments when it is first asked for.

        A step keeps in it what later cases can use. The class is the key, so each step should define its own.
        """
        if kind not in self._remembered:
            self._remembered[kind] = kind()
        found: T = self._remembered[kind]
        return found

    def wait(self, label: str, seconds: float) -> None:
        """Let time pass on the bench's clock, and show the operator its progress."""
        wait(self.services, label, seconds)

    def touch(self, name: str) -> Instrument:
        """An instrument as it is, unchecked. From now on it is made safe at the end."""
        if name not in self._touched:
            self._touched.add(name)
            self.on_touch(name)
        return self.instruments[name]

    def has_reached(self, name: str) -> bool:
        """Whether an instrument has answered as what the bench file says it is."""
        return name in self._touched

    def feed(self, feed: Feed) -> None:
        """Put exactly these signals on a port of the device, and none on any other."""
        wanted = assign(self.file, feed)
        self._generators_off(keep=wanted)
        levels = {}
        for name, tone in wanted.items():
            path = self.paths.connect(f"{name}_to_{feed.port}")
            levels[name] = Tone(tone.hz, tone.dbm + path.net_loss_db(tone.hz), tone.waveform)
        self._emit(levels)

    def _emit(self, tones: Mapping[str, Tone]) -> None:
        for name, tone in tones.items():
            self._emitting[name] = tone
            self.instrument(name, Generator).emit(tone.hz, tone.dbm, tone.waveform)

    def _generators_off(self, keep: Mapping[str, Tone] | None = None) -> None:
        for name in [name for name in self._emitting if name not in (keep or {})]:
            self.instrument(name, Generator).off()
            del self._emitting[name]

    def feed_nothing(self) -> None:
        self._generators_off()

    @contextmanager
    def rf_paused(self) -> Iterator[None]:
        """Generators off and the device idle for a while. After an error they stay so."""
        emitting, mode = dict(self._emitting), self.device.mode
        self._generators_off()
        self.device.idle()
        yield
        if mode:
            self.device.act(*mode)
        self._emit(emitting)

    def rest(self) -> None:
        """Between two cases. A device that a person works is left in its mode, to spare them two prompts a case."""
        self._generators_off()
        if not self.device.controller.manual:
            self.device.idle()

    def make_safe(self) -> list[str]:
        """Generators off and motion stopped, device idle, supply off, chamber to standby.

        Every step is tried, whatever became of the others, and none waits for the operator, who may not be there.
        Returns what could not be confirmed.
        """
        self.operator.leaving = True
        # The chamber is about to stop holding it.
        self.in_force.climate = UNKNOWN
        touched = {name: self.instruments[name] for name in self._touched}
        steps: list[Step] = [(0, DEVICE, self.device.idle)]
        steps += [(one.safe_order, name, one.make_safe) for name, one in touched.items() if one.safe_order is not None]
        with in_haste(self.instruments.values()):
            failed = take(steps)
            not_put_back = take((0, name, one.put_back) for name, one in touched.items() if name not in failed)
        for name, error in not_put_back.items():
            self.operator.instruct(
                "put_back",
                tr("Check the settings of the {name}, which were not put back: {error}", name=name, error=error),
            )
        self.operator.leaving = False
        self._emitting = {name: tone for name, tone in self._emitting.items() if name in failed}
        if self.declaration.supply and "supply" in self._touched and "supply" not in failed:
            self.device.mark_off()
            if self.device.on_supply:
                failed.pop(DEVICE, None)
        return list(failed.values())

    def close(self) -> None:
        """For good: pytest may still tear fixtures down, and none of them may switch anything on again."""
        self.device.release()
        for instrument in self.instruments.values():
            instrument.link.retire()
