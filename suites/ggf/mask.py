"""One channel against the spectrum mask (七 4, 八 4)."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pytest_radiocert.analysis.spectrum import flat_top_band
from pytest_radiocert.analysis.trace import Array, Trace
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.procedures.emissions import noise_doubt
from pytest_radiocert.procedures.frequency import require_carrier
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.record.recorder import Recorder

from . import limits, sweeps
from .declaration import Radio
from .repeater import Repeater
from .signals import CHANNEL_HZ, Channel, Company


@dataclass(frozen=True)
class Side:
    """The mask below (-1) or above (+1) the carrier, and how far out it is measured."""

    sign: int
    line: LimitLine
    reach_hz: float


def sides(radio: Radio, channel: Channel, company: Company, carrier_hz: float, record: Recorder) -> list[Side]:
    """Half-way to the next wave, that wave's own mask takes over. For an adjacent channel that is 3 MHz (七 6(6))."""
    found = []
    for sign in (-1, 1):
        apart = min((n for other in company.relayed if (n := (other.number - channel.number) * sign) > 0), default=99)
        line = limits.MASK_BETWEEN_CHANNELS if apart == 1 else limits.mask(radio.mask, radio.rated_power)
        found.append(Side(sign, record.limit(line).around(carrier_hz), apart * CHANNEL_HZ / 2))
    return found


def judge_mask(
    radio: Radio, channel: Channel, company: Company, repeater: Repeater, analyzer: PortAnalyzer, record: Recorder
) -> None:
    repeater.check_company(analyzer, company)
    traces = [analyzer.sweep(sweep) for sweep in sweeps.for_mask(analyzer, channel.hz)]
    near, wide = traces[0], traces[-1]
    power_dbm = require_carrier(near, channel.hz, CHANNEL_HZ, repeater.least_dbm)  # Pc, 七 4(2) to (5)
    if wide is not near:
        require_carrier(wide, channel.hz, CHANNEL_HZ, repeater.least_dbm)
    # The signal ends 4 kHz inside the first breakpoint, so a lawful frequency error must not count against the mask.
    edges = flat_top_band(near, channel.hz, 2.6e6, 3.15e6)
    carrier_hz = edges.center_hz if edges else channel.hz
    both = sides(radio, channel, company, carrier_hz, record)
    figure = Figure(traces=tuple(traces), limit=lambda hz: _drawn(both, hz - carrier_hz, hz), reference_db=power_dbm)

    for side in both:
        offsets_hz = [offset for offset in limits.MASK_OFFSETS_HZ if offset < side.reach_hz]
        offsets_hz += [side.reach_hz] if side.reach_hz <= limits.MASK_OFFSETS_HZ[-1] else []
        for inner_hz, outer_hz in pairwise(offsets_hz):  # the eight bands of 七 6(5)
            ends = sorted((carrier_hz + side.sign * inner_hz, carrier_hz + side.sign * outer_hz))
            trace, reference_dbm = near if outer_hz < 5e6 else wide, power_dbm
            hz, level_db = side.line.worst(trace.within(*ends), reference_dbm)  # 七 6(4)
            shown = figure
            if near is not wide and outer_hz <= 3e6 and not side.line.at(hz).admits(level_db):  # 七 6(7)
                trace = analyzer.sweep(sweeps.held(carrier_hz, CHANNEL_HZ))
                reference_dbm = require_carrier(trace, carrier_hz, CHANNEL_HZ, repeater.least_dbm)
                hz, level_db = side.line.worst(trace.within(*ends), reference_dbm)
                shown = Figure(traces=(trace,), limit=figure.limit, reference_db=reference_dbm)
            doubt, limit_db = None, side.line.at(hz).upper or 0
            if level_db > limit_db and not any(problem.verdict == "fail" for problem in record.problems()):
                doubt = noise_doubt(analyzer, trace.sweep, reference_dbm + level_db, reference_dbm + limit_db)
            band = {"band": f"{side.sign * inner_hz / 1e6:+.2f} to {side.sign * outer_hz / 1e6:+.2f} MHz"}
            record.judge("mask_level", level_db, side.line, at_hz=hz, figure=shown, conditions=band, doubt=doubt)
        for offset_hz in offsets_hz:
            if offset_hz in limits.MASK_OFFSETS_HZ:  # 七 5(1)
                _show_breakpoint(near if offset_hz < 5e6 else wide, side, carrier_hz, offset_hz, power_dbm, record)


def _show_breakpoint(
    trace: Trace, side: Side, carrier_hz: float, offset_hz: float, power_dbm: float, record: Recorder
) -> None:
    """The data point next to a breakpoint, among those that the mask covers. It was judged with its band."""
    target_hz = carrier_hz + side.sign * offset_hz
    near = trace.within(target_hz - 100e3, target_hz + 100e3)
    if len(near.hz):
        index = np.argmin(np.where(np.isnan(side.line.levels(near.hz)), math.inf, np.abs(near.hz - target_hz)))
        band = {"band": f"{side.sign * offset_hz / 1e6:+.2f} MHz"}
        level_db = near.levels[index] - power_dbm
        record.show("mask_breakpoint", level_db, "dB", side.line, at_hz=near.hz[index], conditions=band)


def _drawn(both: list[Side], offsets_hz: Array, hz: Array) -> Array:
    levels = np.full(len(hz), np.nan)
    for side in both:
        here = (offsets_hz * side.sign > 0) & (offsets_hz * side.sign <= side.reach_hz)
        levels[here] = side.line.levels(hz[here])
    return levels
