import pytest

from .plan.signals import ISDB_T
from .steps.bandwidth import judge_bandwidth

pytestmark = pytest.mark.item("占有周波数帯幅", "Occupied bandwidth", clause="四")


def test_occupied_bandwidth(channel, voltage, input_level, port, repeater, analyzer, record):
    """四 2(1)."""
    repeater.relay(channel, ISDB_T, input_level)
    assert judge_bandwidth(channel, repeater, repeater.watch(analyzer, port), record)


def test_occupied_bandwidth_beside_neighbours(channel, voltage, input_level, company, port, repeater, analyzer, record):
    """四 2(2), 3(3): the adjacent channels are fed 10 dB higher, and are not relayed."""
    repeater.relay(channel, ISDB_T, input_level, company)
    assert judge_bandwidth(channel, repeater, repeater.watch(analyzer, port), record)
