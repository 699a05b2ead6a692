"""The device in one case: its test modes, and the way from it to the analyser."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import (
    Array,
    Bench,
    InvalidMeasurement,
    Look,
    PortAnalyzer,
    Sweep,
    Sweeper,
    Timing,
    Trace,
    dbm,
    first_listen,
    first_look,
)
from pytest_radiocert.api.planning import Case, port_name
from pytest_radiocert.api.radiated import Maximum, Search, Site, maximize
from pytest_radiocert.api.recording import show, tr

from ..declaration import SEARCH_HZ, Channel, Srd315
from . import sweeps
from .occupied_band import Occupied, measure_band

#: A device this far under its rating is taken to be silent.
_SILENT_DB = 30.0
#: How much weaker it may be before it has been turned to the mast.
_UNAIMED_DB = 15.0
#: Gaps under the first are on-off keying, and those under the second are the ripple of any other modulation.
_KEYING_S, _RIPPLE_S = 0.02, 5e-4
#: What the floor and a device that is too strong may add at the measuring antenna.
_HEADROOM_DB = 8.0
#: Emissions this near each other, as a fraction, are the same one.
_SAME = 1e-3
#: The most that a receiving device should put out.
_RECEIVING_DBM = -50.0


@dataclass
class _Known:
    """What earlier cases of the session found, under the keys that `Unit._key` gives."""

    looks: dict[Hashable, Look] = field(default_factory=dict)
    bands: dict[Hashable, Occupied] = field(default_factory=dict)
    searches: dict[Hashable, list[Search]] = field(default_factory=dict)
    least_dbm: dict[Hashable, float] = field(default_factory=dict)


@dataclass
class Unit:
    """The `unit` fixture. `site` is None for a device with a connector."""

    dut: Srd315
    bench: Bench
    case: Case
    channel: Channel
    antenna: int
    site: Site | None

    def __post_init__(self) -> None:
        self.radio = self.dut.radio
        self.port = "antenna" if self.site else port_name("output", self.antenna)
        #: How the signal comes and goes in the present mode, which the sweeps must allow for.
        self.timing: Timing | None = None
        self.look = Look(None, None, "", -math.inf)
        self.analyzer = PortAnalyzer(self.bench, self.port)
        self._switching = False
        self.keying_s = _KEYING_S if self.radio.keyed else _RIPPLE_S
        #: How far a frequency may be off, where the receiver's reference does not meet the method.
        self.frequency_slack_hz = 0.0

    def transmit(self, switching: bool = False, in_bursts: bool = False) -> None:
        """The test mode, whose timing is measured first. A built-in antenna is then turned to the mast.

        It is continuous where the device offers that (四 3(1)), unless `in_bursts` asks for its bursts.
        """
        radio, hz = self.radio, self.channel.frequency
        burst = radio.test_burst if in_bursts or not radio.continuous_mode else None
        self._switching = switching and radio.switching_period is not None
        declared, key = burst.timing if burst else None, "radio.test_burst"
        if self._switching and radio.switching_period:
            period_s, on_s = (burst.period, burst.length) if burst else (radio.switching_period,) * 2
            declared, key = Timing(period_s, on_s / radio.antennas), key if burst else "radio.switching_period"
        expected_dbm = dbm(self.channel.rated_eirp) + _HEADROOM_DB - self._to_eirp_at(hz)
        self.analyzer = self.analyzer.at(self.port, expected_dbm)
        self.bench.device.transmit(mode="burst" if burst else "continuous", **self._values())
        remembered = self._key((self.case.voltage_v, bool(burst), self._switching))
        self.look = self._known.looks.get(remembered) or self._first_look(declared, key)
        self._known.looks[remembered], self.timing = self.look, self.look.timing
        self.aim()

    def _first_look(self, declared: Timing | None, key: str) -> Look:
        hz, keying_s = self.channel.frequency, self.keying_s
        # The device has not been turned to the mast yet, and one polarisation may show nothing of it.
        least_dbm = self._least_dbm() - (_UNAIMED_DB if self.site else 0)
        looks = []
        for polarization in ("vertical", "horizontal") if self.site else ("vertical",):
            if self.site:
                self.site.mount(hz)
                self.site.face(polarization)
            looks.append(
                first_look(
                    self.analyzer, hz, declared, key, least_dbm=least_dbm, keying_s=keying_s, keyed=self.radio.keyed
                )
            )
            if looks[-1].peak_dbm >= least_dbm + (_SILENT_DB if self.site else 0):
                break
        look = max(looks, key=lambda one: one.peak_dbm)
        if look.peak_dbm < least_dbm:
            raise self._silent(look.peak_dbm)
        return look

    def search_timing(self, limit: LimitLine) -> Timing | None:
        """The carrier's timing, or a slower one if an emission does not come with every burst."""
        return self.look.search_timing(self.eirp, self._views(), limit, self.channel.frequency)

    def _views(self) -> Iterable[tuple[float, float]]:
        return self.site.each_view(*SEARCH_HZ) if self.site else [SEARCH_HZ]

    def aim(self) -> float:
        """Turn a built-in antenna to the mast, and give the carrier's peak level, which must be there."""
        if self.site:
            hz = self.channel.frequency
            self.site.go_to((self._earlier(hz) or self.search_carrier(hz, 3e6)).best)
        return self.require_carrier()

    @property
    def carrier_maxima(self) -> tuple[Maximum, ...]:
        """Those that `aim` found. The power test needs their substitution, so an earlier swap serves them too."""
        found = self._earlier(self.channel.frequency)
        return found.maxima if found else ()

    def operate(self, kind: str) -> None:
        """Start a transmission as in use, with the time limiter at work (六 3)."""
        self.bench.device.idle()
        self.bench.device.transmit(mode=kind, **self._values())

    def receive(self, limit: LimitLine) -> None:
        """The receiving mode. Whether the receiver sleeps is looked for, and not only taken from the declaration."""
        cycle, key = self.radio.receive_cycle, "radio.receive_cycle"
        declared = cycle.timing if cycle else None
        self.analyzer = self.analyzer.at(self.port, _RECEIVING_DBM)
        self.bench.device.receive(**self._values())
        self.look = first_listen(self.eirp, self._views(), limit, declared, key)
        self.timing = self.look.timing

    @contextmanager
    def control_signal_alone(self) -> Iterator[None]:
        """The external test equipment sends what keeps the device receiving, with no device to answer (五 6(1))."""
        self.bench.device.idle()
        self.timing, self.analyzer = None, self.analyzer.at(self.port, _RECEIVING_DBM)
        frequency = show(self.channel.frequency, "Hz", 7)
        text = tr(
            "Switch the device off or take it away. Then start the control signal for receiving on {frequency}.",
            frequency=frequency,
        )
        self.bench.operator.instruct("control_signal", text, on=True)
        try:
            yield
        finally:
            text = tr("Stop the control signal, and put the device back as it was.")
            self.bench.operator.instruct("control_signal", text, on=False)

    def to_eirp_db(self, hz: Array) -> Array:
        """The antenna's gain. On a site it is the free-space loss, which is good only for a rough check."""
        if self.site:
            return self.site.estimate_db(hz)
        assert self.radio.antenna_gain is not None
        return self.radio.antenna_gain.over(hz)

    @property
    def rated_dbm(self) -> float:
        """The rating, as the level at the port."""
        return dbm(self.channel.rated_eirp) - self._to_eirp_at(self.channel.frequency)

    @property
    def widest_hz(self) -> float:
        """The RBW that takes in the whole carrier (四 2(3)), or the analyser's widest."""
        return self.analyzer.abilities.rbw_hz(3e6)

    @property
    def eirp(self) -> Sweeper:
        """The analyser, reading EIRP. On a site that is an estimate."""
        return self.analyzer.corrected(self.to_eirp_db)

    def require_carrier(self) -> float:
        """The carrier's peak level at the port. A silent transmitter would pass every limit, so it is an error."""
        hz = self.channel.frequency
        level_dbm = self.analyzer.sweep(sweeps.for_direction(hz, self.widest_hz, self.timing)).peak()[1]
        if level_dbm < self._least_dbm():
            raise self._silent(level_dbm)
        return level_dbm

    def _least_dbm(self) -> float:
        return self.rated_dbm - _SILENT_DB

    def _silent(self, level_dbm: float) -> InvalidMeasurement:
        hz, least_dbm = self.channel.frequency, dbm(self.channel.rated_eirp) - _SILENT_DB
        eirp_dbm = level_dbm + self._to_eirp_at(hz)
        return InvalidMeasurement(
            tr(
                "the device is not transmitting at {frequency}: its EIRP is about {eirp_dbm:.0f} dBm, where at least "
                "{least_dbm:.0f} dBm is expected; check the cables, and that the test mode does not time out. "
                "If it pauses now and then, declare that in radio.test_burst",
                frequency=show(hz, "Hz", 7),
                eirp_dbm=eirp_dbm,
                least_dbm=least_dbm,
            )
        )

    def measure_band(self) -> Occupied:
        """二. The result is kept for the later items."""
        found = measure_band(self.analyzer, self.channel.frequency, self.timing)
        self._known.bands[self._key(self.case.voltage_v)] = found
        return found

    @property
    def occupied(self) -> Occupied:
        """What 二 found, or where that case was not run, a measurement of its own. The device must be transmitting."""
        found = self._known.bands.get(self._key(self.case.voltage_v))
        return found or self.measure_band()

    @property
    def center_hz(self) -> float:
        return self.occupied.band.center_hz

    @property
    def timing_rbw_hz(self) -> float:
        return sweeps.TIMING_RBW_HZ

    def timing_sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None) -> Trace:
        """A triggered sweep from which the transmit time is read."""
        return self.analyzer.sweep(sweep, meanwhile)

    def search_carrier(self, center_hz: float, rbw_hz: float = 1e6) -> Search:
        """四 2(5), and 4(2)ア(ウ) and (エ). The positioners are left at the maximum."""
        search = self.maximize(center_hz, rbw_hz, 15.0)
        try:
            self.require_carrier()
        except InvalidMeasurement:
            # The maximum of noise is not worth keeping.
            self.searches.remove(search)
            raise
        return search

    def maximize(self, hz: float, rbw_hz: float, step_deg: float) -> Search:
        """An emission's maximum. Where it was found before is tried first, as the device has seldom moved."""
        assert self.site is not None
        sweep, earlier = sweeps.for_direction(hz, min(rbw_hz, self.widest_hz), self.timing), self._earlier(hz)
        search = maximize(
            self.site, lambda: self.analyzer.sweep(sweep).peak()[1], hz, azimuth_step_deg=step_deg, earlier=earlier
        )
        self.searches.insert(0, search)
        return search

    @property
    def searches(self) -> list[Search]:
        """Those made in this orientation and mode, the latest first."""
        action = self.bench.device.mode and self.bench.device.mode[0]
        key = self._key((self.case.setup.get("orientation"), action))
        return self._known.searches.setdefault(key, [])

    def _earlier(self, hz: float) -> Search | None:
        return next((one for one in self.searches if math.isclose(one.best.hz, hz, rel_tol=_SAME)), None)

    @property
    def _known(self) -> _Known:
        return self.bench.remembered(_Known)

    def _key(self, condition: Hashable) -> Hashable:
        return self.channel.frequency, self.antenna, condition

    def _to_eirp_at(self, hz: float) -> float:
        return float(self.to_eirp_db(np.array([hz]))[0])

    def _values(self) -> dict[str, Any]:
        hz = self.channel.frequency
        values: dict[str, Any] = {"frequency": round(hz / 1e6, 6), "frequency_hz": round(hz)}
        return values | {"antenna": "switching" if self._switching else self.antenna}
