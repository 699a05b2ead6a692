"""A power meter that the operator reads."""

from ...messages import tr
from ...units import show
from ..by_hand import ByHand
from ..roles import PowerMeter


class ManualPowerMeter(ByHand, PowerMeter):
    def zero(self) -> None:
        self.operator.instruct(self.name, tr("RF is off. Zero the power sensor, and switch any offset off."), hz=None)

    def read_w(self, hz: float) -> float:
        return self.operator.read(
            self.name, tr("Set the power meter to {hz}. What does it read?", hz=show(hz, "Hz")), "W", hz=hz
        )


DRIVER = ManualPowerMeter
