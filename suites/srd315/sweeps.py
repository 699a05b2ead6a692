"""The analyser's settings (each chapter's 測定器の条件等)."""

from dataclasses import replace

from pytest_radiocert.analysis.trace import PEAK, SAMPLE, Sweep
from pytest_radiocert.procedures.search import Timing, timed, usual_rbw_hz

#: Three times the limit on the occupied bandwidth.
SPAN_HZ = 3e6
_POWER_RBW_HZ, _POWER_VBW_HZ = 3e6, 10e6


def for_bandwidth(center_hz: float, timing: Timing | None, width_hz: float | None = None) -> Sweep:
    """二 2, or for a band that is known to be `width_hz` wide, the narrower settings of 二 6(4)."""
    span_hz, rbw_hz = (SPAN_HZ, 30e3) if width_hz is None else (3 * width_hz, usual_rbw_hz(0.02 * width_hz))
    sweep = Sweep(center_hz=center_hz, span_hz=span_hz, rbw_hz=rbw_hz, vbw_hz=rbw_hz, detector=PEAK, max_hold=True)
    return timed(replace(sweep, averages=2 if timing else 20), timing)


def for_peak_power(center_hz: float, timing: Timing | None) -> Sweep:
    """四 2(3)."""
    sweep = Sweep(center_hz=center_hz, span_hz=SPAN_HZ, rbw_hz=_POWER_RBW_HZ, vbw_hz=_POWER_VBW_HZ, points=401)
    return timed(replace(sweep, max_hold=True, averages=2 if timing else 10), timing)


def for_mean_power(center_hz: float, time_s: float, points: int = 1001) -> Sweep:
    """四 2(4)."""
    sweep = Sweep(center_hz=center_hz, span_hz=0, rbw_hz=_POWER_RBW_HZ, vbw_hz=_POWER_VBW_HZ, detector=SAMPLE)
    return replace(sweep, time_s=time_s, points=points)


def for_direction(center_hz: float, rbw_hz: float, timing: Timing | None) -> Sweep:
    """One reading in a search for the maximum. In zero span it takes one burst, where a span takes one a point."""
    time_s = max(0.01, 1.2 * timing.period_s if timing else 0)
    return Sweep(center_hz=center_hz, span_hz=0, rbw_hz=rbw_hz, vbw_hz=3 * rbw_hz, points=401, time_s=time_s)


def for_timing(center_hz: float, time_s: float, points: int) -> Sweep:
    """六 2(1)."""
    return Sweep(center_hz=center_hz, span_hz=0, rbw_hz=1e6, vbw_hz=1e6, detector=PEAK, time_s=time_s, points=points)
