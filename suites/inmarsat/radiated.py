"""EIRP by substitution: of the carrier (十七 4), and of other emissions (十六, 十九 4)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pytest_radiocert.analysis.trace import Array, Trace
from pytest_radiocert.instruments.positioners import BOTH, VERTICAL, Polarization
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.procedures.emissions import Emission, Survey, candidates, crowded, measure_mean
from pytest_radiocert.procedures.listing import in_dbm, limit_dbm_at
from pytest_radiocert.procedures.maximum import maximize
from pytest_radiocert.procedures.mean_power import mean_in_burst_db, power_at, without_noise_peaks, zero_span
from pytest_radiocert.procedures.search import Corrected, SearchBand, Sweeper, Timing, search_trace
from pytest_radiocert.procedures.site import Maximum, Site
from pytest_radiocert.procedures.substitution import Substituted, power_sum_dbm, substitute
from pytest_radiocert.record.figures import Figure

from .bands import cut_at
from .receiver import Receiver
from .station import Station

#: The measuring antenna is scanned this far above and below the device's (十七 4(4)).
SCAN_M = 0.5
#: So many traces are averaged as power (十七 2).
_AVERAGES = 10
_SEARCH_AZIMUTHS_DEG = tuple(range(0, 360, 45))
#: The search's estimate is trusted only this far under the threshold, as a beam may lie between two azimuths.
_TRUSTED_DB = 10.0
#: So many emissions of one band are followed up with the turntable.
_MOST_FOLLOWED = 8
#: A reading this far over the bench's own noise is a signal.
_SIGNAL_DB = 5.0
_NOTHING_DBM = -300.0
_NOISY = "the bench's noise is over the limit; use a preamplifier, or a shorter distance (十九 6(5))"


@dataclass(frozen=True)
class Beam:
    """The carrier at its maximum."""

    eirp_dbm: float
    #: The stronger polarisation's.
    best: Maximum
    figure: Figure
    #: One for each polarisation.
    parts: list[Substituted]


def _polarizations(site: Site, hz: float) -> Sequence[Polarization]:
    """Linear antennas give V and H, to be added (十七 6(2), 十九 6(3)). A circular one takes all at once."""
    return BOTH if site.antenna_for(hz).polarization == "linear" else (VERTICAL,)


def _heights_m(site: Site) -> tuple[float, float]:
    return site.entry.table_height - SCAN_M, site.entry.table_height + SCAN_M


def _level_reader(analyzer: Sweeper, band: SearchBand, hz: float, timing: Timing | None) -> Callable[[], float]:
    return lambda: mean_in_burst_db(zero_span(analyzer, band, hz, timing), timing)


def measure_beam(station: Station, site: Site) -> Beam:
    hz, timing = station.frequency, station.mode.timing if station.mode else None
    read = _level_reader(station.analyzer, SearchBand(hz, hz, 1e6, mean_vbw_hz=1e6), hz, timing)  # 十七 2
    search = maximize(site, read, hz, _polarizations(site, hz), _heights_m(site))  # 十七 4(1) to (4)
    maxima = []
    for maximum in search.maxima:
        site.go_to(maximum)
        maxima.append(
            replace(maximum, level=power_sum_dbm(read() for _ in range(_AVERAGES)) - 10 * np.log10(_AVERAGES))
        )
    parts = substitute(site, maxima, also_hz=station.radio.test_frequencies)  # 十七 4(5) to (9)
    figure = search.figure({part.maximum.polarization: part.factor_db - 30 for part in parts}, "EIRP (dBW)")
    return Beam(power_sum_dbm(part.eirp_dbm for part in parts), max(maxima, key=lambda m: m.level), figure, parts)


class AllAround:
    """The search in every direction. `added_db` turns EIRP into the quantity that is limited."""

    def __init__(
        self, site: Site, receiver: Receiver, timing: Timing | None, added_db: Callable[[Array], Array] = np.zeros_like
    ) -> None:
        self._site, self._receiver, self._timing, self._added_db = site, receiver, timing, added_db
        #: One polarisation, by the free-space estimate.
        self._estimated = Corrected(receiver, lambda hz: site.estimate_db(hz) + added_db(hz))
        #: For the noise in a sum of V and H.
        self.analyzer = Corrected(self._estimated, lambda hz: np.full(len(hz), 3.0))

    def survey(self, bands: list[SearchBand], threshold: LimitLine, every_signal: bool = False) -> Survey:
        """`threshold` is in dBm. What comes within 10 dB of it is substituted; with `every_signal`, every signal."""
        site, closely = self._site, in_dbm(threshold, -_TRUSTED_DB)
        bands = cut_at(bands, [*self._receiver.edges_hz, *(hz for one in site.entry.antennas for hz in one.range_hz)])
        traces: list[Trace] = []
        emissions: list[Emission] = []
        followed: list[tuple[Emission, list[Maximum]]] = []
        for antenna in site.entry.antennas:
            own = [band for band in bands if site.antenna_for(band.start_hz, band.stop_hz) is antenna]
            for band, looks in self._turn(own, threshold).items():
                trace = _strongest(looks)
                traces.append(trace)
                noise, signals = self._peaks(band, trace, closely, every_signal)
                followed += [self._follow(band, peak, looks, threshold) for peak in signals[:_MOST_FOLLOWED]]
                for peak in (*noise, *signals[_MOST_FOLLOWED:]):
                    near = peak in signals and peak.dbm > (limit_dbm_at(closely, peak.hz) or math.inf)
                    blind = f"over {_MOST_FOLLOWED} emissions in one band come near the limit" if near else None
                    emissions.append(replace(peak, how=f"free-space estimate, {peak.how}", blind=blind))
        emissions += self._substituted(followed)
        return Survey(tuple(traces), tuple(sorted(emissions, key=lambda emission: -emission.dbm)))

    def _turn(self, bands: list[SearchBand], threshold: LimitLine) -> dict[SearchBand, dict[Maximum, Trace]]:
        """十九 4(1), at eight azimuths for 十九 6(1). Each trace is filed under the position that it was taken in."""
        looks: dict[SearchBand, dict[Maximum, Trace]] = {band: {} for band in bands}
        if not bands:
            return looks
        site, hz = self._site, (bands[0].start_hz + bands[0].stop_hz) / 2
        site.mount(bands[0].start_hz, bands[0].stop_hz)
        noisy: set[SearchBand] = set()
        for polarization in _polarizations(site, hz):
            for azimuth_deg in _SEARCH_AZIMUTHS_DEG:
                place = Maximum(hz, 0.0, azimuth_deg, site.entry.table_height, polarization)
                site.move(azimuth_deg, place.height_m, polarization)
                for band in bands:
                    trace = search_trace(self._estimated, band, self._timing)
                    # Noise matters where it would reach the limit with V and H added. All looks are taken alike.
                    if not looks[band] and not self._timing and crowded(band, trace, in_dbm(threshold, -6)):
                        noisy.add(band)
                    if band in noisy:
                        trace = without_noise_peaks(self._estimated, band, trace)
                    looks[band][place] = trace
        return looks

    def _peaks(
        self, band: SearchBand, trace: Trace, threshold: LimitLine, every_signal: bool
    ) -> tuple[list[Emission], list[Emission]]:
        """The peaks that stand as they are, and the signals to follow up. Noise has no direction to find."""
        peaks = candidates(band, trace, threshold)
        if not every_signal and not peaks[0][1]:
            return [peak for peak, _ in peaks], []
        with self._site.bench.rf_paused():
            quiet = self.analyzer.sweep(replace(trace.sweep, attenuation_db=None, reference_dbm=None))
        # Piece by piece, for its tilt; and short of the top, as the idle device may still radiate some lines.
        parts = np.array_split(np.arange(len(quiet.hz)), 20)
        tops_dbm = [np.quantile(quiet.levels[part], 0.9) + band.widening_db for part in parts]
        is_signal = trace.levels > np.interp(trace.hz, [quiet.hz[part].mean() for part in parts], tops_dbm) + _SIGNAL_DB

        def among(points: NDArray[np.bool_], all_of_them: bool) -> list[tuple[Emission, bool]]:
            masked = replace(trace, levels=np.where(points, trace.levels, _NOTHING_DBM))
            found = candidates(band, masked, threshold, all_of_them)
            return [(replace(peak, trace=trace), over) for peak, over in found if peak.dbm > _NOTHING_DBM]

        signals = among(is_signal, every_signal)
        standing = [replace(peak, how="the bench's noise", doubt=_NOISY) for peak, _ in among(~is_signal, False)[:1]]
        standing += [peak for peak, over in peaks if not over and limit_dbm_at(threshold, peak.hz) is None]
        return list(dict.fromkeys(standing)), [peak for peak, over in signals if over or every_signal]

    def _follow(
        self, band: SearchBand, peak: Emission, looks: dict[Maximum, Trace], threshold: LimitLine
    ) -> tuple[Emission, list[Maximum]]:
        """十九 4(2)ア to ウ."""
        site, timing, index = self._site, self._timing, int(np.argmin(np.abs(peak.trace.hz - peak.hz)))
        place = max(looks, key=lambda place: looks[place].levels[index])
        site.go_to(replace(place, hz=peak.hz))
        seen = replace(peak, dbm=float(looks[place].levels[index]))
        found = measure_mean(self._estimated, band, seen, timing, threshold)
        if found.doubt:
            return replace(peak, blind=found.doubt), []
        read = _level_reader(self._receiver, band, found.hz, timing)
        maxima = []
        for maximum in maximize(site, read, found.hz, _polarizations(site, found.hz), _heights_m(site)).maxima:
            site.go_to(maximum)
            maxima.append(replace(maximum, level=power_at(self._receiver, band, found.hz, timing)[0]))
        return found, maxima

    def _substituted(self, followed: list[tuple[Emission, list[Maximum]]]) -> list[Emission]:
        """十九 4(2)エ to ク, with one swap for all."""

        def read(hz: float) -> float:
            return _level_reader(self._receiver, SearchBand(hz, hz, 10e3), hz, None)()

        every = [maximum for _, maxima in followed for maximum in maxima]
        parts = iter(substitute(self._site, every, read, receiver=self._receiver.name))
        emissions = []
        for emission, maxima in followed:
            if maxima:
                eirp_dbm = power_sum_dbm(next(parts).eirp_dbm for _ in maxima)
                level_dbm = eirp_dbm + float(self._added_db(np.array([emission.hz]))[0])
                how = f"{emission.note}, by substitution" + (", V + H" if maxima[1:] else "")
                emission = replace(emission, dbm=level_dbm, how=how)
            emissions.append(emission)
        return emissions


def _strongest(looks: dict[Maximum, Trace]) -> Trace:
    """At each frequency, the highest over the azimuths in each polarisation, and those added."""
    highest: dict[Polarization, Array] = {}
    for place, trace in looks.items():
        highest[place.polarization] = np.maximum(highest.get(place.polarization, 0.0), trace.linear)
    return replace(trace, levels=10 * np.log10(np.sum(list(highest.values()), axis=0)))
