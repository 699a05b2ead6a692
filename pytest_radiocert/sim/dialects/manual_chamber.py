"""A chamber with a panel."""

from ..by_hand import WorkedByHand
from ..scene.air import Air
from ..scene.world import World


class ManualChamber(WorkedByHand):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.air = Air(world)
        world.topics[name] = self.set
        world.topics[f"{name}_temperature"] = lambda: round(self.air.read()[0], 1)
        world.topics[f"{name}_humidity"] = lambda: round(self.air.read()[1])

    def set(self, celsius: float | None, percent: float | None) -> None:
        self.air.head_for(celsius, percent)
        if celsius is not None:
            self.world.clock.sleep(self.air.seconds_to_go())


DIALECT = ManualChamber
