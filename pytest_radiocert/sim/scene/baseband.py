"""What an I/Q capture holds of a set of signals."""

import math
from collections.abc import Sequence

import numpy as np

from ...analysis.trace import Samples
from .burst_timing import share_on
from .modulation import Modulation
from .signals import Bursts, Signal

#: The share of the sample rate that the anti-aliasing filter passes.
PASSBAND = 0.8


def baseband(
    signals: Sequence[Signal],
    center_hz: float,
    rate_hz: float,
    count: int,
    start_s: float,
    noise_mw_per_hz: float,
    rng: np.random.Generator,
) -> Samples:
    """Samples in √mW. A signal without a modulation is a plain carrier, or noise over its width."""
    times_s, bins_hz, edge_hz = np.arange(count) / rate_hz, np.fft.fftfreq(count, 1 / rate_hz), PASSBAND * rate_hz / 2

    def keyed(samples: Samples, bursts: Bursts | None) -> Samples:
        return samples * np.sqrt(share_on(bursts, start_s + times_s, 1 / rate_hz)) if bursts else samples

    def carrier(hz: float, mw: float) -> Samples:
        return np.asarray(math.sqrt(mw) * np.exp(2j * np.pi * ((hz - center_hz) * times_s + rng.random())))

    total = np.zeros(count, dtype=np.complex128)
    waveforms: dict[tuple[Modulation, Bursts | None], float] = {}
    densities = {None: np.full(count, noise_mw_per_hz)} | {s.bursts: np.zeros(count) for s in signals if s.bursts}
    for signal in (one.at(start_s) for one in signals):
        if signal.modulation:
            key = signal.modulation, signal.bursts
            waveforms[key] = waveforms.get(key, 0.0) + signal.mw
        elif signal.width_hz:
            inside = np.abs(bins_hz + center_hz - signal.hz) <= signal.width_hz / 2
            densities[signal.bursts] += inside * signal.mw / signal.width_hz
        elif abs(signal.hz - center_hz) <= edge_hz:
            total += keyed(carrier(signal.hz, signal.mw), signal.bursts)
    for (modulation, bursts), mw in waveforms.items():
        if abs(modulation.carrier_hz - center_hz) <= edge_hz:
            total += keyed(carrier(modulation.carrier_hz, mw) * modulation.envelope(times_s, rng), bursts)
    for bursts, density in densities.items():
        if density.any():
            white = rng.normal(size=2 * count).view(np.complex128)
            total += keyed(np.fft.ifft(white * np.sqrt(density * rate_hz * count / 2)), bursts)
    return np.asarray(np.fft.ifft(np.fft.fft(total) * (np.abs(bins_hz) <= edge_hz)), dtype=np.complex128)
