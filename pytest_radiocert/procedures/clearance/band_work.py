"""The work on one band: which sweeps and measurements it needs next, and what it makes of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from ...analysis.bursts import Timing
from ...analysis.trace import PEAK, Sweep, Trace
from ...limits import Limit, LimitLine
from ...messages import tr
from ...record.figures import Basis
from ...units import show
from ..search import SearchBand, limits_dbm
from . import bounds, following, strays
from .cover import Cover, Evidence, Mask
from .gathering import MATTERS_DB, SLACK_DB, Lost
from .mean_power import CREST_DB, DRIFT_DB, SLOW_S, Measured, Stretch
from .sources import Seen, Source

#: The steps that follow a band's rungs, which count from 0.
_AVERAGE, _MEASURE, _DONE = 100, 101, 102
#: Two stretches are swept as one if the gap between them takes less than this, as a new sweep takes time too.
_BRIDGE_S = 0.5
#: A signal up to so many RBWs wide is measured at once, and a wider one is averaged first. A steady one is quicker.
_NARROW_RBWS, _NARROW_STEADY_RBWS = 12, 60
#: Where a band's first sweep takes no more than so many seconds, a wide RBW clears it only with so many decibels to
#: spare. Its noise would else become the margin.
_SPARES = ((5.0, MATTERS_DB), (900.0, 3.0))
#: Where no limit is known, emissions are ranked as if it lay here.
_NO_LIMIT_DBM = 300.0
#: A narrower RBW takes a good part of a second to settle.
_SLOW_RBW_HZ = 1e3
#: Zero span is quick for so many tunings, with a period up to this.
_QUICK_TUNINGS, _QUICK_PERIOD_S = 150, 0.1
#: Naming a band's strongest emission may take this long, when the band is cleared without it.
_NAMING_S = 3600.0
#: Once a band has failed for certain, so many more tunings go to finding its worst value.
_TUNINGS_AFTER_FAILURE = 600
#: The bench's own noise is not measured at more tunings than this. A quieter path is the remedy.
_TUNINGS_OF_NOISE = 3000


@dataclass(frozen=True)
class Request:
    """A sweep that a band needs, for those of its cells in a range whose next step it is."""

    sweep: Sweep
    step: int
    ranges: list[tuple[float, float]]
    everywhere: bool


class BandWork:
    """The work on one band."""

    def __init__(
        self,
        source: Source,
        band: SearchBand,
        limit: Limit | LimitLine,
        timing: Timing | None,
        within_db: float,
        group: Sequence[SearchBand],
    ) -> None:
        self.cover, self.lost = Cover(band, partial(limits_dbm, limit)), list[Lost]()
        self._source, self._band, self._timing, self._within_db = source, band, timing, within_db
        self._rungs = bounds.ladder(band, timing, source.abilities, source.views)
        self._reach_hz = min(one.start_hz for one in group), max(one.stop_hz for one in group)
        #: Whether each RBW takes so long that only what the proof needs is looked at closely.
        self._slow = band.rbw_hz < _SLOW_RBW_HZ
        first_s = source.views * (band.stop_hz - band.start_hz) / self._rungs[0].hz_per_s(timing)
        self._spare_db = next((spare_db for most_s, spare_db in _SPARES[self._slow :] if first_s <= most_s), 0.0)
        self.rival_db = -math.inf
        self._noise_known = self._noise_checked = False
        self._tunings_left = _TUNINGS_AFTER_FAILURE
        self._unsteady: list[strays.Stray] = []

    def _glance(self) -> None:
        """Each frequency starts on the quickest rung that the noise there lets pass."""
        band, cover, abilities = self._band, self.cover, self._source.abilities
        rbw_hz = max(band.rbw_hz, abilities.rbw_hz(min(self._rungs[0].rbw_hz, (band.stop_hz - band.start_hz) / 100)))
        sweep = Sweep.between(band.start_hz, band.stop_hz, rbw_hz=rbw_hz, points=abilities.points(1001))
        trace = self._source.glance(sweep)
        cover.absorb(np.ones(1, bool), trace.hz, None, noise=bounds.noise_per_hz_dbm(trace, trace.hz))
        self._noise_known = True
        self._climb(np.ones(len(cover.cells), bool), math.inf)

    def _climb(self, mask: Mask, last_rbw_hz: float) -> None:
        """Give cells their next rung: the quickest that is well under the last in RBW, and that the noise lets pass."""
        cover, band, last = self.cover, self._band, len(self._rungs) - 1
        cover["step"][mask] = last
        for index, rung in reversed(list(enumerate(self._rungs[:last]))):
            if rung.rbw_hz <= last_rbw_hz / 5 or (
                rung.rbw_hz in (band.rbw_hz, self.width_hz) and rung.rbw_hz < last_rbw_hz
            ):
                looks = (band.stop_hz - band.start_hz) / rung.hz_per_s(self._timing) * rung.rbw_hz
                rise_db = bounds.crest_db(looks / 100) + rung.loss_db(self._timing) + self._source.noise_rise_db
                passes = ~(cover["noise"] + 10 * math.log10(rung.rbw_hz) + rise_db > cover["limit"] - self._spare_db)
                cover["step"][mask & (passes | (rung.rbw_hz == band.rbw_hz))] = index

    def _wanted(self) -> tuple[Mask, Mask]:
        """The cells that the proof needs to know more of, and those that only the naming of the worst emission does."""
        cover = self.cover
        left, final, signal = cover["step"] != _DONE, cover.final, cover["signal"]
        bound, level = cover.excess("bound"), cover.excess("level")
        within_db = max(self._within_db, MATTERS_DB * (self._source.directional and not self._slow))
        within_db = max(within_db, DRIFT_DB if self._timing and self._timing.dwell_s >= SLOW_S else 0.0)
        spare_db = self._spare_db * cover.resting_on("wide")
        needed = left & (np.isposinf(cover["bound"]) | (bound > -spare_db) | (signal & (bound > -within_db)))
        averaged = cover.resting_on("averaged")
        if (means := averaged | cover.resting_on("mean")).any():
            # The flanks of noise whose top was averaged would else be reported, with peaks just under the limit.
            higher = left & ~means & signal & (level > max(level[means].max(), -MATTERS_DB))
            for first, after in cover.runs(higher | means):
                needed[first:after] |= higher[first:after] & means[first:after].any()
        for first, after in cover.runs(left & averaged & final & (level > -MATTERS_DB)):
            # The methods measure in zero span what peaks over the limit, so that is done too where it is quick.
            tunings = 3 * (cover.edges[after] - cover.edges[first]) / self._band.rbw_hz
            quick = tunings <= _QUICK_TUNINGS and (self._timing is None or self._timing.dwell_s <= _QUICK_PERIOD_S)
            needed[first:after] |= quick and not self._slow and bool(cover.excess("peak")[first:after].max() > 0)
        rough = left & signal & ~final & ~needed & ~averaged & (not self._slow)
        if not rough.any():
            return needed, rough
        if np.isnan(cover["limit"]).all():
            bound, level = cover["bound"] - _NO_LIMIT_DBM, cover["level"] - _NO_LIMIT_DBM
        named = rough & (np.where(bound > -MATTERS_DB, bound, level + SLACK_DB / 2) >= self.rival_db - 1e-9)
        for first, after in cover.runs(rough & (cover["step"] < _AVERAGE)):
            # A wide filter spreads an emission over many cells, which one sweep then refines together.
            named[first:after] |= named[first:after].any()
        return needed, named & np.isfinite(level)

    @property
    def width_hz(self) -> float:
        return self._band.reference_hz or self._band.rbw_hz

    @property
    def worst_db(self) -> float:
        """The level against the limit that an emission must reach to be this band's worst."""
        cover = self.cover
        level = cover["level"] - _NO_LIMIT_DBM if np.isnan(cover["limit"]).all() else cover.excess("level")
        rough = cover["signal"] & (cover["step"] != _DONE)
        return float(max(level[cover.final].max(initial=-np.inf) + SLACK_DB, level[rough].max(initial=-np.inf)))

    @property
    def _failing(self) -> Mask:
        """The cells that were measured, and are over the limit."""
        return np.asarray(self.cover.final & (self.cover["step"] == _DONE) & (self.cover.excess("level") > 0))

    def to_sweep(self) -> Iterator[Request]:
        if len(self._rungs) > 1 and not self._noise_known:
            self._glance()
        cover, (needed, naming) = self.cover, self._wanted()
        self._shorten(needed | naming)
        for mask, everywhere in ((needed, True), (naming, False)):
            for step in np.unique(cover["step"][mask & (cover["step"] < _MEASURE)]).tolist():
                these = mask & (cover["step"] == step)
                requests = list(self._requests(these, step, everywhere))
                if everywhere or sum(request.sweep.time_s or 0 for request in requests) <= _NAMING_S:
                    yield from requests
                else:
                    cover["step"][these] = _DONE

    def _shorten(self, mask: Mask) -> None:
        """Leave out the steps that would save no time."""
        cover, last = self.cover, len(self._rungs) - 1
        for first, after in cover.runs(mask):
            steps, span_hz = cover["step"][first:after], float(cover.edges[after] - cover.edges[first])
            if bounds.is_quick(self._rungs[last], 4 * span_hz, self._timing, self._source.views):
                steps[steps < last] = last
            narrow = span_hz <= (_NARROW_RBWS if self._timing else _NARROW_STEADY_RBWS) * self.width_hz
            narrow |= self._slow and self._source.directional
            if (narrow and cover["signal"][first:after].any()) or not self._averaged(0, self._band.rbw_hz):
                steps[steps == _AVERAGE] = _MEASURE

    def _averaged(self, start_hz: float, stop_hz: float) -> Sweep | None:
        return bounds.averaged_sweep(start_hz, stop_hz, self._band, self._timing, self._source.abilities)

    def _requests(self, mask: Mask, step: int, everywhere: bool) -> Iterator[Request]:
        band, timing, abilities = self._band, self._timing, self._source.abilities
        rung = self._rungs[min(step, len(self._rungs) - 1)]
        summed = rung.rbw_hz < (band.reference_hz or 0)
        beyond_hz = max(1.1 * rung.reach_hz(timing), rung.rbw_hz / 2) + (band.reference_hz or 0) / 2 * summed
        # A wide filter sees past the band's edge in any case. Sweeping past it gives the edge its whole period.
        low_hz, high_hz = self._reach_hz if rung.rbw_hz > band.rbw_hz else (band.start_hz, band.stop_hz)
        rate = rung.hz_per_s(timing)
        bridge_hz = 2 * beyond_hz + max(_BRIDGE_S * rate, 140 * rung.rbw_hz * (step == _AVERAGE))
        views, cover = self._source.views, self.cover
        # The gaps that are swept anyway are taken too, unless they are further on already.
        exact = cover.ranges(mask | ((cover["step"] <= step) & ~cover.final & everywhere))
        for start_hz, stop_hz in self.cover.ranges(mask, bridge_hz):
            longest_hz = math.inf if step == _AVERAGE else 0.98 * abilities.longest_sweep_s * rate - 2 * beyond_hz
            count = math.ceil((stop_hz - start_hz) / max(longest_hz, rung.rbw_hz / 100)) or 1
            for first_hz, last_hz in pairwise(np.linspace(start_hz, stop_hz, count + 1).tolist()):
                ends_hz = max(first_hz - beyond_hz, low_hz), min(last_hz + beyond_hz, high_hz)
                sweep = self._averaged(*ends_hz) if step == _AVERAGE else rung.sweep(*ends_hz, timing, abilities, views)
                assert sweep is not None
                ranges = [(max(a, first_hz), min(b, last_hz)) for a, b in exact if a < last_hz and b > first_hz]
                yield Request(sweep, step, ranges, everywhere)

    def _cells_in(self, ranges: Sequence[tuple[float, float]]) -> Mask:
        ends_hz = np.array(ranges, float).ravel()
        self.cover.cut_at(ends_hz)
        return np.asarray(ends_hz.searchsorted(self.cover.edges[:-1], "right") % 2 == 1)

    def absorb(self, request: Request, seen: Seen) -> None:
        cover, band, trace, asked = self.cover, self._band, seen.trace, request.sweep
        mask, peaks = self._cells_in(request.ranges), asked.detector == PEAK
        read = partial(
            bounds.from_peaks if peaks else bounds.from_averages, asked=asked, band=band, timing=self._timing
        )
        level, bound = read(trace.levels)
        values = {"raw": trace.levels, "level": level}
        # What only some of the views have seen again is no new bound.
        if request.everywhere or not self._source.directional:
            values["bound"] = bound if seen.most is trace.levels else read(seen.most)[1]
        if not self._noise_known:
            values["noise"], self._noise_known = bounds.noise_per_hz_dbm(trace, trace.hz), True
        if peaks:
            self.lost += following.lost(cover, mask, trace)
            values["peak"], values["peak_rbw"] = level, np.full(len(level), asked.rbw_hz)
            values["usual"] = bound + strays.scatter_db(asked, self._timing)
        moved = following.moved(cover, mask, trace) if peaks and request.everywhere else []
        for one in following.appeared(cover, mask, trace) if peaks and not self._source.directional else ():
            if cover["losses"][cover.between(one.hz - 1, one.hz + 1)].max() + 1 >= following.MOST_LOSSES:
                self.lost.append(one)
            elif one.hz not in moved:
                moved.append(one.hz)
        new = cover.absorb(mask, trace.hz, self._evidence(trace, request.step), **values)
        if not peaks:
            # No point comes down by more than the crest of noise, so an emission that comes and goes is not lost.
            for name in ("level", "bound"):
                cover[name][new] = np.maximum(cover[name][new], cover["peak"][new] - CREST_DB)
            cover["step"][new] = _MEASURE
            return
        cover["swept"][new] = cover["evidence"][new]
        looks, width_hz = (asked.time_s or 0) * asked.averages * asked.rbw_hz, max(asked.rbw_hz, band.reference_hz or 0)
        noise_dbm = cover["noise"][new] + 10 * math.log10(width_hz) + bounds.crest_db(looks * self._source.views)
        cover["signal"][new] = cover["level"][new] > noise_dbm + 1
        if request.step == len(self._rungs) - 1:
            cover["step"][new] = _AVERAGE
        else:
            self._climb(new, asked.rbw_hz)
            if asked.rbw_hz == band.rbw_hz:
                # A slower sweep in the same RBW would only read noise or a wide signal over the limit again.
                over = new & (cover.excess("level") > 0)
                for first, after in cover.runs(over):
                    wide = cover.edges[after] - cover.edges[first] > _NARROW_RBWS * self.width_hz
                    cover["step"][first:after][wide | ~cover["signal"][first:after]] = _AVERAGE
        for hz in moved:
            self._reopen(hz, hz)

    def _evidence(self, trace: Trace, step: int) -> Evidence:
        band, rbw = self._band, show(trace.sweep.rbw_hz, "Hz")
        if step == _AVERAGE:
            return Evidence("averaged", trace, tr("mean power in the averaged search"), not self._source.directional)
        if step == len(self._rungs) - 1 and not band.reference_hz and not self._source.directional:
            return Evidence("peak", trace, tr("peak in the search"), True)
        wide = trace.sweep.rbw_hz > (band.reference_hz or band.rbw_hz)
        return Evidence(
            "wide" if wide else "peak", trace, tr("upper bound from the peak in an RBW of {rbw}", rbw=rbw), False
        )

    def to_measure(self) -> list[Stretch]:
        cover, band = self.cover, self._band
        self._leave_the_noise()
        needed, naming = self._wanted()
        width_hz = self.width_hz
        stretches = [Stretch(band, *ends) for ends in cover.ranges(needed | naming, width_hz)]
        if not (self._timing or band.peak) or sum(len(one.tunings_hz()) for one in stretches) <= self._tunings_left:
            return stretches
        # Tuning by tuning this takes long, so the highest part goes first: a failure there settles the verdict.
        if self._failing.any():
            if self._tunings_left <= 0:
                self._give_up(needed, tr("it was not measured, as the band has failed already"))
                cover["step"][naming] = _DONE
                return []
            self._tunings_left -= 3 * 2 * _NARROW_RBWS
        hz = float(cover["hz"][np.argmax(np.where(needed | naming, cover.excess("level"), -np.inf))])
        near = cover.between(hz - _NARROW_RBWS * width_hz, hz + _NARROW_RBWS * width_hz)
        return [Stretch(band, *ends) for ends in cover.ranges((needed | naming) & near, width_hz)]

    def _leave_the_noise(self) -> None:
        """Where the bench's own noise is what stays over the limit, no measurement can help."""
        cover, band = self.cover, self._band
        noisy = self._wanted()[0] & ~cover["signal"]
        if self._noise_checked or not noisy.any():
            return
        self._noise_checked = True
        top = int(np.argmax(np.where(noisy, cover.excess("bound"), -np.inf)))
        hz = float(np.clip(cover["hz"][top], band.start_hz + 10 * band.rbw_hz, band.stop_hz))
        floor_dbm = self._source.floor_dbm(Sweep(center_hz=hz, span_hz=0, rbw_hz=band.rbw_hz)) + band.widening_db
        if cover["peak"][top] > floor_dbm + CREST_DB + 1:
            return
        tunings = 3 * float(np.diff(cover.edges)[noisy].sum()) / band.rbw_hz * bool(self._timing)
        hopeless = band.peak or self._source.directional or floor_dbm > cover["limit"][top] - 1
        if hopeless or tunings > _TUNINGS_OF_NOISE:
            self._give_up(
                noisy,
                tr(
                    "the bench's noise ({floor_dbm:.1f} dBm) is too near the limit ({limit_dbm:.1f} dBm) to tell; use "
                    "less loss, or a preamplifier",
                    floor_dbm=floor_dbm,
                    limit_dbm=cover["limit"][top],
                ),
            )

    def _give_up(self, mask: Mask, why: str) -> None:
        cover = self.cover
        cover["step"][mask] = _DONE
        if (mask := mask & (cover.excess("bound") > 0)).any():
            trace = cover.evidence[cover["evidence"][np.argmax(mask)]].trace
            cover["evidence"][mask] = len(cover.evidence)
            cover.evidence.append(Evidence("open", trace, tr("upper bound"), False, blind=why))

    def take(self, measured: Measured) -> None:
        cover, stretch = self.cover, measured.stretch
        mask = self._cells_in([(stretch.start_hz, stretch.stop_hz)])
        top = int(np.argmax(np.where(mask, cover["peak"], -np.inf)))
        hz, peak_dbm, blind = float(cover["hz"][top]), float(cover["peak"][top]), measured.blind
        # A doubt about the mean does not matter where the peak itself is under the limit.
        over = bool(cover.excess("bound")[mask].max() > 0)
        if measured.lost and over and not (measured.levels > cover.limit_at(measured.hz)).any():
            if cover["losses"][mask].max() + 1 < following.MOST_LOSSES:
                self._search_again(stretch, top)
                return
            blind = tr("it moves or pauses, so that its mean power could not be measured")
        if blind and over:
            self._unsteady.append(strays.Stray(stretch.start_hz, stretch.stop_hz, hz, peak_dbm, cover.swept(top)))
        if blind or (measured.lost and not over):
            self._give_up(mask, blind or "")
            return
        basis: Basis = "peak" if self._band.peak else "mean"
        evidence = Evidence(basis, measured.trace, measured.how, True, dict(measured.conditions))
        tunings_hz = measured.hz.copy()
        tunings_hz[np.argmin(np.abs(tunings_hz - measured.top_hz))] = measured.top_hz
        new = cover.absorb(mask, tunings_hz, evidence, raw=measured.raw, level=measured.levels, bound=measured.levels)
        cover["step"][new] = _DONE
        if self._band.peak and not self._source.directional and not stretch.summed:
            # A limit on the peak holds for the search's reading too.
            seen = new & cover.between(hz - 1, hz + 1)
            cover["level"][seen] = cover["bound"][seen] = np.maximum(cover["level"][seen], peak_dbm)

    def _search_again(self, stretch: Stretch, top: int) -> None:
        cover, reach_hz = self.cover, following.LOST_RBWS * self._band.rbw_hz
        hz, peak_dbm = float(cover["hz"][top]), float(cover["peak"][top])
        self.lost.append(Lost(cover, hz, peak_dbm, cover.swept(top), 2 * reach_hz))
        self._reopen(stretch.start_hz, stretch.stop_hz)

    def _reopen(self, start_hz: float, stop_hz: float) -> None:
        """Forget what is known around a range, and sweep it again with the method's RBW."""
        cover, reach_hz = self.cover, following.LOST_RBWS * self._band.rbw_hz
        near = self._cells_in([(start_hz - reach_hz, stop_hz + reach_hz)])
        near &= ~self._failing
        cover["losses"][near] = cover["losses"][near].max(initial=0) + 1
        cover["step"][near], cover["bound"][near] = len(self._rungs) - 1, np.inf

    def strays_met(self) -> list[strays.Stray]:
        """What the search itself met by chance, and could not find again or measure."""
        gone = [one for one in self.lost if not one.found]
        return self._unsteady + [strays.Stray(one.hz, one.hz, one.hz, one.dbm, one.trace) for one in gone]

    def wait_for(self, found: Sequence[strays.Stray], timing: Timing) -> None:
        """Forget what is known around the strays, which are then cleared with this slower timing."""
        cover, band = self.cover, self._band
        self._timing, self._spare_db = timing, 0.0
        self._rungs = bounds.ladder(band, timing, self._source.abilities, self._source.views)
        self.lost, cover["step"][:] = [], _DONE
        for stray in found:
            rbw_hz = stray.trace.sweep.rbw_hz
            reach_hz = max(rbw_hz, stray.trace.sweep.step_hz, self.width_hz)
            near = self._cells_in([(stray.start_hz - reach_hz, stray.stop_hz + reach_hz)])
            cover["bound"][near], cover["losses"][near] = np.inf, 0
            self._climb(near, 5 * rbw_hz)
            if stray.dbm > cover.limit_at(np.array([stray.hz]))[0]:
                self.lost.append(Lost(cover, stray.hz, stray.dbm, stray.trace, 2 * reach_hz))
