"""The upper and lower frequency of the emission (二 4)."""

from dataclasses import dataclass, replace

import numpy as np

from pytest_radiocert.api.measuring import Band, InvalidMeasurement, Sweep, Sweeper, Timing, Trace, occupied_band
from pytest_radiocert.api.recording import show, tr

from . import sweeps

_MOST_HOLDS = 10
#: A signal stands this far over the trace's lowest part. Noise holds under 0.5 % of the power from the second on.
_SIGNAL_DB, _CLEAR_DB = 15.0, 40.0
#: The band is measured again if it takes up less than this part of the span, down to the least width.
_NARROW, _LEAST_HZ = 1 / 6, 15e3


@dataclass(frozen=True)
class Occupied:
    band: Band
    trace: Trace
    #: Why the true band may be wider than this, or narrower.
    may_be_wider: str | None
    may_be_narrower: str | None


def measure_band(analyzer: Sweeper, hz: float, timing: Timing | None, about_hz: float | None = None) -> Occupied:
    """`about_hz` is the band's width, where that is roughly known."""
    sweep = sweeps.for_bandwidth(hz, timing, about_hz)
    # 二 6(4). The filter widens the band, so one narrowing may call for another. Only the last is worth holding.
    while True:
        band = occupied_band(trace := _signal_in(analyzer.sweep_in_parts(sweep)))
        width_hz = max(band.width_hz, _LEAST_HZ)
        if width_hz >= _NARROW * sweep.span_hz or _reaches_an_end(band, trace):
            return _held(analyzer, sweep, trace)
        sweep = sweeps.for_bandwidth(band.center_hz, timing, width_hz)


def _clear_db(trace: Trace) -> float:
    return trace.peak()[1] - float(np.percentile(trace.levels, 10))


def _signal_in(trace: Trace) -> Trace:
    if _clear_db(trace) < _SIGNAL_DB:
        raise InvalidMeasurement(
            tr(
                "the device is not transmitting within {span} of {center}; check the cables and the [control] commands",
                span=show(trace.sweep.span_hz / 2, "Hz"),
                center=show(trace.sweep.center_hz, "Hz", 7),
            )
        )
    return trace


def _reaches_an_end(band: Band, trace: Trace) -> bool:
    return bool(min(band.lower_hz - trace.hz[0], trace.hz[-1] - band.upper_hz) < 0.02 * trace.sweep.span_hz)


def _held(analyzer: Sweeper, sweep: Sweep, trace: Trace) -> Occupied:
    """Max hold from a first trace on, until more sweeps no longer move an edge (二 4(1), 6(2))."""
    clear_db = _clear_db(trace)
    band, wider = occupied_band(trace), None
    for _ in range(_MOST_HOLDS):
        trace = replace(trace, levels=np.maximum(trace.levels, analyzer.sweep_in_parts(sweep).levels))
        before, band = band, occupied_band(trace)
        if max(abs(band.lower_hz - before.lower_hz), abs(band.upper_hz - before.upper_hz)) < 1.5 * trace.sweep.step_hz:
            break
    else:
        wider = tr("the trace was still changing after many sweeps (二 4(1))")
    narrower = (
        tr("the signal is only {clear_db:.0f} dB over the noise (二 2)", clear_db=clear_db)
        if clear_db < _CLEAR_DB
        else None
    )
    if _reaches_an_end(band, trace):
        wider = tr("the signal reaches the end of the sweep")
    return Occupied(band, trace, wider, narrower)
