"""The shaker, as the simulated operator works it."""

from .world import World


class Shaker:
    """A model makes one in `attach`, and reads `shaken_s` to let something work loose."""

    def __init__(self, world: World) -> None:
        self.shaken_s = 0.0
        self._world, self._since_s = world, 0.0
        world.topics["vibration"] = self._step

    def _step(self, step: str) -> str:
        if step == "start":
            self._since_s = self._world.clock.now()
        elif step == "stop":
            self.shaken_s += self._world.clock.now() - self._since_s
        # Nobody would start a shaker under a device that has power.
        return "n" if self._world.supply_v and step != "return" else "y"
