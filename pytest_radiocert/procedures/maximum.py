"""The search for an emission's maximum over azimuth, height and polarisation: coarse first, then fine."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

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
#: Azimuth and height depend on each other, most of all over a floor. If one scan gains this much, the other is
#: made again.
_GAIN_DB = 0.5


@dataclass(frozen=True, eq=False)
class Search:
    maxima: tuple[Maximum, ...]
    #: For each polarisation, the level at each azimuth that was visited.
    patterns: Mapping[Polarization, Mapping[float, float]]
    unit: str

    @property
    def best(self) -> Maximum:
        return max(self.maxima, key=lambda maximum: maximum.level)

    def figure(self, offsets_db: Mapping[Polarization, float] | None = None, unit: str | None = None) -> Figure:
        """The polar plot. `offsets_db` turn each polarisation's readings into another `unit`, such as EIRP."""
        curves = []
        for polarization, pattern in self.patterns.items():
            azimuths = sorted(pattern)
            levels = np.array([pattern[azimuth] for azimuth in (*azimuths, azimuths[0])])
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
) -> Search:
    """Turn the table, then scan the height, in each polarisation. The positioners are left at the best of all.

    The coarse step must be no wider than the device's beam. With None, the table stays where it is.
    """

    def checked() -> float:
        if not math.isfinite(level := read()):
            raise InvalidMeasurement(f"a reading of {level} in the search for the maximum")
        return level

    site.mount_if_listed(hz)
    heights_m = heights_m or site.entry.heights
    found = {p: _search(site, checked, hz, p, heights_m, azimuth_step_deg) for p in polarizations}
    search = Search(tuple(maximum for maximum, _ in found.values()), {p: found[p][1] for p in found}, unit)
    site.go_to(search.best)
    return search


def height_step_m(site: Site, hz: float) -> float:
    """Over a floor the lobes are λd/2h apart, or more. Each gets three readings."""
    if not site.entry.has_floor or not site.entry.table_height:
        return _HEIGHT_STEP_M
    return min(_HEIGHT_STEP_M, LIGHT_M_PER_S / hz * site.entry.distance / (2 * site.entry.table_height) / 3)


def _search(
    site: Site, read: Read, hz: float, polarization: Polarization, heights_m: tuple[float, float], step: float | None
) -> tuple[Maximum, dict[float, float]]:
    def at_azimuth(azimuth_deg: float) -> float:
        site.move(azimuth_deg=azimuth_deg)
        return read()

    def at_height(height_m: float) -> float:
        site.move(height_m=height_m)
        return read()

    def turn(fine: bool = True) -> dict[float, float]:
        if step is None:
            return {site.azimuth_deg: read()}
        azimuths = np.linspace(0, 360, math.ceil(360 / step), endpoint=False).tolist()
        # A manual table is not asked where it stands.
        backwards = not site.turntable.manual and site.azimuth_deg > 180
        finest = _FINEST_DEG[site.turntable.manual] if fine else math.inf
        return _scan(at_azimuth, azimuths, backwards, finest, circle=True)

    def climb() -> dict[float, float]:
        site.move(azimuth_deg=_top(pattern))
        heights = np.linspace(low_m, high_m, 1 + math.ceil((high_m - low_m) / height_step_m(site, hz))).tolist()
        backwards = (site.height_m or 0) > (low_m + high_m) / 2
        levels = _scan(at_height, heights, backwards, _FINEST_M[site.mast.manual], circle=False)
        site.move(height_m=_top(levels))
        return levels

    low_m, high_m = heights_m
    first_m = _first_heights_m(site, hz, polarization, heights_m)[: 1 if step is None else None]
    patterns = []
    for height_m in first_m:
        site.move(height_m=height_m, polarization=polarization)
        patterns.append(turn(fine=len(first_m) == 1))
    pattern = max(patterns, key=lambda levels: max(levels.values()))
    column = climb()
    if step is not None and (len(first_m) > 1 or _gains(column, pattern)):
        pattern = turn()
        if _gains(pattern, column):
            column = climb()
    site.move(azimuth_deg=_top(pattern))
    # A reading of its own, as the highest of many noisy ones leans high.
    level = read()
    # The pattern may have been taken at another height, and is drawn through the maximum.
    shift_db = level - max(pattern.values())
    maximum = Maximum(hz, level, _top(pattern), _top(column), polarization, heights_m)
    return maximum, {azimuth: reading + shift_db for azimuth, reading in pattern.items()}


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


def _gains(after: Mapping[float, float], before: Mapping[float, float]) -> bool:
    return max(after.values()) - max(before.values()) > _GAIN_DB


def _top(levels: Mapping[float, float]) -> float:
    return max(levels, key=levels.__getitem__)


def _scan(
    read_at: Callable[[float], float], coarse: list[float], backwards: bool, finest: float, circle: bool
) -> dict[float, float]:
    """Read at evenly spaced places, then close in on the highest lobes by halving the step. Gives every reading."""
    levels = {place: read_at(place) for place in (coarse[::-1] if backwards else coarse)}
    if len(coarse) < 2:
        return levels
    row = [levels[place] for place in coarse]
    padded = [row[-1], *row, row[0]] if circle else [-math.inf, *row, -math.inf]
    lobes = [i for i, level in enumerate(row) if level >= max(padded[i], padded[i + 2], max(row) - _RIVAL_DB)]
    for index in sorted(lobes, key=lambda i: -row[i])[:_MOST_LOBES]:
        top, step = coarse[index], (coarse[1] - coarse[0]) / 2
        beside = [padded[index], padded[index + 2]]
        while step >= finest and levels[top] - min(beside) > _FLAT_DB:
            places = [(top + offset) % 360 if circle else top + offset for offset in (-step, step)]
            near = {place: read_at(place) for place in places if circle or coarse[0] <= place <= coarse[-1]}
            levels |= near
            beside = [levels[top], *near.values()]
            top, step = max((top, *near), key=levels.__getitem__), step / 2
    return levels
