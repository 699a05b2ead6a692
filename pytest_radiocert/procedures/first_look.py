"""The first look at a device: its level and its timing are measured before a case relies on them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from ..analysis.bursts import Timing
from ..analysis.timing import MEAN_S, edge_level, grouped, longest_gap_s, on_times, shape_of, timing_of
from ..analysis.trace import VIDEO, Sweep, Trace, Trigger
from ..bench.sweeper import Sweeper
from ..claims import Claim
from ..errors import InvalidMeasurement
from ..limits import Limit, LimitLine
from ..messages import tr
from ..record.recorder import Recorder
from ..suite import Quantity
from ..units import show
from .search import limits_dbm

#: So many periods show the jitter.
_PERIODS = 12
#: A signal that has not repeated in this time, or in twelve declared periods, is given up.
_PATIENCE_S = 640.0
#: A gap, and a burst, must take up so many points to be measured.
_GAP_POINTS, _BURST_POINTS = 6, 100
#: A signal is steady if it has no gap in a trace with points this far apart.
_FINEST_S = 1e-4
#: A sweep of a whole burst that is longer than this is too coarse to show short gaps within it.
_LONG_BURST_S = 0.25
#: A period and a length may differ from the declaration by these shares.
_PERIOD_SLACK, _LENGTH_SLACK = 0.1, 0.25
#: So many quick sweeps are held. Each catches an emission with the chance of its duty.
_HELD_SWEEPS = 999
#: What the held trace shows this far over a single sweep comes and goes. Noise gains less.
_COMES_DB = 12.0
#: Such an emission matters if it comes this near its limit.
_NEAR_DB = 10.0


class _Gaps(NamedTuple):
    """Gaps under the first time are no pause, and those under the second are no gap at all."""

    keying_s: float
    ripple_s: float


@dataclass(frozen=True)
class Look:
    """`timing` is None for a steady signal. `declared` is what the declaration's `key` says."""

    timing: Timing | None
    declared: Timing | None
    key: str
    peak_dbm: float

    #: For the `quantities` of a suite that records its first look.
    quantities: ClassVar[dict[str, Quantity]] = {
        "burst_period": Quantity("バースト繰り返し周期", "Burst period", "ms", 3),
        "burst_length": Quantity("バースト長", "Burst length", "ms", 3),
    }

    @property
    def contradiction(self) -> str:
        """A sentence that names the key, if the device does not do as it says."""
        seen, declared, key = self.timing if self.timing and self.timing.pauses else None, self.declared, self.key
        if seen is None:
            return tr("The signal is continuous, but {key} declares bursts.", key=key) if declared else ""
        length, period = show(seen.burst_s, "s", 3), show(seen.period_s, "s", 3)
        if declared is None:
            return tr(
                "The signal is on for {length} in every {period}, but {key} is not declared. The reading is used.",
                length=length,
                period=period,
                key=key,
            )
        if math.isclose(seen.period_s, declared.period_s, rel_tol=_PERIOD_SLACK, abs_tol=seen.jitter_s) and (
            math.isclose(seen.burst_s, declared.burst_s, rel_tol=_LENGTH_SLACK)
        ):
            return ""
        said_length, said_period = show(declared.burst_s, "s", 3), show(declared.period_s, "s", 3)
        return tr(
            "The signal is on for {length} in every {period}, but {key} declares {said_length} in every "
            "{said_period}. The reading is used.",
            length=length,
            period=period,
            key=key,
            said_length=said_length,
            said_period=said_period,
        )

    def record_in(self, record: Recorder) -> None:
        """Show the measured timing, and flag a declaration that it contradicts."""
        if self.timing and self.timing.pauses:
            record.show("burst_period", self.timing.period_s, "s", note=self.contradiction)
            record.show("burst_length", self.timing.burst_s, "s")
        if self.contradiction:
            record.replace_claim(self.key, self.contradiction)
        elif self.declared and self.timing is not self.declared:
            record.hold(self.key, True, tr("The measured period and burst are as declared."))

    def search_timing(
        self, analyzer: Sweeper, views: Iterable[tuple[float, float]], limit: Limit | LimitLine, carrier_hz: float
    ) -> Timing | None:
        """A transmitter's timing, with a longer period if an emission in any view does not come with every burst.

        `views` are frequency ranges, such as those of `Site.each_view`. The mean is still that over the carrier's
        burst, or beside a steady carrier over a tenth of a second.
        """
        expected, timings = replace(self, declared=self.timing), []
        for range_hz in views:
            timing = self.timing
            for seen in _coming_and_going(analyzer, range_hz, limit, expected, 3e6, carrier_hz):
                if seen.timing and (timing is None or seen.timing.period_s > (1 + _PERIOD_SLACK) * timing.dwell_s):
                    slower = {"period_s": seen.timing.period_s, "jitter_s": seen.timing.jitter_s}
                    timing = replace(timing or Timing(0.0, MEAN_S), **slower)
            timings.append(timing)
        return max(timings, key=_dwell_s)

    @staticmethod
    def claim(key: str, decides: str, receiver: bool = False) -> Claim:
        """The claim that `record_in` checks: a key that declares a transmitter's bursts, or a receiver's cycle."""
        measured = tr("The period and the burst are measured before they are relied on, and the reading is used.")
        listened = tr("Quick sweeps under max hold look for what comes and goes, and the slower cycle is used.")
        return Claim(key, decides, listened if receiver else measured)


def first_look(
    analyzer: Sweeper,
    hz: float,
    declared: Timing | None,
    key: str,
    *,
    least_dbm: float,
    rbw_hz: float = 3e6,
    least_s: float = 10.0,
    keying_s: float = 5e-4,
    keyed: bool = False,
) -> Look:
    """Watch a signal in zero span for `least_s` or more. Gaps under `keying_s` are modulation, and no pause.

    With `keyed`, they are on-off keying, and an emission's mean is taken while the signal is on.
    If nothing reaches `least_dbm`, the result has that low level and no timing, and the caller must refuse it.
    """
    abilities = analyzer.abilities
    sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=abilities.rbw_hz(rbw_hz), points=min(10001, abilities.most_points))
    time_s = max(least_s, _PERIODS * declared.period_s if declared else 0)
    patience_s = min(max(_PATIENCE_S, time_s), abilities.longest_sweep_s)
    keying_s = min(keying_s, (declared.period_s - declared.burst_s) / 2) if declared else keying_s
    gaps, was_there = _Gaps(keying_s, 0.0 if keyed else keying_s), False
    while True:
        trace = analyzer.sweep(replace(sweep, time_s=min(time_s, patience_s)))
        peak_dbm, edge_dbm = trace.peak()[1], edge_level(trace)
        found = None if edge_dbm is None else timing_of(trace, on_times(trace, edge_dbm, gaps.ripple_s), gaps.keying_s)
        last = time_s >= patience_s
        was_there = was_there or peak_dbm >= least_dbm
        if not was_there:
            # A person is not kept waiting for minutes by a cable that is off.
            if last or time_s >= max(4 * least_s, _PERIODS * declared.period_s if declared else 0):
                return Look(None, declared, key, peak_dbm)
        elif peak_dbm >= least_dbm and (edge_dbm is None or (found and (last or _shown_enough(*found)))):
            timing = _closer(analyzer, trace, found and found[0], gaps)
            if timing and timing.pauses and timing.burst_s > _LONG_BURST_S:
                timing = _with_frames(analyzer, trace, timing, gaps)
            return Look(timing if timing and timing.duty < 1 else None, declared, key, peak_dbm)
        elif last:
            raise InvalidMeasurement(
                tr(
                    "the signal at {hz} neither stays on nor repeats within {patience}; check {key}, and that the "
                    "test mode does not time out",
                    hz=show(hz, "Hz", 7),
                    patience=show(patience_s, "s"),
                    key=key,
                )
            )
        time_s *= 4


def _shown_enough(timing: Timing, periods: int) -> bool:
    return periods >= (_PERIODS // 2 if timing.jitter_s > 0.02 * timing.period_s else 3)


def _closer(analyzer: Sweeper, trace: Trace, timing: Timing | None, gaps: _Gaps) -> Timing | None:
    """Shorter sweeps, until the gaps and the bursts are resolved. The peak detector hides a gap of under two points."""
    while (step_s := trace.resolution_s) > 1.01 * _FINEST_S or (timing and step_s > _FINEST_S / 50):
        edge_dbm = edge_level(trace)
        stretches = on_times(trace, edge_dbm, gaps.ripple_s) if edge_dbm is not None else []
        resolved = timing and edge_dbm is not None and longest_gap_s(trace, stretches) >= _GAP_POINTS * step_s
        # Of a great many bursts that are a point or two long, some may have been lost.
        crowded = len(stretches) > 10 * _PERIODS and min(one.length_s for one in stretches) < 3 * step_s
        found = None
        if crowded or not resolved:
            closer = analyzer.sweep(replace(trace.sweep, time_s=(trace.sweep.time_s or 0) / 10))
            closer_dbm = edge_level(closer)
            found = (
                None
                if closer_dbm is None
                else timing_of(closer, on_times(closer, closer_dbm, gaps.ripple_s), gaps.keying_s)
            )
        if timing and edge_dbm is not None and not found:
            # Only the longer sweep shows the period.
            return _with_shape(analyzer, trace, timing, edge_dbm, gaps) if resolved and timing.pauses else timing
        trace, timing = closer, found[0] if found else None
    return timing


def _with_shape(analyzer: Sweeper, trace: Trace, timing: Timing, edge_dbm: float, gaps: _Gaps) -> Timing:
    """The burst's length and keying, from a sweep that is little longer than one burst or one period."""
    step_s, abilities = trace.resolution_s, analyzer.abilities
    groups = grouped(
        stretches := on_times(trace, edge_dbm, gaps.ripple_s), gap_s := longest_gap_s(trace, stretches) / 2
    )
    longest_s = max(group[-1].end_s - group[0].start_s for group in groups)
    # The trigger may fall anywhere in a keyed burst, so a whole one fits on either side of it.
    lead_s = longest_s + min(gap_s, longest_s)
    sweep = replace(trace.sweep, time_s=timing.dwell_s + 2 * lead_s)
    coarse = (sweep.time_s or 0) / sweep.points > timing.burst_s / _BURST_POINTS
    if coarse and VIDEO in abilities.triggers and abilities.pretrigger:
        trigger = Trigger(VIDEO, level_dbm=edge_dbm, delay_s=-lead_s, timeout_s=10 + 3 * timing.dwell_s)
        sweep = replace(sweep, time_s=2 * lead_s, trigger=trigger)
    if (sweep.time_s or 0) >= (trace.sweep.time_s or 0):
        return timing
    close = analyzer.sweep(sweep)
    first_s, last_s = close.times_s[[0, -1]].tolist()
    margin_s, seen = (lead_s - longest_s) / 2, on_times(close, edge_dbm, gaps.ripple_s)
    whole = [
        group
        for group in (grouped(seen, gap_s) if seen else [])
        if group[0].start_s - first_s >= margin_s and last_s - group[-1].end_s >= margin_s
    ]
    if not whole:
        return timing
    burst_s, fill, shortest_s = shape_of(whole, close.resolution_s)
    # The long sweep may have shown a burst that was shorter than this one.
    burst_s = burst_s if burst_s <= timing.burst_s + 2 * step_s else timing.burst_s
    return replace(timing, burst_s=burst_s, fill=fill, keying_s=shortest_s)


def _with_frames(analyzer: Sweeper, trace: Trace, timing: Timing, gaps: _Gaps) -> Timing:
    """A fine look into a long burst. Gaps between its frames that went unseen would dilute every mean."""
    edge_dbm = edge_level(trace) or trace.peak()[1] - _COMES_DB
    time_s = min(timing.burst_s, trace.sweep.points * _FINEST_S)
    sweep = replace(trace.sweep, time_s=time_s)
    if VIDEO in analyzer.abilities.triggers:
        sweep = replace(sweep, trigger=Trigger(VIDEO, level_dbm=edge_dbm, timeout_s=10 + 3 * timing.dwell_s))
    for _ in range(math.ceil(3 * timing.dwell_s / time_s)):
        close = analyzer.sweep(sweep)
        frames = on_times(close, edge_dbm, gaps.ripple_s)
        # The sweep may have started in the pause, or at the burst's very end.
        if frames and frames[-1].end_s - frames[0].start_s > time_s / 4:
            _, fill, shortest_s = shape_of([frames[1:-1] or frames], close.resolution_s)
            unseen = len(frames) > _PERIODS and fill < (1 - _PERIOD_SLACK) * timing.fill
            return replace(timing, fill=fill, keying_s=shortest_s) if unseen else timing
    return timing


def first_listen(
    analyzer: Sweeper, views: Iterable[tuple[float, float]], limit: Limit | LimitLine, declared: Timing | None, key: str
) -> Look:
    """The first look at a receiver, which has no carrier. Its slowest cycle is used, whether declared or measured.

    `views` are frequency ranges, such as those of `Site.each_view`.
    """
    looks = []
    for range_hz in views:
        look = Look(declared, declared, key, -math.inf)
        for seen in _coming_and_going(analyzer, range_hz, limit, look, 1e6):
            if seen.timing and (look.timing is None or seen.timing.dwell_s > 0.9 * look.timing.dwell_s):
                look = seen
        looks.append(look)
    return max(looks, key=lambda look: _dwell_s(look.timing))


def _dwell_s(timing: Timing | None) -> float:
    return timing.dwell_s if timing else 0.0


def _coming_and_going(
    analyzer: Sweeper,
    range_hz: tuple[float, float],
    limit: Limit | LimitLine,
    expected: Look,
    rbw_hz: float,
    carrier_hz: float = math.inf,
) -> Iterator[Look]:
    """Quick sweeps under max hold show what comes and goes near the limit, and zero span then gives its timing."""
    abilities = analyzer.abilities
    rbw_hz = abilities.rbw_hz(min(rbw_hz, range_hz[0] / 3))
    sweep = Sweep.between(*range_hz, rbw_hz=rbw_hz, points=abilities.points(1001))
    lowest = np.min([analyzer.sweep(sweep).levels for _ in range(3)], axis=0)
    held = analyzer.sweep(replace(sweep, averages=_HELD_SWEEPS, max_hold=True))
    # A single sweep of noise dips here and there, so its level is taken from the points around.
    single = np.max([np.roll(lowest, shift) for shift in range(-2, 3)], axis=0)
    excess = np.nan_to_num(held.levels - limits_dbm(limit, held.hz), nan=-np.inf)
    apart_hz = 3 * max(held.sweep.step_hz, rbw_hz)
    coming = (held.levels > single + _COMES_DB) & (np.abs(held.hz - carrier_hz) > apart_hz)
    for hz, _ in replace(held, levels=np.where(coming, excess, -np.inf)).peaks(-_NEAR_DB, apart_hz, most=3):
        # The emission lies anywhere in its point, so that is swept again, with an RBW that takes all of it in.
        part_hz = np.clip([hz - held.sweep.step_hz, hz + held.sweep.step_hz], *range_hz).tolist()
        if held.sweep.step_hz > rbw_hz:
            part = Sweep.between(*part_hz, rbw_hz=rbw_hz, points=abilities.points(101), max_hold=True)
            closer = analyzer.sweep(replace(part, averages=_HELD_SWEEPS))
        else:
            closer = held.within(*part_hz)
        level_dbm, hz = held.within(*part_hz).peak()[1], closer.peak()[0]
        least_dbm = level_dbm - _COMES_DB
        try:
            seen = first_look(analyzer, hz, expected.declared, expected.key, least_dbm=least_dbm, rbw_hz=3e6)
        except InvalidMeasurement:
            seen = replace(expected, peak_dbm=-math.inf)
        if seen.peak_dbm >= least_dbm:
            yield seen
        elif level_dbm > limits_dbm(limit, np.array([hz]))[0]:
            raise InvalidMeasurement(
                tr(
                    "an emission at {hz} was over the limit, and does not come again regularly; check for other "
                    "transmitters nearby, and check {key}",
                    hz=show(hz, "Hz", 5),
                    key=expected.key,
                )
            )
