"""The occupied bandwidth of one channel (四 4)."""

from pytest_radiocert.api.measuring import PortAnalyzer, occupied_band
from pytest_radiocert.api.recording import Figure, Measurement, Recorder, tr

from .. import limits
from ..plan.signals import Channel
from . import sweeps
from .repeater import Repeater


def judge_bandwidth(channel: Channel, repeater: Repeater, analyzer: PortAnalyzer, record: Recorder) -> Measurement:
    trace = analyzer.sweep(sweeps.for_bandwidth(analyzer, channel.hz))  # 四 4(1), (2)
    repeater.channel_power_dbm(trace, channel.hz)
    band = occupied_band(trace)  # 四 4(3) to (6)
    doubt = None
    # Noise only widens the band, so the 30 dB of 四 2(3) matter only to a result that is too wide.
    if not record.limit(limits.OCCUPIED_BANDWIDTH).admits(band.width_hz):
        clear_db = trace.peak()[1] - analyzer.floor_dbm(trace.sweep)
        if clear_db < 30:
            doubt = tr("the signal is only {clear_db:.0f} dB over the noise, not 30 dB (四 2(3))", clear_db=clear_db)
    figure = Figure(traces=(trace,), edges=(band.lower_hz, band.upper_hz))
    return record.judge("occupied_bandwidth", band.width_hz, limits.OCCUPIED_BANDWIDTH, figure=figure, doubt=doubt)
