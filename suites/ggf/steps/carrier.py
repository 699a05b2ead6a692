"""The check that the carrier is there."""

from pytest_radiocert.api.measuring import InvalidMeasurement, Trace, band_power_db
from pytest_radiocert.api.recording import show, tr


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
