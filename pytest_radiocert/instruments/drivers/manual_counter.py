"""A frequency counter that the operator reads."""

from ...messages import tr
from ..by_hand import ByHand
from ..roles import Counter


class ManualCounter(ByHand, Counter):
    def count_hz(self, expected_hz: float) -> float:
        return self.operator.read(self.name, tr("What does the counter read, with all its digits?"), "Hz")


DRIVER = ManualCounter
