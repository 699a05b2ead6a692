from functools import partial, reduce
from operator import add

import numpy as np
import pytest

from pytest_radiocert.api.emissions import Ports, clear
from pytest_radiocert.api.recording import Figure

from . import limits
from .steps import mask

pytestmark = pytest.mark.item("帯域外領域における不要発射の強度", "Out-of-band emission", clause="5, 6")


def test_out_of_band(uplink, voltage, ports, terminal, record):
    """Chapter 5: one carrier."""
    judge_out_of_band(uplink, ports, terminal, record)
    assert record.passed


def test_out_of_band_aggregated(uplink, voltage, ports, terminal, record):
    """Chapter 6: two carriers at once."""
    judge_out_of_band(uplink, ports, terminal, record)
    assert record.passed


def judge_out_of_band(uplink, ports, terminal, record):
    channel, analyzers = uplink.channel, terminal.transmit_for_emissions(uplink, ports)
    source, found = Ports(analyzers), {}
    for part, side in ((part, side) for part in limits.mask(channel.layout) for side in (-1, 1)):
        limit = record.limit(part.limit)
        cleared = clear(source, [mask.search_band(channel, part, side)], limit, terminal.timing)  # 5.4.1 to 5.4.6
        if part.limit.key == "mask_inner" and not limit.admits(cleared.emissions[0].dbm):  # 5.4.7
            cleared = mask.with_power_sums(cleared, terminal, analyzers, channel, limit.upper)
        found[part, side] = cleared
    # No sweep has shown the carrier, so none would have shown that it stopped half-way.
    terminal.confirm(uplink, analyzers)

    whole = reduce(add, found.values())
    overview = Figure(traces=whole.traces, limit=partial(drawn_limit, channel, record), ranges=whole.ranges)
    for (part, side), cleared in found.items():
        band = {"band": f"{side * part.start_hz / 1e6:+g} to {side * part.stop_hz / 1e6:+g} MHz"}
        for listed in cleared.judge(record, "out_of_band_emission", part.limit, conditions=band, figure=overview):
            record.show("emission_offset", listed.hz - channel.hz, "Hz", conditions=band)  # 5.5


def drawn_limit(channel, record, hz):
    """The limit over one trace, which lies within one range."""
    offset_hz = abs(hz.mean() - channel.hz)
    part = next(part for part in limits.mask(channel.layout) if offset_hz < part.stop_hz)
    return np.full(len(hz), record.limit(part.limit).upper)
