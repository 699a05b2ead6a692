from dataclasses import replace

import pytest

pytestmark = pytest.mark.item("空中線電力の偏差", "Antenna power", clause="九, 十")


def test_antenna_power(channel, voltage, input_level, repeater, power):
    """九 4(1), 十 4(1): Pc1."""
    curves = [power.saturate(port, channel, input_level) for port in repeater.outputs]
    assert power.judge("Pc1", [pc1.watts for pc1 in curves], curves, specified=input_level)


def test_antenna_power_multi_wave(channel, voltage, input_level, company, repeater, power, analyzer):
    """九 4(2) to (9), 十 4(2) to (9). Ps1 is taken with one wave, as 6(3) explains."""
    curves, pcn = [], []
    for port in repeater.outputs:
        pc1 = power.saturate(port, channel, input_level)
        ps1 = power.sum_w(analyzer, port, channel, pc1.saturating(input_level))
        psn = power.sum_w(analyzer, port, channel, pc1.saturating(input_level), company)
        pcn.append(pc1.watts * psn / ps1)
        curves.append(pc1)
    assert power.judge("Pcn", pcn, curves)


def test_antenna_power_beside_neighbours(dut, channel, voltage, input_level, company, repeater, power, analyzer):
    """十 4(10) to (15): Pc1u, or Pc1d. Pc1 is that of 十 4(1), lest a change count twice."""
    curves, pc1x, one_wave_level = [], [], dut.main_levels()[0]
    for port in repeater.outputs:
        pc1 = power.saturate(port, channel, one_wave_level)
        ps1 = power.sum_w(analyzer, port, channel, pc1.saturating(one_wave_level))
        beside = power.saturate(port, channel, input_level, company)
        ps1x = power.sum_w(analyzer, port, channel, beside.saturating(input_level), company)
        pc1x.append(pc1.watts * ps1x / ps1)
        curves.append(replace(beside, reached=beside.reached and pc1.reached))
    if company.neighbours_db > 0:
        assert power.judge("Pc1u", pc1x, curves)
    else:
        # Weak neighbours hardly move the curve, so it can confirm the level at the transmitter's input.
        assert power.judge("Pc1d", pc1x, curves, specified=input_level)
