"""Antenna patterns, and the way of a wave across a site: straight, and by the floor."""

import math
from collections.abc import Callable

import numpy as np

from ...analysis.trace import Array
from ...analysis.waves import wavenumber

#: The vertical and horizontal field towards an azimuth and an elevation, in radians. The peak power is 1.
Pattern = Callable[[float, float], tuple[complex, complex]]

_STATES: dict[str, tuple[complex, complex]] = {
    "vertical": (1, 0),
    "horizontal": (0, 1),
    "circular": (math.sqrt(0.5), 1j * math.sqrt(0.5)),
}
#: No real antenna has a perfect null: this much of the field (-30 dB) is always there.
_NULL = 0.03j


def isotropic(polarization: str = "vertical") -> Pattern:
    state = _STATES[polarization]
    return lambda azimuth, elevation: state


def dipole(axis: tuple[float, float, float]) -> Pattern:
    """A short dipole. x points to azimuth 0°, y to 90°, and z up."""
    x, y, z = (part / math.hypot(*axis) for part in axis)

    def field(azimuth: float, elevation: float) -> tuple[complex, complex]:
        outwards = x * math.cos(azimuth) + y * math.sin(azimuth)
        vertical = z * math.cos(elevation) - outwards * math.sin(elevation)
        return vertical + _NULL, y * math.cos(azimuth) - x * math.sin(azimuth) + _NULL

    return field


def beam(width_deg: float, azimuth_deg: float = 0.0, polarization: str = "vertical", back_db: float = -25.0) -> Pattern:
    """A level Gaussian beam that is `width_deg` wide at half power, and nowhere under `back_db`."""
    vertical, horizontal = _STATES[polarization]

    def field(azimuth: float, elevation: float) -> tuple[complex, complex]:
        off_deg = math.degrees(math.acos(math.cos(elevation) * math.cos(azimuth - math.radians(azimuth_deg))))
        size = 10 ** (max(-3.0103 * (2 * off_deg / width_deg) ** 2, back_db) / 20)
        return size * vertical, size * horizontal

    return field


def coupling(
    hz: Array,
    source: Pattern,
    antenna: Pattern,
    *,
    azimuth_deg: float,
    source_height_m: float,
    height_m: float,
    distance_m: float,
    floor: bool,
) -> Array:
    """The power that an antenna of 0 dBi peak gain delivers, over the source's peak EIRP. Both are in the far field."""
    k, total = wavenumber(hz), np.zeros(len(hz), complex)
    for mirror in (1, -1) if floor else (1,):
        rise_m = height_m - mirror * source_height_m
        way_m, elevation = math.hypot(distance_m, rise_m), math.atan2(rise_m, distance_m)
        sent, taken = source(math.radians(azimuth_deg), mirror * elevation), antenna(0.0, -elevation)
        # A conducting floor reverses the horizontal field, and keeps the vertical one.
        size = sent[0] * taken[0].conjugate() + mirror * sent[1] * taken[1].conjugate()
        total += size / way_m * np.exp(k * (-1j * way_m))
    return (np.abs(total) / (2 * k)) ** 2
