"""The bands of a search for emissions, as they follow from a limit line and are cut around a carrier."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from ..limits import LimitLine
from ..messages import tr
from .search import SearchBand, usual_rbw_hz

#: For `Plan.notes` of a suite that follows the general method (平成16年総務省告示第88号 別表第一).
RECONSTRUCTED = tr(
    "スプリアス発射又は不要発射の強度: the general method (別表第一) is reconstructed, as "
    "its text was not available. Reference bandwidths and the domain "
    "boundary follow 設備規則 別表第三号; the search range and the procedure "
    "follow other methods of the same notice, and are unconfirmed."
)
#: 別表第三号 2(2): up to and including a frequency, the reference bandwidth.
_REFERENCE = ((150e3, 1e3), (30e6, 10e3), (1e9, 100e3), (math.inf, 1e6))
#: So many RBWs from a carrier, a real analyser's filter is over 100 dB down.
_CLEAR_RBWS = 10


class Bands(list[SearchBand]):
    """A list of the bands to be searched, made like any list. Each method gives a new one."""

    @classmethod
    def between(cls, start_hz: float, stop_hz: float, reference_hz: float | None = None) -> "Bands":
        """A range in any reference bandwidth, or else cut where the general one (設備規則 別表第三号) changes."""
        if reference_hz:
            rbw_hz = usual_rbw_hz(reference_hz)
            summed_hz = None if rbw_hz == reference_hz else reference_hz
            return Bands([SearchBand(start_hz, stop_hz, rbw_hz, reference_hz=summed_hz)])
        edges = pairwise([(0.0, 0.0), *_REFERENCE])
        return Bands(SearchBand(low[0], high[0], high[1]) for low, high in edges).within(start_hz, stop_hz)

    @classmethod
    def under(cls, line: LimitLine, start_hz: float, stop_hz: float) -> "Bands":
        """One band for each piece of a line within a range, in the piece's reference bandwidth or the general one.

        What the line leaves out is not searched. A mask must have been placed with `around`.
        """
        bands = Bands()
        for segment in line.segments:
            ranges = [(segment.start_hz, segment.stop_hz)]
            if (carrier_hz := line.carrier_hz) is not None:
                ranges = [(carrier_hz - segment.stop_hz, carrier_hz - segment.start_hz)]
                ranges += [(carrier_hz + segment.start_hz, carrier_hz + segment.stop_hz)]
            for low_hz, high_hz in ranges:
                bands += Bands.between(low_hz, high_hz, segment.reference_bandwidth_hz)
        inside = [replace(band, peak=line.detector == "peak") for band in bands.within(start_hz, stop_hz)]
        return Bands(sorted(inside, key=lambda band: band.start_hz))

    def without(self, start_hz: float, stop_hz: float) -> "Bands":
        """The bands with a range cut out, such as the one around the carrier."""
        parts = []
        for band in self:
            parts += [
                replace(band, stop_hz=min(band.stop_hz, start_hz)),
                replace(band, start_hz=max(band.start_hz, stop_hz)),
            ]
        return Bands(part for part in parts if part.start_hz < part.stop_hz)

    def within(self, start_hz: float, stop_hz: float) -> "Bands":
        """The parts of the bands inside a range."""
        return self.without(-math.inf, start_hz).without(stop_hz, math.inf)

    def cut_at(self, edges_hz: Iterable[float]) -> "Bands":
        """The bands, with each that holds one of the frequencies cut in two there."""
        bands = Bands(self)
        for hz in edges_hz:
            bands = bands.without(hz, hz)
        return bands

    def clear_of_carrier(self, lower_hz: float, upper_hz: float, steps: int = 2) -> "Bands":
        """The bands outside a signal's edges, with a narrower RBW wherever the filter's skirt would reach the signal.

        The RBW comes down by ten, `steps` times. The parts overlap, so that every reference bandwidth is whole in one.
        """
        parts: list[SearchBand] = []
        for band in self.without(lower_hz, upper_hz):
            reference_hz, rest = band.reference_hz or band.rbw_hz, Bands([band])
            for step in range(steps):
                rbw_hz = band.rbw_hz / 10**step
                low_hz, high_hz = lower_hz - _CLEAR_RBWS * rbw_hz, upper_hz + _CLEAR_RBWS * rbw_hz
                parts += rest.without(low_hz, high_hz)
                near = (
                    rest.within(low_hz - reference_hz, high_hz + reference_hz) if rest.within(low_hz, high_hz) else []
                )
                rest = Bands(replace(part, rbw_hz=rbw_hz / 10, reference_hz=reference_hz) for part in near)
            parts += rest
        return Bands(sorted(parts, key=lambda band: band.start_hz))
