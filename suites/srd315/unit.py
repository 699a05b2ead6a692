"""The device in one case: its test modes, and the way from it to the analyser."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from pytest_radiocert.analysis.trace import Array
from pytest_radiocert.bench.bench import Bench
from pytest_radiocert.bench.ports import PortAnalyzer, port_name
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.plan import Case
from pytest_radiocert.procedures.maximum import Search, maximize
from pytest_radiocert.procedures.search import Corrected, Timing
from pytest_radiocert.procedures.site import ANTENNA, Site
from pytest_radiocert.units import dbm, show

from . import sweeps
from .band import Occupied, measure_band
from .declaration import Channel, Srd315

#: A device this far under its rating is taken to be silent.
_SILENT_DB = 30.0
#: What the floor and a device that is too strong may add at the measuring antenna.
_HEADROOM_DB = 8.0
#: Emissions this near each other, as a fraction, are the same one.
_SAME = 1e-3
#: The most that a receiving device should put out.
_RECEIVING_DBM = -50.0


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
        self.port = ANTENNA if self.site else port_name("output", self.antenna)
        #: How the signal comes and goes in the present mode, which the sweeps must allow for.
        self.timing: Timing | None = None
        self.analyzer = PortAnalyzer(self.bench, self.port)
        self._switching = False

    def transmit(self, switching: bool = False) -> None:
        """The test mode: continuous, or in regular bursts. A built-in antenna is then turned to the mast."""
        radio, burst = self.radio, self.radio.test_burst
        self._switching = switching and radio.switching_period is not None
        self.timing = Timing(burst.period, burst.length) if burst else None
        if radio.keyed and not burst:
            self.timing = Timing(2 * radio.frame_gap, radio.frame_gap)
        if self._switching and radio.switching_period:
            period_s = max(radio.switching_period, self.timing.period_s * radio.antennas if self.timing else 0)
            self.timing = Timing(period_s, (burst.length if burst else radio.switching_period) / radio.antennas)
        expected_dbm = dbm(self.channel.rated_eirp) + _HEADROOM_DB - self._to_eirp_at(self.channel.frequency)
        self.analyzer = self.analyzer.at(self.port, expected_dbm)
        self.bench.device.transmit(mode="burst" if burst else "continuous", **self._values())
        if self.site:
            hz = self.channel.frequency
            self.site.go_to((self._earlier(hz) or self.search_carrier(hz, 3e6)).best)
        self.require_carrier()

    def operate(self, kind: str) -> None:
        """Start a transmission as in use, with the time limiter at work (六 3)."""
        self.bench.device.idle()
        self.bench.device.transmit(mode=kind, **self._values())

    def receive(self) -> None:
        cycle = self.radio.receive_cycle
        self.timing = Timing(cycle.period, cycle.length) if cycle else None
        self.analyzer = self.analyzer.at(self.port, _RECEIVING_DBM)
        self.bench.device.receive(**self._values())

    @contextmanager
    def control_signal_alone(self) -> Iterator[None]:
        """The external test equipment sends what keeps the device receiving, with no device to answer (五 6(1))."""
        self.bench.device.idle()
        self.timing, self.analyzer = None, self.analyzer.at(self.port, _RECEIVING_DBM)
        frequency = show(self.channel.frequency, "Hz", 7)
        text = f"Switch the device off or take it away. Then start the control signal for receiving on {frequency}."
        self.bench.operator.instruct("control_signal", text, on=True)
        try:
            yield
        finally:
            text = "Stop the control signal, and put the device back as it was."
            self.bench.operator.instruct("control_signal", text, on=False)

    def to_eirp_db(self, hz: Array) -> Array:
        """The antenna's gain. On a site it is the free-space loss, which is good only for a rough check."""
        if self.site:
            return self.site.estimate_db(hz)
        assert self.radio.antenna_gain is not None
        return self.radio.antenna_gain.over(hz)

    @property
    def eirp(self) -> Corrected:
        """The analyser on the connector, reading EIRP."""
        return Corrected(self.analyzer, self.to_eirp_db)

    def require_carrier(self) -> float:
        """The carrier's peak level at the port. A silent transmitter would pass every limit, so it is an error."""
        hz = self.channel.frequency
        level_dbm = self.analyzer.sweep(sweeps.for_direction(hz, 3e6, self.timing)).peak()[1]
        eirp_dbm, least_dbm = level_dbm + self._to_eirp_at(hz), dbm(self.channel.rated_eirp) - _SILENT_DB
        if eirp_dbm < least_dbm:
            raise InvalidMeasurement(
                f"the device is not transmitting at {show(hz, 'Hz', 7)}: its EIRP is about {eirp_dbm:.0f} dBm, where "
                f"at least {least_dbm:.0f} dBm is expected; check the cables, and that the test mode does not time out"
            )
        return level_dbm

    def measure_band(self) -> Occupied:
        """二. The result is kept for the later items."""
        found = measure_band(self.analyzer, self.channel.frequency, self.timing)
        self.bench.memory[self._key("band", self.case.voltage_v)] = found
        return found

    @property
    def occupied(self) -> Occupied:
        """What 二 found, or where that case was not run, a measurement of its own. The device must be transmitting."""
        found: Occupied | None = self.bench.memory.get(self._key("band", self.case.voltage_v))
        return found or self.measure_band()

    def search_carrier(self, center_hz: float, rbw_hz: float = 1e6) -> Search:
        """四 2(5), and 4(2)ア(ウ) and (エ). The positioners are left at the maximum."""
        search = self.maximize(center_hz, rbw_hz, 15.0)
        try:
            self.require_carrier()
        except InvalidMeasurement:
            # The maximum of noise is not worth keeping.
            self._searches.remove(search)
            raise
        return search

    def maximize(self, hz: float, rbw_hz: float, step_deg: float) -> Search:
        """An emission's maximum. Where it was found before is tried first, as the device has seldom moved."""
        assert self.site is not None
        sweep, earlier = sweeps.for_direction(hz, rbw_hz, self.timing), self._earlier(hz)
        search = maximize(
            self.site, lambda: self.analyzer.sweep(sweep).peak()[1], hz, azimuth_step_deg=step_deg, earlier=earlier
        )
        self._searches.insert(0, search)
        return search

    @property
    def _searches(self) -> list[Search]:
        """Those made in this orientation and mode, the latest first."""
        action = self.bench.device.mode and self.bench.device.mode[0]
        key = self._key("searches", (self.case.setup.get("orientation"), action))
        searches: list[Search] = self.bench.memory.setdefault(key, [])
        return searches

    def _earlier(self, hz: float) -> Search | None:
        return next((one for one in self._searches if math.isclose(one.best.hz, hz, rel_tol=_SAME)), None)

    def _key(self, what: str, condition: object) -> str:
        return f"srd315 {what} {self.channel.frequency} {self.antenna} {condition}"

    def _to_eirp_at(self, hz: float) -> float:
        return float(self.to_eirp_db(np.array([hz]))[0])

    def _values(self) -> dict[str, Any]:
        hz = self.channel.frequency
        values: dict[str, Any] = {"frequency": round(hz / 1e6, 6), "frequency_hz": round(hz)}
        return values | {"antenna": "switching" if self._switching else self.antenna}
