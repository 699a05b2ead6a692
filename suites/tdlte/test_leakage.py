import pytest

from pytest_radiocert.api.measuring import power_sum_dbm
from pytest_radiocert.api.recording import joined, tr

from . import limits
from .steps.neighbour_ratio import Reference
from .steps.power import reference_dbm

pytestmark = pytest.mark.item("隣接チャネル漏洩電力", "Adjacent-channel leakage", clause="9, 10")


def test_leakage(uplink, voltage, ports, terminal, record):
    """Chapter 9: one carrier."""
    judge_leakage(uplink, ports, terminal, record)
    assert record.passed


def test_leakage_aggregated(uplink, voltage, ports, terminal, record):
    """Chapter 10: two carriers at once."""
    judge_leakage(uplink, ports, terminal, record)
    assert record.passed


def judge_leakage(uplink, ports, terminal, record):
    analyzers, width_hz, found = terminal.transmit_for_emissions(uplink, ports), uplink.channel.layout.width_hz, []
    limit = record.limit(limits.LEAKAGE_RATIO)
    for analyzer in analyzers:
        carrier = Reference(terminal, analyzer, uplink)  # 9.4.2
        found.append([carrier.ratio(width_hz, limit), carrier.ratio(-width_hz, limit)])  # 9.4.3, 9.4.4
        terminal.confirm(uplink, [analyzer])

    for one_side in zip(*found, strict=True):
        ratios = dict(zip(analyzers, one_side, strict=True))
        worst = max(analyzers, key=lambda analyzer: ratios[analyzer].db)
        ratio_db, details = ratios[worst].db, dict(ratios[worst].details)
        if len(ports) > 1:
            details["note"] = joined([details["note"], tr("the worst port is {port}", port=worst.port)])
        doubt = None
        if not limit.admits(ratio_db):
            # 9.5: the antenna power times the ratio. An absolute limit holds for the sum of an array's ports (2.7.1).
            power_dbm = power_sum_dbm([reference_dbm(terminal, uplink, one) + ratios[one].db for one in analyzers])
            if record.limit(limits.LEAKAGE_POWER).admits(power_dbm):
                record.judge("leakage_power", power_dbm, limits.LEAKAGE_POWER, **details)
                record.show("leakage_ratio", ratio_db, "dBc", limits.LEAKAGE_RATIO, **details)
                continue
            record.show("leakage_power", power_dbm, "dBm", limits.LEAKAGE_POWER, **details)
            doubt = ratios[worst].noise_doubt(limit.upper)
        record.judge("leakage_ratio", ratio_db, limits.LEAKAGE_RATIO, doubt=doubt, **details)
