"""The pauses between the bursts as they were measured, and the analyser gated to them, for chapters 12 and 13."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pytest_radiocert.api.measuring import (
    Abilities,
    Gate,
    InvalidMeasurement,
    PortAnalyzer,
    Sweep,
    Sweeper,
    Trace,
    Trigger,
)
from pytest_radiocert.api.recording import show, tr

from ..plan.uplink import BURST_SLACK, SOUNDING_S, SUBFRAME_S, Frame, Uplink

#: How much more than usual the mixer is given: the bursts' compression is gated out with them (12.2.1, 13.2.1).
_HOT_DB = 9.0
#: A transmitter has this long to switch on or off (3GPP TS 36.101 6.3.4).
RAMP_S = 20e-6
#: The rarest sounding signal comes every 320 ms (3GPP TS 36.213 8.2). A point is no longer than half a symbol.
_LOOK_S, _POINT_S = 0.33, 33e-6
#: What lies further than this under the bursts' peak is leakage, and no longer the carrier.
_CARRIER_DB = 20.0


@dataclass(frozen=True)
class Pause:
    """When the carrier is off, counted from the trigger that any burst gives."""

    start_s: float
    end_s: float
    period_s: float

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def subframes(self) -> list["Pause"]:
        edges_s = np.linspace(self.start_s, self.end_s, max(1, round(self.length_s / SUBFRAME_S)) + 1).tolist()
        return [Pause(*ends_s, self.period_s) for ends_s in pairwise(edges_s)]

    def gated(self, sweep: Sweep) -> Sweep:
        """A sweep time is taken as clock time, of which the gate is open for only a part."""
        if not sweep.span_hz:
            return replace(sweep, trigger=Trigger("external", delay_s=self.start_s), time_s=self.length_s)
        gate = Gate("external", delay_s=self.start_s, length_s=self.length_s, period_s=self.period_s)
        return replace(sweep, gate=gate, time_s=sweep.time_s and sweep.time_s * self.length_s / self.period_s)


def measure_pause(analyzer: PortAnalyzer, uplink: Uplink, jitter_s: float = 0.0) -> Pause:
    """The carrier against time, from the wideband detector's trigger (12.4.1)."""
    points = min(20001, analyzer.max_points)
    sweep = Sweep(
        center_hz=sum(uplink.ranges_hz[0]) / 2,
        span_hz=0,
        rbw_hz=analyzer.abilities.rbw_hz(3e6),
        points=points,
        time_s=min(_LOOK_S, (points - 1) * _POINT_S),
        trigger=Trigger("external"),
    )
    return pause_in(analyzer.sweep(sweep), uplink.frame, jitter_s)


def pause_in(trace: Trace, frame: Frame, jitter_s: float = 0.0) -> Pause:
    """The time that is quiet after every rising edge of a triggered peak trace, without the ramps.

    A sounding signal is transmission, so it moves the pause's ends. Nothing moves them further than the frame has
    room for: what a terminal sends in the downlink's time is leakage, however strong it is.
    """
    level_dbm, step_s = trace.peak()[1] - _CARRIER_DB, trace.resolution_s
    # One sounding symbol can stand apart from its burst, and the detector may then trigger on either.
    bursts, edges = trace.bursts(level_dbm, bridge_s=SOUNDING_S), trace.bursts(level_dbm)
    # A sounding signal outside the filter triggers the detector unseen.
    if (lead_s := bursts[0].start_s) > SOUNDING_S + RAMP_S + step_s:
        raise InvalidMeasurement(
            tr(
                "The first burst comes {lead} after the trigger. Trigger the analyser from a wideband detector on "
                "the terminal's output, so that it starts with the burst (12.4.1).",
                lead=show(lead_s, "s", 2),
            )
        )
    last_edges_s = [max(edge.start_s for edge in edges if edge.start_s < burst.end_s) for burst in bursts]
    spacings_s = [after.start_s - edge_s for edge_s, after in zip(last_edges_s, bursts[1:], strict=False)]
    next_s = -_at_most_s([-one for one in spacings_s or [0.0]], step_s)
    longest_s = _at_most_s([burst.length_s for burst in bursts], step_s)
    start_s = min(lead_s + longest_s, frame.burst_s * (1 + BURST_SLACK) + step_s)
    end_s = min(max(next_s, frame.spacing_s - max(SOUNDING_S, jitter_s) - step_s), frame.spacing_s) - step_s
    return Pause(start_s + RAMP_S, end_s - RAMP_S, frame.period_s)


def _at_most_s(times_s: Sequence[float], step_s: float) -> float:
    """A few dozen times that jitter do not hold the longest that there can be, so their upper spread is added."""
    return max(times_s) + max(0.0, max(times_s) - float(np.percentile(times_s, 75)) - step_s)


def sensitive(analyzer: PortAnalyzer) -> PortAnalyzer:
    """With as little attenuation as the bursts allow."""
    return analyzer.at(analyzer.port, analyzer.expected_dbm - _HOT_DB)


@dataclass(frozen=True)
class BetweenBursts(Sweeper):
    """An analyser that looks only while the carrier is off."""

    analyzer: PortAnalyzer
    pause: Pause

    @property
    def abilities(self) -> Abilities:
        return self.analyzer.abilities

    def sweep(self, sweep: Sweep) -> Trace:
        return self.analyzer.sweep(self.pause.gated(sweep))

    def floor_dbm(self, sweep: Sweep) -> float:
        return self.analyzer.floor_dbm(sweep)
