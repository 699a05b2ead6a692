"""A counter with a display."""

from ..by_hand import WorkedByHand
from ..scene.counting import counted_hz
from ..scene.world import World


class ManualCounter(WorkedByHand):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        world.topics[name] = lambda: counted_hz(world, name, 1.0) or 0.0


DIALECT = ManualCounter
