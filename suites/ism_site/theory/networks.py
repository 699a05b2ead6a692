"""Impedance and reflection, and the ideal artificial networks."""

import math

import numpy as np
from numpy.typing import NDArray

from pytest_radiocert.api.measuring import Array

Complex = NDArray[np.complex128]


def impedance_ohm(s11: Complex, reference_ohm: float = 50.0) -> Complex:
    """An open circuit gives a value that is not finite."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(reference_ohm * (1 + s11) / (1 - s11))


def reflection(ohm: Complex, reference_ohm: float = 50.0) -> Complex:
    return np.asarray((ohm - reference_ohm) / (ohm + reference_ohm))


def vswr(s11: Complex) -> Array:
    """Infinite where all is reflected, or more than all, as a bad calibration can show."""
    size = np.abs(s11)
    return np.asarray(np.divide(1 + size, 1 - size, out=np.full(len(size), np.inf), where=size < 1))


def loss_db(s21: Complex) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(-20 * np.log10(np.abs(s21)))


def amn_impedance_ohm(hz: Array, henry: float = 50e-6, ohm: float = 50.0) -> Complex:
    """The V-network at its equipment port: an inductor in parallel with the receiver's resistance."""
    reactance = 2j * math.pi * hz * henry
    return np.asarray(ohm * reactance / (ohm + reactance))


def conversion_loss_db(hz: Array, low_frequency_db: float) -> Array:
    """The nominal longitudinal conversion loss of an asymmetric artificial network, with its corner at 5 MHz."""
    return np.asarray(low_frequency_db - 10 * np.log10(1 + (hz / 5e6) ** 2))
