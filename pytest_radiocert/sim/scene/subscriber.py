"""A simulated device in a cell, and what the cell tells it to send."""

from typing import NamedTuple

from ...instruments.call_box import Carrier
from .world import DeviceModel


class Grant(NamedTuple):
    """What the cell tells the device to send, since a time on the clock."""

    carriers: tuple[Carrier, ...]
    modulation: str
    tdd_configuration: int
    full_power: bool
    #: The cell's P-Max.
    most_dbm: float
    since_s: float


class Subscriber(DeviceModel):
    """A device that a call box can call."""

    grant: Grant | None = None
