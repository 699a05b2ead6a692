"""The general method for spurious and unwanted emission (平成16年総務省告示第88号 別表第一), reconstructed.

The annex's text was not available. The reference bandwidths and the domain boundary are the law's (設備規則
別表第三号). The search range and the procedure follow other methods of the same notice, and ITU-R SM.329.
"""

import math
from dataclasses import replace
from itertools import pairwise

from ..limits import LimitLine
from ..messages import tr
from .search import SearchBand, usual_rbw_hz, within, without

#: For `Plan.notes` of every suite that uses this.
RECONSTRUCTED = tr(
    "スプリアス発射又は不要発射の強度: the general method (別表第一) is reconstructed, as "
    "its text was not available. Reference bandwidths and the domain "
    "boundary follow 設備規則 別表第三号; the search range and the procedure "
    "follow other methods of the same notice, and are unconfirmed."
)

#: 別表第三号 2(2): up to and including a frequency, the reference bandwidth.
_REFERENCE = ((150e3, 1e3), (30e6, 10e3), (1e9, 100e3), (math.inf, 1e6))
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
#: So many RBWs from a carrier, a real analyser's filter is over 100 dB down.
_CLEAR_RBWS = 10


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


def reference_bands(start_hz: float, stop_hz: float) -> list[SearchBand]:
    """A range, cut where the reference bandwidth changes."""
    edges = pairwise([(0.0, 0.0), *_REFERENCE])
    return within((SearchBand(low[0], high[0], high[1]) for low, high in edges), start_hz, stop_hz)


def band_for(start_hz: float, stop_hz: float, reference_hz: float, peak: bool = False) -> SearchBand:
    """A band for any reference bandwidth, even one that is no analyser's RBW."""
    rbw_hz = usual_rbw_hz(reference_hz)
    return SearchBand(
        start_hz, stop_hz, rbw_hz, reference_hz=None if rbw_hz == reference_hz else reference_hz, peak=peak
    )


def bands_under(line: LimitLine, start_hz: float, stop_hz: float) -> list[SearchBand]:
    """One band for each piece of a line within a range, in the piece's reference bandwidth or else the general one.

    What the line leaves out is not searched. A mask must have been placed with `around`.
    """
    bands: list[SearchBand] = []
    for segment in line.segments:
        ranges = [(segment.start_hz, segment.stop_hz)]
        if (carrier_hz := line.carrier_hz) is not None:
            ranges = [(carrier_hz - segment.stop_hz, carrier_hz - segment.start_hz)]
            ranges += [(carrier_hz + segment.start_hz, carrier_hz + segment.stop_hz)]
        for low_hz, high_hz in ranges:
            width_hz = segment.reference_bandwidth_hz
            bands += [band_for(low_hz, high_hz, width_hz)] if width_hz else reference_bands(low_hz, high_hz)
    bands = [replace(band, peak=line.detector == "peak") for band in within(bands, start_hz, stop_hz)]
    return sorted(bands, key=lambda band: band.start_hz)


def clear_of_carrier(bands: list[SearchBand], lower_hz: float, upper_hz: float, steps: int = 2) -> list[SearchBand]:
    """The bands outside a signal's edges, with a narrower RBW wherever the filter's skirt would reach the signal.

    The RBW comes down by ten, `steps` times. The parts overlap, so that every reference bandwidth is whole in one.
    """
    parts: list[SearchBand] = []
    for band in without(bands, lower_hz, upper_hz):
        reference_hz, rest = band.reference_hz or band.rbw_hz, [band]
        for step in range(steps):
            rbw_hz = band.rbw_hz / 10**step
            low_hz, high_hz = lower_hz - _CLEAR_RBWS * rbw_hz, upper_hz + _CLEAR_RBWS * rbw_hz
            parts += without(rest, low_hz, high_hz)
            near = within(rest, low_hz - reference_hz, high_hz + reference_hz) if within(rest, low_hz, high_hz) else []
            rest = [replace(part, rbw_hz=rbw_hz / 10, reference_hz=reference_hz) for part in near]
        parts += rest
    return sorted(parts, key=lambda band: band.start_hz)
