"""The search for an emission's maximum over azimuth, height and polarisation: coarse first, then fine."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.site_theory import LIGHT_M_PER_S
from ..errors import InvalidMeasurement
from ..instruments.positioners import BOTH, VERTICAL, Polarization
from ..record.figures import Curve, Figure
from .site import Maximum, Site

#: A level in decibels, at the present position.
Read = Callable[[], float]

_HEIGHT_STEP_M = 0.25
#: The finest steps of a motor, and of a person.
_FINEST_DEG, _FINEST_M = (1.5, 5.0), (0.01, 0.05)
#: A lobe is followed up if its coarse reading is this near the best one.
_RIVAL_DB, _MOST_LOBES = 1.5, 3
#: A step is not halved again once both neighbours are this near the top.
_FLAT_DB = 0.15
#: Azimuth and height depend on each other, most of all over a floor. While one scan gains this much, the other is
#: made again.
_GAIN_DB, _MOST_ROUNDS = 0.15, 4
#: An earlier maximum still stands if its level is within this of what it was when it was found.
_UNCHANGED_DB = 0.2

#: The level at each place of one scan.
_Levels = dict[float, float]


@dataclass(frozen=True, eq=False)
class Search:
    maxima: tuple[Maximum, ...]
    #: For each polarisation, the level at each azimuth of the last turn, with the maximum as found for its top.
    patterns: Mapping[Polarization, Mapping[float, float]]
    unit: str

    @property
    def best(self) -> Maximum:
        return max(self.maxima, key=lambda maximum: maximum.level)

    def figure(self, offsets_db: Mapping[Polarization, float] | None = None, unit: str | None = None) -> Figure:
        """The polar plot. `offsets_db` turn each polarisation's readings into another `unit`, such as EIRP."""
        curves = []
        for maximum in self.maxima:
            polarization, pattern = maximum.polarization, self.patterns[maximum.polarization]
            azimuths, shift_db = sorted(pattern), maximum.level - max(pattern.values())
            levels = np.array([pattern[azimuth] for azimuth in (*azimuths, azimuths[0])]) + shift_db
            closed = np.array([*azimuths, azimuths[0] + 360])
            curves.append(Curve(polarization, closed, levels + (offsets_db or {}).get(polarization, 0.0)))
        return Figure(curves=tuple(curves), axes="polar", x_label="Azimuth (°)", y_label=unit or self.unit)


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
) -> Search:
    """Turn the table, then scan the height, in each polarisation. The positioners are left at the best of all.

    The coarse step must be no wider than the device's beam. With None, the table stays where it is.
    `earlier` is a search for the same emission. Each of its maxima is read again, and kept if it has not changed.
    An antenna that is known to stand upright or lie level has the same best azimuth at every height: without
    `may_lean`, it is spared the further scans.
    """

    def checked() -> float:
        if not math.isfinite(level := read()):
            raise InvalidMeasurement(f"a reading of {level} in the search for the maximum")
        return level

    site.mount_if_listed(hz)
    maxima, patterns = [], {}
    for polarization in polarizations:
        found = _still_standing(site, checked, hz, polarization, earlier) if earlier else None
        walk = _Walk(site, checked, hz, polarization, heights_m or site.entry.heights, azimuth_step_deg)
        maximum, patterns[polarization] = found or walk.search(may_lean)
        maxima.append(maximum)
    search = Search(tuple(maxima), patterns, unit)
    site.go_to(search.best)
    return search


def remeasured(site: Site, maxima: Iterable[Maximum], read: Read) -> list[Maximum]:
    """Each maximum with the level that `read` gives there: the final reading, after a search with a quicker one."""
    results = []
    for maximum in maxima:
        site.go_to(maximum)
        results.append(replace(maximum, level=read()))
    return results


def _still_standing(
    site: Site, read: Read, hz: float, polarization: Polarization, earlier: Search
) -> tuple[Maximum, Mapping[float, float]] | None:
    for maximum in remeasured(
        site, [replace(m, hz=hz) for m in earlier.maxima if m.polarization == polarization], read
    ):
        if abs(maximum.level - max(earlier.patterns[polarization].values())) <= _UNCHANGED_DB:
            return maximum, earlier.patterns[polarization]
    return None


def height_step_m(site: Site, hz: float) -> float:
    """Over a floor the lobes are λd/2h apart, or more. Each gets three readings."""
    if not site.entry.has_floor or not site.entry.table_height:
        return _HEIGHT_STEP_M
    return min(_HEIGHT_STEP_M, LIGHT_M_PER_S / hz * site.entry.distance / (2 * site.entry.table_height) / 3)


@dataclass(frozen=True)
class _Walk:
    """The scans of one polarisation."""

    site: Site
    read: Read
    hz: float
    polarization: Polarization
    heights_m: tuple[float, float]
    step_deg: float | None

    def search(self, may_lean: bool) -> tuple[Maximum, Mapping[float, float]]:
        first_m = _first_heights_m(self.site, self.hz, self.polarization, self.heights_m)
        # With more than one first height, the floor ties azimuth and height together.
        tied = may_lean and len(first_m) > 1 and self.step_deg is not None
        pattern = max((self._turn(m, fine=not tied) for m in first_m[: None if tied else 1]), key=_highest)
        column = self._climb(_top(pattern))
        if may_lean:
            pattern, column = self._settle(pattern, column, again=tied)
        if tied:
            # What leans away from the mast leans towards it on the far side, and has its lobes at other heights.
            far = self._climb((_top(pattern) + 180) % 360, beat_db=_highest(column))
            if _gains(far, column):
                pattern, column = self._settle(pattern, far, again=True)
        self.site.move(_top(pattern), _top(column))
        # A reading of its own, as the highest of many noisy ones leans high.
        maximum = Maximum(self.hz, self.read(), _top(pattern), _top(column), self.polarization, self.heights_m)
        # The last turn may have been made at another height.
        shift_db = maximum.level - _highest(pattern)
        return maximum, {azimuth: level + shift_db for azimuth, level in pattern.items()}

    def _settle(self, pattern: _Levels, column: _Levels, again: bool) -> tuple[_Levels, _Levels]:
        """Turn and climb by turns, until neither gains. With `again`, at least one more turn is made."""
        for _ in range(_MOST_ROUNDS):
            if self.step_deg is None or not (again or _gains(column, pattern)):
                break
            pattern, again = self._turn(_top(column)), False
            if not _gains(pattern, column):
                break
            column = self._climb(_top(pattern))
        return pattern, column

    def _turn(self, height_m: float, fine: bool = True) -> _Levels:
        site = self.site
        site.move(height_m=height_m, polarization=self.polarization)
        if self.step_deg is None:
            return {site.azimuth_deg: self.read()}
        azimuths = np.linspace(0, 360, math.ceil(360 / self.step_deg), endpoint=False).tolist()
        # A manual table is not asked where it stands.
        backwards = not site.turntable.manual and site.azimuth_deg > 180
        finest = _FINEST_DEG[site.turntable.manual] if fine else math.inf
        return _scan(lambda deg: self._read_at(azimuth_deg=deg), azimuths, backwards, finest, circle=True)

    def _climb(self, azimuth_deg: float, beat_db: float = -math.inf) -> _Levels:
        site, (low_m, high_m) = self.site, self.heights_m
        site.move(azimuth_deg=azimuth_deg)
        heights = np.linspace(low_m, high_m, 1 + math.ceil((high_m - low_m) / height_step_m(site, self.hz))).tolist()
        backwards, finest = (site.height_m or 0) > (low_m + high_m) / 2, _FINEST_M[site.mast.manual]
        return _scan(lambda m: self._read_at(height_m=m), heights, backwards, finest, circle=False, beat_db=beat_db)

    def _read_at(self, azimuth_deg: float | None = None, height_m: float | None = None) -> float:
        self.site.move(azimuth_deg, height_m)
        return self.read()


def _first_heights_m(site: Site, hz: float, polarization: Polarization, heights_m: tuple[float, float]) -> list[float]:
    """Where the table first turns: level with the device, or over a floor, in a lobe and in the null beside it.

    In a null, the best azimuth is the one that sends least to the floor, and no height scan leads on from there. The
    device's antenna is never exactly where it is taken to be, so either height may be the true lobe.
    """
    entry = site.entry
    if not entry.has_floor or heights_m[0] == heights_m[1]:
        return [min(max(entry.table_height, heights_m[0]), heights_m[1])]
    heights = np.linspace(*heights_m, 601)
    direct_m, mirrored_m = (np.hypot(entry.distance, heights + side * entry.table_height) for side in (-1, 1))
    in_phase = np.cos(2 * np.pi * hz / LIGHT_M_PER_S * (mirrored_m - direct_m)) * (
        1 if polarization == VERTICAL else -1
    )
    return [float(heights[np.argmax((1 + sign * in_phase) / direct_m)]) for sign in (1, -1)]


def _gains(after: _Levels, before: _Levels) -> bool:
    return _highest(after) - _highest(before) > _GAIN_DB


def _highest(levels: _Levels) -> float:
    return max(levels.values())


def _top(levels: _Levels) -> float:
    return max(levels, key=levels.__getitem__)


def _scan(
    read_at: Callable[[float], float],
    coarse: list[float],
    backwards: bool,
    finest: float,
    circle: bool,
    beat_db: float = -math.inf,
) -> _Levels:
    """Read at evenly spaced places, then close in on the highest lobes by halving the step. Gives every reading.

    A lobe is left alone if it is no rival to the best one, or to `beat_db`.
    """
    levels = {place: read_at(place) for place in (coarse[::-1] if backwards else coarse)}
    if len(coarse) < 2:
        return levels
    row = [levels[place] for place in coarse]
    padded = [row[-1], *row, row[0]] if circle else [-math.inf, *row, -math.inf]
    least_db = max(*row, beat_db) - _RIVAL_DB
    lobes = [i for i, level in enumerate(row) if level >= max(padded[i], padded[i + 2], least_db)]
    for index in sorted(lobes, key=lambda i: -row[i])[:_MOST_LOBES]:
        top, step = coarse[index], (coarse[1] - coarse[0]) / 2
        beside = [padded[index], padded[index + 2]]
        while step >= finest and levels[top] - min(beside) > _FLAT_DB:
            places = [(top + offset) % 360 if circle else top + offset for offset in (-step, step)]
            near = {place: read_at(place) for place in places if circle or coarse[0] <= place <= coarse[-1]}
            levels |= near
            # At an end of the travel, two equal readings may have the top between them.
            beside = [levels[top], *(near.get(place, -math.inf) for place in places)]
            top, step = max((top, *near), key=levels.__getitem__), step / 2
    return levels
