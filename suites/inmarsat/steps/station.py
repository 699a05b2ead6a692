"""The terminal in its test modes (二 1(2), 十一 2(2)), and the proof that it is transmitting."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from pytest_radiocert.api.measuring import (
    SAMPLE,
    DeviceUnderTest,
    InvalidMeasurement,
    Look,
    PortAnalyzer,
    Sweep,
    Timing,
    Trigger,
    compare_with_meter,
    first_look,
    mean_in_burst_db,
)
from pytest_radiocert.api.planning import Case
from pytest_radiocert.api.radiated import Site
from pytest_radiocert.api.recording import Recorder, show, tr

from ..plan.modes import UNMODULATED
from ..plan.radio import Mode, Radio
from .analyzer_paths import METER, PICKUP, path_of

#: So far under its rating, a transmitter counts as silent: at a connector, and where its beam may point away.
_SILENT_DB, _SILENT_UNAIMED_DB = 20.0, 45.0
#: The coupling to a pick-up antenna is not known. These are the levels at its connector that can be worked with.
_PICKUP_DBM = (-50.0, 0.0)
#: The envelope of a modulated signal does not stay this far under its peak.
_GAP_DB = 25.0
#: Under this duty, a burst has too few points of a free-running sweep for its mean.
_FREE_RUN_DUTY = 0.1


class _Looks(dict[Hashable, Look]):
    """The first looks that have been taken in this session."""


class Station:
    """The `station` fixture. `analyzer` reads at the device's connector, or at that of the antenna that faces it."""

    def __init__(
        self, radio: Radio, device: DeviceUnderTest, analyzer: PortAnalyzer, case: Case, record: Recorder
    ) -> None:
        self.radio, self._device, self._record = radio, device, record
        self._metered = any(route.path == METER for route in case.routes)
        self.site = Site(analyzer.bench) if radio.built_in and not case.climate else None
        self.analyzer = analyzer.at("antenna" if self.site else PICKUP if radio.built_in else analyzer.port)
        self.frequency = radio.test_frequencies[0]
        self.mode: Mode | None = None
        #: The share of the time for which it transmits, as measured.
        self.duty = 1.0
        self.look = Look(None, None, "", -math.inf)

    @property
    def timing(self) -> Timing | None:
        """The present mode's, as measured."""
        return self.look.timing if self.mode else None

    def transmit(self, frequency: float, mode: Mode | None = None) -> None:
        """Without a mode, a plain carrier."""

        def plain_dbm() -> float:
            # It is continuous, so a meter can read it whatever the modes' bursts are.
            self._start(frequency, None)
            return self.carrier_dbm()

        if self._metered:
            compare_with_meter(self._record, self.analyzer, frequency, plain_dbm)
        self._start(frequency, mode)

    def _start(self, frequency: float, mode: Mode | None) -> None:
        self.frequency, self.mode = frequency, mode
        self.analyzer = self.analyzer.at(self.analyzer.port, self._levels_dbm()[1])
        # The case before may have left a preamplifier connected.
        self.connect_straight()
        modulation, bit_rate = (mode.modulation, round(mode.bit_rate)) if mode else (UNMODULATED, 0)
        self._device.transmit(frequency_hz=round(frequency), modulation=modulation, bit_rate=bit_rate)
        if mode:
            looks = self.analyzer.bench.remembered(_Looks)
            conditions = (frequency, mode.name, self._device.volts, self.analyzer.port)
            self.look = looks.get(conditions) or self._first_look(mode)
        self.check_carrier()
        if mode:
            looks[conditions] = self.look

    def _first_look(self, mode: Mode) -> Look:
        self._face()
        # The envelope of a phase-shift keyed signal dips for less than a symbol.
        keying_s = max(5e-4, 2 / mode.symbol_rate_hz)
        return first_look(
            self.analyzer,
            self.frequency,
            mode.timing,
            "radio.modes.burst",
            least_dbm=self._levels_dbm()[0],
            rbw_hz=1e6,
            keying_s=keying_s,
        )

    def _face(self) -> None:
        if self.site:
            self.site.mount(self.frequency)
            self.site.face("vertical")

    def receive(self, frequency: float) -> None:
        self.frequency, self.mode = frequency, None
        self._device.receive(frequency_hz=round(frequency))

    def connect_straight(self) -> None:
        self.analyzer.bench.paths.connect(path_of(self.analyzer.port))

    def check_carrier(self) -> None:
        """A silent transmitter would pass every emission limit, and one with pauses would read low."""
        self._face()
        timing = self.timing
        points, time_s = min(10001, self.analyzer.max_points), 4 * timing.dwell_s if timing else 1.0
        trace = self.analyzer.sweep(
            Sweep(
                center_hz=self.frequency,
                span_hz=0,
                rbw_hz=1e6,
                time_s=time_s,
                points=points if timing else min(points, 2001),
            )
        )
        level_dbm, least_dbm = trace.peak()[1], self._levels_dbm()[0]
        if level_dbm < least_dbm:
            raise InvalidMeasurement(
                tr(
                    "the device is not transmitting at {frequency}: {path} shows {level_dbm:.1f} dBm, where at least "
                    "{least_dbm:.1f} dBm is expected; check the cables and the [control] commands",
                    frequency=show(self.frequency, "Hz", 9),
                    path=trace.path,
                    level_dbm=level_dbm,
                    least_dbm=least_dbm,
                )
            )
        self.duty = 1.0
        if timing:
            self.duty = trace.duty_ratio(level_dbm - _GAP_DB, bridge_s=timing.burst_s / 20)
        elif trace.levels.min() < level_dbm - _GAP_DB:
            remedy = (
                tr("check that its test mode does not time out")
                if self.mode
                else tr("the plain carrier must be continuous")
            )
            raise InvalidMeasurement(tr("the device transmits in bursts, or stops; {remedy}", remedy=remedy))

    def carrier_dbm(self, attenuation_db: float | None = None) -> float:
        """The signal's mean power at the analyser's port, within the burst if it has any. The settings are 十七 2's."""
        timing = self.timing
        sweep = Sweep(center_hz=self.frequency, span_hz=0, rbw_hz=1e6, vbw_hz=1e6, attenuation_db=attenuation_db)
        if timing:
            # Two periods hold a whole burst wherever the sweep starts.
            sweep = replace(sweep, time_s=2 * timing.dwell_s, points=min(5001, self.analyzer.max_points))
            if timing.burst_s / timing.period_s < _FREE_RUN_DUTY:
                level_dbm = self.analyzer.sweep(sweep).peak()[1] - _GAP_DB / 2
                trigger = Trigger("video", level_dbm=level_dbm, timeout_s=10 + 2 * timing.period_s)
                sweep = replace(sweep, time_s=2 * timing.burst_s, trigger=trigger)
        return mean_in_burst_db(self.analyzer.sweep(replace(sweep, detector=SAMPLE)), timing)

    def _levels_dbm(self) -> tuple[float, float]:
        """The least and the most that is expected at the analyser's port."""
        eirp_dbm = self.radio.rated_dbw(self.mode) + 30
        if self.site:
            level_dbm = eirp_dbm - float(self.site.estimate_db(np.array([self.frequency]))[0])
            return level_dbm - _SILENT_UNAIMED_DB, level_dbm
        if self.radio.built_in:
            return _PICKUP_DBM
        level_dbm = eirp_dbm - self.radio.net_gain_db(self.frequency)
        return level_dbm - _SILENT_DB, level_dbm
