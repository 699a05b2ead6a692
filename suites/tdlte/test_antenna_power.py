import pytest

from pytest_radiocert.api.measuring import PortMeter
from pytest_radiocert.api.planning import port_name
from pytest_radiocert.api.recording import show, tr

from . import limits
from .steps.power import burst_power_w


@pytest.mark.item("空中線電力の偏差", "Antenna power", clause="11")
def test_antenna_power(dut, uplinks, voltage, ports, terminal, analyzer, record):
    """Every declared modulation and allocation is measured, and the strongest is the antenna power (11.6.7)."""
    if dut.method.power_by == "power-meter":
        PortMeter(terminal.bench).zero()  # 11.4.1
    measured = []
    for uplink in uplinks:
        # 11.6.9: with an array's power steered to one port, the others may be silent.
        sending = terminal.transmit(uplink, [port_name("output", uplink.antenna)] if uplink.antenna else ports)
        powers_w = [burst_power_w(terminal, uplink, analyzer.at(port, terminal.port_dbm)) for port in ports]  # 11.4
        if not measured:
            terminal.hold_unused_ports(uplink, ports, sum(powers_w))  # 11.6.8
            for one in sending:
                terminal.checked_carrier_w(uplink, one)  # 11.6.5
        # A state that stopped half-way would read low, and a weaker one would be judged in its place.
        terminal.confirm(uplink, sending)
        measured.append((sum(powers_w), powers_w, terminal.duty * uplink.frame.period_s, uplink))
        if len(uplinks) > 1:
            record.show("state_power", sum(powers_w), "W", conditions={"state": state(uplink)})
    total_w, powers_w, burst_s, uplink = max(measured, key=lambda one: one[0])
    record.show(
        "burst_length", burst_s, "s", note=tr("in a period of {period_ms:g} ms", period_ms=uplink.frame.period_s * 1e3)
    )
    for number, power_w in enumerate(powers_w if len(ports) > 1 else (), 1):  # 11.5.2
        record.show("port_power", power_w, "W", conditions={"port": number})
    judged = record.judge("antenna_power", total_w, limits.antenna_power(dut.radio), note=state(uplink))
    finding = tr(
        "The antenna power is {total}, against a rating of {rated_power}.",
        total=show(total_w, "W", 3),
        rated_power=show(dut.radio.rated_power, "W", 3),
    )
    record.hold("radio.rated_power", judged.verdict != "fail", finding)
    assert judged


def state(uplink):
    return f"{uplink.modulation}, {uplink.allocation}"
