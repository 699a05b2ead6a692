"""Instruments as a test sees them: connected to a port of the device, and reading at that port."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Self, TypeVar

import numpy as np

from ..analysis.trace import RMS, SAMPLE, Capture, Detector, Sweep, Trace
from ..config.bench import PathEntry
from ..errors import BenchError, LinkError, OverloadError
from ..instruments.abilities import Abilities
from ..instruments.roles import Analyzer, ArmedAnalyzer, Counter, PowerMeter
from ..instruments.swept import LINEAR_DBM, SweptAnalyzer
from ..messages import text_of, tr
from ..plan import Feed, Tone
from .bench import Bench
from .paths import least_loss_db, loss_db
from .sweeper import Sweeper

T = TypeVar("T")
#: The methods ask for -10 to -15 dBm at the mixer. Attenuation is rounded up from here.
_MIXER_DBM = -13.0
_RERANGE_DB = 10.0
_MOST_REFERENCE_DBM = 30.0
_ZERO_SPAN_S = 0.1
#: A preamplifier, where there is one, is used for a total power under this at the analyser.
_PREAMPLIFIER_DBM = -35.0
#: A thermal sensor's zero drifts with the room.
_ZERO_LASTS_S = 3600.0


def port_name(port: str, number: int) -> str:
    """`output` for the first, then `output_2` ..."""
    return port if number == 1 else f"{port}_{number}"


class PortAnalyzer(Sweeper):
    """The `analyzer` fixture. It connects the path, chooses the attenuation, and adds the path's loss."""

    def __init__(self, bench: Bench, port: str = "output", expected_dbm: float | None = None) -> None:
        self.bench, self.port = bench, port
        self.expected_dbm = bench.plan.output_dbm if expected_dbm is None else expected_dbm
        self.driver = bench.instrument("analyzer", Analyzer)

    def at(self, port: str, expected_dbm: float | None = None) -> Self:
        """The same analyser on another port. `expected_dbm` is the total power there."""
        return type(self)(self.bench, port, expected_dbm)

    @property
    def abilities(self) -> Abilities:
        return self.driver.abilities

    @property
    def has_rms(self) -> bool:
        """Whether the analyser has an RMS detector."""
        return RMS in self.abilities.detectors

    @property
    def mean_detector(self) -> Detector:
        """RMS, or where there is none, the sample detector that the methods allow in its place."""
        return RMS if self.has_rms else SAMPLE

    @property
    def max_points(self) -> int:
        return self.driver.max_points

    def sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        """A trace as at the port. Trigger and gate levels are at the port too.

        `meanwhile` is called once the analyser is armed, and again each time the sweep has to be repeated.
        """
        name, measure = f"{self.port}_to_analyzer", self.driver.sweep
        if meanwhile:
            if not isinstance(self.driver, ArmedAnalyzer):
                raise self._unable(tr("sweep while the device is operated"))
            measure = partial(self.driver.sweep, meanwhile=meanwhile)
        trace = self._ranged(sweep, measure)
        levels = trace.levels + loss_db(self.bench.file.paths[name], trace.hz)
        return replace(trace, levels=levels, sweep=self._noted(trace.sweep), path=name)

    def capture_iq(self, center_hz: float, sample_rate_hz: float, samples: int) -> Capture:
        """I/Q samples as at the port. The rate may be higher than asked; the time that they cover is no shorter."""
        name, driver = f"{self.port}_to_analyzer", self.driver
        if not isinstance(driver, SweptAnalyzer) or not self.abilities.iq_capture:
            raise self._unable(tr("capture I/Q samples"))
        capture = self._ranged(
            Sweep(center_hz=center_hz, span_hz=0, rbw_hz=sample_rate_hz, preamplifier=False),
            lambda ranged: driver.capture_iq(center_hz, sample_rate_hz, samples, ranged.attenuation_db or 0.0),
        )
        gain = 10 ** (self.bench.file.paths[name].net_loss_db(center_hz) / 20)
        return replace(capture, samples=capture.samples * gain, path=name)

    def count_hz(self, sweep: Sweep) -> float:
        """The frequency of the strongest signal in the sweep, by the bench's counter if one reaches this port."""
        if f"{self.port}_to_counter" not in self.bench.paths:
            hz = self._ranged(sweep, self.driver.count_hz)
            if isinstance(self.driver, ArmedAnalyzer) and self.driver.last_sweep:
                self._noted(self.driver.last_sweep)
            return hz
        self.bench.paths.connect(f"{self.port}_to_counter")
        return self.bench.instrument("counter", Counter).count_hz(sweep.center_hz)

    def floor_dbm(self, sweep: Sweep) -> float:
        """The bench's own noise with these settings, as it would read at the port. RF is off meanwhile."""
        sweep = replace(sweep, trigger=None, gate=None)
        if not sweep.span_hz:
            # Over a span, the median ignores whatever the idle device still puts out.
            span_hz = min(20 * sweep.rbw_hz, sweep.center_hz / 2)
            sweep = replace(sweep, span_hz=span_hz, detector=self.mean_detector, averages=10, time_s=None)
        with self.bench.rf_paused():
            raw = self._ranged(sweep, self.driver.sweep)
        self._noted(raw.sweep)
        path = self.bench.file.paths[f"{self.port}_to_analyzer"]
        return float(np.median(raw.levels)) + path.net_loss_db(sweep.center_hz)

    def _noted(self, actual: Sweep) -> Sweep:
        """Keep the settings, as read back, for the record."""
        name = f"{self.port}_to_analyzer"
        actual = _with_thresholds_moved(actual, self.bench.file.paths[name], +1)
        self.bench.sweeps[name, actual] = None
        return actual

    def _unable(self, task: str) -> BenchError:
        return BenchError(
            tr("{name} ({driver}) cannot {task}", name=self.driver.name, driver=self.driver.entry.driver, task=task)
        )

    def _ranged(self, sweep: Sweep, measure: Callable[[Sweep], T]) -> T:
        path = self.bench.paths.connect(f"{self.port}_to_analyzer")
        attenuation_db, arriving_dbm = sweep.attenuation_db, self.expected_dbm - least_loss_db(path)
        sweep = _with_thresholds_moved(sweep, path, -1)
        if sweep.trigger and sweep.trigger.level_dbm is not None:
            # The signal must be stronger still, and some analysers trigger only on what is on their screen.
            arriving_dbm = max(arriving_dbm, sweep.trigger.level_dbm)
        if attenuation_db is None:
            attenuation_db = self.abilities.attenuation_db(arriving_dbm - _MIXER_DBM)
            if not self.abilities.overload_flag and arriving_dbm - attenuation_db > LINEAR_DBM:
                raise OverloadError(
                    tr(
                        "{name} would get {arriving_dbm:.1f} dBm, too much for its {attenuation_db:g} dB of "
                        "attenuation, "
                        "and it reports no overload; add loss to paths.{port}_to_analyzer",
                        name=self.driver.name,
                        arriving_dbm=arriving_dbm,
                        attenuation_db=attenuation_db,
                        port=self.port,
                    )
                )
        preamplifier = sweep.preamplifier
        if preamplifier is None:
            fitted = isinstance(self.driver, SweptAnalyzer) and self.driver.options.preamplifier
            preamplifier = fitted and not attenuation_db and arriving_dbm < _PREAMPLIFIER_DBM
        time_s, link_failed = sweep.time_s or (None if sweep.span_hz else _ZERO_SPAN_S), False
        sweep = replace(sweep, time_s=time_s)
        while True:
            reference_dbm = sweep.reference_dbm
            if reference_dbm is None:
                reference_dbm = min(attenuation_db - (30 if preamplifier else 10), _MOST_REFERENCE_DBM)
            ranged = replace(
                sweep, attenuation_db=attenuation_db, reference_dbm=reference_dbm, preamplifier=preamplifier
            )
            try:
                return measure(ranged)
            except OverloadError:
                if preamplifier:
                    preamplifier = False
                elif attenuation_db < self.abilities.most_attenuation_db:
                    attenuation_db = self.abilities.attenuation_db(attenuation_db + _RERANGE_DB)
                else:
                    raise
            except LinkError as error:
                # One lost reply should not cost the case. The whole sweep is taken again on a fresh link.
                if link_failed:
                    raise
                link_failed = True
                self.bench.report("retry", text=text_of(error))


def _with_thresholds_moved(sweep: Sweep, path: PathEntry, sign: int) -> Sweep:
    """The sweep with its trigger or gate level taken from the port to the analyser (-1), or back (+1)."""
    if sweep.trigger and sweep.trigger.level_dbm is not None:
        level_dbm = sweep.trigger.level_dbm + sign * path.net_loss_db(sweep.start_hz)
        return replace(sweep, trigger=replace(sweep.trigger, level_dbm=level_dbm))
    if sweep.gate and sweep.gate.level_dbm is not None:
        level_dbm = sweep.gate.level_dbm + sign * path.net_loss_db(sweep.center_hz)
        return replace(sweep, gate=replace(sweep.gate, level_dbm=level_dbm))
    return sweep


class PortMeter:
    """The `power_meter` fixture. A sensor that has not been zeroed within the last hour is zeroed first."""

    def __init__(self, bench: Bench, port: str = "output") -> None:
        self.bench, self.port = bench, port
        self.driver = bench.instrument("power_meter", PowerMeter)

    def at(self, port: str) -> Self:
        """The same meter on another port."""
        return type(self)(self.bench, port)

    def zero(self) -> None:
        """零調, with RF off meanwhile. Call it where a method has this step, best before the device transmits."""
        with self.bench.rf_paused():
            self.driver.zero()
        self.bench.in_force.zeroed_s = self.bench.clock.now()

    def read_w(self, hz: float) -> float:
        """The mean power at the port, with the path's loss added."""
        path = self.bench.paths.connect(f"{self.port}_to_power_meter")
        if self.bench.clock.now() - self.bench.in_force.zeroed_s > _ZERO_LASTS_S:
            self.zero()
        return float(self.driver.read_w(hz) * 10 ** (path.net_loss_db(hz) / 10))


class PortGenerator:
    """The `generator` fixture: all of the bench's generators, with levels as they arrive at the device."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench

    def emit(self, *tones: Tone, port: str = "input") -> None:
        """Put these signals on a port, in place of whatever was on before."""
        self.bench.feed(Feed(port, tones))

    def off(self) -> None:
        self.bench.feed_nothing()
