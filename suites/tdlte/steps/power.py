"""The power within the burst (11.4), which leakage, intermodulation and the carrier-off ratio refer to as well."""

from pytest_radiocert.api.measuring import InvalidMeasurement, PortAnalyzer, PortMeter, Sweep, band_power_db, dbm, watts
from pytest_radiocert.api.recording import show, tr

from ..plan.uplink import FRAME_S, Uplink
from .sending import SILENT_DB
from .sweeps import over_whole_periods
from .terminal import Terminal


def burst_power_w(terminal: Terminal, uplink: Uplink, analyzer: PortAnalyzer) -> float:
    """P = PB × T/B at the analyser's port, with B as it was measured when the terminal began to transmit."""
    channel = uplink.channel
    if terminal.dut.method.power_by == "power-meter":
        return PortMeter(terminal.bench, analyzer.port).read_w(channel.hz) / terminal.duty
    # 11.6.4: RMS, one frame in each point, and the average of ten sweeps.
    span_hz = channel.layout.width_hz
    sweep = Sweep(center_hz=channel.hz, span_hz=span_hz, rbw_hz=100e3, points=401, averages=10)
    trace = analyzer.sweep(over_whole_periods(analyzer, sweep, FRAME_S))
    return watts(band_power_db(trace, channel.hz, span_hz, analyzer.driver.noise_bandwidth_factor)) / terminal.duty


def reference_dbm(terminal: Terminal, uplink: Uplink, analyzer: PortAnalyzer) -> float:
    """The burst power that another result is worked out from. A reading that is far too low would pass that result."""
    power_w = burst_power_w(terminal, uplink, analyzer)
    if power_w < watts(terminal.port_dbm - SILENT_DB):
        raise InvalidMeasurement(
            tr(
                "the antenna power at {port} reads {power}, where {expected} is expected; check the cables",
                port=analyzer.port,
                power=show(power_w, "W", 3),
                expected=show(watts(terminal.port_dbm), "W", 3),
            )
        )
    return dbm(power_w)
