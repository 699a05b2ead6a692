"""A power meter that the operator reads."""

from ...units import show
from ..by_hand import ByHand
from ..roles import PowerMeter


class ManualPowerMeter(ByHand, PowerMeter):
    def zero(self) -> None:
        self.operator.instruct(self.name, "RF is off. Zero the power sensor, and switch any offset off.", hz=None)

    def read_w(self, hz: float) -> float:
        return self.operator.read(self.name, f"Set the power meter to {show(hz, 'Hz')}. What does it read?", "W", hz=hz)


DRIVER = ManualPowerMeter
