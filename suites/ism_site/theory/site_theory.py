"""What an ideal test site does to a signal between two small antennas."""

import math
from typing import Literal

import numpy as np

from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.radiated import Polarization, wavenumber

from .networks import Complex

#: A pair of loops: coaxial, side by side in one vertical plane, or side by side in one horizontal plane.
Orientation = Literal["Hx", "Hy", "Hz"]

LIGHT_M_PER_S = 299_792_458.0
MU_0 = 4e-7 * math.pi
#: The impedance of free space in dB(Ω): a loop's factor in dB(1/m), less this, is its factor in dB(S/m).
FREE_SPACE_DB = 20 * math.log10(MU_0 * LIGHT_M_PER_S)
LOOP_HEIGHT_M = 1.3
_SCAN_M = np.linspace(1, 4, 301)


def ground_field(
    hz: Array, distance_m: float, polarization: Polarization, transmit_m: float, receive_m: float | Array
) -> Complex:
    """The direct ray plus the one off a perfect ground plane, in 1/m. Far off in free space it would be 1/distance."""
    k = wavenumber(hz)
    direct_m, reflected_m = np.hypot(distance_m, receive_m - transmit_m), np.hypot(distance_m, receive_m + transmit_m)
    direct, reflected = (np.exp(-1j * k * path_m) / path_m for path_m in (direct_m, reflected_m))
    if polarization == "horizontal":
        return np.asarray(direct - reflected)
    # Each vertical dipole's pattern falls with the cosine of the ray's elevation.
    return np.asarray(direct * (distance_m / direct_m) ** 2 + reflected * (distance_m / reflected_m) ** 2)


def free_field(hz: Array, distance_m: float) -> Complex:
    """The field broadside to a short dipole, with its near-field terms, in 1/m."""
    kr = wavenumber(hz) * distance_m
    return np.asarray(np.exp(-1j * kr) / distance_m * (1 - 1j / kr - 1 / kr**2))


def attenuation_db(hz: Array, field: Complex | Array) -> Array:
    """The loss between two 50 Ω antennas, less both antenna factors, for a field in 1/m."""
    return np.asarray(20 * np.log10(125 / math.pi / np.abs(field) / (hz / 1e6)))


def nsa_db(hz: Array, distance_m: float, polarization: Polarization, transmit_m: float) -> Array:
    """Normalised site attenuation over a ground plane: the least loss as the receiving antenna rises from 1 to 4 m."""
    field = ground_field(hz[:, np.newaxis], distance_m, polarization, transmit_m, _SCAN_M)
    return attenuation_db(hz, np.abs(field).max(axis=1))


def free_space_nsa_db(hz: Array, distance_m: float) -> Array:
    """Normalised site attenuation of a fully anechoic room."""
    return attenuation_db(hz, free_field(hz, distance_m))


def loop_field(hz: Array, distance_m: float, orientation: Orientation, height_m: float = LOOP_HEIGHT_M) -> Complex:
    """The magnetic field along one loop's axis from a unit moment in the other, over a ground plane, in 1/m³."""
    k, axis = wavenumber(hz), ("Hx", "Hy", "Hz").index(orientation)

    def dipole(offset_m: tuple[float, float, float]) -> Complex:
        r = math.hypot(*offset_m)
        along = (offset_m[axis] / r) ** 2
        radiated, near = k**2 * (1 - along) / r, (3 * along - 1) * (1 / r**3 + 1j * k / r**2)
        return np.asarray(np.exp(-1j * k * r) / (4 * math.pi) * (radiated + near))

    # The image of a magnetic moment keeps its horizontal part and reverses its vertical one.
    image_sign = -1 if orientation == "Hz" else 1
    return dipole((distance_m, 0, 0)) + image_sign * dipole((distance_m, 0, 2 * height_m))


def loop_loss_db(hz: Array, field: Complex) -> Array:
    """The loss between two 50 Ω loops, less both antenna factors in dB(S/m), for a field in 1/m³."""
    return np.asarray(20 * np.log10(2 * math.pi * hz * MU_0 * 50 / (2 * np.abs(field))))


def nsil_db(hz: Array, distance_m: float, orientation: Orientation) -> Array:
    """Normalised site insertion loss. The loops are taken as points, which is an estimate above about 10 MHz."""
    return loop_loss_db(hz, loop_field(hz, distance_m, orientation))


def site_vswr_db(levels_db: Array, distances_m: Array) -> Array:
    """Highest less lowest level at each frequency, once each row (a position) is referred to the first's distance."""
    normalised = levels_db + 20 * np.log10(distances_m / distances_m[0])[:, np.newaxis]
    return np.asarray(normalised.max(axis=0) - normalised.min(axis=0))


def ellipse_ratio(distance_m: float, along_m: float, across_m: float) -> float:
    """The way from the device to the antenna by a point, over the direct way. It is 2 on the clear ellipse's edge.

    The point is `along_m` from the device towards the antenna, and `across_m` to one side.
    """
    return (math.hypot(along_m, across_m) + math.hypot(distance_m - along_m, across_m)) / distance_m
