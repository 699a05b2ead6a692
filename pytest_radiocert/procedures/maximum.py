"""The search for an emission's maximum over azimuth, height and polarisation."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InvalidMeasurement
from ..instruments.positioners import BOTH, Polarization
from ..messages import tr
from ..record.figures import Curve, Figure
from .site import Maximum, Site
from .walk import Levels, Read, Walk

#: An earlier maximum still stands if its level is within this of what it was when it was found.
_UNCHANGED_DB = 0.2


@dataclass(frozen=True, eq=False)
class Search:
    """What `maximize` found: the maximum in each polarisation."""

    maxima: tuple[Maximum, ...]
    #: For each polarisation, the level at each azimuth of the last turn, with the maximum as found for its top.
    patterns: Mapping[Polarization, Mapping[float, float]]
    unit: str

    @property
    def best(self) -> Maximum:
        """The highest of the maxima."""
        return max(self.maxima, key=lambda maximum: maximum.level)

    def figure(self, offsets_db: Mapping[Polarization, float] | None = None, unit: str | None = None) -> Figure | None:
        """The polar plot. `offsets_db` turn each polarisation's readings into another `unit`, such as EIRP."""
        curves = []
        for maximum in self.maxima:
            polarization, pattern = maximum.polarization, self.patterns[maximum.polarization]
            if len(pattern) < 2:
                # A table that was turned by hand gives no azimuths but the maximum's.
                continue
            azimuths, shift_db = sorted(pattern), maximum.level - max(pattern.values())
            levels = np.array([pattern[azimuth] for azimuth in (*azimuths, azimuths[0])]) + shift_db
            closed = np.array([*azimuths, azimuths[0] + 360])
            curves.append(Curve(polarization, closed, levels + (offsets_db or {}).get(polarization, 0.0)))
        if not curves:
            return None
        return Figure(curves=tuple(curves), axes="polar", x_label=tr("Azimuth (°)"), y_label=unit or self.unit)


def maximize(
    site: Site,
    read: Read,
    hz: float,
    polarizations: Sequence[Polarization] = BOTH,
    heights_m: tuple[float, float] | None = None,
    azimuth_step_deg: float | None = 15.0,
    unit: str = "dBm",
    earlier: Search | None = None,
    may_lean: bool = True,
    trusted: bool = False,
    at_each: Callable[[Maximum], object] = lambda maximum: None,
) -> Search:
    """Turn the table, then scan the height, in each polarisation. The positioners are left at the best of all.

    The coarse step must be no wider than the device's beam. With None, the table stays where it is.
    `earlier` is a search for the same emission. Each of its maxima is read again, and kept if it has not changed.
    An antenna that is known to stand upright or lie level has the same best azimuth at every height: without
    `may_lean`, it is spared the further scans. `at_each` is called while the positioners stand at each maximum.
    Where too low a maximum cannot lead to a pass, a manual table is `trusted` to be set without a steady turn first.
    """

    def checked() -> float:
        if not math.isfinite(level := read()):
            raise InvalidMeasurement(tr("a reading of {level} in the search for the maximum", level=level))
        return level

    site.mount_if_listed(hz)
    maxima, patterns = {}, {}
    walks = [Walk(site, checked, hz, one, heights_m or site.entry.heights, azimuth_step_deg) for one in polarizations]
    held: dict[Polarization, Levels] = {}
    if site.turned_by_hand:
        # One turning serves every polarisation. The strongest is set last, as the table is to be left there.
        held = {} if earlier else {walk.polarization: walk.hold(may_lean, trusted) for walk in walks}
        tops = {m.polarization: m.level for m in earlier.maxima} if earlier else {}
        tops |= {polarization: max(levels.values()) for polarization, levels in held.items() if levels}
        walks.sort(key=lambda walk: tops.get(walk.polarization, -math.inf))
    for walk in walks:
        polarization = walk.polarization
        found = _still_standing(site, checked, hz, polarization, earlier) if earlier else None
        if not found and site.turned_by_hand:
            found = walk.set_by_hand(held[polarization] if held else walk.hold(may_lean, trusted), may_lean)
        maxima[polarization], patterns[polarization] = found or walk.search(may_lean)
        at_each(maxima[polarization])
    search = Search(tuple(maxima[polarization] for polarization in polarizations), patterns, unit)
    site.go_to(search.best)
    return search


def _still_standing(
    site: Site, read: Read, hz: float, polarization: Polarization, earlier: Search
) -> tuple[Maximum, Mapping[float, float]] | None:
    for maximum in site.remeasured([replace(m, hz=hz) for m in earlier.maxima if m.polarization == polarization], read):
        if abs(maximum.level - max(earlier.patterns[polarization].values())) <= _UNCHANGED_DB:
            return maximum, earlier.patterns[polarization]
    return None
