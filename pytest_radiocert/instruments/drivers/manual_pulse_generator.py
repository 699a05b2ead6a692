"""A pulse generator that the operator works."""

from ...messages import tr
from ...units import show
from ...wording import spoken
from ..by_hand import ByHand
from ..pulse_generator import Impulses, KeyedCarrier, PulseGenerator


def _emf(emf: str, loaded: str) -> str:
    return tr("{emf} e.m.f. ({loaded} into 50 Ω)", emf=emf, loaded=loaded)


class ManualPulseGenerator(ByHand, PulseGenerator):
    _confirmed_off = False

    def emit(self, pulses: Impulses | KeyedCarrier) -> None:
        if isinstance(pulses, Impulses):
            area = _emf(f"{pulses.area_vs * 1e6:g} µVs", f"{pulses.area_vs * 5e5:g} µVs")
            signal = tr(
                "impulses of {area} at {rate}, flat to {stop}",
                area=area,
                rate=show(pulses.rate_hz, "Hz"),
                stop=show(pulses.stop_hz, "Hz"),
            )
        else:
            level = _emf(show(pulses.volts, "V"), show(pulses.volts / 2, "V"))
            keying = tr(
                "on for {width} in every {period}", width=show(pulses.width_s, "s"), period=show(pulses.period_s, "s")
            )
            signal = tr(
                "a carrier of {level} at {hz}, {keying}",
                level=level,
                hz=show(pulses.hz, "Hz", 9),
                keying=tr("steady") if pulses.continuous else keying,
            )
        self._confirmed_off = False
        self.operator.instruct(
            self.name, tr("Have {name} give {signal}.", name=spoken(self.name), signal=signal), pulses=pulses
        )

    def off(self) -> None:
        if not self._confirmed_off:
            self.operator.instruct(
                self.name, tr("Switch the output of {name} off.", name=spoken(self.name)), pulses=None
            )
            self._confirmed_off = True


DRIVER = ManualPulseGenerator
