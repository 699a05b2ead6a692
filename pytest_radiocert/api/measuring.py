"""The instruments at a port of the device, their sweeps, and what is read from a trace."""

from ..analysis.arrays import runs
from ..analysis.bursts import Burst, Timing
from ..analysis.spectrum import Band, band_power_db, occupied_band
from ..analysis.timing import mean_in_burst_db
from ..analysis.trace import PEAK, RMS, SAMPLE, Array, Capture, Gate, Sweep, Trace, Trigger
from ..bench.bench import Bench
from ..bench.device import DeviceUnderTest
from ..bench.ports import PortAnalyzer, PortGenerator, PortMeter
from ..bench.receiver import PortReceiver
from ..bench.sweeper import Sweeper
from ..errors import InvalidMeasurement
from ..instruments.abilities import Abilities
from ..instruments.receiver import Weighting
from ..procedures.carrier_level import compare_with_meter, hold_full_power
from ..procedures.first_look import Look, first_listen, first_look
from ..procedures.search import usual_rbw_hz
from ..procedures.substitution import power_sum_dbm
from ..units import dbm, watts

__all__ = [
    "PEAK",
    "RMS",
    "SAMPLE",
    "Abilities",
    "Array",
    "Band",
    "Bench",
    "Burst",
    "Capture",
    "DeviceUnderTest",
    "Gate",
    "InvalidMeasurement",
    "Look",
    "PortAnalyzer",
    "PortGenerator",
    "PortMeter",
    "PortReceiver",
    "Sweep",
    "Sweeper",
    "Timing",
    "Trace",
    "Trigger",
    "Weighting",
    "band_power_db",
    "compare_with_meter",
    "dbm",
    "first_listen",
    "first_look",
    "hold_full_power",
    "mean_in_burst_db",
    "occupied_band",
    "power_sum_dbm",
    "runs",
    "usual_rbw_hz",
    "watts",
]
