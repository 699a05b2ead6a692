"""The public path of what a suite's device model is made of."""

from .scene.signals import Bursts, Radiator, Signal, ratio
from .scene.world import ROOM_C, ROOM_PERCENT, DeviceModel, World

__all__ = ["ROOM_C", "ROOM_PERCENT", "Bursts", "DeviceModel", "Radiator", "Signal", "World", "ratio"]
