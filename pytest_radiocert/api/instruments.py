"""The roles of instruments, for a driver or for a suite that works one directly, and device controllers."""

from ..bench.control import Controller
from ..errors import BenchError
from ..instruments.base import Identity
from ..instruments.call_box import UPLINK_SUBFRAMES, Call, CallBox, Carrier
from ..instruments.roles import Analyzer, Chamber, Counter, Generator, PowerMeter, Supply, Switch
from ..instruments.scpi import ScpiInstrument

__all__ = [
    "UPLINK_SUBFRAMES",
    "Analyzer",
    "BenchError",
    "Call",
    "CallBox",
    "Carrier",
    "Chamber",
    "Controller",
    "Counter",
    "Generator",
    "Identity",
    "PowerMeter",
    "ScpiInstrument",
    "Supply",
    "Switch",
]
