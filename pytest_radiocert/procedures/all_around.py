"""The first search on a site: every band from several places, so that no emission hides in a null."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ..analysis.spectrum import added_as_power
from ..analysis.trace import Trace
from ..instruments.positioners import Polarization
from .search import SearchBand, cut_at
from .site import Site


class Place(NamedTuple):
    """The arguments of `Site.move`."""

    azimuth_deg: float
    height_m: float
    polarization: Polarization


@dataclass(frozen=True, eq=False)
class Views:
    """One band, as it was seen from each place."""

    band: SearchBand
    traces: Mapping[Place, Trace]

    @property
    def highest(self) -> Trace:
        """At each frequency, the highest level from any place."""
        traces = list(self.traces.values())
        return replace(traces[0], levels=np.max([trace.levels for trace in traces], axis=0))

    @property
    def summed(self) -> Trace:
        """At each frequency, the highest power in each polarisation, and those added."""
        planes = dict.fromkeys(place.polarization for place in self.traces)
        tops = [
            replace(self, traces={place: t for place, t in self.traces.items() if place.polarization == plane}).highest
            for plane in planes
        ]
        return added_as_power(tops)

    def best_at(self, hz: float) -> tuple[Place, float]:
        """Where this frequency was strongest, and its level there."""
        index = int(np.argmin(np.abs(next(iter(self.traces.values())).hz - hz)))
        place = max(self.traces, key=lambda place: self.traces[place].levels[index])
        return place, float(self.traces[place].levels[index])


def look_around(
    site: Site,
    bands: Sequence[SearchBand],
    sweep: Callable[[SearchBand], Trace],
    azimuths_deg: Sequence[float],
    heights_m: Sequence[float],
) -> Iterator[Views]:
    """Sweep the bands from every place. A band that two antennas share is cut in two.

    One antenna's bands are all given before the next is mounted, so follow their emissions up as they come.
    """
    for parts in _by_antenna(site, bands):
        first = parts[0]
        site.mount(first.start_hz, first.stop_hz)
        traces: dict[SearchBand, dict[Place, Trace]] = {part: {} for part in parts}
        for lap, (polarization, height_m) in enumerate(
            product(site.polarizations(first.start_hz, first.stop_hz), heights_m)
        ):
            for azimuth_deg in azimuths_deg[:: -1 if lap % 2 else 1]:
                place = Place(azimuth_deg, height_m, polarization)
                site.move(*place)
                for part in parts:
                    traces[part][place] = sweep(part)
        yield from (Views(part, seen) for part, seen in traces.items())


def _by_antenna(site: Site, bands: Sequence[SearchBand]) -> list[list[SearchBand]]:
    groups: dict[int, list[SearchBand]] = {}
    for part in cut_at(list(bands), [hz for antenna in site.entry.antennas for hz in antenna.range_hz]):
        groups.setdefault(id(site.antenna_for(part.start_hz, part.stop_hz)), []).append(part)
    return list(groups.values())
