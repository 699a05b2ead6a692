import pytest

from pytest_radiocert.bench.ports import port_name

from . import limits
from .power import burst_power_w


@pytest.mark.item("空中線電力の偏差", "Antenna power", clause="11")
def test_antenna_power(dut, uplinks, voltage, ports, terminal, analyzer, record):
    """Every declared modulation and allocation is measured, and the strongest is the antenna power (11.6.7)."""
    measured = []
    for uplink in uplinks:
        # 11.6.9: with an array's power steered to one port, the others may be silent.
        sending = terminal.transmit(uplink, [port_name("output", uplink.antenna)] if uplink.antenna else ports)
        powers_w = [burst_power_w(terminal, uplink, analyzer.at(port, terminal.port_dbm)) for port in ports]  # 11.4
        # A state that stopped half-way would read low, and a weaker one would be judged in its place.
        terminal.confirm(uplink, sending)
        measured.append((sum(powers_w), powers_w, terminal.duty * uplink.frame.period_s, uplink))
        if len(uplinks) > 1:
            record.show("state_power", sum(powers_w), "W", conditions={"state": state(uplink)})
    total_w, powers_w, burst_s, uplink = max(measured, key=lambda one: one[0])
    record.show("burst_length", burst_s, "s", note=f"in a period of {uplink.frame.period_s * 1e3:g} ms")
    for number, power_w in enumerate(powers_w if len(ports) > 1 else (), 1):  # 11.5.2
        record.show("port_power", power_w, "W", conditions={"port": number})
    assert record.judge("antenna_power", total_w, limits.antenna_power(dut.radio), note=state(uplink))


def state(uplink):
    return f"{uplink.modulation}, {uplink.allocation}"
