"""A pre-check in a fixed jig. The receiver's level need not be calibrated, so all levels count from its own noise."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pytest_radiocert.api.instruments import LinkError
from pytest_radiocert.api.measuring import (
    Array,
    Band,
    InvalidMeasurement,
    Look,
    PortAnalyzer,
    Sweep,
    Timing,
    Trace,
    first_look,
    occupied_band,
)
from pytest_radiocert.api.planning import BenchFile, Case, Route, port_name
from pytest_radiocert.api.recording import show, text_of, tr

from ..declaration import Srd315
from ..plan.cases import AROUND_HZ, ORIENTATIONS, check_bench, most_dbm
from . import sweeps
from .device_on_bench import Unit
from .occupied_band import Occupied, measure_band

_IN_JIG = ("test_frequency_and_bandwidth", "test_antenna_power", "test_transmit_time")
#: A carrier stands this far over the usual peaks of the noise.
_OVER_NOISE_DB = 10.0
#: So far over the noise, a point of a spectrum is the signal's.
_STANDS_OUT_DB = 6.0
#: The level is the mean of what comes within this of the peak, in points of about this length.
_BURST_DB, _POINT_S = 10.0, 2e-5
#: A pre-check runs in real time for each commit, so its first look is short.
_LOOK_S = 2.0
#: Each look for a carrier that has not shown yet is so much longer than the first.
_PATIENCE_S = (0.0, 0.5, 1.5, 3.0)
#: Times are read through the first filter if the signal is narrow, and through the second if samples were lost.
_NARROW_RBW_HZ, _NARROWEST_RBW_HZ = 300e3, 100e3
#: Nearer to the noise than this, a spectrum may hide skirts that hold over 1 % of the power.
_CLEAR_DB = 30.0
#: What an uncalibrated receiver's crystal may be off by, unless the bench file says.
_CRYSTAL_PPM = 100.0
_TOO_WEAK = tr(
    "The carrier is too near the receiver's noise for its bandwidth. Raise the receiver's gain, or "
    "move the device nearer to the pick-up antenna."
)


def in_jig(dut: Srd315, bench: BenchFile, test: str, case: Case) -> Case | str | None:
    if test not in _IN_JIG:
        return None
    if case.setup.get("orientation", ORIENTATIONS[0]) != ORIENTATIONS[0] or case.conditions.get("run", 1) != 1:
        return tr("a fixed jig measures once, in one orientation")
    route = Route(f"{_port(dut, bench, case.params['antenna'])}_to_analyzer", *AROUND_HZ, most_dbm(dut.radio))
    conditions = {key: value for key, value in case.conditions.items() if key != "orientation"}
    return Case(params=case.params, conditions=conditions, voltage_v=case.voltage_v, routes=(route,))


def check_bench_or_jig(dut: Srd315, bench: BenchFile, cases: Sequence[Case]) -> list[str]:
    """A jig needs no test site."""
    on_site = [case for case in cases if not case.in_jig]
    return check_bench(dut, bench, on_site) if on_site or not cases else []


def _port(dut: Srd315, bench: BenchFile, antenna: int) -> str:
    """The pick-up antenna's path may go by either name."""
    if not dut.radio.built_in:
        return port_name("output", antenna)
    return "output" if "output_to_analyzer" in bench.paths and "antenna_to_analyzer" not in bench.paths else "antenna"


class _Receiver(PortAnalyzer):
    """It takes the widest RBW that it has, and in zero span it gives times, which clipping does not change."""

    def sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        sweep = replace(sweep, rbw_hz=self.abilities.rbw_hz(sweep.rbw_hz))
        if not sweep.span_hz and not sweep.tolerates:
            # The times that are judged come from triggered sweeps.
            sweep = replace(sweep, tolerates=("clipping",) if sweep.trigger else ("clipping", "lost samples"))
        return super().sweep(sweep, meanwhile)

    def floor_dbm(self, sweep: Sweep) -> float:
        with self.bench.rf_paused():
            return float(np.median(self.sweep(replace(sweep, detector=self.mean_detector, time_s=0.1)).levels))


class JigUnit(Unit):
    """The `unit` fixture of a case that is done in a jig."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.port = _port(self.dut, self.bench.file, self.antenna)
        self.analyzer = _Receiver(self.bench, self.port)
        stated_ppm = self.analyzer.driver.entry.reference_accuracy
        usual_ppm = 0.0 if self.analyzer.abilities.calibrated else _CRYSTAL_PPM
        self.frequency_slack_hz = abs(usual_ppm if stated_ppm is None else stated_ppm) * 1e-6 * self.channel.frequency

    @property
    def center_hz(self) -> float:
        """Times do not wait for the bandwidth, which a receiver that clips cannot measure."""
        return self._band.center_hz if self._band else self.channel.frequency

    @property
    def timing_rbw_hz(self) -> float:
        """A narrower filter has less noise."""
        return _NARROW_RBW_HZ if self._fits(_NARROW_RBW_HZ / 2) else super().timing_rbw_hz

    def _fits(self, width_hz: float) -> bool:
        """Whether all that the device sends is within this width. One with several channels may hop among them."""
        return len(self.radio.channels) == 1 and self._band is not None and self._band.width_hz <= width_hz

    def timing_sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None) -> Trace:
        """A narrower filter needs fewer samples a second, which a busy computer may still keep up with."""
        try:
            return super().timing_sweep(sweep, meanwhile)
        except LinkError as error:
            if sweep.rbw_hz <= _NARROWEST_RBW_HZ or not self._fits(_NARROWEST_RBW_HZ):
                raise
            self.bench.report("retry", text=text_of(error))
        return super().timing_sweep(replace(sweep, rbw_hz=_NARROWEST_RBW_HZ, vbw_hz=_NARROWEST_RBW_HZ), meanwhile)

    @property
    def _band(self) -> Band | None:
        found = self._known.bands.get(self._key(self.case.voltage_v))
        return found.band if found else None

    def measure_band(self) -> Occupied:
        """The noise of the whole span would count as bandwidth, so the span narrows to what stands out of it."""
        wide = self.analyzer.sweep(sweeps.for_bandwidth(self.channel.frequency, self.timing))
        noise_dbm = float(np.percentile(wide.levels, 25))
        if wide.peak()[1] < noise_dbm + 3 * _STANDS_OUT_DB:
            raise InvalidMeasurement(_TOO_WEAK)
        band = occupied_band(
            replace(wide, levels=np.where(wide.levels > noise_dbm + _STANDS_OUT_DB, wide.levels, -np.inf))
        )
        found = measure_band(self.analyzer, band.center_hz, self.timing, min(band.width_hz, sweeps.SPAN_HZ / 3))
        if wide.peak()[1] < noise_dbm + _CLEAR_DB:
            found = replace(found, may_be_wider=_TOO_WEAK)
        self._known.bands[self._key(self.case.voltage_v)] = found
        return found

    def received_level(self) -> tuple[float, Trace]:
        """The mean level while the carrier is on, on the receiver's own scale."""
        abilities, time_s = self.analyzer.abilities, max(0.5, 1.1 * self.timing.dwell_s if self.timing else 0)
        sweep = Sweep(center_hz=self.center_hz, span_hz=0, rbw_hz=self.widest_hz, detector=self.analyzer.mean_detector)
        sweep = replace(sweep, time_s=time_s, points=abilities.points(round(time_s / _POINT_S)))
        trace = self.analyzer.sweep(replace(sweep, tolerates=("lost samples",)))
        self.require_carrier()
        return trace.burst_mean_db(trace.bursts(trace.peak()[1] - _BURST_DB)), replace(trace, unit="dB")

    def to_eirp_db(self, hz: Array) -> Array:
        return np.zeros(len(hz))

    def _first_look(self, declared: Timing | None, key: str) -> Look:
        hz, least_dbm = self.channel.frequency, self._least_dbm()
        look = first_look(
            self.analyzer, hz, declared, key, least_dbm=least_dbm, least_s=_LOOK_S, keying_s=self.keying_s
        )
        if look.peak_dbm < least_dbm:
            raise self._silent(look.peak_dbm)
        return look

    def require_carrier(self) -> float:
        """A receiver's samples may lag behind the command that starts the device, so it is given a few seconds."""
        sweep, least_dbm = sweeps.for_direction(self.channel.frequency, self.widest_hz, self.timing), self._least_dbm()
        for longer_s in _PATIENCE_S:
            longer = replace(sweep, time_s=(sweep.time_s or 0) + longer_s)
            if (level_dbm := self.analyzer.sweep(longer).peak()[1]) >= least_dbm:
                return level_dbm
        raise self._silent(level_dbm)

    def _least_dbm(self) -> float:
        if (key := self._key(None)) not in self._known.least_dbm:
            with self.bench.rf_paused():
                quiet = self.analyzer.sweep(sweeps.for_timing(self.channel.frequency, 0.1, 401))
            self._known.least_dbm[key] = float(np.median(quiet.levels)) + _OVER_NOISE_DB
        return self._known.least_dbm[key]

    def _silent(self, level_dbm: float) -> InvalidMeasurement:
        return InvalidMeasurement(
            tr(
                "Nothing stands out of the receiver's noise at {frequency}. Check that the device transmits on "
                "that frequency, and the [control] commands, and raise the receiver's gain.",
                frequency=show(self.channel.frequency, "Hz", 7),
            )
        )
