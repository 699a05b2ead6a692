import pytest

from pytest_radiocert.api.measuring import Sweep, occupied_band
from pytest_radiocert.api.recording import Figure, tr

from . import limits
from .steps.sweeps import held


@pytest.mark.item("占有周波数帯幅", "Occupied bandwidth", clause="4")
def test_occupied_bandwidth(dut, uplink, voltage, ports, terminal, record):
    [analyzer] = terminal.transmit_for_emissions(uplink, ports)
    channel, width_hz = uplink.channel, uplink.channel.layout.width_hz
    rbw_hz = max(hz for hz in (30e3, 100e3, 300e3) if hz <= width_hz / 100)
    sweep = Sweep(center_hz=channel.hz, span_hz=2.5 * width_hz, rbw_hz=rbw_hz, vbw_hz=3 * rbw_hz)  # 4.2.1
    trace = held(analyzer, dut.method, uplink, terminal.timing, sweep)
    terminal.confirm(uplink, [analyzer])
    band = occupied_band(trace)  # 4.4
    limit, doubt = limits.occupied_bandwidth(channel.layout), None
    # Noise only widens the band, so the 40 dB of 4.2.1 matter only to a result that is too wide.
    if not record.limit(limit).admits(band.width_hz):
        clear_db = trace.peak()[1] - analyzer.floor_dbm(trace.sweep)
        doubt = (
            tr("the signal is only {clear_db:.0f} dB over the noise, not 40 dB (4.2.1)", clear_db=clear_db)
            if clear_db < 40
            else None
        )
    figure = Figure(traces=(trace,), edges=(band.lower_hz, band.upper_hz))
    assert record.judge("occupied_bandwidth", band.width_hz, limit, figure=figure, doubt=doubt)
