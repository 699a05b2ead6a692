"""The frequencies, stimuli and theoretical values that the method tabulates."""

from typing import NamedTuple

import numpy as np

from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.radiated import Polarization

# fmt: off
#: 表8. Its impedances are those of 50 Ω in parallel with 50 µH.
AMN_HZ = 1e3 * np.array([
    150, 170, 200, 250, 300, 350, 400, 500, 600, 700, 800, 900, 1000,
    1200, 1500, 2000, 2500, 3000, 4000, 5000, 7000, 10000, 15000, 20000, 30000,
])
NSA_HZ = 1e6 * np.array([
    30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 120, 140, 160,
    180, 200, 250, 300, 400, 500, 600, 700, 800, 900, 1000,
])
#: 表12 (first line) and 表13 (second), by distance, polarisation and the transmitting heights of 表11.
NSA_DB: dict[tuple[float, Polarization, float], tuple[float, ...]] = {
    (3, "horizontal", 1): (
        15.8, 13.4, 11.3, 9.4, 7.8, 5.0, 2.8, 0.9, -0.7, -2.0, -4.2, -6.0, -7.4,
        -8.6, -9.6, -11.7, -12.8, -14.8, -17.3, -19.1, -20.6, -21.3, -22.5, -23.5,
    ),
    (3, "horizontal", 2): (
        11.0, 8.8, 7.0, 5.5, 4.2, 2.2, 0.6, -0.7, -1.8, -2.8, -4.4, -5.8, -6.7,
        -7.2, -8.4, -10.6, -12.3, -14.9, -16.7, -18.3, -19.7, -20.8, -21.8, -22.7,
    ),
    (3, "vertical", 1): (
        8.2, 6.9, 5.8, 4.9, 4.0, 2.6, 1.5, 0.6, -0.1, -0.7, -1.5, -1.8, -1.7,
        -1.3, -3.6, -7.7, -10.5, -14.0, -16.4, -16.3, -18.4, -20.0, -21.3, -22.4,
    ),
    (3, "vertical", 1.5): (
        9.3, 8.0, 7.0, 6.1, 5.4, 4.1, 3.2, 2.6, 2.1, 1.9, 1.3, -1.5, -3.7,
        -5.3, -6.7, -9.1, -10.9, -12.6, -15.1, -16.9, -18.4, -19.3, -20.4, -21.4,
    ),
    (10, "horizontal", 1): (
        29.8, 27.1, 24.9, 22.9, 21.1, 18.0, 15.5, 13.3, 11.4, 9.7, 7.0, 4.8, 3.1,
        1.7, 0.6, -1.6, -3.3, -5.9, -7.9, -9.5, -10.8, -12.0, -12.8, -13.8,
    ),
    (10, "horizontal", 2): (
        24.1, 21.6, 19.4, 17.5, 15.9, 13.1, 10.9, 9.2, 7.8, 6.7, 5.0, 3.5, 2.3,
        1.2, 0.3, -1.7, -3.3, -5.8, -7.6, -9.3, -10.6, -11.8, -12.9, -13.8,
    ),
    (10, "horizontal", 3): (
        21.3, 18.9, 16.9, 15.2, 13.7, 11.5, 9.9, 8.6, 7.5, 6.6, 4.9, 3.5, 2.4,
        1.3, 0.4, -1.6, -3.0, -5.6, -7.6, -9.2, -10.5, -11.6, -12.7, -13.6,
    ),
    (10, "horizontal", 4): (
        19.7, 17.4, 15.6, 14.2, 13.1, 11.3, 9.9, 8.7, 7.7, 6.7, 5.1, 3.8, 2.6,
        1.6, 0.6, -1.2, -2.8, -5.4, -7.3, -8.9, -10.2, -11.4, -12.4, -13.6,
    ),
    (10, "vertical", 1): (
        16.7, 15.4, 14.2, 13.2, 12.3, 10.7, 9.4, 8.3, 7.3, 6.4, 4.9, 3.7, 2.6,
        1.8, 1.0, -0.5, -1.5, -4.1, -6.7, -8.7, -10.2, -11.5, -12.6, -13.6,
    ),
    (10, "vertical", 1.5): (
        16.9, 15.6, 14.4, 13.4, 12.5, 11.0, 9.7, 8.6, 7.6, 6.8, 5.4, 4.3, 3.4,
        2.7, 2.1, 0.3, -1.9, -5.0, -7.2, -9.0, -10.4, -11.6, -12.7, -13.6,
    ),
    (10, "vertical", 2.5): (
        17.4, 16.1, 15.0, 14.0, 13.2, 11.7, 10.5, 9.5, 8.7, 8.0, 7.0, 6.2, 4.1,
        2.8, 1.6, -0.6, -2.4, -5.1, -7.1, -8.7, -9.9, -11.1, -12.1, -13.1,
    ),
    (10, "vertical", 3.5): (
        18.2, 16.9, 15.8, 14.9, 14.1, 12.7, 11.7, 10.9, 10.2, 9.6, 6.8, 5.2, 3.9,
        2.8, 1.7, -0.3, -1.9, -4.5, -6.3, -8.0, -9.3, -10.5, -11.5, -12.4,
    ),
    (30, "horizontal", 1): (
        47.8, 45.1, 42.8, 40.8, 38.9, 35.8, 33.1, 30.8, 28.8, 27.0, 23.9, 21.2, 19.0,
        17.0, 15.3, 11.6, 8.8, 4.6, 1.8, 0.0, -1.3, -2.5, -3.5, -4.4,
    ),
    (30, "horizontal", 2): (
        41.7, 39.1, 36.8, 34.7, 32.9, 29.8, 27.2, 24.9, 23.0, 21.2, 18.2, 15.8, 13.8,
        12.0, 10.6, 7.8, 6.1, 3.5, 1.6, 0.0, -1.4, -2.5, -3.5, -4.5,
    ),
    (30, "vertical", 1): (
        26.0, 24.7, 23.5, 22.5, 21.6, 20.0, 18.7, 17.5, 16.5, 15.6, 14.0, 12.7, 11.5,
        10.5, 9.6, 7.7, 6.2, 3.9, 2.1, 0.8, -0.3, -1.1, -1.7, -3.5,
    ),
    (30, "vertical", 1.5): (
        26.0, 24.7, 23.5, 22.5, 21.6, 20.0, 18.7, 17.5, 16.5, 15.6, 14.0, 12.7, 11.6,
        10.6, 9.7, 7.9, 6.5, 4.3, 2.8, 1.8, -0.9, -2.3, -3.4, -4.3,
    ),
}
# fmt: on

#: 表2: the input attenuation of each key.
VSWR_ATTENUATION_DB = {"vswr_0db": 0, "vswr_10db": 10}
#: 表9: the conversion loss at low frequencies, by the cable's category.
CONVERSION_LOSS_DB = {"6": 75.0, "5": 65.0, "other": 55.0}
CONDUCTED_HZ = (150e3, 30e6)
CMAD_HZ = (30e6, 200e6)


class Steps(NamedTuple):
    """A range, and the widest step in which it may be measured."""

    start_hz: float
    stop_hz: float
    step_hz: float


INSERTION_LOSS_STEPS = (Steps(150e3, 1e6, 50e3), Steps(1e6, 30e6, 100e3))
FREE_SPACE_STEPS = (Steps(30e6, 100e6, 1e6), Steps(100e6, 500e6, 5e6), Steps(500e6, 1e9, 10e6))
SITE_VSWR_STEPS = (Steps(1e9, 18e9, 50e6),)


def stepped_hz(steps: tuple[Steps, ...]) -> Array:
    return np.unique(np.concatenate([np.arange(start, stop + 1, step) for start, stop, step in steps]))


class Band(NamedTuple):
    """A row of 表4 and of 表7, under the letter that CISPR gives it. It is tested at `hz`."""

    name: str
    start_hz: float
    stop_hz: float
    hz: float
    bandwidth_hz: float
    impulse_vs: float
    pulse_rate_hz: float
    pulse_width_s: float
    meter_s: float


BANDS = (
    # 表4 prints 0.361 µVs, with two digits swapped.
    Band("B", 150e3, 30e6, 1e6, 9e3, 0.316e-6, 500, 20e-6, 0.16),
    Band("C", 30e6, 300e6, 100e6, 120e3, 0.044e-6, 5e3, 2e-6, 0.1),
    Band("D", 300e6, 1e9, 500e6, 120e3, 0.044e-6, 50e3, 200e-9, 0.1),
)
#: 表5: the repetition rates that are compared with 100 Hz.
PULSE_RATES_HZ = (1000, 20, 10, 2, 1)
#: 図1 to 図3: each bandwidth's range, and a frequency to test it at.
BANDWIDTHS = {9e3: (150e3, 30e6, 1e6), 120e3: (30e6, 1e9, 100e6), 1e6: (1e9, 18e9, 2e9)}
