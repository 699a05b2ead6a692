import pytest

from pytest_radiocert.analysis.spectrum import occupied_band
from pytest_radiocert.procedures.frequency import require_carrier
from pytest_radiocert.record.figures import Figure

from . import limits, sweeps
from .signals import CHANNEL_HZ, ISDB_T

pytestmark = pytest.mark.item("占有周波数帯幅", "Occupied bandwidth", clause="四")


def test_occupied_bandwidth(channel, voltage, input_level, port, repeater, analyzer, record):
    repeater.relay(channel, ISDB_T, input_level)
    assert judge_bandwidth(channel, repeater, analyzer.at(port), record)


def test_occupied_bandwidth_beside_neighbours(channel, voltage, input_level, company, port, repeater, analyzer, record):
    """四 2(2), 3(3): the adjacent channels are fed 10 dB higher, and are not relayed."""
    repeater.relay(channel, ISDB_T, input_level, company)
    assert judge_bandwidth(channel, repeater, analyzer.at(port), record)


def judge_bandwidth(channel, repeater, analyzer, record):
    trace = analyzer.sweep(sweeps.for_bandwidth(analyzer, channel.hz))
    require_carrier(trace, channel.hz, CHANNEL_HZ, repeater.least_dbm)
    band = occupied_band(trace)  # 四 4(3) to (6)
    doubt = None
    # Noise only widens the band, so the 30 dB of 四 2(3) matter only to a result that is too wide.
    if not record.limit(limits.OCCUPIED_BANDWIDTH).admits(band.width_hz):
        clear_db = trace.peak()[1] - analyzer.floor_dbm(trace.sweep)
        doubt = f"the signal is only {clear_db:.0f} dB over the noise, not 30 dB (四 2(3))" if clear_db < 30 else None
    figure = Figure(traces=(trace,), edges=(band.lower_hz, band.upper_hz))
    return record.judge("occupied_bandwidth", band.width_hz, limits.OCCUPIED_BANDWIDTH, figure=figure, doubt=doubt)
