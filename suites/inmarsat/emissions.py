"""One search for both arrangements: at the connector with the antenna's data added (七), or radiated (十六)."""

import numpy as np

from pytest_radiocert.analysis.trace import Array
from pytest_radiocert.limits import Limit, LimitLine, Segment
from pytest_radiocert.procedures.emissions import Emission, Survey, survey
from pytest_radiocert.procedures.listing import in_dbm, judge_emissions, limit_dbm_at, worst_of_each_band
from pytest_radiocert.procedures.mean_power import power_at
from pytest_radiocert.procedures.search import Corrected, SearchBand, Sweeper, within, without
from pytest_radiocert.record.recorder import Recorder

from .bands import Rule, cut_at
from .radiated import AllAround, measure_beam
from .receiver import Receiver
from .station import Station

#: This near the carrier, what is radiated is taken to leave by the antenna, and so in the carrier's own beam.
_IN_BEAM_HZ = 2e6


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
        self._station, self._timing = station, station.mode.timing if station.mode else None
        hz, radio = station.frequency, station.radio
        self._receiver = Receiver(station.analyzer, hz)
        #: For emissions that leave as the carrier does.
        self._direct: Sweeper
        if station.site:
            self._beam = beam = measure_beam(station, station.site)
            self._direct = Corrected(self._receiver, lambda at: np.full(len(at), beam.eirp_dbm - beam.best.level))
            self._around = AllAround(station.site, self._receiver, self._timing)
            self.carrier_dbm = beam.eirp_dbm
        else:
            self._direct = Corrected(self._receiver, lambda at: radio.gain.over(at) - radio.feeder_loss.over(at))
            self.carrier_dbm = power_at(self._direct, SearchBand(hz, hz, 1e6), hz, self._timing)[0]

    def search(self, bands: list[SearchBand], threshold: LimitLine) -> list[tuple[Survey, Sweeper]]:
        """Each survey, with the analyser whose noise it holds."""
        site, bands = self._station.site, cut_at(bands, self._receiver.edges_hz)
        found: list[tuple[Survey, Sweeper]] = []
        if site:
            near = self._station.frequency - _IN_BEAM_HZ, self._station.frequency + _IN_BEAM_HZ
            # A band that reaches into the zone is searched in the beam as a whole, and beyond the zone all around too.
            if far := without(bands, *near):
                found.append((self._around.survey(far, threshold), self._around.analyzer))
            bands = [band for band in bands if within([band], *near)]
            bands = within(bands, near[0] - _IN_BEAM_HZ, near[1] + _IN_BEAM_HZ)
            site.go_to(self._beam.best)
        if bands:
            found.append(
                (survey(self._direct, bands, threshold, timing=self._timing, average_noise=True), self._direct)
            )
        return found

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
    radio, receiver = station.radio, Receiver(station.analyzer, None)
    timing = radio.receive_cycle.timing if radio.receive_cycle else None  # 十 6(3), 十九 6(4)

    def added_db(hz: Array) -> Array:
        if station.site:
            return np.zeros(len(hz)) if as_eirp else -radio.gain.over(hz)  # 十九 4(2)ク
        return radio.gain.over(hz) - radio.feeder_loss.over(hz) if as_eirp else np.zeros(len(hz))

    if station.site:
        around = AllAround(station.site, receiver, timing, added_db)
        return around.survey(bands, threshold, every_signal=True), around.analyzer
    analyzer = Corrected(receiver, added_db)
    return survey(analyzer, bands, threshold, 10001, every_signal=True, timing=timing, average_noise=True), analyzer
