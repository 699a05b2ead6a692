"""One channel against the spectrum mask (七 4, 八 4)."""

import math
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise

import numpy as np

from pytest_radiocert.api.emissions import SearchBand, clear, noise_doubt
from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import RMS, Array, PortAnalyzer, Trace
from pytest_radiocert.api.recording import Figure, Recorder

from .. import limits
from ..plan.radio import Radio
from ..plan.signals import CHANNEL_HZ, ISDB_T_WIDTH_HZ, Channel, Company
from . import sweeps
from .flat_top import flat_top_band
from .repeater import Repeater

#: A Gaussian filter loses this much at one RBW from its centre.
_GAUSSIAN_DB = 40 * math.log10(2)
#: The worst point is read to within the second figure, if it is within the first of the mask.
_MATTERS_DB, _SLACK_DB = 10.0, 0.8

#: A signal whose width is further than this from ISDB-T's has edges that do not locate its carrier.
_WIDTH_SLACK_HZ = 40e3
#: With few data points, offsets under this are read from the narrow sweep (七 4(7), (9)).
_NEAR_HZ = 5e6


@dataclass(frozen=True)
class Side:
    """The mask below (-1) or above (+1) the carrier, and how far out it is measured."""

    sign: int
    carrier_hz: float
    line: LimitLine
    reach_hz: float

    @property
    def breakpoints_hz(self) -> list[float]:
        return [offset for offset in limits.MASK_OFFSETS_HZ if offset <= self.reach_hz]

    @property
    def bands_hz(self) -> list[tuple[float, float]]:
        """七 6(5), as offsets: four bands, or those of them that lie within reach."""
        return list(pairwise(sorted({*self.breakpoints_hz, self.reach_hz})))

    def hz(self, offset_hz: float) -> float:
        return self.carrier_hz + self.sign * offset_hz

    def label(self, *offsets_hz: float) -> dict[str, str]:
        return {"band": " to ".join(f"{self.sign * offset / 1e6:+.2f}" for offset in offsets_hz) + " MHz"}


@dataclass(frozen=True)
class Reading:
    """A sweep, the carrier power Pc that it is held against, and the figure that shows it."""

    trace: Trace
    pc_dbm: float
    figure: Figure

    def worst(self, side: Side, band_hz: tuple[float, float]) -> tuple[float, float]:
        """七 4(8), 6(4): the frequency with the least margin, and Pb − Pc there."""
        return side.line.worst(self.trace.within(*sorted(map(side.hz, band_hz))), self.pc_dbm)


def judge_mask(
    radio: Radio, channel: Channel, company: Company, repeater: Repeater, analyzer: PortAnalyzer, record: Recorder
) -> None:
    repeater.check_company(analyzer, company)
    traces = tuple(analyzer.sweep(sweep) for sweep in sweeps.for_mask(analyzer, channel.hz))  # 七 4(1)
    # 七 4(2) to (5). Pc is the first sweep's; a second one is only checked for its carrier.
    pc_dbm, *_ = (repeater.channel_power_dbm(trace, channel.hz) for trace in traces)
    carrier_hz = locate_carrier_hz(traces[0], channel)
    sides = [_side(sign, radio, channel, company, carrier_hz, record) for sign in (-1, 1)]
    figure = Figure(traces=traces, limit=partial(_drawn, sides), reference_db=pc_dbm)
    near, wide = Reading(traces[0], pc_dbm, figure), Reading(traces[-1], pc_dbm, figure)

    @cache
    def closer() -> Reading:
        """七 6(7): with few data points, a result over the limit inside ±3 MHz is taken again over 6 MHz."""
        trace = analyzer.sweep(sweeps.held(carrier_hz, CHANNEL_HZ))
        own_dbm = repeater.channel_power_dbm(trace, carrier_hz)
        return Reading(trace, own_dbm, replace(figure, traces=(trace,), reference_db=own_dbm))

    for side in sides:
        for band_hz in side.bands_hz:
            reading = near if band_hz[1] < _NEAR_HZ else wide
            hz, level_db = reading.worst(side, band_hz)
            if len(traces) > 1 and band_hz[1] <= CHANNEL_HZ / 2 and not side.line.at(hz).admits(level_db):
                reading = closer()
                hz, level_db = reading.worst(side, band_hz)
            band = side.label(*band_hz)
            hz, level_db, doubt, note = _cleared(reading, side, band_hz, (hz, level_db), analyzer, record)
            record.judge(
                "mask_level",
                level_db,
                side.line,
                at_hz=hz,
                figure=reading.figure,
                conditions=band,
                doubt=doubt,
                note=note,
            )
        for offset_hz in side.breakpoints_hz:
            _show_breakpoint(near if offset_hz < _NEAR_HZ else wide, side, offset_hz, record)


def locate_carrier_hz(trace: Trace, channel: Channel) -> float:
    """The signal ends 4 kHz inside the first breakpoint, so a frequency error must not count against the mask."""
    edges = flat_top_band(trace, channel.hz, 2.6e6, 3.15e6)
    if edges is None:
        return channel.hz
    if abs(edges.width_hz - ISDB_T_WIDTH_HZ) <= _WIDTH_SLACK_HZ:
        return edges.center_hz
    # A filter that cuts one edge off must not pull the mask away from what lies beyond the other.
    tolerance_hz = limits.FREQUENCY_TOLERANCE_HZ
    return min(max(edges.center_hz, channel.hz - tolerance_hz), channel.hz + tolerance_hz)


def _side(sign: int, radio: Radio, channel: Channel, company: Company, carrier_hz: float, record: Recorder) -> Side:
    """Half-way to the next wave, that wave's own mask takes over. For an adjacent channel that is 3 MHz (七 6(6))."""
    steps = ((other.number - channel.number) * sign for other in company.relayed)
    apart = min((step for step in steps if step > 0), default=math.inf)
    line = limits.MASK_BETWEEN_CHANNELS if apart == 1 else limits.mask(radio.mask, radio.rated_power)
    reach_hz = min(apart * CHANNEL_HZ / 2, limits.MASK_OFFSETS_HZ[-1])
    return Side(sign, carrier_hz, record.limit(line).around(carrier_hz), reach_hz)


def _cleared(
    reading: Reading,
    side: Side,
    band_hz: tuple[float, float],
    worst: tuple[float, float],
    analyzer: PortAnalyzer,
    record: Recorder,
) -> tuple[float, float, str | None, str]:
    """A band's worst frequency and level, with a doubt and a note.

    An RMS point is the mean of its whole interval. So a line between two points reads low, and noise scatters over
    the limit. Wherever that could change the verdict or the worst value, the mean power is measured more closely.
    """
    trace, (start_hz, stop_hz) = reading.trace, sorted(map(side.hz, band_hz))
    if trace.sweep.detector != RMS:
        return *worst, _doubt(reading, side, *worst, analyzer, record), ""
    step_hz, rbw_hz, line = trace.sweep.step_hz, trace.sweep.rbw_hz, side.line.in_dbm(reading.pc_dbm)
    inside = trace.within(start_hz, stop_hz)
    excess = np.nan_to_num(inside.levels - line.levels(inside.hz), nan=-np.inf)
    # A line on the border of two points is a whole step away at the far end of either.
    loss_db = _GAUSSIAN_DB * (step_hz / rbw_hz) ** 2 / 3
    unsure = excess + loss_db > min(0.0, max(excess.max() + _SLACK_DB, -_MATTERS_DB))
    if not unsure.any():
        return *worst, None, ""
    low_hz, high_hz = inside.hz[unsure][[0, -1]].tolist()
    part = SearchBand(max(start_hz, low_hz - step_hz), min(stop_hz, high_hz + step_hz), rbw_hz)
    found = clear(analyzer, [part], line, within_db=_MATTERS_DB).emissions
    top = max(found, key=lambda one: (one.excess_db(line) > 0 and not (one.blind or one.doubt), one.excess_db(line)))
    doubt = (
        next((one.blind for one in found if one.blind), None) if top.dbm <= line.levels(np.array([top.hz]))[0] else None
    )
    return top.hz, top.dbm - reading.pc_dbm, top.blind or top.doubt or doubt, top.how


def _doubt(
    reading: Reading, side: Side, hz: float, level_db: float, analyzer: PortAnalyzer, record: Recorder
) -> str | None:
    limit_db = side.line.at(hz).upper or 0
    # Once one band has failed for certain, a look at the noise for the others would change nothing.
    if level_db <= limit_db or any(problem.verdict == "fail" for problem in record.problems()):
        return None
    return noise_doubt(analyzer, reading.trace.sweep, reading.pc_dbm + level_db, reading.pc_dbm + limit_db)


def _show_breakpoint(reading: Reading, side: Side, offset_hz: float, record: Recorder) -> None:
    """七 5(1): the data point next to a breakpoint, among those that the mask covers. It was judged with its band."""
    target_hz = side.hz(offset_hz)
    near = reading.trace.within(target_hz - 100e3, target_hz + 100e3)
    if len(near.hz):
        index = np.argmin(np.where(np.isnan(side.line.levels(near.hz)), math.inf, np.abs(near.hz - target_hz)))
        level_db, band = near.levels[index] - reading.pc_dbm, side.label(offset_hz)
        record.show("mask_breakpoint", level_db, "dB", side.line, at_hz=near.hz[index], conditions=band)


def _drawn(sides: list[Side], hz: Array) -> Array:
    """The mask as the figure shows it (七 5(2))."""
    levels = np.full(len(hz), np.nan)
    for side in sides:
        offsets_hz = (hz - side.carrier_hz) * side.sign
        here = (offsets_hz > 0) & (offsets_hz <= side.reach_hz)
        levels[here] = side.line.levels(hz[here])
    return levels
