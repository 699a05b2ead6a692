"""Where the general method (別表第一) searches, and where its spurious domain begins.

The boundary is the law's (設備規則 別表第三号). The range follows other methods of the same notice, and ITU-R SM.329.
"""

import math

#: 別表第三号 2(3): up to and including a centre frequency, BL and BU.
_NARROW_AND_WIDE = (
    (150e3, 250.0, 10e3),
    (30e6, 4e3, 100e3),
    (1e9, 25e3, 10e6),
    (3e9, 100e3, 50e6),
    (10e9, 100e3, 100e6),
    (15e9, 300e3, 250e6),
    (26e9, 500e3, 500e6),
    (math.inf, 1e6, 500e6),
)


def search_range(carrier_hz: float, width_hz: float = 0.0) -> tuple[float, float]:
    """Where to search. A range that ends on a harmonic takes in all of it, for a signal `width_hz` wide."""
    top_hz = carrier_hz + width_hz / 2
    rows = (
        (100e6, 9e3, 1e9),
        (300e6, 9e3, 10 * top_hz),
        (600e6, 30e6, 3e9),
        (5.2e9, 30e6, 5 * top_hz),
        (13e9, 30e6, 26e9),
        (150e9, 30e6, 2 * top_hz),
        (math.inf, 30e6, 300e9),
    )
    return next((start_hz, stop_hz) for up_to_hz, start_hz, stop_hz in rows if carrier_hz <= up_to_hz)


def boundary_offset_hz(carrier_hz: float, necessary_hz: float) -> float:
    """From the carrier to where the out-of-band domain ends and the spurious domain begins."""
    narrow_hz, wide_hz = next(row[1:] for row in _NARROW_AND_WIDE if carrier_hz <= row[0])
    return 1.5 * necessary_hz + wide_hz if necessary_hz > wide_hz else 2.5 * max(necessary_hz, narrow_hz)
