"""The analyser's settings (each chapter's 測定器の条件等)."""

from dataclasses import replace

from pytest_radiocert.api.measuring import PEAK, SAMPLE, Sweep, Timing, usual_rbw_hz

#: Three times the limit on the occupied bandwidth.
SPAN_HZ = 3e6
TIMING_RBW_HZ = 1e6
_POWER_RBW_HZ, _POWER_VBW_HZ = 3e6, 10e6
#: With a period over the first figure, the peak power is the highest of so many bursts.
_SLOW_S, _SLOW_BURSTS = 0.1, 10


def for_bandwidth(center_hz: float, timing: Timing | None, width_hz: float | None = None) -> Sweep:
    """二 2, or for a band that is known to be `width_hz` wide, the narrower settings of 二 6(4)."""
    span_hz, rbw_hz = (SPAN_HZ, 30e3) if width_hz is None else (3 * width_hz, usual_rbw_hz(0.02 * width_hz))
    sweep = Sweep(center_hz=center_hz, span_hz=span_hz, rbw_hz=rbw_hz, vbw_hz=rbw_hz, detector=PEAK, max_hold=True)
    if timing is None:
        return replace(sweep, averages=20)
    # Each point waits for a burst, so there are no more of them than the RBW needs.
    return replace(sweep, points=max(401, round(2 * span_hz / rbw_hz) + 1), max_hold=False).timed(timing)


def for_peak_power(center_hz: float, timing: Timing | None) -> Sweep:
    """四 2(3). The RBW takes in the whole signal, so with slow bursts zero span reads the same, and far sooner."""
    sweep = Sweep(center_hz=center_hz, span_hz=SPAN_HZ, rbw_hz=_POWER_RBW_HZ, vbw_hz=_POWER_VBW_HZ, points=401)
    if timing and timing.dwell_s > _SLOW_S:
        return replace(sweep, span_hz=0, time_s=_SLOW_BURSTS * timing.dwell_s)
    return replace(sweep, max_hold=True, averages=2 if timing else 10).timed(timing)


def for_mean_power(center_hz: float, time_s: float, points: int = 1001) -> Sweep:
    """四 2(4)."""
    sweep = Sweep(center_hz=center_hz, span_hz=0, rbw_hz=_POWER_RBW_HZ, vbw_hz=_POWER_VBW_HZ, detector=SAMPLE)
    return replace(sweep, time_s=time_s, points=points)


def for_direction(center_hz: float, rbw_hz: float, timing: Timing | None) -> Sweep:
    """One reading in a search for the maximum. In zero span it takes one burst, where a span takes one a point."""
    time_s = max(0.01, 1.1 * timing.dwell_s if timing else 0)
    return Sweep(center_hz=center_hz, span_hz=0, rbw_hz=rbw_hz, vbw_hz=3 * rbw_hz, points=401, time_s=time_s)


def for_timing(center_hz: float, time_s: float, points: int, rbw_hz: float = TIMING_RBW_HZ) -> Sweep:
    """六 2(1)."""
    return Sweep(
        center_hz=center_hz, span_hz=0, rbw_hz=rbw_hz, vbw_hz=rbw_hz, detector=PEAK, time_s=time_s, points=points
    )
