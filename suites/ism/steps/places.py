"""Where the antenna and the turntable stand for a pre-scan, and how an emission's maximum is found."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from pytest_radiocert.api.radiated import Polarization, Site, maximize
from pytest_radiocert.api.recording import joined, tr

#: 第二 四2(4).
HEIGHTS_M = (1.0, 4.0)
#: Unevenly spaced, so that the nulls of no frequency fall on all of them. Each is turned in steps of 60°, from an
#: azimuth of its own, so that a narrow lobe is met from low, middling and high.
_SURVEY_HEIGHTS_M = {1.0: 0, 1.3: 30, 1.75: 10, 2.3: 40, 3.0: 20, 3.9: 50}
AZIMUTHS_DEG = tuple(float(azimuth) for azimuth in range(0, 360, 30))
#: Over a ground plane, the survey has each of these azimuths at another height.
_SIDES_DEG = (0, 90, 190, 280)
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
    #: The allowance: how far under the maximum the best of the coarse places may read.
    slack_db = 0.5

    #: The places at which cycles are looked for, by their index in `coarse`.
    watched: Sequence[int] = (0,)

    def go(self, place: Place) -> None:
        """There is nothing to move."""

    def maximize(self, read: Callable[[], float], hz: float) -> Place:
        """Go to where the reading is highest."""
        return Place()


class OnSite(Places):
    """Places that the turntable and the mast go to."""

    #: What the search for a maximum may change: the azimuth, the height between two ends, and the polarisation.
    turned = True
    heights_m: tuple[float, float] | None = None
    polarizations: tuple[Polarization | None, ...] = (None,)

    def __init__(self, site: Site, coarse: Sequence[Place]) -> None:
        self.site, self.coarse = site, coarse

    def go(self, place: Place) -> None:
        self.site.move(place.azimuth_deg, place.height_m, place.polarization)

    def maximize(self, read: Callable[[], float], hz: float) -> Place:
        lifted = self.heights_m is not None and self.heights_m[0] < self.heights_m[1]
        needed = ["receiver", *["turntable"] * self.turned, *["mast"] * lifted]
        if len(needed) == 1 or not all(self.site.bench.instruments[name].manual for name in needed):
            return self._search(read, hz)
        found = [self._by_eye(read, hz, polarization, lifted) for polarization in self.polarizations]
        best = max(found, key=lambda pair: pair[0])[1]
        self.go(best)
        return best

    def _search(self, read: Callable[[], float], hz: float) -> Place:
        raise NotImplementedError

    def _best_of(self, places: Sequence[Place], read: Callable[[], float]) -> Place:
        def level_at(place: Place) -> float:
            self.go(place)
            return read()

        best = max(places, key=level_at)
        self.go(best)
        return best

    def _by_eye(
        self, read: Callable[[], float], hz: float, polarization: Polarization | None, lifted: bool
    ) -> tuple[float, Place]:
        """The operator watches a manual receiver and finds the maximum, in place of a typed reading at every step."""
        site = self.site
        site.move(polarization=polarization)
        # This reading has the operator tune the receiver.
        read()
        steps = [tr("Leave the receiver as it is set, and watch its indication.")]
        if self.turned:
            steps.append(tr("Turn the table slowly through a whole turn."))
        if self.heights_m and lifted:
            low_m, high_m = self.heights_m
            steps.append(tr("Move the antenna slowly from {low_m:g} to {high_m:g} m.", low_m=low_m, high_m=high_m))
        steps.append(tr("Repeat until the indication rises no further, and stop where it is highest."))
        site.bench.operator.instruct(
            "seek_maximum", joined(steps, " "), hz=hz, turned=self.turned, heights_m=self.heights_m if lifted else None
        )
        site.ask_position(self.turned, lifted)
        azimuth_deg, height_m = site.azimuth_deg if self.turned else None, site.height_m if self.heights_m else None
        return read(), Place(azimuth_deg, height_m, polarization)


class Turned(OnSite):
    """A whole turn before a loop (第二 三3(6)). Equipment this small against the wavelength has broad lobes."""

    slack_db = 3.0
    #: At 0° and 90°, so that a source's null cannot hide it from both.
    watched = (0, 3)

    def __init__(self, site: Site) -> None:
        super().__init__(site, [Place(azimuth) for azimuth in AZIMUTHS_DEG])

    def _search(self, read: Callable[[], float], hz: float) -> Place:
        return self._best_of([Place(float(azimuth)) for azimuth in range(0, 360, 15)], read)


class Lifted(OnSite):
    """The height scan (第二 四2(4)), and unless the equipment stays where it is, a whole turn (第二 四3(5)).

    In a fully anechoic room the antenna stays at the height of the test volume's centre (第二 四2(5)).
    """

    slack_db = 10.0
    heights_m: tuple[float, float]

    def __init__(self, site: Site, polarization: Polarization, turned: bool) -> None:
        self.polarization, self.polarizations, self.turned = polarization, (polarization,), turned
        floor, centre_m = site.entry.has_floor, site.entry.table_height
        self.heights_m = HEIGHTS_M if floor else (centre_m, centre_m)
        heights, step = (_SURVEY_HEIGHTS_M, 60) if floor else ({centre_m: 0}, 20)
        if turned:
            # Every other turn goes backwards, so that the table does not have to unwind.
            turns = [(range(first, 360, step)[:: (-1) ** i], h) for i, (h, first) in enumerate(heights.items())]
            pairs = [(float(azimuth), height) for azimuths, height in turns for azimuth in azimuths]
            super().__init__(site, [Place(azimuth, height, polarization) for azimuth, height in pairs])
            # A lobe may point anywhere, so cycles are looked for from all four sides.
            self.watched = sorted(int(np.argmin([abs(azimuth - side) for azimuth, _ in pairs])) for side in _SIDES_DEG)
        else:
            super().__init__(site, [Place(None, height, polarization) for height in heights])
            self.watched = range(min(2, len(heights)))

    def _search(self, read: Callable[[], float], hz: float) -> Place:
        if self.turned:
            best = maximize(self.site, read, hz, (self.polarization,), self.heights_m).best
            return Place(best.azimuth_deg, best.height_m, best.polarization)
        low_m, high_m = self.heights_m
        heights = np.linspace(low_m, high_m, 1 + math.ceil(3 * (high_m - low_m) / self.site.height_step_m(hz)))
        return self._best_of([Place(None, height, self.polarization) for height in heights.tolist()], read)


class Horn(OnSite):
    """Twelve azimuths in both polarisations, level with the centre of radiation (第二 五2(5), 3(5)).

    The maximum is looked for over a whole turn, and over the equipment's height (施行規則 別表第八号 第1 2(5)).
    """

    slack_db = 15.0
    polarizations = ("vertical", "horizontal")

    def __init__(self, site: Site, heights_m: tuple[float, float, float]) -> None:
        """The heights are the equipment's bottom, centre and top. The mast goes as near to them as it can."""
        low_m, centre_m, high_m = np.clip(heights_m, *site.entry.heights).tolist()
        super().__init__(
            site, [Place(azimuth, centre_m, way) for azimuth in AZIMUTHS_DEG for way in ("vertical", "horizontal")]
        )
        self.heights_m = low_m, high_m

    def _search(self, read: Callable[[], float], hz: float) -> Place:
        best = maximize(
            self.site, read, hz, ("vertical", "horizontal"), self.heights_m, _HORN_STEP_DEG, may_lean=False
        ).best
        return Place(best.azimuth_deg, best.height_m, best.polarization)
