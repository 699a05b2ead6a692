"""The analyser settings that several chapters share, and the ways of reading one or more ports."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_radiocert.analysis.spectrum import band_power_db
from pytest_radiocert.analysis.trace import EXTERNAL, RMS, SAMPLE, Gate, Sweep, Trace, Trigger
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.procedures.search import Sweeper, timed
from pytest_radiocert.units import dbm, watts

from .declaration import Method
from .uplink import Allocation, Frame, Uplink

#: So many sweeps are held or averaged where the method says "until the trace no longer changes".
_SWEEPS = 10
#: How much more than the usual -13 dBm the mixer is given where the limit lies near the noise, and how much more
#: when the bursts are gated out, and their compression does not count (12.2.1, 13.2.1).
HOT_DB, GATED_HOT_DB = 8.0, 9.0
#: Samples this many periods apart fall evenly over the period. A whole number would keep meeting the same instant.
_GOLDEN = (1 + 5**0.5) / 2


def held(analyzer: PortAnalyzer, method: Method, uplink: Uplink, sweep: Sweep) -> Trace:
    """Positive peak and max hold; or with every subcarrier on, the RMS average of 4.6.3, 8.6.5, 9.6.6 and 10.6.6."""
    sweep = replace(sweep, averages=_SWEEPS, points=min(sweep.points, analyzer.max_points))
    if method.rms_averaging and uplink.allocation == Allocation():
        return analyzer.sweep(over_whole_periods(analyzer, sweep, uplink.frame.period_s))
    return analyzer.sweep(timed(replace(sweep, max_hold=True), uplink.frame.timing))


def over_whole_periods(analyzer: PortAnalyzer, sweep: Sweep, period_s: float) -> Sweep:
    """The sweep with one period in each point, so that its mean is the burst's power times the duty ratio."""
    if analyzer.has_rms:
        return replace(sweep, detector=RMS, time_s=sweep.points * period_s)
    return replace(sweep, detector=SAMPLE, time_s=sweep.points * period_s * _GOLDEN, averages=_SWEEPS)


def channel_sum(
    analyzer: PortAnalyzer, method: Method, uplink: Uplink, center_hz: float, span_hz: float
) -> tuple[float, Trace]:
    """The power sum of 8.4.2 注4, 9.4.2 注4 and 10.4.2 注5. Only the ratio of two of them has a meaning."""
    # Every span of a channel gets the same points, as a longer look at noise-like power shows higher peaks.
    points = 1001 if uplink.channel.layout.width_hz <= 30e6 else 2001
    sweep = Sweep(center_hz=center_hz, span_hz=span_hz, rbw_hz=30e3, vbw_hz=100e3, points=points)
    trace = held(analyzer, method, uplink, sweep)
    return band_power_db(trace, center_hz, span_hz), trace


def added(traces: Sequence[Trace]) -> Trace:
    """The same sweep on several ports, as one (2.7.1)."""
    if len(traces) == 1:
        return traces[0]
    levels = 10 * np.log10(np.sum([trace.linear for trace in traces], axis=0))
    return replace(traces[0], levels=levels, path=" + ".join(trace.path for trace in traces))


def added_dbm(levels_dbm: Sequence[float]) -> float:
    return dbm(sum(map(watts, levels_dbm)))


def sweep_all(analyzers: Sequence[Sweeper], sweeps: Sequence[Sweep]) -> list[Trace]:
    """Each sweep, added over the ports. One port is finished before the next is connected."""
    return [added(traces) for traces in zip(*([one.sweep(s) for s in sweeps] for one in analyzers), strict=True)]


@dataclass(frozen=True)
class BetweenBursts:
    """An analyser that looks only while the carrier is off. A wideband detector triggers it at each burst (12.4.1)."""

    analyzer: PortAnalyzer
    frame: Frame

    @classmethod
    def on(cls, analyzer: PortAnalyzer, frame: Frame) -> "BetweenBursts":
        return cls(analyzer.at(analyzer.port, analyzer.expected_dbm - GATED_HOT_DB), frame)

    @property
    def max_points(self) -> int:
        return self.analyzer.max_points

    def sweep(self, sweep: Sweep) -> Trace:
        """A sweep time is taken as clock time, of which the gate is open for only a part."""
        (start_s, end_s), period_s = self.frame.pause_s, self.frame.period_s
        if not sweep.span_hz:
            return self.analyzer.sweep(
                replace(sweep, trigger=Trigger(EXTERNAL, delay_s=start_s), time_s=end_s - start_s)
            )
        gate = Gate(EXTERNAL, delay_s=start_s, length_s=end_s - start_s, period_s=period_s)
        return self.analyzer.sweep(
            replace(sweep, gate=gate, time_s=sweep.time_s and sweep.time_s * gate.length_s / period_s)
        )

    def floor_dbm(self, sweep: Sweep) -> float:
        return self.analyzer.floor_dbm(sweep)
