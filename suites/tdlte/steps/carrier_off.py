"""The power between the bursts (12.4, 12.6.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pytest_radiocert.api.measuring import SAMPLE, Array, PortAnalyzer, Sweep, Trace, band_power_db, power_sum_dbm
from pytest_radiocert.api.recording import Curve, Figure

from ..plan.channels import BAND_HZ, Layout
from ..plan.uplink import FRAME_S, SOUNDING_S, Uplink
from .gate import RAMP_S, Pause
from .power_sums import Spectrum
from .sweeps import joined, over_whole_periods, sweep_all

_ROUGH_RBW_HZ, _DETAIL_RBW_HZ = 300e3, 30e3
#: Points two thirds of the RBW apart add up to the same power wherever a line falls between them.
_POINTS_PER_RBW = 1.5
#: The result is no further than this under the truth, unless the truth is `_FAR_DB` under the limit.
_CLOSE_DB, _FAR_DB = 1.0, 10.0
#: A line midway between two tunings half an RBW apart reads 0.75 dB low, and the quietest stretch a little lower.
_BETWEEN_DB = 1.0
#: So many of the highest peaks are watched, each in so many pauses. A leak in every other pause shows in one of them.
_RARE_PLACES, _RARE_LOOKS = 3, 12


def conversion_db(layout: Layout) -> float:
    """12.4.1: from 1 MHz to the limit's bandwidth."""
    return 10 * math.log10(layout.occupied_hz / 1e6)


def search_sweep(pause: Pause) -> Sweep:
    """12.2.2. Each point sees the pauses of two frames, so that leakage in only a part of them is not missed."""
    return pause.gated(Sweep.between(*BAND_HZ, rbw_hz=1e6, vbw_hz=3e6, points=401, time_s=802 * FRAME_S))


@dataclass(frozen=True)
class Leakage:
    dbm: float
    trace: Trace
    subframe: Pause
    #: The whole band in that subframe.
    spectrum: Spectrum

    def figure(self, limit_dbm: float) -> Figure:
        """The trace of 12.2.3, and the power in the limit's bandwidth over the band, which is what the limit is for."""
        width_hz = self.trace.sweep.span_hz
        hz = _centers_hz(width_hz, *BAND_HZ, _ROUGH_RBW_HZ)
        return Figure(
            traces=(self.trace,),
            limit=lambda axis_hz: np.full(len(axis_hz), np.nan),
            curves=(
                Curve(f"電力総和 Power in {width_hz / 1e6:g} MHz", hz / 1e6, self.spectrum.dbm(hz, width_hz)),
                Curve("許容値 Limit", hz[[0, -1]] / 1e6, np.full(2, limit_dbm), "limit"),
            ),
            x_label="周波数 Frequency (MHz)",
            y_label="レベル Level (dBm)",
        )


def worst_leakage(analyzers: Sequence[PortAnalyzer], pause: Pause, width_hz: float, limit_dbm: float) -> Leakage:
    """12.4.2, in the subframe and the span that hold the most power.

    A wider filter, summed over a little more than the width, bounds every span. Each that its bound does not settle
    is measured.
    """
    subframes, factor = pause.subframes, analyzers[0].driver.noise_bandwidth_factor
    rough = [_pieces(analyzers[0], subframe, *BAND_HZ, _ROUGH_RBW_HZ) for subframe in subframes]
    traces = iter(sweep_all(analyzers, [sweep for pieces in rough for sweep in pieces]))
    spectra = [Spectrum.of([next(traces) for _ in pieces], factor) for pieces in rough]
    centers_hz = _centers_hz(width_hz, *BAND_HZ, _ROUGH_RBW_HZ / 3)
    bounds_dbm = np.array([spectrum.dbm(centers_hz, width_hz + 2 * _ROUGH_RBW_HZ) for spectrum in spectra])
    worst = None
    while worst is None or not _settled(float(bounds_dbm.max()), worst.dbm, limit_dbm):
        index, place = divmod(int(bounds_dbm.argmax()), len(centers_hz))
        trace = _fullest_span(analyzers, subframes[index], float(centers_hz[place]), width_hz, factor)
        power_dbm = band_power_db(trace, trace.sweep.center_hz, width_hz, factor)
        if worst is None or power_dbm > worst.dbm:
            worst = Leakage(power_dbm, trace, subframes[index], spectra[index])
        bounds_dbm[index, np.abs(centers_hz - centers_hz[place]) <= width_hz / 2] = -np.inf
    return worst


def rare_leakage(
    analyzers: Sequence[PortAnalyzer], pause: Pause, search: Trace, limit_dbm: float
) -> tuple[float, Trace] | None:
    """The most power in 1 MHz and one subframe, in single pauses, where the search's peaks alone are over the limit.

    A leak that comes only once a frame, or less often, is diluted in a sweep's mean.
    """
    found = []
    for hz, _ in search.peaks(limit_dbm, search.sweep.rbw_hz, most=_RARE_PLACES):
        sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=search.sweep.rbw_hz, detector=analyzers[0].mean_detector)
        sweep = pause.gated(replace(sweep, points=analyzers[0].abilities.points(401)))
        tops = [
            max((_worst_subframe(one.sweep(sweep), pause) for _ in range(_RARE_LOOKS)), key=_level) for one in analyzers
        ]
        found.append((power_sum_dbm([level for level, _ in tops]), max(tops, key=_level)[1]))
    return max(found, key=_level, default=None)


def _worst_subframe(trace: Trace, pause: Pause) -> tuple[float, Trace]:
    means_mw = [float(part.mean()) for part in np.array_split(trace.linear, len(pause.subframes))]
    return 10 * math.log10(max(means_mw)), trace


def _level(reading: tuple[float, Trace]) -> float:
    return reading[0]


def _settled(bound_dbm: float, found_dbm: float, limit_dbm: float) -> bool:
    """Whether what is left under a bound can change neither the verdict nor, by much, the value."""
    decided = bound_dbm <= limit_dbm or found_dbm > limit_dbm
    return decided and bound_dbm <= max(found_dbm + _CLOSE_DB, limit_dbm - _FAR_DB)


def _fullest_span(
    analyzers: Sequence[PortAnalyzer], subframe: Pause, near_hz: float, width_hz: float, factor: float
) -> Trace:
    """12.2.3, on the span with the most power of all whose centre is within half a width of a frequency."""
    ends_hz = max(near_hz - width_hz, BAND_HZ[0]), min(near_hz + width_hz, BAND_HZ[1])
    spectrum = Spectrum.of(sweep_all(analyzers, _pieces(analyzers[0], subframe, *ends_hz, _DETAIL_RBW_HZ)), factor)
    centers_hz = _centers_hz(width_hz, *ends_hz, _DETAIL_RBW_HZ / 3)
    # A little narrower, so that the lines which made it the fullest lie well inside the span.
    narrower = sum(spectrum.dbm(centers_hz, width_hz - rbws * _DETAIL_RBW_HZ) for rbws in (0, 4))
    center_hz = float(centers_hz[np.argmax(narrower)])
    span = _pieces(analyzers[0], subframe, center_hz - width_hz / 2, center_hz + width_hz / 2, _DETAIL_RBW_HZ)
    return joined(sweep_all(analyzers, span))


def _centers_hz(width_hz: float, start_hz: float, stop_hz: float, step_hz: float) -> Array:
    """The centres of the spans that lie within a range."""
    low_hz, high_hz = start_hz + width_hz / 2, stop_hz - width_hz / 2
    return np.linspace(low_hz, high_hz, math.ceil((high_hz - low_hz) / step_hz) + 1, dtype=np.float64)


def _pieces(analyzer: PortAnalyzer, subframe: Pause, start_hz: float, stop_hz: float, rbw_hz: float) -> list[Sweep]:
    """Sweeps of a range for its mean power in one subframe, as many as the analyser's points need."""
    steps = _POINTS_PER_RBW * (stop_hz - start_hz) / rbw_hz
    count = math.ceil(round(steps / (analyzer.max_points - 1), 6))
    points = analyzer.abilities.points(max(401, math.ceil(round(steps / count, 6)) + 1))
    sweeps = (
        Sweep.between(*ends_hz, rbw_hz=rbw_hz, points=points)
        for ends_hz in pairwise(np.linspace(start_hz, stop_hz, count + 1).tolist())
    )
    return [subframe.gated(over_whole_periods(analyzer, sweep, subframe.period_s)) for sweep in sweeps]


def _wide_zero_span(analyzer: PortAnalyzer, layout: Layout, hz: float) -> Trace:
    """12.2.4."""
    rbw_hz, points = min(rbw for rbw in (5e6, 10e6, 20e6) if rbw >= layout.width_hz), min(1001, analyzer.max_points)
    return analyzer.sweep(
        Sweep(center_hz=hz, span_hz=0, rbw_hz=rbw_hz, detector=SAMPLE, points=points, time_s=2 * FRAME_S)
    )


def quiet_levels(analyzer: PortAnalyzer, uplink: Uplink, burst_s: float) -> dict[float, float]:
    """The most that can be there throughout a pause, by frequency over the band. It needs no trigger.

    12.6.2 takes the rest of the band to be quiet. The bench's noise is too high to prove its 20 dB, but not to show
    that something there is over the limit.
    """
    layout, pause_s = uplink.channel.layout, uplink.frame.spacing_s - burst_s - SOUNDING_S
    levels = {}
    for hz in np.linspace(*BAND_HZ, math.ceil(2 * (BAND_HZ[1] - BAND_HZ[0]) / layout.width_hz) + 1).tolist():
        trace = _wide_zero_span(analyzer, layout, hz)
        count = int(pause_s / trace.resolution_s)
        levels[hz] = 10 * math.log10(np.convolve(trace.linear, np.ones(count) / count, "valid").min()) + _BETWEEN_DB
    return levels


def off_to_on(analyzer: PortAnalyzer, uplink: Uplink) -> tuple[float, Trace]:
    """12.6.2: the highest level between the bursts, against the mean within them, in dB."""
    trace = _wide_zero_span(analyzer, uplink.channel.layout, uplink.channel.hz)
    bursts = trace.bursts(trace.mean_db() - 10, bridge_s=0.2e-3)
    # A negative guard takes the power ramps in with the bursts. A ramp at an end of the sweep shows no burst.
    guard_s = RAMP_S + 2 * trace.resolution_s
    off = ~trace.within_bursts(bursts, guard_s=-guard_s) & (np.abs(trace.times_s - FRAME_S) < FRAME_S - 0.2e-3)
    return float(trace.levels[off].max()) - trace.burst_mean_db(bursts, guard_s=0.05e-3), trace
