"""One search for both arrangements: at the connector with the antenna's data added (七), or radiated (十六)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_radiocert.api.emissions import Bands, Clearance, Emission, Notched, Ports, SearchBand, clear
from pytest_radiocert.api.limits import Limit, LimitLine, Segment
from pytest_radiocert.api.measuring import SAMPLE, Array, Sweep, Sweeper, Timing, first_listen
from pytest_radiocert.api.radiated import AllAround, Radiated, Site
from pytest_radiocert.api.recording import Recorder

from ..plan.search_rules import Rule
from .analyzer_paths import NOTCH, most_sensitive
from .beam import heights_m, measure_beam
from .station import Station

#: 十九 4(1) looks from the front. These are for the directivity that 十九 6(1) warns of.
_AZIMUTHS_DEG = tuple(range(0, 360, 45))
#: How much stronger an emission may be between two of those azimuths.
_UNSEEN_DB = 10.0
#: A narrower search is too near the carrier for quick sweeps to tell anything from it.
_WIDE_HZ = 500e6
#: A secondary emission is listed, and counts in the total, down to this far under its limit.
_LISTED_DB = 30.0


def threshold_of(limit: Limit | LimitLine, carrier_dbm: float = 0.0) -> LimitLine:
    """Any of the suite's limits on emission as a line in dBm."""
    if isinstance(limit, LimitLine):
        return limit.in_dbm(carrier_dbm if limit.unit == "dBc" else 30)
    level_dbm = limit.dbm_at(0)
    segments = () if level_dbm is None else (Segment(0, 1e12, level_dbm),)
    return LimitLine(key=limit.key, unit="dBm", clause=limit.clause, status=limit.status, segments=segments)


def _piece(line: LimitLine, emission: Emission) -> tuple[bool, ...]:
    """Which of a line's pieces an emission lies under. The record has a row for each, however many sweeps it took."""
    offset_hz = np.array([abs(emission.hz - (line.carrier_hz or 0))])
    return tuple(bool(segment.covers(offset_hz)[0]) for segment in line.segments)


def _radiated(site: Site, receiver: Sweeper, name: str, added_db: Callable[[Array], Array] = np.zeros_like) -> Radiated:
    """十九 4(2). A substitution holds only for the receiver of that `name`."""

    def read(hz: float) -> float:
        return receiver.sweep(Sweep(center_hz=hz, span_hz=0, rbw_hz=10e3, detector=SAMPLE)).mean_db()

    return Radiated(
        azimuths_deg=_AZIMUTHS_DEG,
        heights_m=[site.entry.table_height],
        estimate_db=site.estimate_db,
        unseen_db=_UNSEEN_DB,
        summed=True,
        added_db=added_db,
        scan_m=heights_m(site),
        read=read,
        receiver=name,
    )


class Transmission:
    """The emissions of a station that has been set to transmit, as EIRP."""

    def __init__(self, station: Station) -> None:
        self._station, self._receiver = station, Notched(station.analyzer, station.frequency)
        if station.site:
            self._beam = measure_beam(station, station.site, reuse=True)
            self.carrier_dbm = self._beam.eirp_dbm
        else:
            self.carrier_dbm = station.carrier_dbm() + station.radio.net_gain_db(station.frequency)

    def face_beam(self) -> None:
        if self._station.site:
            self._station.site.go_to(self._beam.best)

    def search(self, bands: list[SearchBand], threshold: LimitLine) -> Clearance:
        bands = Bands(bands).cut_at(self._receiver.edges_hz)
        return clear(self._source(), bands, threshold, self._timing(bands, threshold))

    def _timing(self, bands: list[SearchBand], threshold: LimitLine) -> Timing | None:
        """The carrier's, or in a wide search a slower one, if an emission does not come with every burst."""
        station, site = self._station, self._station.site
        if sum(band.stop_hz - band.start_hz for band in bands) < _WIDE_HZ:
            return station.timing
        whole_hz = min(band.start_hz for band in bands), max(band.stop_hz for band in bands)
        eirp = self._receiver.corrected(site.estimate_db if site else station.radio.net_gains_db)
        views = site.each_view(*whole_hz) if site else [whole_hz]
        return replace(station.look, timing=station.timing).search_timing(eirp, views, threshold, station.frequency)

    def _source(self) -> Ports | AllAround:
        """The search leaves the carrier out, so that is checked before anything can start the test mode anew."""
        station = self._station
        if not station.site:
            return Ports([self._receiver.corrected(station.radio.net_gains_db)], then=station.check_carrier)
        # What leaves with the carrier may have a narrow beam, so the search looks from there too.
        azimuths_deg = sorted({*_AZIMUTHS_DEG, round(self._beam.best.azimuth_deg) % 360})
        method = _radiated(station.site, self._receiver, NOTCH)
        method = replace(method, azimuths_deg=azimuths_deg, carrier=(station.frequency, station.check_carrier))
        return AllAround(station.site, self._receiver, method)

    def judge(self, rule: Rule, record: Recorder, carrier_dbm: float | None = None) -> None:
        """`carrier_dbm` is the plain carrier's EIRP, for a limit in dBc."""
        carrier_dbm = carrier_dbm if rule.relative else None
        threshold = threshold_of(record.limit(rule.line), carrier_dbm or 0.0)
        found = self.search(rule.bands, threshold)
        found.judge(
            record, rule.quantity, rule.line, part_of=lambda one: _piece(threshold, one), carrier_dbm=carrier_dbm
        )


def search_receiver(
    station: Station, bands: list[SearchBand], threshold: LimitLine, as_eirp: bool, record: Recorder
) -> Clearance:
    """The secondary emissions, as EIRP or as power into a dummy antenna (十 4, 十九 4)."""
    radio, site, receiver = station.radio, station.site, most_sensitive(station.analyzer)

    def added_db(hz: Array) -> Array:
        if site:
            return np.zeros(len(hz)) if as_eirp else -radio.gain.over(hz)  # 十九 4(2)ク
        return radio.net_gains_db(hz) if as_eirp else np.zeros(len(hz))

    analyzer = receiver.corrected(lambda hz: added_db(hz) + (site.estimate_db(hz) if site else 0))
    declared = radio.receive_cycle.timing if radio.receive_cycle else None  # 十 6(3), 十九 6(4)
    whole_hz = min(band.start_hz for band in bands), max(band.stop_hz for band in bands)
    views = site.each_view(*whole_hz) if site else [whole_hz]
    look = first_listen(analyzer, views, threshold, declared, "radio.receive_cycle")
    look.record_in(record)
    source = (
        AllAround(site, receiver, _radiated(site, receiver, receiver.port, added_db)) if site else Ports([analyzer])
    )
    return clear(source, bands, threshold, look.timing, within_db=_LISTED_DB)
