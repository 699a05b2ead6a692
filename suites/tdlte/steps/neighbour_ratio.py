"""The power in a neighbouring channel against the carrier's, which chapters 8 to 10 share."""

import math
from dataclasses import dataclass

from pytest_radiocert.api.limits import Limit
from pytest_radiocert.api.measuring import PortAnalyzer, Sweep, Trace, band_power_db
from pytest_radiocert.api.recording import Details, Figure, tr

from ..plan.uplink import Uplink
from .sweeps import SWEEPS, held, over_whole_periods
from .terminal import Terminal

#: A ratio stands after so many sweeps if it is this far under its limit. Five times as many raise the peaks of noise
#: by under 2 dB, and fill five times as many points with an emission that comes seldom, which is 7 dB.
_FEW_SWEEPS, _SETTLED_DB = 2, 7.0


@dataclass(frozen=True)
class Ratio:
    db: float
    #: Where and how it was read, for the record.
    details: Details
    analyzer: PortAnalyzer
    beside: Trace

    def noise_doubt(self, limit_db: float) -> str | None:
        """For a ratio over its limit: a doubt if the bench's own noise is enough to have put it there."""
        sweep = self.beside.sweep
        noise_dbm = self.analyzer.floor_dbm(sweep) + 10 * math.log10(sweep.span_hz / sweep.rbw_hz)
        noise_db = self.db + noise_dbm - band_power_db(self.beside, sweep.center_hz, sweep.span_hz)
        if 10 ** (self.db / 10) - 10 ** (noise_db / 10) > 10 ** (limit_db / 10):
            return None
        return tr(
            "The bench's noise ({noise_db:.1f} dBc) is too near the limit ({limit_db:g} dBc) to tell. Use less loss.",
            noise_db=noise_db,
            limit_db=limit_db,
        )


class Reference:
    """The carrier's power PC at one port (8.4.2, 9.4.2, 10.4.2).

    Max hold raises a noise-like carrier by its peaks, but not a steady line, whose ratio then reads too low. So each
    sum is also taken as mean power (8.4.2 注4, 9.4.2 注4, 10.4.2 注5), and the worse ratio counts.
    """

    def __init__(self, terminal: Terminal, analyzer: PortAnalyzer, uplink: Uplink) -> None:
        self._terminal, self._analyzer, self._uplink = terminal, analyzer, uplink
        self._carriers: dict[int, list[Trace]] = {}
        self._carrier(_FEW_SWEEPS)

    def _carrier(self, count: int) -> list[Trace]:
        """Held for as many sweeps as the neighbour that it is compared with."""
        if count not in self._carriers:
            self._carriers[count] = self._traces(self._uplink.channel.hz, self._uplink.channel.layout.width_hz, count)
        return self._carriers[count]

    def ratio(self, offset_hz: float, limit: Limit) -> Ratio:
        """8.5, 9.5, 10.5. The hold is cut short where more sweeps could not bring the ratio up to its limit."""
        channel = self._uplink.channel
        for count in (_FEW_SWEEPS, SWEEPS):
            besides = self._traces(channel.hz + offset_hz, channel.layout.occupied_hz, count)
            carrier, beside = max(zip(self._carrier(count), besides, strict=True), key=lambda pair: _ratio_db(*pair))
            if limit.admits(_ratio_db(carrier, beside) + _SETTLED_DB):
                break
        details = Details(
            at_hz=channel.hz + offset_hz,
            conditions={"offset": f"{offset_hz / 1e6:+g} MHz"},
            figure=Figure(traces=(carrier, beside)),
            note=tr("max hold") if beside.sweep.max_hold else tr("mean power"),
        )
        return Ratio(_ratio_db(carrier, beside), details, self._analyzer, beside)

    def _traces(self, center_hz: float, span_hz: float, count: int) -> list[Trace]:
        analyzer, uplink = self._analyzer, self._uplink
        # Every span of a channel gets the same points, as a longer look at noise-like power shows higher peaks.
        points = min(1001 if uplink.channel.layout.width_hz <= 30e6 else 2001, analyzer.max_points)
        sweep = Sweep(center_hz=center_hz, span_hz=span_hz, rbw_hz=30e3, vbw_hz=100e3, points=points)
        trace = held(analyzer, self._terminal.dut.method, uplink, self._terminal.timing, sweep, count)
        if not trace.sweep.max_hold:
            return [trace]
        return [trace, analyzer.sweep(over_whole_periods(analyzer, sweep, uplink.frame.period_s))]


def _ratio_db(carrier: Trace, beside: Trace) -> float:
    carrier_db, beside_db = (band_power_db(t, t.sweep.center_hz, t.sweep.span_hz) for t in (carrier, beside))
    return beside_db - carrier_db
