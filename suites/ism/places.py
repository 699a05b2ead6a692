"""Where the antenna and the turntable stand for a pre-scan, and how an emission's maximum is found."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from pytest_radiocert.instruments.positioners import Polarization
from pytest_radiocert.procedures.maximum import height_step_m, maximize
from pytest_radiocert.procedures.site import Site

#: 第二 四2(4).
HEIGHTS_M = (1.0, 4.0)
#: Unevenly spaced, so that the nulls of no frequency fall on all of them.
_PRESCAN_HEIGHTS_M = (1.0, 1.3, 1.75, 2.3, 3.0, 3.9)
AZIMUTHS_DEG = tuple(float(azimuth) for azimuth in range(0, 360, 30))


@dataclass(frozen=True)
class Place:
    """What is None is left as it is."""

    azimuth_deg: float | None = None
    height_m: float | None = None
    polarization: Polarization | None = None

    @property
    def conditions(self) -> dict[str, str | float]:
        given = {key: value for key, value in asdict(self).items() if value is not None}
        return {key: value if isinstance(value, str) else round(value, 2) for key, value in given.items()}


class Places:
    """One transducer that stays where it is."""

    coarse: Sequence[Place] = (Place(),)
    #: How far under the maximum the pre-scan may read.
    slack_db = 2.0

    def go(self, place: Place) -> None:
        """There is nothing to move."""

    def maximize(self, read: Callable[[], float], hz: float) -> Place:
        """Go to where the reading is highest."""
        return Place()


class OnSite(Places):
    """Given places. The maximum is the best of the `fine` ones."""

    def __init__(self, site: Site, coarse: Sequence[Place]) -> None:
        self.site, self.coarse = site, coarse

    def go(self, place: Place) -> None:
        self.site.move(place.azimuth_deg, place.height_m, place.polarization)

    def fine(self, hz: float) -> Sequence[Place]:
        return self.coarse

    def maximize(self, read: Callable[[], float], hz: float) -> Place:
        def level_at(place: Place) -> float:
            self.go(place)
            return read()

        best = max(self.fine(hz), key=level_at)
        self.go(best)
        return best


class Turned(OnSite):
    """A whole turn before a loop (第二 三3(6)). Equipment this small against the wavelength has broad lobes."""

    slack_db = 3.0

    def __init__(self, site: Site) -> None:
        super().__init__(site, [Place(azimuth) for azimuth in AZIMUTHS_DEG])

    def fine(self, hz: float) -> Sequence[Place]:
        return [Place(float(azimuth)) for azimuth in range(0, 360, 15)]


class Lifted(OnSite):
    """The height scan (第二 四2(4)), and unless the equipment stays where it is, a whole turn (第二 四3(5)).

    In a fully anechoic room the antenna stays at the height of the test volume's centre (第二 四2(5)).
    """

    slack_db = 10.0

    def __init__(self, site: Site, polarization: Polarization, turned: bool) -> None:
        self.polarization, self.turned = polarization, turned
        floor, centre_m = site.entry.has_floor, site.entry.table_height
        self.heights_m = HEIGHTS_M if floor else (centre_m, centre_m)
        heights = _PRESCAN_HEIGHTS_M if floor else (centre_m,)
        if turned:
            # Each height takes every third azimuth, so that two turns' worth of scans see all heights.
            every = 3 if floor else 1
            pairs = [(azimuth, h) for i, h in enumerate(heights) for azimuth in AZIMUTHS_DEG[i % every :: every]]
            super().__init__(site, [Place(azimuth, height, polarization) for azimuth, height in pairs])
        else:
            super().__init__(site, [Place(None, height, polarization) for height in heights])

    def fine(self, hz: float) -> Sequence[Place]:
        low_m, high_m = self.heights_m
        heights = np.linspace(low_m, high_m, 1 + math.ceil(3 * (high_m - low_m) / height_step_m(self.site, hz)))
        return [Place(None, height, self.polarization) for height in heights.tolist()]

    def maximize(self, read: Callable[[], float], hz: float) -> Place:
        if not self.turned:
            return super().maximize(read, hz)
        best = maximize(self.site, read, hz, (self.polarization,), self.heights_m).best
        return Place(best.azimuth_deg, best.height_m, best.polarization)
