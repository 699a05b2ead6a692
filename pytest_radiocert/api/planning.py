"""A suite, its claims, and the cases that a declaration needs."""

from ..bench.ports import port_name
from ..claims import CONDITIONS, Claim
from ..config.bench import BenchFile
from ..plan import Case, Feed, Plan, Route, Tone, climate_axis, combine, low_middle_high, voltage_axis, voltages
from ..procedures.carrier_level import FULL_POWER, path_losses
from ..procedures.vibration import Vibration
from ..suite import Quantity, Suite
from ..wording import Wording

__all__ = [
    "CONDITIONS",
    "FULL_POWER",
    "BenchFile",
    "Case",
    "Claim",
    "Feed",
    "Plan",
    "Quantity",
    "Route",
    "Suite",
    "Tone",
    "Vibration",
    "Wording",
    "climate_axis",
    "combine",
    "low_middle_high",
    "path_losses",
    "port_name",
    "voltage_axis",
    "voltages",
]
