"""Each pair of antennas with the frequencies and the placements that the method asks of it (第四)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pytest_radiocert.analysis.trace import Array
from pytest_radiocert.config.model import WrongKey
from pytest_radiocert.errors import InvalidMeasurement, expected_one_of
from pytest_radiocert.units import show

from . import tables
from .equipment import Antenna
from .readings import DIRECT, Curves
from .site import Attenuation, InsertionLoss, Pair, Site, SiteVswr

Kind = Literal["insertion_loss", "attenuation", "free_space", "vswr"]
#: 図7 and 図8, as seen from the receiving antenna.
POSITIONS = ("centre", "front", "rear", "left", "right")
LEVELS = ("bottom", "middle", "top")
POLARIZATIONS = ("horizontal", "vertical")
#: 図9: the six positions of a group, from its first.
STEPS_M = (0.0, 0.02, 0.10, 0.18, 0.30, 0.40)
_STEPS = {
    "insertion_loss": tables.INSERTION_LOSS_STEPS,
    "free_space": tables.FREE_SPACE_STEPS,
    "vswr": tables.SITE_VSWR_STEPS,
}
_DISTANCES_M = {"insertion_loss": (3, 10, 30), "attenuation": (3, 10, 30), "free_space": (3, 10)}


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
    def attenuator_db(self) -> float:
        """a_ATT."""
        return self.pair.direct_attenuator if isinstance(self.pair, Attenuation) else 0.0

    @property
    def names(self) -> dict[str, str]:
        """The antennas' names, by their keys."""
        return {key: name for key in ("transmit", "receive") if (name := getattr(self.pair, key))}

    @cached_property
    def all_hz(self) -> Array:
        return tables.NSA_HZ if self.kind == "attenuation" else tables.stepped_hz(_STEPS[self.kind])

    @cached_property
    def hz(self) -> Array:
        """The method's frequencies within this pair's range."""
        low_hz, high_hz = self.pair.frequency_range or (0, math.inf)
        return self.all_hz[(self.all_hz >= low_hz) & (self.all_hz <= high_hz)]

    def rows(self, curves: Curves) -> NDArray[np.intp]:
        """The rows of a file to judge: the nearest to each tabulated frequency, or all of a sweep."""
        if self.kind == "attenuation":
            return np.asarray(np.abs(curves.hz[:, np.newaxis] - self.hz).argmin(axis=0))
        return np.flatnonzero((curves.hz >= self.hz[0]) & (curves.hz <= self.hz[-1]))

    def factors_db(self, hz: Array) -> Array:
        """F_T + F_R."""
        return sum((self.antennas[name].factor_db(hz) for name in self.names.values()), np.zeros(len(hz)))

    @cached_property
    def placements(self) -> list[Placement]:
        at = (self.distance_m,)
        if self.kind == "insertion_loss":
            return [Placement(position, loop, at) for position in POSITIONS for loop in ("Hx", "Hy", "Hz")]
        if self.kind == "attenuation":
            poses = [key[1:] for key in tables.NSA_DB if key[0] == self.distance_m]
            return [Placement(position, way, at, height_m) for position in POSITIONS for way, height_m in poses]
        if self.kind == "free_space":
            return [Placement(p, way, at, level=level) for p in POSITIONS for level in LEVELS for way in POLARIZATIONS]
        return [Placement(p, way, at, level=level) for p, level, at in self._groups() for way in POLARIZATIONS]

    def _groups(self) -> Iterator[tuple[str, str, tuple[float, ...]]]:
        """図9. The measuring distance is that to the front of the volume."""
        assert isinstance(self.pair, SiteVswr)
        radius_m = self.site.volume_diameter / 2
        centre_m, side_sign = self.distance_m + radius_m, 1 if self.pair.side_steps == "away" else -1

        def steps(first_m: float, sign: int = 1) -> tuple[float, ...]:
            return tuple(first_m + sign * step_m for step_m in STEPS_M)

        yield "front", "", steps(self.distance_m)
        for side in ("left", "right"):
            yield side, "", steps(math.hypot(centre_m, radius_m), side_sign)
        if radius_m > 1.5:
            yield "centre", "", steps(centre_m)
        if self.site.volume_height > 1.5:
            yield "centre", "top", steps(centre_m)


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


def check_surveys(surveys: list[Survey]) -> None:
    """Raise WrongKey unless every survey can be carried out, and those at one distance cover the method's range."""
    for survey in surveys:
        for key, problem in _problems(survey):
            raise WrongKey(f"{survey.key}.{key}", problem)
    for survey in surveys:
        alike = [other for other in surveys if (other.kind, other.distance_m) == (survey.kind, survey.distance_m)]
        if len(left := np.setdiff1d(survey.all_hz, np.concatenate([other.hz for other in alike]))):
            problem = f"no pair of antennas covers {show(left[0], 'Hz')} at {survey.distance_m:g} m"
            raise WrongKey(f"{survey.key}.frequency_range", f"{problem}; the method asks for {_span(survey.all_hz)}")


def _span(hz: Array) -> str:
    return f"{show(hz[0], 'Hz')} to {show(hz[-1], 'Hz')}"


def _problems(survey: Survey) -> Iterator[tuple[str, str]]:
    pair, distance_m, allowed = survey.pair, survey.distance_m, _DISTANCES_M.get(survey.kind)
    if not (distance_m in allowed if allowed else 3 <= distance_m <= 10):
        expected = " or ".join(f"{one} m" for one in allowed) if allowed else "3 m to 10 m"
        yield "distance", f"found {distance_m:g} m, expected {expected}"
    if len(survey.hz) < 2:
        yield "frequency_range", f"expected two or more of the method's frequencies, {_span(survey.all_hz)}"
    for key, name in survey.names.items():
        if name not in survey.antennas:
            known = expected_one_of(name, survey.antennas) if survey.antennas else "but there is no [[antenna]]"
            yield key, f'found "{name}", {known}'
        yield from ((key, f'"{name}" {problem}') for problem in _antenna_problems(survey, key, survey.antennas[name]))
    poses = [placement.pose for placement in survey.placements]
    for key, curves in (("reference", survey.reference), ("theory", isinstance(pair, InsertionLoss) and pair.theory)):
        if curves:
            yield from ((key, problem) for problem in _missing(survey, curves, poses))
    if pair.readings:
        names = [name for placement in survey.placements for name in placement.readings]
        problems = [*_missing(survey, pair.readings, names if survey.kind == "vswr" else [DIRECT, *names])]
        yield from (("readings", problem) for problem in problems or _gaps(survey, pair.readings))


def _antenna_problems(survey: Survey, key: str, antenna: Antenna) -> Iterator[str]:
    if antenna.frequency_range[0] > survey.hz[0] or antenna.frequency_range[1] < survey.hz[-1]:
        yield f"does not have {_span(survey.hz)} in its `frequency_range`"
    if survey.kind == "vswr":
        return
    if survey.kind == "insertion_loss" and not (antenna.type == "loop" and antenna.single_turn):
        yield 'must have type = "loop" and single_turn = true (第四 一2)'
    if survey.reference is None:
        if antenna.factor is None:
            yield "has no `factor`, which only the reference-site method can do without"
        try:
            antenna.factor_db(survey.hz)
        except InvalidMeasurement as error:
            yield f"has too short a factor: {error}"
    elif survey.kind != "insertion_loss":
        if antenna.type == "hybrid":
            yield "is a hybrid, which the reference-site method does not allow (第四 二2, 三1)"
        if survey.kind == "free_space" and key == "transmit" and (antenna.size or math.inf) > 0.4:
            yield "must have a `size` of 40 cm or less for the reference-site method (第四 三1)"


def _missing(survey: Survey, curves: Curves, names: list[str]) -> Iterator[str]:
    if lacking := [name for name in dict.fromkeys(names) if name not in curves]:
        more = f" and {len(lacking) - 8} more" if len(lacking) > 8 else ""
        yield f"{curves.file} lacks {', '.join(lacking[:8])}{more}"
    if curves.hz[0] > survey.hz[0] or curves.hz[-1] < survey.hz[-1]:
        yield f"{curves.file} covers {_span(curves.hz)}, expected {_span(survey.hz)}"


def _gaps(survey: Survey, curves: Curves) -> Iterator[str]:
    if survey.kind == "attenuation":
        # 0.5 % moves the theory by under 0.1 dB.
        for hz in survey.hz[np.abs(curves.hz[survey.rows(curves)] / survey.hz - 1) > 0.005]:
            yield f"{curves.file} has no reading at {show(hz, 'Hz')} (表12, 表13)"
        return
    for start_hz, stop_hz, step_hz in _STEPS[survey.kind]:
        low, high = curves.hz[:-1], curves.hz[1:]
        inside = (high > max(start_hz, survey.hz[0])) & (low < min(stop_hz, survey.hz[-1]))
        for index in np.flatnonzero(inside & (high - low > step_hz + 1)):
            step = _span(curves.hz[index : index + 2])
            yield f"{curves.file} steps from {step}; the method allows {show(step_hz, 'Hz')} there"
