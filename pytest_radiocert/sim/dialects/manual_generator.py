"""A generator with a keypad."""

from ..by_hand import SourceByHand
from ..generator import waveform_signals
from ..scene.world import Signal, ratio


class ManualGenerator(SourceByHand):
    def set(self, tone: tuple[float, float, str | None] | None) -> None:
        self.signals = []
        if tone:
            hz, mw, waveform = tone[0], ratio(tone[1]), tone[2]
            self.signals = waveform_signals(self.world.waveforms, waveform, hz, mw) if waveform else [Signal(hz, mw)]


DIALECT = ManualGenerator
