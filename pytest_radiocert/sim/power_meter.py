"""What all simulated power meters do alike."""

from .instrument import ScpiSimulation
from .scene.burst_timing import duty, share_between
from .scene.signals import Bursts

_READING_S, _ZERO_S = 0.05, 10.0
#: The meter's averaging evens out bursts with a period up to this. Of slower ones it reads what it happens to meet.
_AVERAGING_S = 1.0


class SimulatedMeter(ScpiSimulation):
    """A dialect has a setting named `frequency`."""

    #: What the sensor reads with no input, until it is zeroed. A preset does not undo a zero.
    offset_mw = 0.003

    def sensor_mw(self) -> float:
        """The sensor's response falls by 1 % per GHz, which the meter makes up for at the frequency it was told."""
        signals = self.world.arriving(self.name)
        told_hz = float(self.state["frequency"])
        return sum(s.mw * self._share(s.bursts) * 0.99 ** ((s.hz - told_hz) / 1e9) for s in signals)

    def _share(self, bursts: Bursts | None) -> float:
        now_s = self.world.clock.now()
        if bursts is None or (bursts.period_s <= _AVERAGING_S and now_s <= bursts.until_s):
            return duty(bursts)
        return share_between(bursts, now_s - _AVERAGING_S, now_s)

    def take_zero(self) -> None:
        self.offset_mw = -self.sensor_mw()
        self.world.clock.sleep(_ZERO_S)

    def reading_w(self) -> float:
        self.world.clock.sleep(_READING_S)
        rng = self.world.rng
        return (self.sensor_mw() * rng.normal(1, 3e-4) + self.offset_mw + rng.normal(0, 1e-7)) / 1e3
