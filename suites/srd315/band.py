"""The upper and lower frequency of the emission (二 4)."""

from dataclasses import dataclass, replace

import numpy as np

from pytest_radiocert.analysis.spectrum import Band, occupied_band
from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.procedures.search import Sweeper, Timing
from pytest_radiocert.units import show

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


def measure_band(analyzer: Sweeper, hz: float, timing: Timing | None) -> Occupied:
    found = _held(analyzer, sweeps.for_bandwidth(hz, timing))
    # 二 6(4). The filter widens the band, so one narrowing may call for another.
    while not found.may_be_wider and max(found.band.width_hz, _LEAST_HZ) < _NARROW * found.trace.sweep.span_hz:
        sweep = sweeps.for_bandwidth(found.band.center_hz, timing, max(found.band.width_hz, _LEAST_HZ))
        found = _held(analyzer, sweep)
    return found


def _held(analyzer: Sweeper, sweep: Sweep) -> Occupied:
    """Max hold, until more sweeps no longer move an edge (二 4(1), 6(2))."""
    trace = analyzer.sweep(sweep)
    clear_db = trace.peak()[1] - float(np.percentile(trace.levels, 10))
    if clear_db < _SIGNAL_DB:
        raise InvalidMeasurement(
            f"the device is not transmitting within {show(sweep.span_hz / 2, 'Hz')} of "
            f"{show(sweep.center_hz, 'Hz', 7)}; check the cables and the [control] commands"
        )
    band, wider = occupied_band(trace), None
    for _ in range(_MOST_HOLDS):
        trace = replace(trace, levels=np.maximum(trace.levels, analyzer.sweep(sweep).levels))
        before, band = band, occupied_band(trace)
        if max(abs(band.lower_hz - before.lower_hz), abs(band.upper_hz - before.upper_hz)) < 1.5 * trace.sweep.step_hz:
            break
    else:
        wider = "the trace was still changing after many sweeps (二 4(1))"
    narrower = f"the signal is only {clear_db:.0f} dB over the noise (二 2)" if clear_db < _CLEAR_DB else None
    if min(band.lower_hz - trace.hz[0], trace.hz[-1] - band.upper_hz) < 0.02 * sweep.span_hz:
        wider = "the signal reaches the end of the sweep"
    return Occupied(band, trace, wider, narrower)
