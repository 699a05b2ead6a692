"""The scans of table and mast that find the maximum in one polarisation: coarse first, then fine."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..analysis.waves import LIGHT_M_PER_S
from ..instruments.positioners import SLOWEST_TURN_S, VERTICAL, Polarization
from ..messages import tr
from .site import Maximum, Site
from .turning import around, pace_s, set_at_maximum

#: A level in decibels, at the present position.
Read = Callable[[], float]

#: The finest steps of a motor, and of a person.
_FINEST_DEG, _FINEST_M = (1.5, 5.0), (0.01, 0.05)
#: A lobe is followed up if its coarse reading is this near the best one.
_RIVAL_DB, _MOST_LOBES = 1.5, 3
#: A step is not halved again once both neighbours are this near the top.
_FLAT_DB = 0.15
#: Azimuth and height depend on each other, most of all over a floor. While one scan gains this much, the other is
#: made again.
_GAIN_DB, _MOST_ROUNDS = 0.15, 4
#: A manual table is kept turning at so many coarse heights, which span more than one lobe of the floor's reflection.
_HEIGHTS_BY_HAND = 5

#: The level at each place of one scan.
Levels = dict[float, float]


@dataclass(frozen=True)
class Walk:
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

    def hold(self, may_lean: bool, trusted: bool) -> Levels:
        """The highest level of a steady turn by hand at each of some heights. Empty if a reading takes too long."""
        site, clock = self.site, self.site.bench.clock
        first_m = _first_heights_m(site, self.hz, self.polarization, self.heights_m)[: None if may_lean else 1]
        if len(first_m) > 1 and not site.mast.manual:
            first_m = sorted(sorted(self._heights(), key=lambda m: abs(m - first_m[0]))[:_HEIGHTS_BY_HAND])
        site.move(height_m=first_m[0], polarization=self.polarization)
        # The first reading may have to set the instrument up.
        self.read()
        began_s = clock.now()
        level = self.read()
        if not self.step_deg or clock.now() - began_s > pace_s(self.step_deg):
            return {}
        return {first_m[0]: level} if trusted else self._held_at(first_m)

    def _held_at(self, heights_m: Sequence[float]) -> Levels:
        assert self.step_deg
        held = {}
        with self.site.bench.operator.progress(tr("Keep the table turning"), len(heights_m) * SLOWEST_TURN_S) as done:
            for height_m in heights_m:
                self.site.move(height_m=height_m, polarization=self.polarization)
                if (levels := around(self.site, self.read, self.step_deg)) is None:
                    return {}
                held[height_m] = max(levels)
                done(len(held) * SLOWEST_TURN_S)
        return held

    def set_by_hand(self, held: Levels, may_lean: bool) -> tuple[Maximum, Mapping[float, float]] | None:
        """The operator sets the table at the best height of `held`, and the mast scans. None if that fails."""
        site, turned_m = self.site, list(held)
        for _ in range(_MOST_ROUNDS):
            if not held:
                break
            site.move(height_m=_top(held), polarization=self.polarization)
            if not set_at_maximum(site, self.read, _highest(held)):
                break
            there, column = {_top(held): self.read()}, self._climb(site.azimuth_deg)
            site.move(height_m=_top(column))
            near = min(abs(_top(column) - m) for m in turned_m) <= site.height_step_m(self.hz) / 2
            if near or not (may_lean and _gains(column, there)):
                level = self.read()
                maximum = Maximum(self.hz, level, site.azimuth_deg, _top(column), self.polarization, self.heights_m)
                return maximum, {maximum.azimuth_deg: level}
            # No turn was made at this height, where another azimuth may be better still.
            turned_m.append(_top(column))
            held = self._held_at(turned_m[-1:])
        return None

    def _heights(self) -> list[float]:
        low_m, high_m = self.heights_m
        count = 1 + math.ceil((high_m - low_m) / self.site.height_step_m(self.hz))
        return [float(height_m) for height_m in np.linspace(low_m, high_m, count)]

    def _settle(self, pattern: Levels, column: Levels, again: bool) -> tuple[Levels, Levels]:
        """Turn and climb by turns, until neither gains. With `again`, at least one more turn is made."""
        for _ in range(_MOST_ROUNDS):
            if self.step_deg is None or not (again or _gains(column, pattern)):
                break
            pattern, again = self._turn(_top(column)), False
            if not _gains(pattern, column):
                break
            column = self._climb(_top(pattern))
        return pattern, column

    def _turn(self, height_m: float, fine: bool = True) -> Levels:
        site = self.site
        site.move(height_m=height_m, polarization=self.polarization)
        if self.step_deg is None:
            return {site.azimuth_deg: self.read()}
        azimuths = np.linspace(0, 360, math.ceil(360 / self.step_deg), endpoint=False).tolist()
        # A manual table is not asked where it stands.
        backwards = not site.turntable.manual and site.azimuth_deg > 180
        finest = _FINEST_DEG[site.turntable.manual] if fine else math.inf
        levels = self._coarse(tr("Turning the table"), self._read_at, azimuths[::-1] if backwards else azimuths)
        return _refined(self._read_at, levels, finest, circle=True)

    def _climb(self, azimuth_deg: float, beat_db: float = -math.inf) -> Levels:
        site, (low_m, high_m) = self.site, self.heights_m
        site.move(azimuth_deg=azimuth_deg)
        heights = self._heights()
        backwards, finest = (site.height_m or 0) > (low_m + high_m) / 2, _FINEST_M[site.mast.manual]
        read_at = partial(self._read_at, None)
        levels = self._coarse(tr("Scanning the height"), read_at, heights[::-1] if backwards else heights)
        return _refined(read_at, levels, finest, circle=False, beat_db=beat_db)

    def _coarse(self, label: str, read_at: Callable[[float], float], places: list[float]) -> Levels:
        """Read at evenly spaced places. The step from the first to the second tells how long the rest will take."""
        bench = self.site.bench
        levels = {places[0]: read_at(places[0])}
        began_s = bench.clock.now()
        levels |= {place: read_at(place) for place in places[1:2]}
        step_s, rest = bench.clock.now() - began_s, places[2:]
        with bench.operator.progress(label, step_s * len(rest)) as done:
            for count, place in enumerate(rest, 1):
                levels[place] = read_at(place)
                done(count * step_s)
        return levels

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


def _gains(after: Levels, before: Levels) -> bool:
    return _highest(after) - _highest(before) > _GAIN_DB


def _highest(levels: Levels) -> float:
    return max(levels.values())


def _top(levels: Levels) -> float:
    return max(levels, key=levels.__getitem__)


def _refined(
    read_at: Callable[[float], float],
    levels: Levels,
    finest: float,
    circle: bool,
    beat_db: float = -math.inf,
) -> Levels:
    """Close in on the highest lobes of a coarse scan, by halving the step. Gives every reading.

    A lobe is left alone if it is no rival to the best one, or to `beat_db`.
    """
    coarse = sorted(levels)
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
