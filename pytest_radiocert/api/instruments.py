"""The roles of instruments, for a driver or for a suite that works one directly, and device controllers."""

from ..bench.control import Controller
from ..errors import BenchError, LinkError, OverloadError
from ..instruments.base import Identity
from ..instruments.call_box import Call, CallBox, Carrier
from ..instruments.network_analyzer import NetworkAnalyzer, Stimulus
from ..instruments.positioners import Mast
from ..instruments.pulse_generator import Impulses, KeyedCarrier, PulseGenerator
from ..instruments.receiver import DBUV_AT_0_DBM, TIME_DOMAIN_HZ, Receiver, Scan
from ..instruments.roles import Analyzer, Chamber, Counter, Generator, PowerMeter, Supply, Switch
from ..instruments.scpi import ScpiInstrument

__all__ = [
    "DBUV_AT_0_DBM",
    "TIME_DOMAIN_HZ",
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
    "Impulses",
    "KeyedCarrier",
    "LinkError",
    "Mast",
    "NetworkAnalyzer",
    "OverloadError",
    "PowerMeter",
    "PulseGenerator",
    "Receiver",
    "Scan",
    "ScpiInstrument",
    "Stimulus",
    "Supply",
    "Switch",
]
