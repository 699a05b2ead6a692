"""The method's analyser settings for a modulated channel, chosen by what the analyser can do."""

from pytest_radiocert.api.measuring import PEAK, PortAnalyzer, Sweep

#: "Until the trace no longer changes", which the method puts at about ten sweeps.
_SWEEPS = 10
#: The RMS detector needs a few independent samples at each point, which a fast automatic sweep would not give.
_RMS_SWEEP_S = 2.0
#: The mask is judged by its worst single point, which needs more of them to repeat from run to run.
_MASK_SWEEP_S = 5.0


def many_points(analyzer: PortAnalyzer) -> bool:
    return analyzer.max_points > 5000


def held(center_hz: float, span_hz: float, points: int = 1001) -> Sweep:
    """四 2(3), 七 2(5) to (7): positive peak and max hold, behind a 300 Hz video filter."""
    return Sweep(
        center_hz=center_hz,
        span_hz=span_hz,
        rbw_hz=10e3,
        vbw_hz=300,
        points=points,
        detector=PEAK,
        averages=_SWEEPS,
        max_hold=True,
    )


def averaged(
    analyzer: PortAnalyzer, center_hz: float, span_hz: float, points: int = 1001, time_s: float = _RMS_SWEEP_S
) -> Sweep:
    """四 2(4), 七 2(8), 九 2(6): averaged as power, with the RMS detector where there is one."""
    return Sweep(
        center_hz=center_hz,
        span_hz=span_hz,
        rbw_hz=10e3,
        vbw_hz=30e3,
        points=points,
        detector=analyzer.mean_detector,
        averages=_SWEEPS,
        time_s=time_s if analyzer.has_rms else None,
    )


def for_a_look(analyzer: PortAnalyzer, start_hz: float, stop_hz: float) -> Sweep:
    """No step of the method: the quickest sweep whose power sum is good to about 0.1 dB."""
    time_s, averages = (0.1, 1) if analyzer.has_rms else (None, _SWEEPS)
    detector = analyzer.mean_detector
    return Sweep.between(
        start_hz, stop_hz, rbw_hz=100e3, detector=detector, points=401, time_s=time_s, averages=averages
    )


def for_bandwidth(analyzer: PortAnalyzer, center_hz: float) -> Sweep:
    """四 4(1)."""
    return averaged(analyzer, center_hz, 20e6) if analyzer.has_rms else held(center_hz, 20e6)


def for_mask(analyzer: PortAnalyzer, center_hz: float) -> list[Sweep]:
    """七 4(1): one sweep over ±15 MHz, or with few points one over ±5 MHz first."""
    if not many_points(analyzer):
        return [held(center_hz, 10e6), held(center_hz, 30e6)]
    if not analyzer.has_rms:
        return [held(center_hz, 30e6, 5001)]
    # The closer the points, the less a line between two of them loses.
    return [averaged(analyzer, center_hz, 30e6, min(10001, analyzer.max_points), _MASK_SWEEP_S)]


def for_power(analyzer: PortAnalyzer, center_hz: float) -> Sweep:
    """九 2(6) and its 注1."""
    return averaged(analyzer, center_hz, 30e6, 5001) if many_points(analyzer) else averaged(analyzer, center_hz, 10e6)
