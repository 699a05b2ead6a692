"""A suite, its limits and claims, and the cases that a declaration needs."""

from ..bench.ports import port_name
from ..claims import CONDITIONS, Claim
from ..config.bench import BenchFile
from ..limits import Limit, LimitLine, Segment, Status, joined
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
    "Limit",
    "LimitLine",
    "Plan",
    "Quantity",
    "Route",
    "Segment",
    "Status",
    "Suite",
    "Tone",
    "Vibration",
    "Wording",
    "climate_axis",
    "combine",
    "joined",
    "low_middle_high",
    "path_losses",
    "port_name",
    "voltage_axis",
    "voltages",
]
