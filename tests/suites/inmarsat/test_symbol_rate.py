import numpy as np
import pytest

from pytest_radiocert.analysis.trace import Capture
from pytest_radiocert.errors import InvalidMeasurement
from suites.inmarsat.steps.symbol_rate import symbol_rate

SYMBOLS, STEP = 8000, 8


def waveform(kind):
    """Exactly eight samples to a symbol, with half-sine pulses over two symbols, or as MSK."""
    rng = np.random.default_rng(1)

    def shaped(levels, delay=0):
        impulses = np.zeros(SYMBOLS * STEP)
        impulses[delay::STEP] = rng.choice(levels, SYMBOLS)
        return np.convolve(impulses, np.hanning(2 * STEP + 1), "same")

    if kind == "msk":
        return np.exp(1j * np.cumsum(shaped([-1, 1])) * np.pi / 2 / STEP)
    levels = [-3, -1, 1, 3] if kind == "qam" else [-1, 1]
    return shaped(levels) + 1j * (kind != "bpsk") * shaped(levels, STEP // 2 if kind == "oqpsk" else 0)


@pytest.mark.parametrize("kind", ["bpsk", "qpsk", "oqpsk", "qam", "msk"])
@pytest.mark.parametrize("error_ppm", [-40, 7, 9000])
def test_rate_is_found_whatever_the_carrier_offset(kind, error_ppm):
    true_hz = 10e3 * (1 + error_ppm / 1e6)
    samples = waveform(kind) * np.exp(0.02j * np.arange(SYMBOLS * STEP))
    found = symbol_rate(Capture(samples, 1e9, STEP * true_hz), 10e3)
    assert abs(found.hz - true_hz) < 3 * found.uncertainty_hz < 10e3 * 15e-6


@pytest.mark.parametrize("kind", ["noise", "carrier", "other rate"])
def test_no_clock_is_no_result(kind):
    noise = np.random.default_rng(2).normal(size=(SYMBOLS * STEP, 2)) @ np.array([1, 1j])
    samples = {"noise": noise, "carrier": 100 + noise, "other rate": waveform("qpsk")}[kind]
    with pytest.raises(InvalidMeasurement, match="no symbol clock"):
        symbol_rate(Capture(samples, 1e9, STEP * 12e3), 10e3)
