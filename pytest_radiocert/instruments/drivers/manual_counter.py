"""A frequency counter that the operator reads."""

from ..by_hand import ByHand
from ..roles import Counter


class ManualCounter(ByHand, Counter):
    def count_hz(self, expected_hz: float) -> float:
        return self.operator.read(self.name, "What does the counter read, with all its digits?", "Hz")


DRIVER = ManualCounter
