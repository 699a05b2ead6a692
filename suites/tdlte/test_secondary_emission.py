import pytest

from pytest_radiocert.api.emissions import Ports, SearchBand, clear
from pytest_radiocert.api.measuring import Timing

from . import limits
from .plan.uplink import SUBFRAME_S
from .steps import emissions
from .steps.gate import BetweenBursts, measure_pause, sensitive
from .steps.secondary import listened_timing
from .steps.terminal import sending_port


@pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="13")
def test_secondary_emission(dut, uplink, voltage, ports, terminal, analyzer, record):
    channel, frame, sending = uplink.channel, uplink.frame, []
    bands = {
        part: [SearchBand(part.start_hz, part.stop_hz, part.rbw_hz, mean_vbw_hz=part.rbw_hz, own_burst=True)]
        for part in limits.SECONDARY
    }
    if dut.receives_continuously:  # 13.3.1
        terminal.receive(uplink)
        # 13.2.1 asks for as little attenuation as can be, which so low an expected level gives.
        watching = [analyzer.at(port, expected_dbm=-40) for port in ports]
    else:  # 13.3.2
        sending = terminal.transmit(uplink, [sending_port(dut, uplink)])
        terminal.checked_carrier_w(uplink, *sending)
        pause = measure_pause(*sending, uplink, terminal.timing.jitter_s)
        watching = [BetweenBursts(sensitive(analyzer.at(port, terminal.port_dbm)), pause) for port in ports]
        if dut.uses_call_box:  # 13.4.1
            half_hz = channel.layout.width_hz / 2
            bands = {part: emissions.clear_of(bands[part], channel.hz, half_hz) for part in bands}
    found = []
    for part in bands:
        limit, timing = record.limit(part.limit), Timing(frame.period_s, SUBFRAME_S)
        if dut.receives_continuously:
            timing = listened_timing(watching, part, limit, frame.period_s)  # 13.6.6
        found.append(clear(Ports(watching), bands[part], limit, timing))  # 13.4
    terminal.confirm(uplink, sending)
    record.ask_level_check("13.6.3")
    for part, cleared in zip(bands, found, strict=True):
        emissions.judge("secondary_emission", part, cleared, record)
    assert record.passed
