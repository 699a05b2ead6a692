"""What all simulated positioners do alike: they take time to move, and stop where they are."""

import math

from .instrument import SimulatedInstrument
from .scene.world import World

#: Each role's place in the site, that place's unit in the controller's (degrees, cm), its speed, and its travel.
_AXES = {"turntable": ("azimuth_deg", 1.0, 30.0, (-200.0, 400.0)), "mast": ("height_m", 100.0, 50.0, (50.0, 600.0))}
_TILT_S = 3.0


class SimulatedPositioner(SimulatedInstrument):
    """Positions are in the controller's units."""

    role: str

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self._place, self._scale, self.speed, self.travel = _AXES[self.role]
        self.position = self._target = float(getattr(world.site, self._place)) * self._scale
        self._updated_at = self._tilted_at = world.clock.now()
        self._tilting_to: str | None = None
        world.site.motors.append(self.update)

    def option(self, key: str, default: str) -> str:
        return str((self.world.bench.instruments[self.name].model_extra or {}).get(key, default))

    def receive(self, line: str) -> bytes | None:
        self.update()
        return super().receive(line)

    def update(self) -> None:
        now = self.world.clock.now()
        if left := self._target - self.position:
            reach = self.speed * (now - self._updated_at)
            self.position = self._target if abs(left) <= reach else self.position + math.copysign(reach, left)
            setattr(self.world.site, self._place, self.position / self._scale)
        if self._tilting_to and now >= self._tilted_at:
            self.world.site.polarization, self._tilting_to = self._tilting_to, None
        self._updated_at = now

    @property
    def moving(self) -> bool:
        return self.position != self._target or self._tilting_to is not None

    def reaches(self, target: float) -> bool:
        return self.travel[0] <= target <= self.travel[1]

    def seek(self, target: float) -> None:
        self._target = target

    def tilt(self, polarization: str) -> None:
        self._tilting_to, self._tilted_at = polarization, self.world.clock.now() + _TILT_S

    def stop(self) -> None:
        self._target, self._tilting_to = self.position, None
