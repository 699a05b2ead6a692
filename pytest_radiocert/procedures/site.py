"""The test site as a procedure uses it: the positioners, the antenna on the mast, and what stands on the table."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..analysis.trace import Array
from ..analysis.waves import LIGHT_M_PER_S
from ..bench.bench import Bench
from ..bench.paths import ends
from ..config.bench import BenchFile
from ..config.site import AntennaEntry, SiteEntry
from ..errors import BenchError
from ..instruments.positioners import BOTH, VERTICAL, HandTurned, Mast, Polarization, Turntable
from ..messages import tr
from ..plan import Case, Route
from ..units import show

#: The ends of the site's paths: the measuring antenna (測定用空中線), and the substitution antenna (置換用空中線).
ANTENNA, SUBSTITUTE = "antenna", "substitute"
FEEDER = f"generator_to_{SUBSTITUTE}"
_HEIGHT_STEP_M = 0.25


@dataclass(frozen=True)
class Maximum:
    """The highest reading of an emission in one polarisation, and where it was found."""

    hz: float
    level: float
    azimuth_deg: float
    height_m: float
    polarization: Polarization
    #: The heights that were searched. A substitution searches the same.
    heights_m: tuple[float, float] | None = None

    @property
    def conditions(self) -> dict[str, str | float]:
        """Where it was found, for the record."""
        place = {"azimuth_deg": round(self.azimuth_deg, 1), "height_m": round(self.height_m, 2)}
        return {"polarization": self.polarization, **place}


@dataclass
class _State:
    """What is known to hold, from case to case. None is unknown."""

    azimuth_deg: float | None = None
    height_m: float | None = None
    polarization: Polarization | None = None
    antenna: AntennaEntry | None = None
    device_away: bool = False


class Site:
    """The `site` fixture."""

    def __init__(self, bench: Bench) -> None:
        if bench.file.site is None:
            raise BenchError(tr("the bench file has no [site]"))
        self.bench, self.entry = bench, bench.file.site
        self._state = bench.remembered(_State)
        # Another test may have moved a positioner by itself.
        if "turntable" in bench.instruments and not bench.instruments["turntable"].manual:
            self._state.azimuth_deg = None
        if "mast" in bench.instruments and not bench.instruments["mast"].manual:
            self._state.height_m = self._state.polarization = None
        if isinstance(table := bench.instruments.get("turntable"), HandTurned):
            table.forget_turning()
        # An error may have ended a substitution. With the table empty, every emission would pass.
        self.bring_device_back()

    @property
    def turntable(self) -> Turntable:
        return self.bench.instrument("turntable", Turntable)

    @property
    def mast(self) -> Mast:
        return self.bench.instrument("mast", Mast)

    @property
    def azimuth_deg(self) -> float:
        if self._state.azimuth_deg is None:
            self._state.azimuth_deg = self.turntable.azimuth_deg()
        return self._state.azimuth_deg

    @property
    def height_m(self) -> float | None:
        """Where the mast was last sent, if it arrived."""
        return self._state.height_m

    def move(
        self, azimuth_deg: float | None = None, height_m: float | None = None, polarization: Polarization | None = None
    ) -> None:
        """Move whatever is given, and is not there already."""
        state, (low_m, high_m) = self._state, self.entry.heights
        if height_m is not None and not low_m - 1e-6 <= height_m <= high_m + 1e-6:
            raise BenchError(
                tr(
                    "the antenna is needed at {height_m:g} m, but site.heights is {low_m:g} to {high_m:g} m",
                    height_m=height_m,
                    low_m=low_m,
                    high_m=high_m,
                )
            )
        if polarization is not None and polarization != state.polarization:
            state.polarization = None
            self.mast.polarize(polarization)
            state.polarization = polarization
        if height_m is not None and height_m != state.height_m:
            state.height_m = None
            self.mast.lift(height_m)
            state.height_m = height_m
        if azimuth_deg is not None and azimuth_deg != state.azimuth_deg:
            state.azimuth_deg = None
            self.turntable.turn(azimuth_deg if 0 <= azimuth_deg <= 360 else azimuth_deg % 360)
            state.azimuth_deg = azimuth_deg

    @property
    def turned_by_hand(self) -> bool:
        """Whether the operator can keep the table turning, as no instrument needs them for its readings."""
        instruments = self.bench.instruments
        busy = any(instruments[name].manual for name in ("analyzer", "receiver") if name in instruments)
        return isinstance(instruments.get("turntable"), HandTurned) and not busy

    def keep_turning(self) -> None:
        self._state.azimuth_deg = None
        self.bench.instrument("turntable", HandTurned).keep_turning()

    def end_turning(self) -> None:
        """Have the operator vouch for a turning that nothing else has ended."""
        if self.turned_by_hand:
            self.bench.instrument("turntable", HandTurned).end_turning()

    def turn_to_peak(self, meter: Callable[[], float], short_db: float) -> None:
        self._state.azimuth_deg = None
        self._state.azimuth_deg = self.bench.instrument("turntable", HandTurned).turn_to_peak(meter, short_db)

    def ask_position(self, azimuth: bool, height: bool) -> None:
        """Learn where the table and the mast stand, after the operator has moved them freely."""
        if azimuth:
            self._state.azimuth_deg = self.turntable.azimuth_deg() % 360
        if height:
            self._state.height_m = float(np.clip(self.mast.height_m(), *self.entry.heights))

    def spares_a_prompt(self, maximum: Maximum) -> bool:
        """Whether a manual table stands at this maximum's azimuth already."""
        return self.turned_by_hand and self._state.azimuth_deg == maximum.azimuth_deg

    def face(self, polarization: Polarization) -> None:
        """The antenna level with the device, and the device's front towards it (おおよそ対向させる)."""
        self.move(0.0, float(np.clip(self.entry.table_height, *self.entry.heights)), polarization)

    def each_view(self, start_hz: float, stop_hz: float) -> Iterator[tuple[float, float]]:
        """Face the device with each antenna of a range in each polarisation, and give what that antenna covers."""
        ends_hz = {hz for antenna in self.entry.antennas for hz in antenna.range_hz if start_hz < hz < stop_hz}
        for low_hz, high_hz in pairwise(sorted({start_hz, stop_hz, *ends_hz})):
            self.mount(low_hz, high_hz)
            for polarization in self.polarizations(low_hz, high_hz):
                if self.turned_by_hand and self._state.azimuth_deg is not None:
                    # For an emission of unknown direction one azimuth is as good as another.
                    self.move(None, float(np.clip(self.entry.table_height, *self.entry.heights)), polarization)
                else:
                    self.face(polarization)
                yield low_hz, high_hz

    def go_to(self, maximum: Maximum) -> None:
        """Put the table, the mast and the antenna back where a maximum was found."""
        self.mount_if_listed(maximum.hz)
        self.move(maximum.azimuth_deg, maximum.height_m, maximum.polarization)

    def antenna_for(self, start_hz: float, stop_hz: float | None = None) -> AntennaEntry:
        """The first measuring antenna that covers these frequencies."""
        return choose(self.entry.antennas, "antennas", start_hz, stop_hz or start_hz)

    def polarizations(self, start_hz: float, stop_hz: float | None = None) -> Sequence[Polarization]:
        """A linear antenna gives V and H. A circular one takes all at once."""
        return BOTH if self.antenna_for(start_hz, stop_hz).polarization == "linear" else (VERTICAL,)

    def mount(self, start_hz: float, stop_hz: float | None = None) -> AntennaEntry:
        """Have the antenna for these frequencies put on the mast, where the site has several."""
        antenna = self.antenna_for(start_hz, stop_hz)
        if len(self.entry.antennas) > 1 and antenna is not self._state.antenna:
            polarization, self._state.antenna, self._state.polarization = self._state.polarization, None, None
            with self.bench.rf_paused():
                text = tr('RF is off. Put the antenna "{name}" on the mast.', name=antenna.name)
                self.bench.operator.instruct("antenna", text, name=antenna.name)
            self.move(polarization=polarization)
        self._state.antenna = antenna
        return antenna

    def mount_if_listed(self, hz: float) -> None:
        """An antenna that is given as a path's `factor` is connected with that path instead."""
        if any(antenna.covers(hz, hz) for antenna in self.entry.antennas):
            self.mount(hz)

    def antenna_gain_db(self, hz: float) -> float:
        return self.antenna_for(hz).gain.at(hz)

    def estimate_db(self, hz: Array) -> Array:
        """From a level at the antenna's connector to EIRP, in free space. It guides a search, and is no result."""
        antenna = self.antenna_for(float(np.min(hz)), float(np.max(hz)))
        return np.asarray(20 * np.log10(4 * math.pi * self.entry.distance * hz / LIGHT_M_PER_S) - antenna.gain.over(hz))

    def put_substitute(self, antenna: AntennaEntry, polarization: Polarization) -> None:
        """The caller has switched the device and the generator off."""
        away, self._state.device_away = self._state.device_away, True
        word = tr("vertical") if polarization == "vertical" else tr("horizontal")
        if away:
            text = tr(
                'RF is off. Set the substitution antenna "{name}" '
                "where the device's antenna was, in {polarization} polarisation.",
                name=antenna.name,
                polarization=word,
            )
        else:
            text = tr(
                'RF is off. Take the device off the table, and set the substitution antenna "{name}" '
                "where the device's antenna was, in {polarization} polarisation.",
                name=antenna.name,
                polarization=word,
            )
        self.bench.operator.instruct("substitute", text, name=antenna.name, polarization=polarization)

    def bring_device_back(self) -> None:
        if self._state.device_away:
            self.bench.feed_nothing()
            text = tr("The generator is off. Take the substitution antenna away, and put the device back as it was.")
            self.bench.operator.instruct("device_back", text)
            self._state.device_away = False

    def remeasured(self, maxima: Iterable[Maximum], read: Callable[[], float]) -> list[Maximum]:
        """Each maximum with the level that `read` gives there: the final reading, after a search with a quicker one."""
        maxima, levels = list(maxima), {}
        for maximum in sorted(maxima, key=lambda one: not self.spares_a_prompt(one)):
            self.go_to(maximum)
            levels[maximum] = read()
        return [replace(maximum, level=levels[maximum]) for maximum in maxima]

    def height_step_m(self, hz: float) -> float:
        """The step of a scan in height. Over a floor the lobes are λd/2h apart, or more. Each gets three readings."""
        if not self.entry.has_floor or not self.entry.table_height:
            return _HEIGHT_STEP_M
        return min(_HEIGHT_STEP_M, LIGHT_M_PER_S / hz * self.entry.distance / (2 * self.entry.table_height) / 3)


def choose(antennas: Sequence[AntennaEntry], key: str, start_hz: float, stop_hz: float) -> AntennaEntry:
    for antenna in antennas:
        if antenna.covers(start_hz, stop_hz):
            return antenna
    raise BenchError(tr("none of site.{key} covers {span}", key=key, span=_span(start_hz, stop_hz)))


def _span(start_hz: float, stop_hz: float) -> str:
    start, stop = show(start_hz, "Hz", 7), show(stop_hz, "Hz", 7)
    return start if start == stop else tr("{start} to {stop}", start=start, stop=stop)


def site_case(
    start_hz: float,
    stop_hz: float,
    level_dbm: float | None = None,
    substitution: bool = False,
    receiver: str = "analyzer",
) -> Case:
    """What a radiated case needs. `level_dbm` is the most power at the measuring antenna's connector."""
    routes = [Route(f"{ANTENNA}_to_{receiver}", start_hz, stop_hz, level_dbm)]
    # Stored conversion factors may stand in for the feeder, so `site_problems` decides whether it is needed.
    routes += [Route(FEEDER, start_hz, stop_hz, optional=True)] if substitution else []
    case = Case(routes=tuple(routes), instruments=("turntable", "mast"))
    return case.by_operator(tr("to put the substitution antenna in the device's place")) if substitution else case


def site_problems(
    bench: BenchFile, cases: Iterable[Case], kinds: Collection[str] = (), distance_m: float | None = None
) -> list[str]:
    """What the site lacks for these cases. `kinds` and `distance_m` are those that the method allows."""
    routes = {route for case in cases for route in case.routes if {ANTENNA, SUBSTITUTE} & set(ends(route.path))}
    if not routes:
        return []
    if bench.site is None:
        return [tr("the bench file has no [site], which a device with a built-in antenna needs")]
    problems = {problem for route in routes for problem in _route_problems(bench, bench.site, route)}
    if kinds and bench.site.kind not in kinds:
        problems.add(
            tr('site.kind is "{kind}", but the method asks for: {kinds}', kind=bench.site.kind, kinds=", ".join(kinds))
        )
    if distance_m and not math.isclose(bench.site.distance, distance_m, rel_tol=0.01):
        problems.add(
            tr(
                "site.distance is {distance:g} m, but the method asks for {distance_m:g} m",
                distance=bench.site.distance,
                distance_m=distance_m,
            )
        )
    if (stored := bench.site.conversion) and not bench.simulated:
        problems.update(
            tr(
                "site.conversion: {name} comes from the simulator; measure this site with `radiocert conversion`",
                name=table.name,
            )
            for table in (*stored.vertical.tables, *stored.horizontal.tables)
            if table.simulated
        )
    return sorted(problems)


def _route_problems(bench: BenchFile, site: SiteEntry, route: Route) -> Iterator[str]:
    path = bench.paths.get(route.path)
    if route.path != FEEDER:
        if not (path and path.factor):
            yield from _gaps(site.antennas, "antennas", route)
    elif not (site.conversion and site.conversion.covers(route.start_hz, route.stop_hz)):
        yield from _gaps(site.substitutes, "substitutes", route)
        if path is None or "generator" not in bench.instruments:
            yield tr(
                "a substitution needs [instruments.generator] and [paths.{feeder}], or site.conversion", feeder=FEEDER
            )


def _gaps(antennas: Iterable[AntennaEntry], key: str, route: Route) -> Iterator[str]:
    reach_hz = route.start_hz
    for low_hz, high_hz in sorted(antenna.range_hz for antenna in antennas):
        if low_hz <= reach_hz <= high_hz:
            if high_hz >= route.stop_hz:
                return
            reach_hz = high_hz
    yield tr("site.{key} do not cover {span}", key=key, span=_span(reach_hz, route.stop_hz))
