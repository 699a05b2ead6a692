"""The public names. A program that imports only from here keeps working in later releases."""

from .analysis.spectrum import band_power_db, occupied_band
from .analysis.trace import PEAK, RMS, SAMPLE, Sweep, Trace
from .bench.control import Controller
from .claims import Claim
from .config.declaration import Declaration
from .config.model import Model
from .config.quantities import quantity
from .errors import BenchError, InputError, InvalidMeasurement
from .instruments.base import Identity
from .instruments.roles import Analyzer, Chamber, Counter, Generator, PowerMeter, Supply, Switch
from .instruments.scpi import ScpiInstrument
from .limits import Limit, LimitLine, Segment
from .plan import Case, Plan, Route, Tone, voltage_axis, voltages
from .sim.scene.world import DeviceModel, Signal
from .suite import Quantity, Suite

__all__ = [
    "PEAK",
    "RMS",
    "SAMPLE",
    "Analyzer",
    "BenchError",
    "Case",
    "Chamber",
    "Claim",
    "Controller",
    "Counter",
    "Declaration",
    "DeviceModel",
    "Generator",
    "Identity",
    "InputError",
    "InvalidMeasurement",
    "Limit",
    "LimitLine",
    "Model",
    "Plan",
    "PowerMeter",
    "Quantity",
    "Route",
    "ScpiInstrument",
    "Segment",
    "Signal",
    "Suite",
    "Supply",
    "Sweep",
    "Switch",
    "Tone",
    "Trace",
    "band_power_db",
    "occupied_band",
    "quantity",
    "voltage_axis",
    "voltages",
]
