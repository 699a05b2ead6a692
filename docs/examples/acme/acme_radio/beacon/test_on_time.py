import pytest

from pytest_radiocert.api.measuring import Sweep, Trigger

from .limits import ON_TIME
from .steps import start


@pytest.mark.item("送信時間", "Transmission time", clause="5")
def test_on_time(dut, voltage, device, analyzer, record):
    look = start(dut.radio, device, analyzer, record)
    edge_dbm, most_s = look.peak_dbm - 10, record.limit(ON_TIME).upper
    # The sweep shows a little of the pause before a burst. A steady carrier has no edge to trigger on.
    trigger = Trigger("video", level_dbm=edge_dbm, delay_s=-most_s / 10) if look.timing else None
    sweep = Sweep(center_hz=dut.radio.frequency, span_hz=0, rbw_hz=1e6, time_s=4 * most_s, trigger=trigger)
    trace = analyzer.sweep(sweep)
    # A burst that outlasts the sweep reads short, but is then far over the limit already.
    assert record.judge("on_time", max(burst.length_s for burst in trace.bursts(edge_dbm)), ON_TIME, trace=trace)
