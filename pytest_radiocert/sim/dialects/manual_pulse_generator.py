"""A pulse generator with knobs."""

from ...instruments.pulse_generator import Impulses, KeyedCarrier
from ..by_hand import SourceByHand
from ..scene.weighting import impulses
from ..scene.world import Bursts, Signal


class ManualPulseGenerator(SourceByHand):
    def set(self, pulses: Impulses | KeyedCarrier | None) -> None:
        # A matched load gets half of the e.m.f.
        if isinstance(pulses, Impulses):
            self.signals = [impulses(pulses.area_vs / 2, pulses.rate_hz, 0, pulses.stop_hz)]
        elif pulses:
            bursts = None if pulses.continuous else Bursts(((0.0, pulses.width_s),), pulses.period_s)
            self.signals = [Signal(pulses.hz, (pulses.volts / 2) ** 2 / 50 * 1e3, bursts=bursts)]
        else:
            self.signals = []


DIALECT = ManualPulseGenerator
