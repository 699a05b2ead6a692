from functools import partial

import numpy as np
import pytest

from pytest_radiocert.analysis.spectrum import reading_at
from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.procedures.clearance.result import noise_doubt
from pytest_radiocert.record.figures import Figure

from . import limits, mask
from .sweeps import sweep_all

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
    analyzers = terminal.transmit_for_emissions(uplink, ports)
    ranges = [(part, side) for part in limits.mask(uplink.channel.layout) for side in (-1, 1)]
    searches = sweep_all(analyzers, [mask.search_sweep(uplink, *one) for one in ranges])  # 5.4.1, 5.4.4
    readings = []
    for (part, _), search in zip(ranges, searches, strict=True):
        limit_dbm = record.limit(part.limit).upper
        readings.append(mask.worst(search, limit_dbm, partial(measure, terminal, uplink, analyzers, part, limit_dbm)))
    # No sweep has shown the carrier, so none would have shown that it stopped half-way.
    terminal.confirm(uplink, analyzers)

    overview = Figure(traces=tuple(searches), limit=partial(drawn_limit, uplink.channel, record))
    for (part, side), reading in zip(ranges, readings, strict=True):
        limit_dbm, doubt = record.limit(part.limit).upper, reading.doubt
        if reading.dbm > limit_dbm and not any(problem.verdict == "fail" for problem in record.problems()):
            zero_span = Sweep(center_hz=reading.hz, span_hz=0, rbw_hz=part.rbw_hz)
            doubt = doubt or noise_doubt(analyzers[0], zero_span, reading.dbm, limit_dbm)
        band = {"band": f"{side * part.start_hz / 1e6:+g} to {side * part.stop_hz / 1e6:+g} MHz"}
        record.judge(
            "out_of_band_emission",
            reading.dbm,
            part.limit,
            at_hz=reading.hz,
            figure=overview if reading.trace in searches else Figure(traces=(reading.trace,)),
            conditions=band,
            note=reading.note,
            reading=reading_at(reading.trace, reading.hz),
            doubt=doubt,
        )
        record.show("emission_offset", reading.hz - uplink.channel.hz, "Hz", conditions=band)  # 5.5


def measure(terminal, uplink, analyzers, part, limit_dbm, hz):
    reading = mask.burst_mean(analyzers, uplink.frame, hz, part.rbw_hz)  # 5.4.3, 5.4.6
    if reading.dbm > limit_dbm and part.limit.key == "mask_inner":  # 5.4.7: from 1 to 5 MHz off the edge
        hz = mask.shifted_hz(uplink, part, hz) if terminal.dut.method.shifted_power_sum else hz
        reading = mask.power_sum(analyzers, uplink.frame, terminal.duty, hz)
    return reading


def drawn_limit(channel, record, hz):
    """The limit over one search trace, which lies within one range."""
    offset_hz = abs(hz.mean() - channel.hz)
    part = next(part for part in limits.mask(channel.layout) if offset_hz < part.stop_hz)
    return np.full(len(hz), record.limit(part.limit).upper)
