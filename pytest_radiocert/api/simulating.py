"""A simulated device, and the keys of [simulation] that the radio suites share."""

from ..config.spurs import BurstSimulation, Character, Sideband, Spur, TransmitterSimulation
from ..sim.scene.modulation import Modulation
from ..sim.scene.propagation import Pattern, beam, dipole
from ..sim.scene.reception import Traits
from ..sim.scene.shaker import Shaker
from ..sim.scene.spurs import by_product, unsteady
from ..sim.scene.subscriber import Grant, Subscriber
from ..sim.scene.weighting import impulses
from ..sim.scene.world import Bursts, DeviceModel, Radiator, Signal, World, ratio

__all__ = [
    "BurstSimulation",
    "Bursts",
    "Character",
    "DeviceModel",
    "Grant",
    "Modulation",
    "Pattern",
    "Radiator",
    "Shaker",
    "Sideband",
    "Signal",
    "Spur",
    "Subscriber",
    "Traits",
    "TransmitterSimulation",
    "World",
    "beam",
    "by_product",
    "dipole",
    "impulses",
    "ratio",
    "unsteady",
]
