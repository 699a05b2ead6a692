"""A measuring receiver that is worked as a spectrum analyser with CISPR filters and detectors."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from typing import ClassVar

from ..analysis.trace import Sweep, Trace
from ..config.model import Model
from ..errors import OverloadError
from ..messages import tr
from .receiver import (
    APD_SHARES,
    AVERAGE,
    DBUV_AT_0_DBM,
    LOG_AVERAGE,
    PEAK,
    TIME_DOMAIN_HZ,
    Receiver,
    ReceiverOptions,
    Scan,
    Weighting,
)
from .swept import SweptAnalyzer

APD = "amplitude distribution"
APD_BANDWIDTH_HZ = 1e6
#: The longest capture of one distribution: 80 million samples at the method's rate of 10 million a second.
_CAPTURE_S = 8.0
#: The highest level of a distribution is not this far under its mean, unless the reply is in another unit.
_UNDER_MEAN_DB = -3.0
#: No receiver shows a level outside this range.
_PLAUSIBLE_DBUV = (-150.0, 200.0)


class SweptReceiver(SweptAnalyzer, Receiver):
    """A driver names this first among its bases, and its analyser's driver second."""

    role = Receiver.role
    Options: ClassVar[type[Model]] = ReceiverOptions
    options: ReceiverOptions
    #: The queries for the `start`, `stop`, `rbw`, `dwell` and `attenuation` of a time-domain scan.
    time_domain_queries: ClassVar[Mapping[str, str]]
    #: True while it is in the application that has the time-domain scan.
    _in_time_domain = False

    @abstractmethod
    def has_time_domain(self) -> bool:
        """Ask the unit."""

    @abstractmethod
    def start_time_domain(self) -> None:
        """Go to the application that has the time-domain scan, with levels in dBµV. It need not come back."""

    @abstractmethod
    def set_time_domain(self, scan: Scan) -> Mapping[str, str]:
        """Send the settings. Returns queries for detector, unit and kind of scan, each with the reply it must give."""

    @abstractmethod
    def start_statistics(self, hz: float, time_s: float, attenuation_db: float) -> None:
        """Go to the measurement of the amplitude distribution, for captures of `time_s`. It need not come back."""

    @abstractmethod
    def read_statistics(self) -> list[str]:
        """The mean in dBm, then how far over it lie the levels that are exceeded for each of `APD_SHARES`."""

    def scan(self, scan: Scan) -> Trace:
        trace = self.sweep(scan)
        settings = {field.name: getattr(trace.sweep, field.name) for field in fields(Sweep)}
        # The record names a trace by its detector, which here is the weighting.
        settings["detector"] = scan.weighting
        actual = Sweep(**settings)
        # The video filter is the log-average's weighting, and must take nothing from a peak.
        if scan.weighting == LOG_AVERAGE:
            self.expect("VBW", scan.video_hz, str(actual.vbw_hz), scan.video_hz * 0.01)
        elif scan.weighting == PEAK and actual.video_hz < actual.rbw_hz:
            raise self.fault(
                tr("reads back a VBW of {video_hz:g} Hz, which is under its RBW", video_hz=actual.video_hz)
            )
        return Trace(trace.hz, trace.levels + DBUV_AT_0_DBM, actual, unit="dBµV")

    @cached_property
    def time_domain(self) -> bool:
        return self.has_time_domain() if self.options.time_domain is None else self.options.time_domain

    def prepare(self) -> None:
        self._in_time_domain = False
        super().prepare()

    def scan_at_once(self, scan: Scan) -> Trace:
        if not self._in_time_domain:
            if self._astray:
                self.prepare()
            self._astray = True
            self.start_time_domain()
        self._in_time_domain = False
        read = self._read_back(self.time_domain_queries, self.set_time_domain(scan))
        self.check_lowest(scan.start_hz)
        start_hz = self.expect(tr("start frequency"), scan.start_hz, read["start"], 1)
        stop_hz = self.expect(tr("stop frequency"), scan.stop_hz, read["stop"], 1)
        dwell_s = self.expect(tr("dwell time"), scan.time_s or 0, read["dwell"], (scan.time_s or 0) * 0.01)
        rbw_hz = self.expect(tr("bandwidth"), scan.rbw_hz, read["rbw"], scan.rbw_hz * 0.01)
        attenuation_db = self.expect(tr("attenuation"), scan.attenuation_db or 0, read["attenuation"], 5)
        # Some units take narrower segments, and all need time to work each one out.
        self.run(4 * math.ceil(scan.span_hz / TIME_DOMAIN_HZ) * (dwell_s + 1))
        if self.overloaded():
            raise OverloadError(
                tr(
                    "{name} is overloaded with {attenuation_db:g} dB of attenuation",
                    name=self.name,
                    attenuation_db=attenuation_db,
                )
            )
        levels = self._read_values(self.trace_query, *_PLAUSIBLE_DBUV)
        if (len(levels) - 1) * rbw_hz / 4 < 0.99 * scan.span_hz:
            raise self.fault(
                tr("sent {count} points, which are more than a quarter of the bandwidth apart", count=len(levels))
            )
        self._in_time_domain = True
        settings = {"rbw_hz": rbw_hz, "time_s": dwell_s, "attenuation_db": attenuation_db, "points": len(levels)}
        actual = Sweep.between(start_hz, stop_hz, detector=scan.weighting, **settings)
        return Trace(actual.axis_hz(), levels, actual, unit="dBµV")

    def apd(self, hz: float, time_s: float, attenuation_db: float) -> dict[float, float]:
        """A long time takes several captures. Each level is the highest of theirs, so never under that of the whole."""
        captures = int(-(-time_s // _CAPTURE_S))
        if self._astray:
            self.prepare()
        self._astray = True
        self.link.note(APD)
        self.start_statistics(hz, time_s / captures, attenuation_db)
        self.expect(tr("centre frequency"), hz, self.link.query(":FREQ:CENT?"), 1)
        levels = []
        for _ in range(captures):
            self.run(time_s / captures)
            if self.overloaded():
                raise OverloadError(
                    tr(
                        "{name} is overloaded with {attenuation_db:g} dB of attenuation",
                        name=self.name,
                        attenuation_db=attenuation_db,
                    )
                )
            mean_dbm, *over_db = map(self.value, self.read_statistics())
            if len(over_db) != len(APD_SHARES) or over_db[-1] < _UNDER_MEAN_DB:
                raise self.fault(
                    tr("sent {over_db}, which are no levels of a distribution relative to its mean", over_db=over_db)
                )
            levels.append([mean_dbm + db + DBUV_AT_0_DBM for db in over_db])
        return dict(zip(APD_SHARES, map(max, zip(*levels, strict=True)), strict=True))


def weighting_of(sweep: Sweep) -> Weighting:
    return sweep.weighting if isinstance(sweep, Scan) else PEAK


def plain_average(sweep: Sweep) -> bool:
    """A sweep gives the meter no time to settle, so it takes each point's mean voltage instead."""
    return weighting_of(sweep) == AVERAGE and sweep.span_hz > 0
