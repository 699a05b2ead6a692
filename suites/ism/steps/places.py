"""Where the antenna and the turntable stand for a pre-scan, and how an emission's maximum is found."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from pytest_radiocert.api.radiated import Polarization, Site, maximize

#: 第二 四2(4).
HEIGHTS_M = (1.0, 4.0)
#: Unevenly spaced, so that the nulls of no frequency fall on all of them. Each is turned in steps of 60°, from an
#: azimuth of its own, so that a narrow lobe is met from low, middling and high.
_SURVEY_HEIGHTS_M = {1.0: 0, 1.3: 30, 1.75: 10, 2.3: 40, 3.0: 20, 3.9: 50}
AZIMUTHS_DEG = tuple(float(azimuth) for azimuth in range(0, 360, 30))
#: A lobe of 15° is no more than 0.4 dB down between two of these steps.
_HORN_STEP_DEG = 5.0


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
    #: How far under the maximum the best of the coarse places may read.
    slack_db = 0.5

    @property
    def watched(self) -> list[int]:
        """The coarse places at which cycles are looked for: two, so that a source's null does not hide it."""
        return sorted({0, len(self.coarse) // 4 + len(self.coarse) // 24})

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
        heights, step = (_SURVEY_HEIGHTS_M, 60) if floor else ({centre_m: 0}, 20)
        if turned:
            # Every other turn goes backwards, so that the table does not have to unwind.
            turns = [(range(first, 360, step)[:: (-1) ** i], h) for i, (h, first) in enumerate(heights.items())]
            pairs = [(float(azimuth), height) for azimuths, height in turns for azimuth in azimuths]
            super().__init__(site, [Place(azimuth, height, polarization) for azimuth, height in pairs])
        else:
            super().__init__(site, [Place(None, height, polarization) for height in heights])

    def fine(self, hz: float) -> Sequence[Place]:
        low_m, high_m = self.heights_m
        heights = np.linspace(low_m, high_m, 1 + math.ceil(3 * (high_m - low_m) / self.site.height_step_m(hz)))
        return [Place(None, height, self.polarization) for height in heights.tolist()]

    def maximize(self, read: Callable[[], float], hz: float) -> Place:
        if not self.turned:
            return super().maximize(read, hz)
        best = maximize(self.site, read, hz, (self.polarization,), self.heights_m).best
        return Place(best.azimuth_deg, best.height_m, best.polarization)


class Horn(OnSite):
    """Twelve azimuths in both polarisations, level with the centre of radiation (第二 五2(5), 3(5)).

    The maximum is looked for over a whole turn, and over the equipment's height (施行規則 別表第八号 第1 2(5)).
    """

    slack_db = 15.0

    def __init__(self, site: Site, heights_m: tuple[float, float, float]) -> None:
        """The heights are the equipment's bottom, centre and top. The mast goes as near to them as it can."""
        low_m, centre_m, high_m = np.clip(heights_m, *site.entry.heights).tolist()
        super().__init__(
            site, [Place(azimuth, centre_m, way) for azimuth in AZIMUTHS_DEG for way in ("vertical", "horizontal")]
        )
        self.heights_m = low_m, high_m

    def maximize(self, read: Callable[[], float], hz: float) -> Place:
        best = maximize(
            self.site, read, hz, ("vertical", "horizontal"), self.heights_m, _HORN_STEP_DEG, may_lean=False
        ).best
        return Place(best.azimuth_deg, best.height_m, best.polarization)
