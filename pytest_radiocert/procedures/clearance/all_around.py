"""A device with a built-in antenna: bounded from many places, and measured at each emission's own maximum."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...analysis.bursts import Timing
from ...analysis.trace import PEAK, Array, Sweep, Trace
from ...bench.sweeper import Sweeper
from ...instruments.positioners import Polarization
from ...messages import joined, tr
from ..bands import Bands
from ..maximum import Search, maximize
from ..search import SearchBand
from ..site import Maximum, Site
from ..substitution import ReadCarrier, substitute
from ..turning import set_at_maximum
from .bounds import highest_near
from .cover import hills
from .mean_power import Measured, Stretch, level_of, measure, zero_span
from .places import Lap, Place, while_turning
from .sources import Seen, Source, added, burst_reach

#: A frequency shares an emission's direction if that emission's best place shows it within this of its own best.
_SAME_WAY_DB = 3.0
#: Directions are not told apart more finely than half of this.
_FINEST_DIRECTION_HZ = 10e3
#: Emissions this near each other, as a fraction, are the same one.
_SAME = 1e-4
#: No sweep that is held while the table turns is shorter than this.
_READING_S = 0.02


@dataclass(frozen=True, kw_only=True)
class Radiated:
    """How a method measures on its site."""

    azimuths_deg: Sequence[float]
    heights_m: Sequence[float]
    #: From a level at the measuring antenna's connector to an estimate of the EIRP, in decibels.
    estimate_db: Callable[[Array], Array]
    #: How much more than that estimate from the best of the places an emission's EIRP may be.
    unseen_db: float
    #: Whether V and H are added, and not compared.
    summed: bool
    #: From EIRP to the quantity that is limited, in decibels.
    added_db: Callable[[Array], Array] = np.zeros_like
    #: The level under which the estimate at an emission's maximum is its result, and what the record then says.
    estimate_stands: tuple[Callable[[Array], Array], str] | None = None
    #: The search for a maximum: its first step in azimuth, and its heights if they are not all of the site's.
    step_deg: float = 15.0
    scan_m: tuple[float, float] | None = None
    #: How the substitution antenna is read, and under which name. A swap also serves the maxima in `also`.
    read: ReadCarrier | None = None
    receiver: str = "analyzer"
    also: Sequence[Maximum] = ()
    #: The searches made so far with the device as it lies. Where an emission was found before is tried first.
    earlier: list[Search] = field(default_factory=list)
    #: The carrier's frequency, and a check that raises if it has stopped. It is made before any step that starts the
    #: test mode anew, which would hide that.
    carrier: tuple[float, Callable[[], object]] | None = None


class AllAround(Source):
    """`analyzer` reads at the measuring antenna's connector."""

    directional = True

    def __init__(self, site: Site, analyzer: Sweeper, method: Radiated) -> None:
        super().__init__(analyzer.abilities, 2 * len(method.azimuths_deg) * len(method.heights_m))
        self._site, self._analyzer, self._method = site, analyzer, method
        self._looked_hz: float | None = None
        # The peaks of noise differ by about a third from place to place.
        self.noise_rise_db = 10 * math.log10(1 + (10 ** (method.unseen_db / 10) - 1) / 3)

    def groups(self, bands: Sequence[SearchBand]) -> list[list[SearchBand]]:
        """A band that two antennas share is cut in two."""
        groups: dict[int, list[SearchBand]] = {}
        for part in Bands(list(bands)).cut_at([hz for antenna in self._site.entry.antennas for hz in antenna.range_hz]):
            groups.setdefault(id(self._site.antenna_for(part.start_hz, part.stop_hz)), []).append(part)
        return list(groups.values())

    def glance(self, sweep: Sweep) -> Trace:
        self._mount(sweep.center_hz)
        trace = self._analyzer.sweep(sweep)
        return replace(trace, levels=trace.levels + self._to_result_db(trace.hz) + 3.0 * self._method.summed)

    def floor_dbm(self, sweep: Sweep) -> float:
        self._check_carrier()
        self._mount(sweep.center_hz)
        to_result_db = float(self._to_result_db(np.array([sweep.center_hz]))[0])
        return self._analyzer.floor_dbm(sweep) + to_result_db + 3.0 * self._method.summed

    def look(self, sweeps: Sequence[Sweep], everywhere: bool) -> list[Seen]:
        self._mount(sweeps[0].center_hz)
        places = list(self._places(sweeps[0].center_hz))
        wanted = [places if everywhere else self._best_places(sweep) for sweep in sweeps]
        views: list[dict[Place, Trace]] = [{} for _ in sweeps]
        if self._site.turned_by_hand:
            laps: list[list[Lap]] = [[(p.height_m, p.polarization) for p in its] for its in wanted]
            views = self._while_turning(sweeps, laps)
            # What is left is taken azimuth by azimuth. A place of a steady turn cannot be found again.
            wanted = [
                [] if seen else [p for p in places if p[1:] in its] for seen, its in zip(views, laps, strict=True)
            ]
        if self._site.turntable.manual and not self._site.mast.manual:
            places.sort(key=lambda place: place.azimuth_deg)
        total_s = sum((sweep.time_s or 0) * len(its) for sweep, its in zip(sweeps, wanted, strict=True))
        with self._site.bench.operator.progress(tr("Searching all around"), total_s) as done:
            swept_s = 0.0
            for place in places:
                for sweep, its_places, seen in zip(sweeps, wanted, views, strict=True):
                    if place in its_places:
                        self._site.move(*place)
                        seen[place] = self._sweep(place, self._analyzer, sweep)
                        done(swept_s := swept_s + (sweep.time_s or 0))
        return [self._combined(seen, everywhere) for seen in views]

    def _while_turning(self, sweeps: Sequence[Sweep], laps: Sequence[Sequence[Lap]]) -> list[dict[Place, Trace]]:
        step_deg = 360 / len(self._method.azimuths_deg)
        views = while_turning(self._site, sweeps, laps, step_deg, self._analyzer.sweep_in_parts)
        for seen in views:
            for place, trace in seen.items():
                if trace.sweep.detector == PEAK:
                    self._searched.setdefault(place, []).append(trace)
        return views

    def end(self) -> None:
        self._site.end_turning()

    def _mount(self, hz: float) -> None:
        if self._looked_hz is not None and self._site.antenna_for(hz) is not self._site.antenna_for(self._looked_hz):
            self._check_carrier()
        self._site.mount(hz)
        self._looked_hz = hz

    def _check_carrier(self) -> None:
        """Only the antenna that covers the carrier can show it."""
        site, carrier = self._site, self._method.carrier
        if carrier and self._looked_hz and site.antenna_for(carrier[0]) is site.antenna_for(self._looked_hz):
            carrier[1]()

    def _places(self, hz: float) -> Iterator[Place]:
        laps = product(self._site.polarizations(hz), self._method.heights_m)
        for lap, (polarization, height_m) in enumerate(laps):
            for azimuth_deg in self._method.azimuths_deg[:: -1 if lap % 2 else 1]:
                yield Place(azimuth_deg, height_m, polarization)

    def _best_places(self, sweep: Sweep) -> list[Place]:
        """For each polarisation, the place that saw most in a sweep's range."""
        tops = {place: float(levels.max()) for place, levels in self._views(sweep.axis_hz()).items()}
        planes = {place.polarization for place in tops}
        return [max((p for p in tops if p.polarization == plane), key=tops.__getitem__) for plane in planes]

    def _views(self, hz: Array, rbw_hz: float | None = None) -> dict[Place, Array]:
        """The last peak sweep of some frequencies, from each place that it was taken at."""
        places = [place for place in self._searched if isinstance(place, Place)]
        traces = {place: trace for place in places if (trace := self._latest(place, hz[0], hz[-1], rbw_hz))}
        rbw_hz = min(trace.sweep.rbw_hz for trace in traces.values())
        return {p: np.interp(hz, t.hz, t.levels) for p, t in traces.items() if t.sweep.rbw_hz == rbw_hz}

    def _combined(self, views: dict[Place, Trace], everywhere: bool) -> Seen:
        """The noise is the same from every place, so only what differs between them can be stronger elsewhere."""
        first, planes = next(iter(views.values())), dict.fromkeys(place.polarization for place in views)
        powers = [np.array([t.linear for p, t in views.items() if p.polarization == plane]) for plane in planes]
        lowest = np.min([power.min(axis=0) for power in powers], axis=0) if everywhere else 0.0
        highest = np.array([power.max(axis=0) for power in powers])
        if self._method.summed:
            highest = np.array([highest_near(plane, burst_reach(first.sweep)) for plane in highest])
        most = highest + (10 ** (self._method.unseen_db / 10) - 1) * (highest - lowest)
        levels, most = (
            10 * np.log10(each.sum(axis=0) if self._method.summed else each.max(axis=0)) + self._to_result_db(first.hz)
            for each in (highest, most)
        )
        return Seen(replace(first, levels=levels), most)

    def _to_result_db(self, hz: Array) -> Array:
        return self._method.estimate_db(hz) + self._method.added_db(hz)

    def measure(self, stretches: Sequence[Stretch], timing: Timing | None) -> list[Measured]:
        """Each emission is maximised in both polarisations, and one swap then serves them all."""
        method, parts = self._method, [part for stretch in stretches for part in self._by_direction(stretch)]
        found = [self._maximized(*part, timing) for part in sorted(parts, key=lambda part: -part[0].start_hz)]
        estimates = [self._result(one, [self._estimated_db(maximum) for maximum, _ in one]) for one in found]
        exact = [one for one, estimate in zip(found, estimates, strict=True) if not self._stands(estimate)]
        maxima = [maximum for one in exact for maximum, _ in one]
        # Another orientation may bring any of the others near the limit.
        also_hz = [estimate.top_hz for estimate in estimates if not self._stands(estimate, 5.0)]
        self._check_carrier()
        substituted = iter(
            substitute(self._site, [*maxima, *method.also], method.read, also_hz, method.receiver) if maxima else ()
        )
        results = []
        for one, estimate in zip(found, estimates, strict=True):
            if method.estimate_stands and self._stands(estimate):
                result, how = estimate, method.estimate_stands[1]
            else:
                each = [next(substituted) for _ in one]
                result = self._result(one, [part.factor_db for part in each])
                how = max(each, key=lambda part: part.eirp_dbm).note
            results.append(replace(result, how=joined([result.how, how, "V + H" if method.summed and one[1:] else ""])))
        return results

    def _estimated_db(self, maximum: Maximum) -> float:
        return float(self._method.estimate_db(np.array([maximum.hz]))[0])

    def _stands(self, estimate: Measured, spare_db: float = 0.0) -> bool:
        stands = self._method.estimate_stands
        return bool(stands and (estimate.levels + spare_db <= stands[0](np.full(1, estimate.top_hz))).all())

    def _by_direction(self, stretch: Stretch) -> Iterator[tuple[Stretch, Place]]:
        """The stretch's emissions, each with the place that saw most of it. A neighbour's direction clears nothing."""
        # In a sum over the reference bandwidth, all that lies within it counts.
        # A narrow RBW has had few looks at noise, whose peaks then differ from place to place by chance.
        width_hz = max(stretch.band.reference_hz or stretch.band.rbw_hz, _FINEST_DIRECTION_HZ)
        edges = np.linspace(
            stretch.start_hz, stretch.stop_hz, math.ceil((stretch.stop_hz - stretch.start_hz) / width_hz * 2) + 1
        )
        each = math.ceil(16 * width_hz / stretch.band.rbw_hz)
        fine_hz = np.linspace(edges[0], edges[-1], each * (len(edges) - 1))
        views = {
            p: levels.reshape(-1, each).max(axis=1) for p, levels in self._views(fine_hz, stretch.band.rbw_hz).items()
        }
        highest = np.max(list(views.values()), axis=0)
        left = hills(highest)
        while left:
            first, after = left.pop()
            top = first + int(np.argmax(highest[first:after]))
            place = max(views, key=lambda one: views[one][top])
            others = np.flatnonzero(views[place] < highest - _SAME_WAY_DB)
            start = max([first, *(others[others < top] + 1).tolist()])
            stop = min([after, *others[others > top].tolist()])
            left += [part for part in ((first, start), (stop, after)) if part[0] < part[1]]
            yield replace(stretch, start_hz=float(edges[start]), stop_hz=float(edges[stop])), place

    def _maximized(self, stretch: Stretch, place: Place, timing: Timing | None) -> list[tuple[Maximum, Measured]]:
        site, method, analyzer = self._site, self._method, self._analyzer
        searched = self._latest(place, stretch.start_hz, stretch.stop_hz, stretch.band.rbw_hz)
        assert searched is not None
        self._mount((stretch.start_hz + stretch.stop_hz) / 2)

        def inside(hz: Array) -> NDArray[np.bool_]:
            return np.asarray(np.abs(hz - np.clip(hz, stretch.start_hz, stretch.stop_hz)) <= hz[1] - hz[0])

        there = None
        if place.azimuth_deg < 0 and searched.sweep.rbw_hz <= stretch.band.rbw_hz:
            # That place cannot be found again, and its sweep is fine enough to tune by.
            hz = float(searched.hz[np.argmax(np.where(inside(searched.hz), searched.levels, -np.inf))])
        else:
            if place.azimuth_deg < 0:
                self._aim_by_hand(stretch, place, searched)
            else:
                site.move(*place)
            there = measure(analyzer, stretch, timing, searched)
            top = int(np.argmax(np.where(inside(there.hz), there.raw, -np.inf)))
            hz = there.top_hz if top == np.argmax(there.raw) else float(there.hz[top])

        def read() -> float:
            return level_of(zero_span(analyzer, stretch, hz, timing, quick=True), timing)

        results: dict[Polarization, tuple[Maximum, Measured]] = {}

        def measure_at(maximum: Maximum) -> None:
            # Only the polarisation that the search saw it in can be held against that search.
            same = maximum.polarization == place.polarization
            result = measure(
                analyzer, stretch, timing, searched if same else replace(searched, levels=searched.levels - 300)
            )
            within = inside(result.hz)
            if same and there and there.levels[within].max() > result.levels[within].max() + 1:
                # The search followed an emission that was moving away, so the first reading stands.
                result = replace(there, lost=True)
            results[maximum.polarization] = replace(maximum, level=float(result.raw[within].max())), result

        earlier = next((one for one in method.earlier if math.isclose(one.best.hz, hz, rel_tol=_SAME)), None)
        planes = site.polarizations(hz)
        search = maximize(site, read, hz, planes, method.scan_m, method.step_deg, earlier=earlier, at_each=measure_at)
        method.earlier.insert(0, search)
        return [results[polarization] for polarization in planes]

    def _aim_by_hand(self, stretch: Stretch, place: Place, searched: Trace) -> None:
        """Have the table set where the sweep that saw the stretch sees most of it."""
        rbw_hz, center_hz = searched.sweep.rbw_hz, (stretch.start_hz + stretch.stop_hz) / 2
        span_hz = max(stretch.stop_hz - stretch.start_hz, 2 * rbw_hz)
        time_s = max((searched.sweep.time_s or 0) * span_hz / searched.sweep.span_hz, _READING_S)
        sweep = replace(searched.sweep, center_hz=center_hz, span_hz=span_hz, time_s=time_s)
        seen_dbm = searched.within(sweep.start_hz, sweep.stop_hz).levels.max(initial=searched.levels.min())
        self._site.move(None, place.height_m, place.polarization)
        set_at_maximum(self._site, lambda: self._analyzer.sweep(sweep).peak()[1], seen_dbm)

    def _result(self, found: Sequence[tuple[Maximum, Measured]], factors_db: Sequence[float]) -> Measured:
        """The polarisations as one, each raised by its factor to EIRP."""
        parts = [
            replace(one.raised(factor_db + self._method.added_db(one.hz)), conditions=tuple(maximum.conditions.items()))
            for (maximum, one), factor_db in zip(found, factors_db, strict=True)
        ]
        total = added(parts)
        if self._method.summed:
            return total
        levels, raw = (np.max([getattr(part, name) for part in parts], axis=0) for name in ("levels", "raw"))
        return replace(total, levels=levels, raw=raw)
