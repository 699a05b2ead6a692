"""A supply, or a battery, that the operator works."""

from ...messages import tr
from ..by_hand import ByHand
from ..roles import Supply


class ManualSupply(ByHand, Supply):
    alternating = None
    #: None until the operator has confirmed a state.
    _volts: float | None = None

    def on(self, volts: float, current_limit_a: float | None = None, hz: float | None = None) -> None:
        kind = tr("AC at {hz:g} Hz", hz=hz) if hz else tr("DC")
        text = tr("Supply the device with {volts:g} V {kind}.", volts=volts, kind=kind)
        if current_limit_a:
            text = tr(
                "Supply the device with {volts:g} V {kind}, limited to {amperes:g} A.",
                volts=volts,
                kind=kind,
                amperes=current_limit_a,
            )
        self._volts = None
        self.operator.instruct(self.name, text, volts=volts)
        self._volts = volts

    def off(self) -> None:
        if self._volts != 0:
            self.operator.instruct(self.name, tr("Switch the device's supply off."), volts=0)
            self._volts = 0

    def read_v(self) -> float:
        return self._volts or 0.0


DRIVER = ManualSupply
