"""The emissions of a built-in antenna: searched in every direction, and measured by substitution (十六, 十九 4)."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pytest_radiocert.analysis.trace import Array, Trace
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.procedures.all_around import Views, look_around
from pytest_radiocert.procedures.emissions import Emission, Survey, candidates, crowded, measure_mean
from pytest_radiocert.procedures.listing import in_dbm, limit_dbm_at
from pytest_radiocert.procedures.maximum import maximize, remeasured
from pytest_radiocert.procedures.mean_power import mean_in_burst_db, power_at, without_noise_peaks, zero_span
from pytest_radiocert.procedures.search import Corrected, SearchBand, Sweeper, Timing, search_trace
from pytest_radiocert.procedures.site import Maximum, Site
from pytest_radiocert.procedures.substitution import power_sum_dbm, substitute

from .beam import heights_m

#: 十九 4(1) looks from the front. These are for the directivity that 十九 6(1) warns of.
_AZIMUTHS_DEG = tuple(range(0, 360, 45))
#: The search's estimate is trusted only this far under the threshold, as a beam may lie between two azimuths.
_TRUSTED_DB = 10.0
#: So many emissions of one band are followed up with the turntable.
_MOST_FOLLOWED = 8
#: A reading this far over the bench's own noise is a signal.
_SIGNAL_DB = 5.0
#: An emission that is this much stronger than in the carrier's beam leaves by another way.
_ASTRAY_DB = 3.0
_NOTHING_DBM = -300.0
_NOISY = "the bench's noise is over the limit; use a preamplifier, or a shorter distance (十九 6(5))"


class AllAround:
    """The search in every direction. `added_db` turns EIRP into the quantity that is limited."""

    def __init__(
        self,
        site: Site,
        receiver: Sweeper,
        name: str,
        timing: Timing | None,
        added_db: Callable[[Array], Array] = np.zeros_like,
    ) -> None:
        """`receiver` reads at the antenna's connector. A substitution holds only for the receiver of that `name`."""
        self._site, self._receiver, self._name, self._timing, self._added_db = site, receiver, name, timing, added_db
        #: One polarisation, by the free-space estimate.
        self._estimated = Corrected(receiver, lambda hz: site.estimate_db(hz) + added_db(hz))
        #: For the noise in a sum of V and H.
        self.analyzer = Corrected(self._estimated, lambda hz: np.full(len(hz), 3.0))

    def survey(
        self, bands: list[SearchBand], threshold: LimitLine, every_signal: bool = False, in_beam: Sequence[Trace] = ()
    ) -> Survey:
        """`threshold` is in dBm. What comes within 10 dB of it is substituted; with `every_signal`, every signal.

        `in_beam` are searches made in the carrier's beam. What they account for is not measured again.
        """
        site, closely = self._site, in_dbm(threshold, -_TRUSTED_DB)
        traces: list[Trace] = []
        emissions: list[Emission] = []
        followed: list[tuple[Emission, list[Maximum]]] = []
        for views in look_around(site, bands, self._look(threshold), _AZIMUTHS_DEG, [site.entry.table_height]):
            trace = views.summed
            astray = trace.levels > _highest_near(in_beam, trace) + _ASTRAY_DB
            if not astray.any():
                continue
            traces.append(trace)
            standing, signals = self._peaks(views.band, trace, astray, closely, every_signal)
            followed += [self._follow(views, peak, threshold) for peak in signals[:_MOST_FOLLOWED]]
            for peak in signals[_MOST_FOLLOWED:]:
                near = (near_dbm := limit_dbm_at(closely, peak.hz)) is not None and peak.dbm > near_dbm
                blind = f"over {_MOST_FOLLOWED} emissions in one band come near the limit" if near else None
                standing.append(replace(peak, blind=blind))
            emissions += [replace(peak, how=f"free-space estimate, {peak.how}") for peak in standing]
        emissions += self._substituted(followed)
        return Survey(tuple(traces), tuple(sorted(emissions, key=lambda emission: -emission.dbm)))

    def _look(self, threshold: LimitLine) -> Callable[[SearchBand], Trace]:
        """One band from one place. The first look decides whether its noise is averaged, so that all are alike."""
        noisy: dict[SearchBand, bool] = {}

        def look(band: SearchBand) -> Trace:
            trace = search_trace(self._estimated, band, self._timing)
            if band not in noisy:
                # Noise matters where it would reach the limit with V and H added.
                noisy[band] = not self._timing and crowded(band, trace, in_dbm(threshold, -6))
            return without_noise_peaks(self._estimated, band, trace) if noisy[band] else trace

        return look

    def _peaks(
        self, band: SearchBand, trace: Trace, wanted: NDArray[np.bool_], threshold: LimitLine, every_signal: bool
    ) -> tuple[list[Emission], list[Emission]]:
        """Among the `wanted` points, the peaks that stand as they are, and the signals to follow up."""

        def among(points: NDArray[np.bool_], all_of_them: bool = False) -> list[tuple[Emission, bool]]:
            masked = replace(trace, levels=np.where(wanted & points, trace.levels, _NOTHING_DBM))
            found = candidates(band, masked, threshold, all_of_them)
            return [(replace(peak, trace=trace), over) for peak, over in found if peak.dbm > _NOTHING_DBM]

        peaks = among(wanted)
        if not every_signal and not any(over for _, over in peaks):
            return [peak for peak, _ in peaks], []
        # Noise has no direction to find.
        is_signal = trace.levels > self._noise_dbm(band, trace) + _SIGNAL_DB
        standing = [replace(peak, how="the bench's noise", doubt=_NOISY) for peak, _ in among(~is_signal)[:1]]
        standing += [peak for peak, over in peaks if not over and limit_dbm_at(threshold, peak.hz) is None]
        signals = [peak for peak, over in among(is_signal, every_signal) if over or every_signal]
        return list(dict.fromkeys(standing)), signals

    def _noise_dbm(self, band: SearchBand, trace: Trace) -> Array:
        """The bench's own noise at each point of a trace."""
        with self._site.bench.rf_paused():
            quiet = self.analyzer.sweep(replace(trace.sweep, attenuation_db=None, reference_dbm=None))
        # Piece by piece, for its tilt; and short of the top, as the idle device may still radiate some lines.
        parts = np.array_split(np.arange(len(quiet.hz)), 20)
        tops_dbm = [np.quantile(quiet.levels[part], 0.9) + band.widening_db for part in parts]
        return np.asarray(np.interp(trace.hz, [quiet.hz[part].mean() for part in parts], tops_dbm))

    def _follow(self, views: Views, peak: Emission, threshold: LimitLine) -> tuple[Emission, list[Maximum]]:
        """十九 4(2)ア to ウ."""
        site, band, timing = self._site, views.band, self._timing
        place, level_dbm = views.best_at(peak.hz)
        site.move(*place)
        found = measure_mean(self._estimated, band, replace(peak, dbm=level_dbm), timing, threshold)
        if found.doubt:
            return replace(peak, blind=found.doubt), []
        hz = found.hz
        search = maximize(site, lambda: self._read(band, hz, timing), hz, site.polarizations(hz), heights_m(site))
        return found, remeasured(site, search.maxima, lambda: power_at(self._receiver, band, hz, timing)[0])

    def _read(self, band: SearchBand, hz: float, timing: Timing | None) -> float:
        return mean_in_burst_db(zero_span(self._receiver, band, hz, timing), timing)

    def _substituted(self, followed: list[tuple[Emission, list[Maximum]]]) -> list[Emission]:
        """十九 4(2)エ to ク, with one swap for all."""

        def read(hz: float) -> float:
            return self._read(SearchBand(hz, hz, 10e3), hz, None)

        every = [maximum for _, maxima in followed for maximum in maxima]
        parts = iter(substitute(self._site, every, read, receiver=self._name))
        emissions = []
        for emission, maxima in followed:
            if maxima:
                eirp_dbm = power_sum_dbm(next(parts).eirp_dbm for _ in maxima)
                level_dbm = eirp_dbm + float(self._added_db(np.array([emission.hz]))[0])
                how = f"{emission.note}, by substitution" + (", V + H" if maxima[1:] else "")
                emission = replace(emission, dbm=level_dbm, how=how)
            emissions.append(emission)
        return emissions


def _highest_near(others: Sequence[Trace], trace: Trace) -> Array:
    """For each point of a trace, the highest that others with its RBW show within it. It is -inf where none reaches."""
    highest, half_hz = np.full(len(trace.hz), -np.inf), trace.sweep.step_hz / 2
    for other in (other for other in others if other.sweep.rbw_hz == trace.sweep.rbw_hz):
        inside = other.within(trace.hz[0] - half_hz, trace.hz[-1] + half_hz)
        np.maximum.at(
            highest, np.rint(np.interp(inside.hz, trace.hz, np.arange(len(trace.hz)))).astype(int), inside.levels
        )
    return highest
