"""The air in a simulated climate chamber."""

from .world import ROOM_C, ROOM_PERCENT, World

#: Degrees and percent a second: while the chamber runs, and while it stands by and leaks.
RUNNING_RATES, _LEAKING = (2 / 60, 3 / 60), (0.2 / 60, 0.3 / 60)


class Air:
    def __init__(self, world: World) -> None:
        self._world, self._since = world, world.clock.now()
        self._now = self._target = (ROOM_C, ROOM_PERCENT)
        self._rates = _LEAKING
        world.air = self.read

    def read(self) -> tuple[float, float]:
        elapsed_s = self._world.clock.now() - self._since
        celsius, percent = (
            now + min(max(target - now, -rate * elapsed_s), rate * elapsed_s)
            for now, target, rate in zip(self._now, self._target, self._rates, strict=True)
        )
        return celsius, percent

    def head_for(self, celsius: float | None, percent: float | None) -> None:
        """With no temperature, the chamber stands by."""
        self._now, self._since = self.read(), self._world.clock.now()
        self._target = (ROOM_C if celsius is None else celsius, ROOM_PERCENT if percent is None else percent)
        self._rates = _LEAKING if celsius is None else RUNNING_RATES

    def seconds_to_go(self) -> float:
        gaps = zip(self.read(), self._target, self._rates, strict=True)
        return max(abs(target - now) / rate for now, target, rate in gaps)
