"""What all simulated power meters do alike."""

from .instrument import ScpiSimulation

_READING_S, _ZERO_S = 0.05, 10.0


class SimulatedMeter(ScpiSimulation):
    """A dialect has a setting named `frequency`."""

    #: What the sensor reads with no input, until it is zeroed. A preset does not undo a zero.
    offset_mw = 0.003

    def sensor_mw(self) -> float:
        """The sensor's response falls by 1 % per GHz, which the meter makes up for at the frequency it was told."""
        signals = self.world.arriving(self.name)
        return sum(s.mw * 0.99 ** ((s.hz - float(self.state["frequency"])) / 1e9) for s in signals)

    def take_zero(self) -> None:
        self.offset_mw = -self.sensor_mw()
        self.world.clock.sleep(_ZERO_S)

    def reading_w(self) -> float:
        self.world.clock.sleep(_READING_S)
        rng = self.world.rng
        return (self.sensor_mw() * rng.normal(1, 3e-4) + self.offset_mw + rng.normal(0, 1e-7)) / 1e3
