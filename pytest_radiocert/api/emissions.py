"""The search for emissions, which ends with a bound or a measurement at every frequency."""

from ..procedures.bands import RECONSTRUCTED, Bands
from ..procedures.clearance.emission import Emission
from ..procedures.clearance.refining import clear
from ..procedures.clearance.result import Clearance, noise_doubt
from ..procedures.clearance.sources import Ports
from ..procedures.notch import Notched
from ..procedures.search import SearchBand

__all__ = ["RECONSTRUCTED", "Bands", "Clearance", "Emission", "Notched", "Ports", "SearchBand", "clear", "noise_doubt"]
