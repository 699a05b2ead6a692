"""The frequency measurement (三 4), which the climate test repeats."""

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.record.measurement import Measurement
from pytest_radiocert.record.recorder import Recorder

from . import limits
from .declaration import Radio
from .repeater import Repeater
from .signals import CHANNEL_HZ, Channel, Level


def judge_frequency(
    radio: Radio,
    channel: Channel,
    level: Level,
    repeater: Repeater,
    analyzer: PortAnalyzer,
    port: str,
    record: Recorder,
) -> Measurement:
    repeater.relay(channel, radio.plain_waveform, level)  # 三 2(3)
    analyzer = repeater.watch(analyzer, port)
    repeater.check_output(analyzer, channel)
    if radio.relays_carrier:
        error_hz = analyzer.count_hz(Sweep(center_hz=channel.hz, span_hz=CHANNEL_HZ, rbw_hz=30e3)) - channel.hz
    else:  # 三 6(4)
        text = f"Read the frequency error at {port} off the waveform analyser, against {channel.hz:.2f} Hz."
        error_hz = analyzer.bench.operator.read("frequency_error", text, "Hz", port=port)
    return record.judge(
        "frequency_error",
        error_hz,
        limits.frequency_error(radio),
        at_hz=channel.hz + error_hz,
        origin="measured" if radio.relays_carrier else "entered",
    )
