"""The frequency measurement (三 4), which the climate test repeats."""

from pytest_radiocert.api.measuring import PortAnalyzer, Sweep
from pytest_radiocert.api.recording import Measurement, Recorder, show, tr

from .. import limits
from ..plan.radio import Radio
from ..plan.signals import CHANNEL_HZ, Channel, Level
from .repeater import Repeater

#: Assumed of an instrument whose reference_accuracy the bench file does not give.
_USUAL_PPM = 0.1
#: What a counter may add to the error of its reference.
_COUNTING_HZ = 2.0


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
        text = tr(
            "Read the frequency error at {port} off the waveform analyser, against {hz:.2f} Hz.",
            port=port,
            hz=channel.hz,
        )
        error_hz = analyzer.bench.operator.read("frequency_error", text, "Hz", port=port)
    if radio.frequency_path != "independent":
        _hold_same_frequency(radio, channel, error_hz, analyzer, record)
    return record.judge(
        "frequency_error",
        error_hz,
        limits.frequency_error(radio),
        at_hz=channel.hz + error_hz,
        origin="measured" if radio.relays_carrier else "entered",
    )


def _hold_same_frequency(
    radio: Radio, channel: Channel, error_hz: float, analyzer: PortAnalyzer, record: Recorder
) -> None:
    """二 4(5): such a device has no frequency of its own, so all of the error must be the instruments'."""
    bench = analyzer.bench
    counter = "counter" if f"{analyzer.port}_to_counter" in bench.paths else "analyzer"
    stated = (bench.file.instruments[name].reference_accuracy for name in ("generator", counter))
    apart_hz = channel.hz * 1e-6 * sum(_USUAL_PPM if ppm is None else abs(ppm) for ppm in stated) + _COUNTING_HZ
    most_hz = min(apart_hz, (limits.frequency_error(radio).upper or 0) / 2)
    finding = tr(
        "The output is {error} from the input's frequency. The instruments account for {most} if they "
        "share a reference or have their reference_accuracy in the bench file.",
        error=show(abs(error_hz), "Hz", 3),
        most=show(most_hz, "Hz", 3),
    )
    record.hold("radio.frequency_path", abs(error_hz) <= most_hz, finding)
