"""A generator with a keypad."""

from ..by_hand import WorkedByHand
from ..sources import waveform_signals
from ..world import Signal, World, ratio


class ManualGenerator(WorkedByHand):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.signals: list[Signal] = []
        world.topics[name], world.emitters[name] = self.set, lambda: self.signals

    def set(self, tone: tuple[float, float, str | None] | None) -> None:
        self.signals = []
        if tone:
            hz, mw, waveform = tone[0], ratio(tone[1]), tone[2]
            self.signals = waveform_signals(self.world.waveforms, waveform, hz, mw) if waveform else [Signal(hz, mw)]


DIALECT = ManualGenerator
