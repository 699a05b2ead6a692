"""One search for both arrangements: at the connector with the antenna's data added (七), or radiated (十六)."""

import numpy as np

from pytest_radiocert.analysis.trace import Array
from pytest_radiocert.limits import Limit, LimitLine, Segment
from pytest_radiocert.procedures.emissions import Emission, Survey, survey
from pytest_radiocert.procedures.listing import in_dbm, judge_emissions, limit_dbm_at, worst_of_each_band
from pytest_radiocert.procedures.notch import Notched
from pytest_radiocert.procedures.search import Corrected, SearchBand, Sweeper, cut_at, within, without
from pytest_radiocert.record.recorder import Recorder

from .bands import Rule
from .beam import measure_beam
from .paths import NOTCH, most_sensitive
from .radiated import AllAround
from .station import Station

#: This near the carrier, emissions are measured in its beam, and elsewhere only if they are stronger there.
_IN_BEAM_HZ = 2e6
#: Bands with a narrower RBW lie beside the carrier, and would take hours from every direction.
_NARROWEST_ALL_AROUND_HZ = 1e3


def threshold_of(limit: Limit | LimitLine, carrier_dbm: float = 0.0) -> LimitLine:
    """Any of the suite's limits on emission as a line in dBm."""
    if isinstance(limit, LimitLine):
        return in_dbm(limit, carrier_dbm if limit.unit == "dBc" else 30)
    level_dbm = limit_dbm_at(limit, 0)
    segments = () if level_dbm is None else (Segment(0, 1e12, level_dbm),)
    return LimitLine(key=limit.key, unit="dBm", clause=limit.clause, status=limit.status, segments=segments)


def _piece(line: LimitLine, emission: Emission) -> tuple[bool, ...]:
    """Which of a line's pieces an emission lies under. The record has a row for each, however many sweeps it took."""
    offset_hz = np.array([abs(emission.hz - (line.carrier_hz or 0))])
    return tuple(bool(segment.covers(offset_hz)[0]) for segment in line.segments)


class Transmission:
    """The emissions of a station that has been set to transmit, as EIRP."""

    def __init__(self, station: Station) -> None:
        self._station, self._receiver = station, Notched(station.analyzer, station.frequency)
        #: For emissions that leave as the carrier does.
        self._direct: Sweeper
        if station.site:
            self._beam = beam = measure_beam(station, station.site, reuse=True)
            self._direct = Corrected(self._receiver, lambda hz: np.full(len(hz), beam.eirp_dbm - beam.best.level))
            self.carrier_dbm = beam.eirp_dbm
        else:
            self._direct = Corrected(self._receiver, station.radio.net_gains_db)
            self.carrier_dbm = station.carrier_dbm() + station.radio.net_gain_db(station.frequency)

    def search(self, bands: list[SearchBand], threshold: LimitLine) -> list[tuple[Survey, Sweeper]]:
        """Each survey, with the analyser whose noise it holds."""
        station, bands = self._station, cut_at(bands, self._receiver.edges_hz)

        def direct(parts: list[SearchBand]) -> tuple[Survey, Sweeper]:
            return survey(self._direct, parts, threshold, timing=station.timing, average_noise=True), self._direct

        if not station.site:
            return [direct(bands)]
        zone = station.frequency - _IN_BEAM_HZ, station.frequency + _IN_BEAM_HZ
        # These reach beyond the zone, so that a reference bandwidth that lies across its edge is whole in one.
        near = within([band for band in bands if within([band], *zone)], zone[0] - _IN_BEAM_HZ, zone[1] + _IN_BEAM_HZ)
        station.site.go_to(self._beam.best)
        found = [direct(near)] if near else []
        around = AllAround(station.site, self._receiver, NOTCH, station.timing)
        quick = [band for band in within(bands, *zone) if band.rbw_hz >= _NARROWEST_ALL_AROUND_HZ]
        in_beam = [trace.within(*zone) for one, _ in found for trace in one.traces]
        return [(around.survey(without(bands, *zone) + quick, threshold, in_beam=in_beam), around.analyzer), *found]

    def judge(self, rule: Rule, record: Recorder, carrier_dbm: float | None = None) -> None:
        """`carrier_dbm` is the plain carrier's EIRP, for a limit in dBc."""
        carrier_dbm = carrier_dbm if rule.relative else None
        threshold = threshold_of(record.limit(rule.line), carrier_dbm or 0.0)
        found = self.search(rule.bands, threshold)
        whole = Survey(tuple(trace for one, _ in found for trace in one.traces), ())
        for one, analyzer in found:
            listed = worst_of_each_band(one.emissions, threshold, lambda emission: _piece(threshold, emission))
            judge_emissions(record, rule.quantity, rule.line, listed, [whole], analyzer, carrier_dbm=carrier_dbm)


def search_receiver(
    station: Station, bands: list[SearchBand], threshold: LimitLine, as_eirp: bool
) -> tuple[Survey, Sweeper]:
    """The secondary emissions, as EIRP or as power into a dummy antenna (十 4, 十九 4)."""
    radio, receiver = station.radio, most_sensitive(station.analyzer)
    timing = radio.receive_cycle.timing if radio.receive_cycle else None  # 十 6(3), 十九 6(4)

    def added_db(hz: Array) -> Array:
        if station.site:
            return np.zeros(len(hz)) if as_eirp else -radio.gain.over(hz)  # 十九 4(2)ク
        return radio.net_gains_db(hz) if as_eirp else np.zeros(len(hz))

    if station.site:
        around = AllAround(station.site, receiver, receiver.port, timing, added_db)
        return around.survey(bands, threshold, every_signal=True), around.analyzer
    analyzer = Corrected(receiver, added_db)
    return survey(analyzer, bands, threshold, 10001, every_signal=True, timing=timing, average_noise=True), analyzer
