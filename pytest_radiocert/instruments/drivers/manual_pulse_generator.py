"""A pulse generator that the operator works."""

from ...units import show
from ..by_hand import ByHand
from ..pulse_generator import Impulses, KeyedCarrier, PulseGenerator


class ManualPulseGenerator(ByHand, PulseGenerator):
    _confirmed_off = False

    def emit(self, pulses: Impulses | KeyedCarrier) -> None:
        if isinstance(pulses, Impulses):
            area = f"{pulses.area_vs * 1e6:g} µVs e.m.f. ({pulses.area_vs * 5e5:g} µVs into 50 Ω)"
            signal = f"impulses of {area} at {show(pulses.rate_hz, 'Hz')}, flat to {show(pulses.stop_hz, 'Hz')}"
        else:
            level = f"{show(pulses.volts, 'V')} e.m.f. ({show(pulses.volts / 2, 'V')} into 50 Ω)"
            keying = f"on for {show(pulses.width_s, 's')} in every {show(pulses.period_s, 's')}"
            signal = f"a carrier of {level} at {show(pulses.hz, 'Hz', 9)}, {'steady' if pulses.continuous else keying}"
        self._confirmed_off = False
        self.operator.instruct(self.name, f"Have {self.name} give {signal}.", pulses=pulses)

    def off(self) -> None:
        if not self._confirmed_off:
            self.operator.instruct(self.name, f"Switch the output of {self.name} off.", pulses=None)
            self._confirmed_off = True


DRIVER = ManualPulseGenerator
