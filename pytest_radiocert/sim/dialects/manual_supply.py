"""A supply with a knob."""

from ..by_hand import WorkedByHand
from ..scene.world import World


class ManualSupply(WorkedByHand):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        world.topics[name] = world.set_supply


DIALECT = ManualSupply
