"""Each pair of antennas with the frequencies and the placements that the method asks of it (第四)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pytest_radiocert.api.measuring import Array

from . import method_tables
from .declared_equipment import Antenna
from .declared_site import Attenuation, InsertionLoss, Pair, Site, SiteVswr
from .site_readings import Curves

Kind = Literal["insertion_loss", "attenuation", "free_space", "vswr"]
#: 図7 and 図8, as seen from the receiving antenna.
POSITIONS = ("center", "front", "rear", "left", "right")
LEVELS = ("bottom", "middle", "top")
POLARIZATIONS = ("horizontal", "vertical")
#: 図9: the six positions of a group, from its first.
STEPS_M = (0.0, 0.02, 0.10, 0.18, 0.30, 0.40)
#: The widest steps of the surveys that have no table of frequencies.
FREQUENCY_STEPS = {
    "insertion_loss": method_tables.INSERTION_LOSS_STEPS,
    "free_space": method_tables.FREE_SPACE_STEPS,
    "vswr": method_tables.SITE_VSWR_STEPS,
}


@dataclass(frozen=True)
class Placement:
    """Where the antennas stand. `polarization` is a loop's orientation below 30 MHz."""

    position: str
    polarization: str
    #: One for each reading.
    distances_m: tuple[float, ...]
    height_m: float | None = None
    level: str = ""

    @property
    def pose(self) -> str:
        """Its name in a table of theory or of reference values, which do not depend on the position."""
        short = self.polarization[0].upper() if self.polarization in POLARIZATIONS else self.polarization
        return f"{short}-{self.height_m:g}m" if self.height_m else short

    @property
    def name(self) -> str:
        return "-".join(filter(None, (self.position, self.level, self.pose)))

    @property
    def readings(self) -> list[str]:
        count = len(self.distances_m)
        return [f"{self.name}-{step}" for step in range(count)] if count > 1 else [self.name]


@dataclass(frozen=True, eq=False)
class Survey:
    #: Its place in the declaration, such as `site.attenuation[1]`.
    key: str
    kind: Kind
    site: Site
    pair: Pair
    antennas: Mapping[str, Antenna]

    @property
    def distance_m(self) -> float:
        return self.pair.distance or self.site.distance

    @property
    def reference(self) -> Curves | None:
        return self.pair.reference if isinstance(self.pair, Attenuation) else None

    @property
    def theory(self) -> Curves | None:
        return self.pair.theory if isinstance(self.pair, InsertionLoss) else None

    @property
    def expiry(self) -> str | None:
        """The doubt from a calibration that has run out: that of the pair's files, or of a factor that is used."""
        pair = self.pair
        if pair.expiry and (pair.readings or self.reference):
            return pair.expiry
        factored = () if self.kind == "vswr" or self.reference else self.names.values()
        return next((f'"{name}": {expiry}' for name in factored if (expiry := self.antennas[name].expiry)), None)

    @property
    def attenuator_db(self) -> float:
        """a_ATT."""
        return self.pair.direct_attenuator if isinstance(self.pair, Attenuation) else 0.0

    @property
    def names(self) -> dict[str, str]:
        """The antennas' names, by their keys."""
        return {key: name for key in ("transmit", "receive") if (name := getattr(self.pair, key))}

    @cached_property
    def all_hz(self) -> Array:
        return (
            method_tables.NSA_HZ if self.kind == "attenuation" else method_tables.stepped_hz(FREQUENCY_STEPS[self.kind])
        )

    @cached_property
    def hz(self) -> Array:
        """The method's frequencies within this pair's range."""
        low_hz, high_hz = self.pair.frequency_range or (0, math.inf)
        return self.all_hz[(self.all_hz >= low_hz) & (self.all_hz <= high_hz)]

    @cached_property
    def reach_hz(self) -> tuple[float, float]:
        """Where this pair's readings are judged. Two pairs may meet between two of the method's frequencies."""
        tables = [curves.hz for curves in (self.reference, self.theory) if curves]
        ranges = [(hz[0], hz[-1]) for hz in (self.all_hz, *tables)]
        ranges += [self.antennas[name].frequency_range for name in self.names.values()]
        lows, highs = zip(*ranges, self.pair.frequency_range or (0, math.inf), strict=True)
        return float(max(lows)), float(min(highs))

    @cached_property
    def measured_hz(self) -> Array:
        """On the bench. The reference-site method sweeps the range (第四 二2(2)エ), which a network analyser can."""
        if self.kind != "attenuation" or self.reference is None or self.site.instrument == "generator":
            return self.hz
        step_hz = 1e6 if len(self.reference.hz) > len(self.all_hz) else 5e6
        low_hz, high_hz = self.reach_hz
        return np.arange(math.ceil(low_hz / step_hz) * step_hz, high_hz + 1, step_hz)

    def nearest_rows(self, curves: Curves) -> NDArray[np.intp]:
        """The row of a file that is nearest to each of the method's frequencies."""
        return np.asarray(np.abs(curves.hz[:, np.newaxis] - self.hz).argmin(axis=0))

    def rows(self, curves: Curves) -> NDArray[np.intp]:
        """The rows of a file to judge: all in the range, since the limit holds at every frequency that was measured."""
        within = np.flatnonzero((curves.hz >= self.reach_hz[0]) & (curves.hz <= self.reach_hz[1]))
        return np.union1d(within, self.nearest_rows(curves)) if self.kind == "attenuation" else within

    def factors_db(self, hz: Array) -> Array:
        """F_T + F_R."""
        return sum((self.antennas[name].factor_db(hz) for name in self.names.values()), np.zeros(len(hz)))

    @cached_property
    def placements(self) -> list[Placement]:
        at = (self.distance_m,)
        if self.kind == "insertion_loss":
            return [Placement(position, loop, at) for position in POSITIONS for loop in ("Hx", "Hy", "Hz")]
        if self.kind == "attenuation":
            poses = [key[1:] for key in method_tables.NSA_DB if key[0] == self.distance_m]
            return [Placement(position, way, at, height_m) for position in POSITIONS for way, height_m in poses]
        if self.kind == "free_space":
            return [Placement(p, way, at, level=level) for p in POSITIONS for level in LEVELS for way in POLARIZATIONS]
        return [Placement(p, way, at, level=level) for p, level, at in self._groups() for way in POLARIZATIONS]

    def _groups(self) -> Iterator[tuple[str, str, tuple[float, ...]]]:
        """図9. The measuring distance is that to the front of the volume."""
        assert isinstance(self.pair, SiteVswr)
        radius_m = self.site.volume_diameter / 2
        center_m, side_sign = self.distance_m + radius_m, 1 if self.pair.side_steps == "away" else -1

        def steps(first_m: float, sign: int = 1) -> tuple[float, ...]:
            return tuple(first_m + sign * step_m for step_m in STEPS_M)

        yield "front", "", steps(self.distance_m)
        for side in ("left", "right"):
            yield side, "", steps(math.hypot(center_m, radius_m), side_sign)
        if radius_m > 1.5:
            yield "center", "", steps(center_m)
        if self.site.volume_height > 1.5:
            yield "center", "top", steps(center_m)


def surveys_of(site: Site | None, antennas: Mapping[str, Antenna]) -> list[Survey]:
    if site is None:
        return []
    kinds: dict[str, Kind] = {
        "insertion_loss": "insertion_loss",
        "attenuation": "attenuation" if site.has_floor else "free_space",
        "vswr": "vswr",
    }
    return [
        Survey(f"site.{key}[{number}]", kind, site, pair, antennas)
        for key, kind in kinds.items()
        for number, pair in enumerate(getattr(site, key), 1)
    ]
