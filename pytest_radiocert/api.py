"""The public names. A program that imports only from here keeps working in later releases."""

from .analysis.spectrum import band_power_db, occupied_band
from .analysis.trace import PEAK, RMS, SAMPLE, Sweep, Trace
from .errors import BenchError, InputError, InvalidMeasurement
from .limits import Limit, LimitLine, Segment
from .plan import Tone

__all__ = [
    "PEAK",
    "RMS",
    "SAMPLE",
    "BenchError",
    "InputError",
    "InvalidMeasurement",
    "Limit",
    "LimitLine",
    "Segment",
    "Sweep",
    "Tone",
    "Trace",
    "band_power_db",
    "occupied_band",
]
