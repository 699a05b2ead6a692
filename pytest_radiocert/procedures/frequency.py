"""The carrier: that it is there, and its frequency."""

from ..analysis.spectrum import band_power_db
from ..analysis.trace import Sweep, Trace
from ..bench.ports import PortAnalyzer
from ..errors import InvalidMeasurement
from ..messages import tr
from ..units import show


def require_carrier(trace: Trace, center_hz: float, width_hz: float, least_dbm: float) -> float:
    """The power in a band of the trace. A silent transmitter would pass every emission limit, so it is an error."""
    power_dbm = band_power_db(trace, center_hz, width_hz)
    if power_dbm < least_dbm:
        raise InvalidMeasurement(
            tr(
                "the device is not transmitting at {center}: {path} shows {power_dbm:.1f} dBm, where at least "
                "{least_dbm:.1f} dBm is expected; check the cables and the [control] commands",
                center=show(center_hz, "Hz", 7),
                path=trace.path,
                power_dbm=power_dbm,
                least_dbm=least_dbm,
            )
        )
    return power_dbm


def check_carrier(analyzer: PortAnalyzer, center_hz: float, width_hz: float, rbw_hz: float, least_dbm: float) -> float:
    """`require_carrier` on a quick sweep of its own, for a continuous signal."""
    detector = analyzer.mean_detector
    trace = analyzer.sweep(Sweep(center_hz=center_hz, span_hz=width_hz, rbw_hz=rbw_hz, detector=detector, points=401))
    return require_carrier(trace, center_hz, width_hz, least_dbm)
