"""Bench time. All waiting goes through a clock, so that the simulator's can skip it."""

import time
from collections.abc import Callable

from ..errors import BenchError


class Clock:
    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0))

    def wait_for(self, done: Callable[[], bool], timeout_s: float, poll_s: float, failure: Callable[[], str]) -> None:
        """Poll until `done`. Past the deadline, raise with the message that `failure` gives."""
        deadline = self.now() + timeout_s
        while not done():
            if self.now() >= deadline:
                raise BenchError(failure())
            self.sleep(poll_s)


class VirtualClock(Clock):
    def __init__(self) -> None:
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float) -> None:
        self._now += max(seconds, 0)
