"""A supply, or a battery, that the operator works."""

from ..by_hand import ByHand
from ..roles import Supply


class ManualSupply(ByHand, Supply):
    alternating = None
    #: None until the operator has confirmed a state.
    _volts: float | None = None

    def on(self, volts: float, current_limit_a: float | None = None, hz: float | None = None) -> None:
        kind = f"AC at {hz:g} Hz" if hz else "DC"
        limit = f", limited to {current_limit_a:g} A" if current_limit_a else ""
        self._volts = None
        self.operator.instruct(self.name, f"Supply the device with {volts:g} V {kind}{limit}.", volts=volts)
        self._volts = volts

    def off(self) -> None:
        if self._volts != 0:
            self.operator.instruct(self.name, "Switch the device's supply off.", volts=0)
            self._volts = 0

    def read_v(self) -> float:
        return self._volts or 0.0


DRIVER = ManualSupply
