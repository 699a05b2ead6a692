"""Simulated instruments that have no link: the simulated operator works them, by the topics that they register."""

from abc import abstractmethod
from typing import Any

from .instrument import SimulatedInstrument
from .scene.world import Signal, World


class WorkedByHand(SimulatedInstrument):
    def answer(self, line: str) -> None:
        return None


class SourceByHand(WorkedByHand):
    """A source that gives `signals` until the operator sets it anew."""

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.signals: list[Signal] = []
        world.topics[name], world.emitters[name] = self.set, lambda: self.signals

    @abstractmethod
    def set(self, *args: Any, **values: Any) -> None: ...
