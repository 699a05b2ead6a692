"""How a measuring receiver's detectors weight a signal that comes and goes.

The chain is a Gaussian IF filter, a detector and a critically damped meter. Every figure is a ratio of voltages: the
indication, over that of the same signal left on.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...analysis.trace import Array
from .gaussian import erf
from .world import Bursts, Signal

#: A Gaussian filter's impulse bandwidth over its 6 dB bandwidth.
IMPULSE_WIDTHS = math.sqrt(math.pi / (4 * math.log(2)))
#: Within this time every detector has forgotten a pulse, so a longer period is as good as a single pulse.
_FORGOTTEN_S = 10.0
_METER_SAMPLES = 4096


class Detector(NamedTuple):
    """The quasi-peak detector's time constants, and the meter's."""

    charge_s: float
    discharge_s: float
    meter_s: float


class Weights(NamedTuple):
    peak: float
    quasi_peak: float
    average: float
    #: The share of the time for which the envelope is over half its peak.
    duty: float


def standard_detector(bandwidth_hz: float) -> Detector:
    """The time constants that go with 200 Hz, 9 kHz and 120 kHz."""
    if bandwidth_hz < 1e3:
        return Detector(45e-3, 0.5, 0.16)
    return Detector(1e-3, 0.16, 0.16) if bandwidth_hz < 30e3 else Detector(1e-3, 0.55, 0.1)


def impulses(area_vs: float, rate_hz: float, start_hz: float, stop_hz: float) -> Signal:
    """A train of impulses into 50 Ω, flat between two frequencies. A rate of 0 is a single one.

    It is a signal that lasts as briefly as its width allows, which is how the receiver knows it from noise.
    """
    width_hz = stop_hz - start_hz
    bursts = Bursts(((0.0, 1 / width_hz),), 1 / rate_hz if rate_hz else math.inf)
    return Signal((start_hz + stop_hz) / 2, 2 * (area_vs * width_hz) ** 2 / 50 * 1e3, width_hz, bursts)


def is_impulse(signal: Signal) -> bool:
    if not signal.width_hz or signal.bursts is None:
        return False
    return all((end - start) * signal.width_hz < 1.001 for start, end in signal.bursts.on_s)


@lru_cache(maxsize=256)
def weights(on_s: tuple[tuple[float, float], ...], period_s: float, bandwidth_hz: float, detector: Detector) -> Weights:
    period_s = min(period_s, max(end for _, end in on_s) + _FORGOTTEN_S)
    edges_s, envelope = _envelope(on_s, period_s, bandwidth_hz * IMPULSE_WIDTHS, detector)
    steps_s, peak = np.diff(edges_s), float(envelope.max())
    held = _quasi_peak(steps_s.tolist(), envelope.tolist(), detector)
    return Weights(
        peak=peak,
        quasi_peak=_meter(edges_s, held, detector.meter_s),
        average=_meter(edges_s, envelope, detector.meter_s),
        duty=float(steps_s[envelope > peak / 2].sum() / period_s),
    )


def filtered_duty(duty: Array, period_s: float, video_hz: float) -> Array:
    """How far a one-pole video filter rises towards a level that is there for `duty` of each period."""
    periods = min(period_s, _FORGOTTEN_S) * 2 * math.pi * video_hz
    return np.asarray(np.expm1(-duty * periods) / math.expm1(-periods))


def risen(time_constants: Array) -> Array:
    """The step response of a critically damped meter."""
    return np.asarray(1 - (1 + time_constants) * np.exp(-time_constants))


def ringing(bursts: Bursts, impulse_hz: float) -> tuple[Array, Array]:
    """A train of impulses behind two synchronously tuned poles: each step's share of the period, and its envelope.

    A mean of logarithms rests on the tail of the response, which in a Gaussian filter dies faster than in any real one.
    """
    tau_s, area_s = 1 / (math.e * impulse_hz), sum(end - start for start, end in bursts.on_s) / len(bursts.on_s)
    period_s = bursts.period_s / len(bursts.on_s)
    edges_s = np.linspace(0, min(period_s, 30 * tau_s), 257)
    earlier = np.arange(math.ceil(30 * tau_s / period_s))[:, None] * period_s
    times = ((edges_s[:-1] + edges_s[1:]) / 2 + earlier) / tau_s
    return np.diff(edges_s) / period_s, (area_s / tau_s * times * np.exp(-times)).sum(axis=0)


def _envelope(
    on_s: tuple[tuple[float, float], ...], period_s: float, impulse_hz: float, detector: Detector
) -> tuple[Array, Array]:
    """One period behind the IF filter, in steps that are short wherever something changes."""
    ringing_s = np.linspace(-2, 2, 42) / impulse_hz
    charging_s = detector.charge_s * np.linspace(0, 4, 81) ** 2
    marks = [edge + ringing_s for burst in on_s for edge in burst]
    marks += [start + charging_s[charging_s < end - start] for start, end in on_s]
    edges_s = np.unique(np.concatenate([np.concatenate(marks) % period_s, np.linspace(0, period_s, 257)]))
    times_s, scale = (edges_s[:-1] + edges_s[1:]) / 2, math.sqrt(math.pi) * impulse_hz
    reach = math.ceil(2 / (impulse_hz * period_s))
    envelope = np.zeros(len(times_s))
    for shift_s in period_s * np.arange(-reach, reach + 1):
        for start, end in on_s:
            envelope += (erf(scale * (times_s + shift_s - start)) - erf(scale * (times_s + shift_s - end))) / 2
    return edges_s, envelope


def _inflow(envelope: float, held: float) -> float:
    """The mean current through a diode that conducts only while the IF cycle is over the held voltage."""
    if envelope <= held:
        return 0.0
    angle = math.acos(held / envelope)
    return envelope * (math.sin(angle) - angle * math.cos(angle)) / math.pi


@cache
def _diode(detector: Detector) -> tuple[float, float]:
    """The diode's RC, such that a step reaches 63 % in the charge time, and the voltage that a sine of 1 leaves."""
    rc_s, final = detector.charge_s / 4, 1.0
    for _ in range(8):
        low, high = 0.0, 1.0
        for _ in range(40):
            final = (low + high) / 2
            low, high = (final, high) if _inflow(1, final) / rc_s > final / detector.discharge_s else (low, final)
        step = final * (1 - math.exp(-1)) / 200
        levels = [(index + 0.5) * step for index in range(200)]
        rc_s *= detector.charge_s / sum(step / (_inflow(1, u) / rc_s - u / detector.discharge_s) for u in levels)
    return rc_s, final


def _quasi_peak(steps_s: list[float], envelope: list[float], detector: Detector) -> Array:
    """The detector's output in each step, once every period is like the last."""
    rc_s, final = _diode(detector)

    def period(held: float) -> tuple[list[float], float]:
        course = []
        for step_s, level in zip(steps_s, envelope, strict=True):
            before = held
            held = (held + _inflow(level, held) * step_s / rc_s) * math.exp(-step_s / detector.discharge_s)
            # A long step must not carry it past where a steady envelope leaves it.
            held = min(held, max(before, final * level))
            course.append((before + held) / 2)
        return course, held

    low, high = 0.0, max(envelope)
    for _ in range(20):
        start = (low + high) / 2
        course, end = period(start)
        low, high = (start, high) if end > start else (low, start)
    return np.asarray(np.array(course) / final)


def _meter(edges_s: Array, values: Array, meter_s: float) -> float:
    """The highest deflection of a critically damped meter under a periodic input."""
    area = np.concatenate([[0], np.cumsum(values * np.diff(edges_s))])
    step_s = edges_s[-1] / _METER_SAMPLES
    even = np.diff(np.interp(np.linspace(0, edges_s[-1], _METER_SAMPLES + 1), edges_s, area)) / step_s
    response = (1 + 2j * math.pi * np.fft.rfftfreq(_METER_SAMPLES, step_s) * meter_s) ** -2
    return float(np.fft.irfft(np.fft.rfft(even) * response).max())
