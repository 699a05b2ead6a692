"""The RF scene: what is connected to what, and which signals are there."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ...bench.paths import ends, exclusive
from ...config.bench import BenchFile, PathEntry
from ...errors import BenchError
from ...instruments.clock import Clock, VirtualClock
from ...messages import tr
from .signals import Bursts, Radiator, Signal, ratio
from .site import SimulatedSite

__all__ = ["ROOM_C", "ROOM_PERCENT", "Bursts", "DeviceModel", "Radiator", "Signal", "World", "ratio"]

ROOM_C, ROOM_PERCENT = 23.0, 55.0


class DeviceModel(ABC):
    """A suite's simulated device. It knows its own physics, and no limit."""

    world: "World"

    def __init__(self) -> None:
        #: The test mode, and the values that came with it.
        self.action = "idle"
        self.values: Mapping[str, Any] = {}
        #: The case's `setup`, as the operator arranged it.
        self.setup: Mapping[str, Any] = {}

    def attach(self, world: "World") -> None:
        """Join the scene. A model may add emitters and operator topics of its own here."""
        self.world = world

    def act(self, action: str, values: Mapping[str, Any]) -> None:
        """Take up a test mode."""
        self.action, self.values = action, values

    @abstractmethod
    def emit(self, port: str) -> list[Signal]:
        """What comes out of a port while the device has power."""

    def radiate(self) -> list[Radiator]:
        """What the device radiates while it has power."""
        return []


class World:
    """The scene around a simulated device: its supply, the air, the clock, and what is connected to it."""

    def __init__(self, bench: BenchFile, device: DeviceModel, seed: int, powered_by_bench: bool) -> None:
        self.bench, self.device = bench, device
        self.clock: Clock = VirtualClock()
        self._entropy = [seed]
        #: The supply's output, or None for a device that the bench does not power.
        self.supply_v: float | None = 0.0 if powered_by_bench else None
        #: The temperature and humidity around the device. A chamber replaces this.
        self.air: Callable[[], tuple[float, float]] = lambda: (ROOM_C, ROOM_PERCENT)
        #: What leaves each path start that is not a port of the device, such as a generator.
        self.emitters: dict[str, Callable[[], list[Signal]]] = {}
        #: The width of each kind of waveform that the generators can play. A suite's model adds its own.
        self.waveforms: dict[str, float] = {}
        #: The closed channel lists of each switch.
        self.closed: dict[str, set[str]] = {}
        self.cabled: set[str] = set()
        #: What the simulated operator does for each topic. It gets the request's values, and may return a reading.
        self.topics: dict[str, Callable[..., float | str | None]] = {
            "connect": self._connect,
            "control": lambda action, values: self.device.act(action, values),
            "setup": lambda setup: setattr(self.device, "setup", setup),
            "condensation": lambda: "y" if self.air()[1] < 90 else "n",
            "room_temperature": lambda: ROOM_C,
            "room_humidity": lambda: ROOM_PERCENT,
        }
        self._paths_to: dict[str, list[tuple[str, PathEntry]]] = {}
        for name, path in bench.paths.items():
            self._paths_to.setdefault(ends(name)[1], []).append((name, path))
        self.site = SimulatedSite(bench, self._radiated, lambda: self.arriving("substitute"), lambda: self.clock.now())
        self.emitters |= self.site.emitters
        self.topics |= self.site.topics
        device.attach(self)

    def begin_case(self, key: str) -> None:
        """Give each case its own noise, so that it reads the same in any order and when run alone."""
        self._entropy[1:] = [zlib.crc32(key.encode())]
        vars(self).pop("rng", None)

    @cached_property
    def rng(self) -> "np.random.Generator":
        """The random numbers of the current case."""
        return np.random.default_rng(self._entropy)

    @property
    def powered(self) -> bool:
        return self.supply_v is None or self.supply_v > 0

    def set_supply(self, volts: float) -> None:
        if self.supply_v is not None:
            self.supply_v = volts
            if not volts:
                self.device.act("idle", {})

    def arriving(self, end: str) -> list[Signal]:
        """The signals at an instrument's input, or at a port of the device."""
        signals: list[Signal] = []
        for name, path in self._paths_to.get(end, ()):
            if self._connected(name, path):
                leaving = self.leaving(ends(name)[0])
                if path.gain.tables or path.loss.tables:
                    hz = np.array([signal.hz for signal in leaving])
                    gains = (10 ** ((path.gain.held(hz) - path.loss.held(hz)) / 10)).tolist()
                else:
                    gains = [ratio(path.gain.fixed_db - path.loss.fixed_db)] * len(leaving)
                signals += map(Signal.scaled, leaving, gains)
        return signals

    def leaving(self, start: str) -> list[Signal]:
        if start in self.emitters:
            return self.emitters[start]()
        return self.device.emit(start) if self.powered else []

    def operate(self, topic: str, values: Mapping[str, Any]) -> float | str | None:
        if topic not in self.topics:
            raise BenchError(tr('the simulated operator cannot do "{topic}"', topic=topic))
        return self.topics[topic](**values)

    def _radiated(self) -> list[Radiator]:
        return self.device.radiate() if self.powered else []

    def _connected(self, name: str, path: PathEntry) -> bool:
        switched = path.close is None or path.close.replace(" ", "") in self.closed.get(path.switch, ())
        return switched and (not path.manual or name in self.cabled)

    def _connect(self, path: str) -> None:
        self.cabled = {other for other in self.cabled if not exclusive(path, other)} | {path}

    @property
    def warming_c(self) -> float:
        """How much warmer than the room the air around the device is."""
        return self.air()[0] - ROOM_C
