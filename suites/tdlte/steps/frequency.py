"""The frequency measurement (3.4), which the vibration and climate tests repeat."""

from typing import Literal

from pytest_radiocert.api.measuring import Sweep
from pytest_radiocert.api.recording import Measurement, Recorder, tr

from .. import limits
from ..declaration import MobileStation
from ..plan.uplink import Uplink
from .terminal import Terminal, sending_port


def frequency_by(dut: MobileStation, uplink: Uplink, port: str) -> str:
    """A call box analyses only the port that holds its call. Any other needs a waveform analyser."""
    beyond_the_call = dut.frequency_by == "call-box" and port != sending_port(dut, uplink)
    return "waveform-analyzer" if beyond_the_call else dut.frequency_by


def judge_frequency(terminal: Terminal, uplink: Uplink, port: str, record: Recorder) -> Measurement:
    [analyzer] = terminal.transmit(uplink, [port])
    assigned_hz, by = uplink.channel.hz, frequency_by(terminal.dut, uplink, port)
    origin: Literal["measured", "entered"] = "measured"
    if by == "call-box":  # 3.2.1
        error_hz = terminal.call_box.frequency_error_hz()
    elif by == "counter":  # 3.6.2
        error_hz = analyzer.count_hz(Sweep(center_hz=assigned_hz, span_hz=1e6, rbw_hz=10e3)) - assigned_hz
    else:
        text = tr(
            "Read the frequency error at {port} off the waveform analyser, against {assigned_mhz:g} MHz.",
            port=port,
            assigned_mhz=assigned_hz / 1e6,
        )
        error_hz, origin = terminal.bench.operator.read("frequency_error", text, "Hz", port=port), "entered"
    limit = limits.frequency_error(assigned_hz)
    return record.judge("frequency_error", error_hz, limit, at_hz=assigned_hz + error_hz, origin=origin)
