"""Weak emissions of a device with a built-in antenna: search, maximum, estimate, substitution (五 4(2))."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_radiocert.analysis.spectrum import find_peaks
from pytest_radiocert.analysis.trace import Array, Trace
from pytest_radiocert.instruments.positioners import BOTH
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.procedures.all_around import Views, look_around
from pytest_radiocert.procedures.emissions import Emission, measure_mean
from pytest_radiocert.procedures.maximum import maximize, remeasured
from pytest_radiocert.procedures.mean_power import power_at
from pytest_radiocert.procedures.search import SearchBand, search_trace
from pytest_radiocert.procedures.site import Maximum, Site
from pytest_radiocert.procedures.substitution import power_sum_dbm, substitute

from . import sweeps
from .listing import Found
from .notes import joined
from .unit import Unit

#: The estimate is the result only if it is this far under the limit (五 4(2)イ(オ)).
ESTIMATE_DB = 10.0
#: The first search looks from each of these, so that no emission hides in a null of the pattern or of the floor.
_AZIMUTHS_DEG, _HEIGHTS_M = (0.0, 60.0, 120.0, 180.0, 240.0, 300.0), (1.05, 1.5, 2.0)
_POINTS, _STEP_DEG = 2001, 30.0
#: A peak this far over the noise is a signal. It is followed up if it comes within the second of the limit.
_DISTINCT_DB, _NEAR_DB = 5.0, 15.0
_MOST_IN_A_BAND = 8
_VANISHED_DB = 10.0


def estimate_dbm(level_dbm: Array | float, gain_db: Array | float, hz: Array | float) -> Array:
    """五 4(2)イ(エ) as printed: PSA - GSA + LFA - 13.3 + 20 log F. The level has LFA in it already."""
    return np.asarray(level_dbm - gain_db - 13.3 + 20 * np.log10(hz / 1e6))


@dataclass(frozen=True)
class Sighting:
    """An emission as the first search saw it, and its maximum in each polarisation."""

    emission: Emission
    maxima: tuple[Maximum, ...]
    #: False if it is only the highest point of the noise.
    distinct: bool


@dataclass
class RadiatedSearch:
    """`line` is the limit in force. `added_db` goes on every result, and `summed` adds V and H."""

    unit: Unit
    site: Site
    line: LimitLine
    added_db: float = 0.0
    summed: bool = False

    def __post_init__(self) -> None:
        #: The highest level from any direction, as estimated EIRP.
        self.traces: list[Trace] = []
        self._sightings: list[Sighting] = []
        self._blind: dict[SearchBand | None, str] = {}

    def search(self, bands: Sequence[SearchBand]) -> None:
        """五 4(2)ア, and イ(ア) to (ウ)."""
        for views in look_around(self.site, bands, self._sweep, _AZIMUTHS_DEG, _HEIGHTS_M):
            raw, antenna = views.highest, self.site.antenna_for(views.band.start_hz, views.band.stop_hz)
            levels = estimate_dbm(raw.levels, antenna.gain.over(raw.hz), raw.hz)
            self.traces.append(replace(raw, levels=levels + self.added_db))
            self._sightings += self._follow_up(views, self.traces[-1])

    def settle(self, also: Sequence[Maximum] = ()) -> list[Found]:
        """イ(エ) to (コ), with one swap for all. That swap serves the maxima `also` as well."""
        signals = [one for one in self._sightings if one.distinct]
        near = [one for one in signals if self._margin_db(one) < ESTIMATE_DB]
        # Another orientation may bring any of the others near the limit.
        ahead_hz = [one.emission.hz for one in signals if self._margin_db(one) < ESTIMATE_DB + 5]
        ahead_hz += [channel.frequency for channel in self.unit.radio.channels] if also else []
        maxima = [maximum for one in near for maximum in one.maxima]
        results = dict(zip((*maxima, *also), substitute(self.site, [*maxima, *also], also_hz=ahead_hz), strict=True))
        found = []
        for one in self._sightings:
            best, level_dbm = max(one.maxima, key=lambda m: m.level), self._estimate_dbm(one)
            how = joined("estimated (五 4(2)イ(エ))", "" if one.distinct else "the bench's noise")
            if best in results:
                top = max((results[maximum] for maximum in one.maxima), key=lambda result: result.eirp_dbm)
                best, how = top.maximum, top.note
                level_dbm = self.combined([results[maximum].eirp_dbm for maximum in one.maxima])
            how = joined(how, "V + H" if self.summed else "", f"+{self.added_db:g} dB" if self.added_db else "")
            blind = self._blind.get(one.emission.band)
            if one.distinct and one.emission.doubt and self._margin_db(one) < 0:
                # Its maximum could not be found, and may be higher than what was seen.
                blind = one.emission.doubt
            found.append(Found(replace(one.emission, dbm=level_dbm, how=how, blind=blind), best.conditions))
        return found

    def combined(self, levels_dbm: Sequence[float]) -> float:
        return self.added_db + (power_sum_dbm(levels_dbm) if self.summed else max(levels_dbm))

    def _estimate_dbm(self, one: Sighting) -> float:
        hz = one.emission.hz
        return self.combined([float(estimate_dbm(m.level, self.site.antenna_gain_db(hz), hz)) for m in one.maxima])

    def _margin_db(self, one: Sighting) -> float:
        return float(self.line.levels(np.array([one.emission.hz]))[0]) - self._estimate_dbm(one)

    def _sweep(self, band: SearchBand) -> Trace:
        return search_trace(self.unit.analyzer, band, self.unit.timing, _POINTS)

    def _follow_up(self, views: Views, eirp: Trace) -> list[Sighting]:
        band, raw = views.band, views.highest
        excess = eirp.levels - self.line.levels(np.clip(raw.hz, band.start_hz + 1, band.stop_hz - 1))
        # A cable's loss tilts the noise, so it is taken piece by piece.
        noise = np.concatenate([np.full(len(part), np.median(part)) for part in np.array_split(raw.levels, 10)])
        if (worst_db := float(np.max(excess - raw.levels + noise))) > 0:
            self._blind[band] = f"the bench's noise is {worst_db:.1f} dB over the limit; use a preamplifier"
        apart_hz = 1.5 * max(raw.sweep.step_hz, band.rbw_hz)
        signals = replace(raw, levels=np.where(raw.levels > noise + _DISTINCT_DB, excess, -np.inf))
        peaks = find_peaks(signals, -np.inf, apart_hz)
        close = [hz for hz, excess_db in peaks if excess_db > -_NEAR_DB] or [hz for hz, _ in peaks[:1]]
        if len(close) > _MOST_IN_A_BAND:
            self._blind[band] = f"over {_MOST_IN_A_BAND} emissions in one band come near the limit"
        # A rise that is too wide to stand out, or else the noise, may come nearer the limit than any signal.
        top_hz = float(raw.hz[np.argmax(excess)])
        if not close or (top_hz not in close and excess.max() > 0):
            close.insert(0, top_hz)
        sightings = []
        for hz in close[:_MOST_IN_A_BAND]:
            index = int(raw.hz.searchsorted(hz))
            self.site.move(*views.best_at(hz)[0])
            seen = Emission(hz, float(raw.levels[index]), raw, apart_hz, band=band)
            sightings.append(self._maximized(band, seen, distinct=bool(np.isfinite(signals.levels[index]))))
        return sightings

    def _maximized(self, band: SearchBand, seen: Emission, distinct: bool) -> Sighting:
        analyzer, timing = self.unit.analyzer, self.unit.timing
        located = measure_mean(analyzer, band, seen, timing)
        hz = float(np.clip(located.hz, band.start_hz + 1, band.stop_hz - 1))
        if distinct:
            search = self.unit.maximize(hz, band.rbw_hz, _STEP_DEG)
        else:
            # Noise is the same in every direction.
            sweep, level_m = sweeps.for_direction(hz, band.rbw_hz, timing), self.site.height_m or _HEIGHTS_M[1]
            search = maximize(self.site, lambda: analyzer.sweep(sweep).peak()[1], hz, BOTH, (level_m, level_m), None)
        maxima = [replace(maximum, heights_m=None) for maximum in search.maxima]
        if not band.peak:
            maxima = remeasured(self.site, maxima, lambda: power_at(analyzer, band, hz, timing)[0])
        if distinct and (located.doubt or search.best.level < seen.dbm - _VANISHED_DB):
            # Its peak in the first search stands.
            maxima = [replace(maximum, level=max(maximum.level, seen.dbm)) for maximum in maxima]
            located = replace(located, doubt=located.doubt or "it was gone on a second look")
        elif not distinct:
            located = replace(located, doubt="it does not stand out from the bench's noise")
        return Sighting(replace(located, hz=hz), tuple(maxima), distinct)
