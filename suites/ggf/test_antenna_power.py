from dataclasses import replace

import pytest

from pytest_radiocert.procedures.frequency import require_carrier
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.units import watts

from . import limits, sweeps
from .saturation import saturate
from .signals import ALONE, CHANNEL_HZ, INPUT, ISDB_T, main_levels

pytestmark = pytest.mark.item("空中線電力の偏差", "Antenna power", clause="九, 十")


def test_antenna_power(dut, channel, voltage, input_level, repeater, power_meter, record):
    """九 4(1): Pc1."""
    curves = [drive(dut, channel, input_level, ALONE, repeater, power_meter.at(port)) for port in repeater.outputs]
    doubt = shutoff_doubt(dut, input_level, curves[0])
    assert judge_power(dut, "Pc1", [curve.watts for curve in curves], curves, record, doubt)


def test_antenna_power_multi_wave(dut, channel, voltage, input_level, company, repeater, power_meter, analyzer, record):
    """九 4(2) to (9): Pcn = Pc1 × Psn / Ps1. Ps1 is taken with one wave, as 九 6(3) explains."""
    curves, powers = [], []
    for port in repeater.outputs:
        pc1 = drive(dut, channel, input_level, ALONE, repeater, power_meter.at(port))
        ps1 = band_power_w(channel, input_level, pc1, ALONE, repeater, analyzer, port)
        psn = band_power_w(channel, input_level, pc1, company, repeater, analyzer, port)
        curves.append(pc1)
        powers.append(pc1.watts * psn / ps1)
    assert judge_power(dut, "Pcn", powers, curves, record)


def test_antenna_power_beside_neighbours(
    dut, channel, voltage, input_level, company, repeater, power_meter, analyzer, record
):
    """十 4(10) to (15): Pc1u = Pc1 × Ps1u / Ps1; Pc1d likewise. Pc1 is that of 十 4(1), lest a change count twice."""
    curves, powers, reference_level = [], [], main_levels(dut)[0]
    for port in repeater.outputs:
        pc1 = drive(dut, channel, reference_level, ALONE, repeater, power_meter.at(port))
        ps1 = band_power_w(channel, reference_level, pc1, ALONE, repeater, analyzer, port)
        beside = drive(dut, channel, input_level, company, repeater, power_meter.at(port))
        ps1_beside = band_power_w(channel, input_level, beside, company, repeater, analyzer, port)
        curves.append(replace(beside, reached=beside.reached and pc1.reached))
        powers.append(pc1.watts * ps1_beside / ps1)
    assert judge_power(dut, "Pc1u" if company.neighbours_db > 0 else "Pc1d", powers, curves, record)


def drive(dut, channel, level, company, repeater, power_meter):
    def read_w(level_dbm):
        repeater.relay(channel, ISDB_T, replace(level, dbm=level_dbm), company)
        return power_meter.read_w(channel.hz)

    most_dbm = dut.radio.max_input if level.port == INPUT and dut.radio.max_input is not None else level.dbm + 30
    return saturate(read_w, repeater.restart, level.dbm, most_dbm, watts(repeater.silent_dbm(level)))


def band_power_w(channel, level, saturation, company, repeater, analyzer, port):
    """九 4(3) to (6): the power sum over ±3 MHz, at the input level that saturates the output."""
    repeater.relay(channel, ISDB_T, replace(level, dbm=saturation.input_dbm), company)
    watching = repeater.watch(analyzer, port)
    repeater.check_company(watching, company)
    trace = watching.sweep(sweeps.for_power(watching, channel.hz))
    return watts(require_carrier(trace, channel.hz, CHANNEL_HZ, repeater.least_dbm))


def shutoff_doubt(dut, level, curve):
    """一 4(1): the other items were tested at the wrong level if the shut-off is not where it is declared."""
    cable = dut.shared_cable
    if cable and level.port == INPUT:
        return None
    key = "cable_tv.transmitter_shutoff_level" if cable else "radio.shutoff_level"
    declared = (cable.transmitter_shutoff_level if cable else dut.radio.shutoff_level) is not None
    last_dbm = curve.last_before_stop_dbm
    if last_dbm is None and declared and max(curve.points) > level.dbm + 1:
        return f"it still transmits at {max(curve.points):.1f} dBm, above the level that {key} gives"
    if last_dbm is not None and abs(last_dbm - level.dbm) > 1:
        return f"it shuts off above {last_dbm:.1f} dBm, but the tests use {level.dbm:.1f} dBm; set {key} (一 4(1))"
    return None


def judge_power(dut, symbol, powers_w, curves, record, doubt=None):
    limit, total_w = record.limit(limits.antenna_power(dut.radio)), sum(powers_w)  # 九 5(3)
    if not limit.admits(total_w):
        doubt = None
    if not all(curve.reached for curve in curves) and total_w <= limit.upper:
        doubt = f"the output was still rising at an input of {max(curves[0].points):.1f} dBm"
    stop_dbm = curves[0].last_before_stop_dbm
    note = "" if stop_dbm is None else f"transmission stops above an input of {stop_dbm:.1f} dBm"  # 九 6(10), 十 6(12)
    drawn = tuple(curve.curve(f"Port {number}") for number, curve in enumerate(curves, 1))
    figure = Figure(curves=drawn, x_label="Input level (dBm)", y_label="Output power (mW)")
    judged = record.judge(
        "antenna_power", total_w, limit, conditions={"symbol": symbol}, figure=figure, note=note, doubt=doubt
    )
    for number, power_w in enumerate(powers_w if len(powers_w) > 1 else (), 1):
        record.show("port_power", power_w, "W", conditions={"symbol": symbol, "port": number})
    return judged
