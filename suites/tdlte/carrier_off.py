"""The power between the bursts (12.4, 12.6.2)."""

import math
from collections.abc import Sequence

import numpy as np

from pytest_radiocert.analysis.bursts import burst_mean_db, find_bursts, resolution_s, within_bursts
from pytest_radiocert.analysis.spectrum import band_power_db, mean_level_db
from pytest_radiocert.analysis.trace import SAMPLE, Sweep, Trace
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.procedures.search import timed

from .gate import BetweenBursts
from .geometry import BAND_HZ, Layout
from .sweeps import sweep_all
from .uplink import FRAME_S, Frame, Uplink

_DETAIL_RBW_HZ = 30e3
#: A line midway between two tunings half an RBW apart reads 0.75 dB low, and the quietest stretch a little lower.
_BETWEEN_DB = 1.0


def conversion_db(layout: Layout) -> float:
    """12.4.1: from 1 MHz to the limit's bandwidth."""
    return 10 * math.log10(layout.occupied_hz / 1e6)


def search_sweep(frame: Frame) -> Sweep:
    """12.2.2. Each point sees a whole pause, so that leakage in only a part of it is not missed."""
    return timed(Sweep.between(*BAND_HZ, rbw_hz=1e6, vbw_hz=3e6, points=401), frame.timing)


def detailed(
    gated: Sequence[BetweenBursts], width_hz: float, over_hz: Sequence[float], factor: float
) -> tuple[float, Trace]:
    """12.4.2, in the span that holds the most power of all that reach one of the frequencies `over_hz`.

    To find that span, those parts of the band are swept piece by piece first. `factor` is the filter's noise
    bandwidth over its RBW.
    """
    # No line may fall between two samples.
    points = min(1001 if width_hz < 10e6 else 2001, gated[0].max_points)

    def sweep_at(center_hz: float) -> Sweep:
        return Sweep(center_hz=center_hz, span_hz=width_hz, rbw_hz=_DETAIL_RBW_HZ, detector=SAMPLE, points=points)

    low_hz, high_hz = BAND_HZ[0] + width_hz / 2, BAND_HZ[1] - width_hz / 2
    centers_hz = np.linspace(low_hz, high_hz, math.ceil((high_hz - low_hz) / width_hz) + 1)
    near_hz = [float(hz) for hz in centers_hz if np.abs(np.subtract(over_hz, hz)).min() <= 1.5 * width_hz]
    center_hz = _fullest_hz(sweep_all(gated, [sweep_at(hz) for hz in near_hz]), width_hz)
    [trace] = sweep_all(gated, [sweep_at(min(max(center_hz, low_hz), high_hz))])
    return band_power_db(trace, trace.sweep.center_hz, width_hz, factor), trace


def _fullest_hz(pieces: Sequence[Trace], width_hz: float) -> float:
    """The centre of the width that holds the most power, over traces at rising frequencies that may overlap."""
    ends_hz = [0.0, *(float(piece.hz[-1]) for piece in pieces)]
    parts = [piece.within(end_hz + 1, math.inf) for piece, end_hz in zip(pieces, ends_hz, strict=False)]
    hz = np.concatenate([part.hz for part in parts])
    totals = np.cumsum(np.concatenate([part.linear for part in parts]))
    # A little narrower, so that the lines which made it the fullest lie well inside the final span.
    half_hz = width_hz / 2 - 2 * _DETAIL_RBW_HZ
    return float(hz[np.argmax(np.interp(hz + half_hz, hz, totals) - np.interp(hz - half_hz, hz, totals))])


def _wide_zero_span(analyzer: PortAnalyzer, layout: Layout, hz: float) -> Trace:
    """12.2.4."""
    rbw_hz, points = min(rbw for rbw in (5e6, 10e6, 20e6) if rbw >= layout.width_hz), min(1001, analyzer.max_points)
    return analyzer.sweep(
        Sweep(center_hz=hz, span_hz=0, rbw_hz=rbw_hz, detector=SAMPLE, points=points, time_s=2 * FRAME_S)
    )


def quiet_levels(analyzer: PortAnalyzer, uplink: Uplink) -> dict[float, float]:
    """The most that can be there throughout a pause, by frequency over the band. It needs no trigger.

    12.6.2 takes the rest of the band to be quiet. The bench's noise is too high to prove its 20 dB, but not to show
    that something there is over the limit.
    """
    layout, (start_s, end_s) = uplink.channel.layout, uplink.frame.pause_s
    levels = {}
    for hz in np.linspace(*BAND_HZ, math.ceil(2 * (BAND_HZ[1] - BAND_HZ[0]) / layout.width_hz) + 1).tolist():
        trace = _wide_zero_span(analyzer, layout, hz)
        count = int((end_s - start_s) / resolution_s(trace))
        levels[hz] = 10 * math.log10(np.convolve(trace.linear, np.ones(count) / count, "valid").min()) + _BETWEEN_DB
    return levels


def off_to_on(analyzer: PortAnalyzer, uplink: Uplink) -> tuple[float, Trace]:
    """12.6.2: the highest level between the bursts, against the mean within them, in dB."""
    trace = _wide_zero_span(analyzer, uplink.channel.layout, uplink.channel.hz)
    bursts = find_bursts(trace, mean_level_db(trace) - 10, bridge_s=0.2e-3)
    # A negative guard takes the power ramps in with the bursts. A ramp at an end of the sweep shows no burst.
    off = ~within_bursts(trace, bursts, guard_s=-0.1e-3) & (np.abs(trace.times_s - FRAME_S) < FRAME_S - 0.2e-3)
    return float(trace.levels[off].max()) - burst_mean_db(trace, bursts, guard_s=0.05e-3), trace
