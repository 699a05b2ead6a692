"""Transmit time and pause (六 4).

The peak detector lights every point that a transmission touches, so a transmission never reads short, nor a pause long.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from pytest_radiocert.api.measuring import Burst, InvalidMeasurement, Trace, Trigger
from pytest_radiocert.api.recording import Recorder, tr

from ..declaration import Transmission
from . import sweeps
from .device_on_bench import Unit

#: The device counts as transmitting down to this far under its carrier, but no nearer the noise than the second.
_ON_DB, _NOISE_DB = 25.0, 16.0
#: The time that an operator has to start the device.
_START_S = 120.0
#: A transmission is swept again if it takes up fewer points (六 6).
_ENOUGH_POINTS = 200
_MOST_POINTS, _MOST_CLOSE_LOOKS = 10001, 10
#: What is no longer than two points, and this far under the carrier, is a blip that may not be the device's.
_BLIP_DB = 10.0
#: A closer look leaves at least this much time on either side of a transmission.
_LEAST_GAP_S = 2e-3
#: A device that transmits once is watched for this long afterwards.
_SILENCE_S = 600.0
#: The peak of a transmission in use may be this much over that of the test mode.
_STRONGER_DB = 2.0


class _Watched(set[str]):
    """The kinds of transmission after which the device has been watched for silence in this session."""


@dataclass(frozen=True)
class Time:
    """The true time is within `slack_s` of this: shorter for a transmission, longer for a pause."""

    seconds: float
    slack_s: float
    trace: Trace
    edges_s: tuple[float, float]


@dataclass(frozen=True)
class Times:
    longest: Time
    shortest_pause: Time | None
    #: Whether a transmission ran into an end of the sweep, so that it may be longer than any that was seen.
    cut: bool
    #: The longest transmission and the shortest pause in seconds if weak blips count too, where there were any.
    with_blips: tuple[float, float] | None = None


class Watch:
    """The analyser, waiting for the device to transmit as it does in use."""

    def __init__(self, unit: Unit, use: Transmission) -> None:
        self._unit, self._use, self._gap_s = unit, use, unit.radio.frame_gap
        unit.transmit()
        self._hz, carrier_dbm = unit.center_hz, unit.require_carrier()
        self._carrier_dbm, self._blip_dbm = carrier_dbm, carrier_dbm - _BLIP_DB
        self._with_blips: tuple[float, float] | None = None
        #: The most time that the analyser may have missed in one sweep. Only a sampling receiver misses any.
        self.lost_s = 0.0
        unit.bench.device.idle()
        self._points = min(_MOST_POINTS, unit.analyzer.max_points)
        noise_dbm = unit.analyzer.floor_dbm(sweeps.for_timing(self._hz, 1.0, 1001, unit.timing_rbw_hz))
        self._on_dbm = max(carrier_dbm - _ON_DB, noise_dbm + _NOISE_DB)
        if self._on_dbm > carrier_dbm - 6:
            raise InvalidMeasurement(
                tr("the carrier is only {clear_db:.0f} dB over the noise", clear_db=carrier_dbm - noise_dbm)
            )

    def periodic(self) -> Times:
        """六 4(1). The sweep holds three pauses with both their ends."""
        time_s = max(10.0, 3.5 * (self._use.period or 0))
        for _ in range(3):
            trace, bursts = self._sweep(time_s, 0.02 * time_s + 2 * self._gap_s, self._gap_s)
            if len(bursts) > 1 and not any(burst.cut for burst in bursts):
                break
            time_s *= 1.63
        longest, cut = _longest(trace, bursts), any(burst.cut for burst in bursts)
        pauses = _pauses(trace, bursts)
        if pauses and not cut and self._coarse(longest):
            # The trigger may fall anywhere in a keyed frame, so a whole one fits on either side of it.
            lead_s = 1.1 * longest.seconds + 2 * (gap_s := self._gap_within(longest))
            looks = [self._sweep(2 * lead_s, lead_s, gap_s, start=False) for _ in bursts[:_MOST_CLOSE_LOOKS]]
            pauses += [pause for look in looks for pause in _pauses(*look)]
            # One that outlasts a closer look is longer than all of those that were seen whole.
            cut = any(burst.cut for _, seen in looks for burst in seen)
            if not cut:
                # A closer look may part what the first sweep saw as one.
                whole = max((_longest(t, [_span(seen)]) for t, seen in looks), key=lambda time: time.seconds)
                if whole.seconds >= longest.seconds - longest.slack_s:
                    longest = max((_longest(*look) for look in looks), key=lambda time: time.seconds)
        return Times(longest, min(pauses, key=lambda pause: pause.seconds, default=None), cut, self._with_blips)

    def once(self, limit_s: float) -> Times:
        """六 4(2). All that follows one start is one transmission, whatever its gaps."""
        time_s = max(100.0, 1.1 * limit_s) if self._use.kind == "manual" else max(10.0, 2 * limit_s)
        trace, bursts = self._sweep(time_s, 0.01 * time_s + 2 * self._gap_s, self._gap_s)
        longest, cut = _longest(trace, [_span(bursts)]), _span(bursts).cut
        if not cut and self._coarse(longest):
            lead_s = 0.1 * longest.seconds + 2 * (gap_s := self._gap_within(longest))
            close, seen = self._sweep(longest.seconds + 3 * lead_s, lead_s, gap_s)
            cut = _span(seen).cut
            if _span(seen).length_s >= longest.seconds - longest.slack_s:
                longest = _longest(close, [_span(seen)])
        return Times(longest, None, cut, self._with_blips)

    def hold_test_mode(self, time: Time, record: Recorder) -> None:
        """The law sets no least power, so full power is what the device has in use."""
        if self._unit.analyzer.abilities.calibrated:
            peak_dbm = time.trace.peak()[1]
            finding = tr(
                "The carrier peaks at {peak_dbm:.1f} dBm in use, and at {carrier_dbm:.1f} dBm in the test mode.",
                peak_dbm=peak_dbm,
                carrier_dbm=self._carrier_dbm,
            )
            record.hold("control.transmit", peak_dbm <= self._carrier_dbm + _STRONGER_DB, finding)

    def hold_silence(self, record: Recorder) -> None:
        """After `once`: a device that repeats by itself is periodic, and has a pause to keep.

        It takes long and is a matter of firmware, so it is done once a session, and not in a pre-check.
        """
        analyzer, kind = self._unit.analyzer, self._use.kind
        watched = self._unit.bench.remembered(_Watched)
        if kind in watched or not analyzer.abilities.calibrated:
            return
        count = math.ceil(_SILENCE_S / analyzer.abilities.longest_sweep_s)
        sweep = sweeps.for_timing(self._hz, _SILENCE_S / count, min(1001, self._points))
        least_dbm = max(self._on_dbm, self._blip_dbm)
        again = any(analyzer.sweep(sweep).peak()[1] >= least_dbm for _ in range(count))
        finding = (
            tr('The device transmits again by itself within 10 minutes of a "{kind}" transmission.', kind=kind)
            if again
            else tr('The device stays silent for 10 minutes after a "{kind}" transmission.', kind=kind)
        )
        record.hold("transmissions.kind", not again, finding, where={"transmission": kind})
        watched.add(kind)

    def _coarse(self, time: Time) -> bool:
        return time.seconds < _ENOUGH_POINTS * time.trace.resolution_s

    def _gap_within(self, time: Time) -> float:
        """The first sweep showed all of its frames, so a closer look needs only a margin beside them."""
        return min(self._gap_s, max(_LEAST_GAP_S, time.seconds / 2))

    def _sweep(self, time_s: float, lead_s: float, gap_s: float, start: bool = True) -> tuple[Trace, list[Burst]]:
        unit, timeout_s = self._unit, _START_S + 2 * (self._use.period or 0)
        longest_s = unit.analyzer.abilities.longest_sweep_s
        trigger = Trigger("video", level_dbm=self._on_dbm, delay_s=-lead_s, timeout_s=timeout_s)
        sweep = sweeps.for_timing(self._hz, min(time_s, longest_s), self._points, unit.timing_rbw_hz)
        sweep = replace(sweep, trigger=trigger)

        def start_device() -> None:
            # The analyser takes no trigger until it has filled the time before it.
            unit.bench.clock.sleep(lead_s)
            unit.operate(self._use.kind)

        if start:
            unit.bench.device.idle()
        trace = unit.timing_sweep(sweep, start_device if start else None)
        self.lost_s = max(self.lost_s, trace.lost_s)
        every, step_s = trace.bursts(self._on_dbm, self._gap_s), trace.resolution_s
        levels = trace.levels.copy()
        for one in trace.bursts(self._on_dbm):
            if one.peak < self._blip_dbm and one.length_s < 2.5 * step_s:
                levels[(trace.times_s >= one.start_s) & (trace.times_s <= one.end_s)] = -math.inf
        if not (bursts := replace(trace, levels=levels).bursts(self._on_dbm, self._gap_s)):
            raise InvalidMeasurement(tr("the analyser was triggered, but its trace shows no transmission"))
        if bursts != every:
            on_s = max(one.length_s for one in (every if self._use.periodic else [_span(every)]))
            before_s = self._with_blips or (0.0, math.inf)
            self._with_blips = (
                max(on_s, before_s[0]),
                min([*(pause.seconds for pause in _pauses(trace, every)), before_s[1]]),
            )
        # A burst that comes nearer than `gap_s` to an end of the sweep may go on beyond it.
        first_s, last_s = trace.times_s[[0, -1]].tolist()
        near_s = max(gap_s, step_s)
        return trace, [
            replace(one, cut_at_start=one.start_s - first_s < near_s, cut_at_end=last_s - one.end_s < near_s)
            for one in bursts
        ]


def _span(bursts: list[Burst]) -> Burst:
    return replace(bursts[0], end_s=bursts[-1].end_s, cut_at_end=bursts[-1].cut_at_end)


def _longest(trace: Trace, bursts: list[Burst]) -> Time:
    burst = max(bursts, key=lambda one: one.length_s)
    return Time(burst.length_s, 2 * trace.resolution_s, trace, (burst.start_s, burst.end_s))


def _pauses(trace: Trace, bursts: list[Burst]) -> list[Time]:
    return [
        Time(after.start_s - before.end_s, 2 * trace.resolution_s, trace, (before.end_s, after.start_s))
        for before, after in pairwise(bursts)
    ]
