"""A turntable that the operator works."""

from ..base import Identity
from ..positioners import Turntable


class ManualTurntable(Turntable):
    manual = True
    _under_way = False

    def identify(self) -> Identity:
        return Identity(model="manual")

    def turn(self, azimuth_deg: float) -> None:
        self._under_way = True
        self.operator.instruct("turntable", f"Turn the table to {azimuth_deg:.0f}°.", to=azimuth_deg)
        self._under_way = False

    def azimuth_deg(self) -> float:
        return self.operator.read("turntable_at", "What is the table's azimuth?", "°")

    def stop(self) -> None:
        if self._under_way:
            self.operator.tell("Stop the turntable.")


DRIVER = ManualTurntable
