import pytest

from pytest_radiocert.record.figures import Figure
from pytest_radiocert.units import dbm

from . import limits
from .power import burst_power_w
from .sweeps import added_dbm, channel_sum

pytestmark = pytest.mark.item("隣接チャネル漏洩電力", "Adjacent-channel leakage", clause="9, 10")


def test_leakage(dut, uplink, voltage, ports, terminal, record):
    """Chapter 9: one carrier."""
    judge_leakage(dut, uplink, ports, terminal, record)
    assert record.passed


def test_leakage_aggregated(dut, uplink, voltage, ports, terminal, record):
    """Chapter 10: two carriers at once."""
    judge_leakage(dut, uplink, ports, terminal, record)
    assert record.passed


def judge_leakage(dut, uplink, ports, terminal, record):
    carrier_hz, layout = uplink.channel.hz, uplink.channel.layout
    offsets_hz, ratio_limit = (layout.width_hz, -layout.width_hz), record.limit(limits.LEAKAGE_RATIO)
    analyzers, ratios_db, figures = terminal.transmit(uplink, ports), {}, {}
    for analyzer in analyzers:
        pc, carrier = channel_sum(analyzer, dut.method, uplink, carrier_hz, layout.width_hz)  # 9.4.2
        sums = [channel_sum(analyzer, dut.method, uplink, carrier_hz + hz, layout.occupied_hz) for hz in offsets_hz]
        figures[analyzer] = Figure(traces=(carrier, *(trace for _, trace in sums)))
        for offset_hz, (adjacent, _) in zip(offsets_hz, sums, strict=True):
            ratios_db[analyzer, offset_hz] = adjacent - pc  # 9.4.3 to 9.5
        terminal.confirm(uplink, [analyzer])

    for offset_hz in offsets_hz:
        where = {"at_hz": carrier_hz + offset_hz, "conditions": {"offset": f"{offset_hz / 1e6:+g} MHz"}}
        worst = max(analyzers, key=lambda analyzer: ratios_db[analyzer, offset_hz])
        ratio_db, figure = ratios_db[worst, offset_hz], figures[worst]
        if not ratio_limit.admits(ratio_db):
            # 9.5: the antenna power times the ratio. An absolute limit holds for the sum of an array's ports (2.7.1).
            power_dbm = added_dbm(
                [dbm(burst_power_w(terminal, uplink, a)) + ratios_db[a, offset_hz] for a in analyzers]
            )
            if record.limit(limits.LEAKAGE_POWER).admits(power_dbm):
                record.judge("leakage_power", power_dbm, limits.LEAKAGE_POWER, figure=figure, **where)
                record.show("leakage_ratio", ratio_db, "dBc", limits.LEAKAGE_RATIO, **where)
                continue
            record.show("leakage_power", power_dbm, "dBm", limits.LEAKAGE_POWER, **where)
        note = f"the worst port is {worst.port}" if len(ports) > 1 else ""
        record.judge("leakage_ratio", ratio_db, limits.LEAKAGE_RATIO, figure=figure, note=note, **where)
