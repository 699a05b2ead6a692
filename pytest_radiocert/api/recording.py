"""Values, figures and messages for the record."""

from ..messages import joined, text_of, tr
from ..record.figures import Cleared, Curve, Figure
from ..record.measurement import Measurement
from ..record.recorder import Details, Recorder
from ..units import show, show_duration

__all__ = [
    "Cleared",
    "Curve",
    "Details",
    "Figure",
    "Measurement",
    "Recorder",
    "joined",
    "show",
    "show_duration",
    "text_of",
    "tr",
]
