"""I/Q samples whose truth is known."""

import numpy as np

RATE_HZ = 250e3


def times(seconds=0.4, rate_hz=RATE_HZ):
    return np.arange(round(seconds * rate_hz)) / rate_hz


def noise(t, db=-40, seed=0):
    return np.random.default_rng(seed).standard_normal(2 * len(t)).view(complex) * 10 ** (db / 20) / np.sqrt(2)


def tone(t, hz, db=-10):
    return 10 ** (db / 20) * np.exp(2j * np.pi * hz * t)


def during(t, start_s=0.1, length_s=0.2):
    return (t >= start_s) & (t < start_s + length_s)


def bits(t, baud, ones=0.5, seed=1):
    return (np.random.default_rng(seed).random(int(t[-1] * baud) + 1) < ones)[(t * baud).astype(int)]


def fsk(t, hz, deviation_hz, db=-10, ones=0.5, baud=4000):
    frequency = hz + deviation_hz * (2 * bits(t, baud, ones) - 1)
    return 10 ** (db / 20) * np.exp(2j * np.pi * np.cumsum(frequency) * t[1])


def flat(t, hz, width_hz, db=-15):
    """Gaussian noise with a rectangular spectrum, as OFDM has."""
    spectrum = np.fft.fft(noise(t, db, seed=2)) * (abs(np.fft.fftfreq(len(t), t[1]) - hz) <= width_hz / 2)
    return np.fft.ifft(spectrum) / np.sqrt(width_hz * t[1])


def cu8(samples):
    return np.clip(np.rint(samples.view(float) * 128 + 127.4), 0, 255).astype(np.uint8).tobytes()
