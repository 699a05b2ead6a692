"""The analyser settings that several chapters share, on one port or added over several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pytest_radiocert.api.measuring import RMS, SAMPLE, PortAnalyzer, Sweep, Sweeper, Timing, Trace

from ..declaration import Method
from ..plan.uplink import Uplink

#: So many sweeps are held or averaged where the method says "until the trace no longer changes".
SWEEPS = 10
#: How much more than the usual -13 dBm the mixer is given where the limit lies near the noise.
HOT_DB = 8.0
#: Samples this many periods apart fall evenly over the period. A whole number would keep meeting the same instant.
_GOLDEN = (1 + 5**0.5) / 2


def held(
    analyzer: PortAnalyzer, method: Method, uplink: Uplink, timing: Timing, sweep: Sweep, count: int = SWEEPS
) -> Trace:
    """Positive peak and max hold; or with every subcarrier on, the RMS average of 4.6.3, 8.6.5, 9.6.6 and 10.6.6."""
    sweep = replace(sweep, averages=count, points=min(sweep.points, analyzer.max_points))
    if method.rms_averaging and uplink.allocation.full:
        return analyzer.sweep(over_whole_periods(analyzer, sweep, uplink.frame.period_s))
    return analyzer.sweep(replace(sweep, max_hold=True).timed(timing))


def over_whole_periods(analyzer: PortAnalyzer, sweep: Sweep, period_s: float) -> Sweep:
    """The sweep with one period in each point, so that its mean is the burst's power times the duty ratio."""
    if analyzer.has_rms:
        return replace(sweep, detector=RMS, time_s=sweep.points * period_s)
    return replace(sweep, detector=SAMPLE, time_s=sweep.points * period_s * _GOLDEN, averages=SWEEPS)


def _added(traces: Sequence[Trace]) -> Trace:
    """The same sweep on several ports, as one (2.7.1)."""
    if len(traces) == 1:
        return traces[0]
    return replace(Trace.added_as_power(traces), path=" + ".join(trace.path for trace in traces))


def joined(pieces: Sequence[Trace]) -> Trace:
    """Sweeps that each start where the last one stopped, as one."""
    first, rest = pieces[0], pieces[1:]
    hz = np.concatenate([first.hz, *(piece.hz[1:] for piece in rest)])
    sweep = replace(first.sweep, center_hz=float(hz[0] + hz[-1]) / 2, span_hz=float(hz[-1] - hz[0]), points=len(hz))
    return replace(first, hz=hz, levels=np.concatenate([first.levels, *(p.levels[1:] for p in rest)]), sweep=sweep)


def sweep_all(analyzers: Sequence[Sweeper], sweeps: Sequence[Sweep]) -> list[Trace]:
    """Each sweep, added over the ports. One port is finished before the next is connected."""
    return [_added(traces) for traces in zip(*([one.sweep(s) for s in sweeps] for one in analyzers), strict=True)]
