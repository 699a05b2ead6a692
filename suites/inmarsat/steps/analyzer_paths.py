"""The analyser's paths beside the straight one. All but `pickup` give the level at the same connector."""

from pytest_radiocert.api.emissions import Notched
from pytest_radiocert.api.measuring import PortAnalyzer

#: The starts of the paths. `pickup` is the antenna in the climate chamber.
NOTCH, PREAMP, PICKUP = Notched.port_for("output"), "preamp", "pickup"
METER = "output_to_power_meter"
#: The total power that a receiving device is expected to stay under.
_QUIET_DBM = -50.0


def path_of(start: str) -> str:
    return f"{start}_to_analyzer"


def most_sensitive(straight: PortAnalyzer) -> PortAnalyzer:
    """Only while the device receives: through the preamplifier, if the bench has one (十 2(1), 6(2))."""
    return straight.at(PREAMP if path_of(PREAMP) in straight.bench.paths else straight.port, _QUIET_DBM)
