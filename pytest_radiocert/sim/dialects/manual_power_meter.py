"""A power meter with a display."""

from ..power_meter import SimulatedMeter
from ..scene.world import World


class ManualPowerMeter(SimulatedMeter):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        world.topics[name] = self.work

    def work(self, hz: float | None) -> float | None:
        self.state["frequency"] = hz or 0.0
        if hz is None:
            self.take_zero()
            return None
        return self.reading_w()


DIALECT = ManualPowerMeter
