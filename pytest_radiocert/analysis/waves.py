"""A wave in free space."""

import math
from typing import Literal

from .arrays import Array

#: How the measuring antenna is set.
Polarization = Literal["horizontal", "vertical"]
LIGHT_M_PER_S = 299_792_458.0


def wavenumber(hz: Array) -> Array:
    """Radians per metre at each frequency."""
    return 2 * math.pi * hz / LIGHT_M_PER_S
