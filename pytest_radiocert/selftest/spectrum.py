"""An analyser against a known tone and against its own noise."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..analysis.trace import PEAK, RMS, SAMPLE, Detector, Sweep, Trace
from ..errors import BenchError, LinkError, OverloadError
from ..instruments.roles import Analyzer, Generator
from ..instruments.swept import SweptAnalyzer
from ..messages import joined, text_of, tr
from ..units import show
from .tone import KnownTone
from .trial import Outcome, Trial, Untested

#: With this much attenuation the noise is the analyser's own, whatever is connected.
_NOISE_ATTENUATION_DB = 20.0
#: Data sheets give the wider filters ±15 %.
_WIDTH_SHARE = 0.2
#: Averaged logarithms read noise 2.5 dB low.
_NOISE_DB = 1.2
_MOST_WIDTHS = 8


def width_hz(trace: Trace, down_db: float) -> float:
    """The width of the highest line, so far under its top."""
    return float(np.count_nonzero(trace.levels >= trace.levels.max() - down_db) * trace.sweep.step_hz)


class SpectrumChecks:
    def __init__(self, trial: Trial, tone: KnownTone) -> None:
        self.trial, self.tone, self.name = trial, tone, tone.sink
        self.driver = trial.bench.instrument(self.name, Analyzer)
        self.abilities = self.driver.abilities

    def sweep(self, span_hz: float = 1e6, rbw_hz: float = 100e3, attenuation_db: float = 10.0, **more: Any) -> Sweep:
        attenuation_db = self.abilities.attenuation_db(attenuation_db)
        settings: dict[str, Any] = {"center_hz": self.tone.hz, "reference_dbm": attenuation_db - 10}
        settings |= {"preamplifier": False, **more}
        return Sweep(
            span_hz=span_hz,
            rbw_hz=self.abilities.rbw_hz(rbw_hz),
            attenuation_db=attenuation_db,
            points=self.abilities.points(1001),
            **settings,
        )

    def peak_dbm(self, **settings: Any) -> float:
        return self.driver.sweep(self.sweep(**settings)).peak()[1]

    def noise_dbm(self, rbw_hz: float = 100e3, attenuation_db: float = _NOISE_ATTENUATION_DB, **more: Any) -> float:
        """The mean power of a trace with the generator off."""
        settings: dict[str, Any] = {"detector": SAMPLE, "time_s": 0.2, **more}
        return self.driver.sweep(self.sweep(0, rbw_hz, attenuation_db, **settings)).mean_db()

    def run(self) -> None:
        check, tone = partial(self.trial.check, self.name), self.tone
        check(tr("the plan's settings"), self.planned_settings)
        for hz in tone.frequencies_hz:
            check(tr("level at {hz}", hz=show(hz, "Hz")), partial(self.level, hz), essential=self.abilities.calibrated)
        check(tr("frequency axis"), self.axis, essential=True)
        check(tr("marker counter"), self.counter, needed=self.abilities.calibrated)
        for rbw_hz in self._rbws_hz():
            check(tr("width of the {rbw} RBW", rbw=show(rbw_hz, "Hz")), partial(self.width, rbw_hz))
        check(tr("detectors on a tone"), self.detectors)
        check(tr("noise against RBW"), self.noise_against_rbw)
        check(tr("noise against detector"), self.noise_against_detector)
        check(tr("averaging"), partial(self.noise_is_averaged, averages=10))
        check(tr("video filter"), partial(self.noise_is_averaged, vbw_hz=1e3))
        check(tr("maximum hold"), self.maximum_hold)
        check(tr("attenuation steps"), self.attenuation)
        if isinstance(self.driver, SweptAnalyzer) and self.driver.options.preamplifier:
            check(tr("preamplifier"), self.preamplifier)
        # A unit may refuse so low a reference level, which no plan asks for.
        check(tr("overload flag"), self.overload_flag, needed=False)

    def _rbws_hz(self) -> list[float]:
        planned = {sweep.rbw_hz for sweep in self.trial.demands.sweeps} or {10e3, 100e3, 1e6}
        usable = {self.abilities.rbw_hz(hz) for hz in planned if hz >= 300}
        every = sorted(hz for hz in usable if 10 * hz <= self.tone.hz)
        return every[:: -(-len(every) // _MOST_WIDTHS) or 1]

    def planned_settings(self) -> Outcome:
        """Each setting is sent and read back. Nothing is swept, as some of these sweeps take minutes."""
        if not isinstance(self.driver, SweptAnalyzer):
            raise Untested(tr("This driver cannot be set without sweeping."))
        if not (sweeps := self.trial.demands.sweeps):
            raise Untested(tr("No rehearsal of the plan gave its sweeps."))
        refusals: dict[str, None] = {}
        for sweep in sweeps:
            averages = sweep.averages if self.driver.combines_sweeps else 1
            try:
                self.driver.set_up(replace(sweep, averages=averages, points=self.abilities.points(sweep.points)))
            except LinkError:
                raise
            except BenchError as error:
                refusals[text_of(error)] = None
        return not refusals, joined(refusals) or tr(
            "Each of {count} different sweeps reads back as it was set.", count=len(sweeps)
        )

    def level(self, hz: float) -> Outcome:
        if not self.abilities.calibrated:
            raise Untested(tr("Its levels are not calibrated."))
        with self.tone.on(hz) as true_dbm:
            return self.tone.judge_level(self.peak_dbm(center_hz=hz), true_dbm)

    def axis(self) -> Outcome:
        """The tone is off the centre, so that a mirrored or stretched axis shows."""
        hz = self.tone.hz + 300e3
        with self.tone.on(hz):
            trace = self.driver.sweep(self.sweep(rbw_hz=10e3))
        off_hz = trace.peak()[0] - hz
        right = abs(off_hz) <= self.tone.within_hz(hz) + 5 * trace.sweep.step_hz
        return right, tr("A tone 300 kHz above the centre shows {off_hz:+.0f} Hz from its place.", off_hz=off_hz)

    def counter(self) -> Outcome:
        hz = self.tone.hz + 123_456
        with self.tone.on(hz):
            return self.tone.judge_frequency(self.driver.count_hz(self.sweep(rbw_hz=10e3)), hz)

    def width(self, rbw_hz: float) -> Outcome:
        """The peak detector would add the crests of the noise to a faint tone's flanks, and so widen the filter."""
        detector: Detector = RMS if RMS in self.abilities.detectors else PEAK
        with self.tone.on():
            # The two references differ, and a narrow span has to be centred on where the tone shows.
            center_hz = self.driver.sweep(self.sweep(100e3, 1e3)).peak()[0] if rbw_hz < 30e3 else self.tone.hz
            found_hz = width_hz(
                self.driver.sweep(self.sweep(4 * rbw_hz, rbw_hz, center_hz=center_hz, detector=detector)), 3.01
            )
        return abs(found_hz / rbw_hz - 1) <= _WIDTH_SHARE, tr(
            "It is {found} wide at 3 dB.", found=show(found_hz, "Hz", 3)
        )

    def detectors(self) -> Outcome:
        """They agree only on a tone that is far over the noise, so the RBW is narrow."""
        every: tuple[Detector, ...] = (PEAK, SAMPLE, RMS)
        with self.tone.on():
            levels = [
                self.peak_dbm(span_hz=300e3, rbw_hz=10e3, detector=name)
                for name in every
                if name in self.abilities.detectors
            ]
        return (spread_db := max(levels) - min(levels)) <= 0.5, tr(
            "They read a tone within {spread_db:.2f} dB.", spread_db=spread_db
        )

    def noise_against_rbw(self) -> Outcome:
        rise_db = self.noise_dbm(100e3) - self.noise_dbm(10e3)
        true_db = 10 * np.log10(self.abilities.rbw_hz(100e3) / self.abilities.rbw_hz(10e3))
        return abs(rise_db - true_db) <= 1.5, tr(
            "It rises by {rise_db:.1f} dB, where the RBWs give {true_db:.1f} dB.", rise_db=rise_db, true_db=true_db
        )

    def noise_against_detector(self) -> Outcome:
        """Each point holds 20 independent values, whose highest is 5.6 dB over their mean."""
        sample_dbm = self.noise_dbm()
        peak_db = self.noise_dbm(detector=PEAK, vbw_hz=300e3) - sample_dbm
        if RMS not in self.abilities.detectors:
            return 3 <= peak_db <= 12, tr("Against the mean of samples, peak reads {peak_db:+.1f} dB.", peak_db=peak_db)
        rms_db = self.noise_dbm(detector=RMS) - sample_dbm
        right = 3 <= peak_db <= 12 and abs(rms_db) <= 0.8
        return right, tr(
            "Against the mean of samples, peak reads {peak_db:+.1f} dB and RMS {rms_db:+.1f} dB.",
            peak_db=peak_db,
            rms_db=rms_db,
        )

    def noise_is_averaged(self, **how: Any) -> Outcome:
        """It must get smoother, and keep its power."""
        plain, smooth = (
            self.driver.sweep(self.sweep(0, 100e3, _NOISE_ATTENUATION_DB, detector=SAMPLE, time_s=0.5, **settings))
            for settings in ({}, how)
        )
        shift_db, before_db, after_db = (
            smooth.mean_db() - plain.mean_db(),
            plain.levels.std(),
            smooth.levels.std(),
        )
        right = abs(shift_db) <= _NOISE_DB and after_db < before_db / 2
        return (
            right,
            tr(
                "Noise moves by {shift_db:+.1f} dB, and its scatter goes from {before_db:.1f} to {after_db:.1f} dB.",
                shift_db=shift_db,
                before_db=before_db,
                after_db=after_db,
            ),
        )

    def maximum_hold(self) -> Outcome:
        """The highest of ten noise powers is 4.7 dB over their mean."""
        rise_db = self.noise_dbm(averages=10, max_hold=True) - self.noise_dbm()
        return 3 <= rise_db <= 6.5, tr(
            "Ten sweeps raise the noise by {rise_db:.1f} dB, where theory gives 4.7 dB.", rise_db=rise_db
        )

    def attenuation(self) -> Outcome:
        """The noise follows the attenuator, and the tone does not."""
        if self.abilities.most_attenuation_db < 30:
            raise Untested(tr("It has no attenuator of 30 dB."))
        rise_db = self.noise_dbm(attenuation_db=30) - self.noise_dbm(attenuation_db=10)
        with self.tone.on():
            levels = [self.peak_dbm(attenuation_db=db, span_hz=300e3, rbw_hz=10e3) for db in (10, 20, 30)]
        spread_db = max(levels) - min(levels)
        right = abs(rise_db - 20) <= 3 and spread_db <= self.trial.tolerance_db
        return right, tr(
            "From 10 to 30 dB the noise rises by {rise_db:.1f} dB, and a tone moves by {spread_db:.2f} dB.",
            rise_db=rise_db,
            spread_db=spread_db,
        )

    def preamplifier(self) -> Outcome:
        on: dict[str, Any] = {"attenuation_db": 0, "preamplifier": True, "reference_dbm": -30}
        fall_db = self.noise_dbm(attenuation_db=0) - self.noise_dbm(**on)
        with self.tone.on(lower_db=30):
            shift_db = self.peak_dbm(**on) - self.peak_dbm(attenuation_db=0)
        right = fall_db >= 3 and abs(shift_db) <= 1.5 * self.trial.tolerance_db
        return right, tr(
            "It lowers the noise by {fall_db:.1f} dB, and moves a tone by {shift_db:+.2f} dB.",
            fall_db=fall_db,
            shift_db=shift_db,
        )

    def overload_flag(self) -> Outcome:
        """With all the gain that the analyser has, it must either read the tone right or say that it cannot."""
        if not (isinstance(self.driver, SweptAnalyzer) and self.abilities.overload_flag):
            raise Untested(tr("The unit does not have it."))
        with self.tone.on(lower_db=-self.tone.reserve_db()):
            true_dbm, preamplifier = self.peak_dbm(attenuation_db=20), self.driver.options.preamplifier
            try:
                low_db = true_dbm - self.peak_dbm(attenuation_db=0, preamplifier=preamplifier, reference_dbm=-40)
            except OverloadError:
                # A flag that stayed up would raise here.
                self.peak_dbm(attenuation_db=20)
                return True, tr("It rises with no attenuation, and falls again with 20 dB.")
        # A flag may wait until the gain is 1 dB down.
        if low_db <= 1 + self.trial.tolerance_db:
            raise Untested(tr("No safe level overloads this unit."))
        return False, tr(
            "The tone reads {low_db:.1f} dB low with no attenuation, and the flag stays down.", low_db=low_db
        )

    def run_for_generator(self, tone: KnownTone) -> None:
        """The analyser is now the witness of a generator."""
        check, bench = partial(self.trial.check, tone.source), self.trial.bench
        check(tr("level steps and RF off"), partial(self._generator_steps, tone))
        planned = {t.waveform for case in bench.plan.possible().values() for feed in case.feeds for t in feed.tones}
        stored = bench.instrument(tone.source, Generator).options.waveforms
        for name in stored:
            # A multi-carrier waveform is named after its kind, and then its waves.
            if planned & {name, name.partition(" ")[0]}:
                check(tr("waveform {name}", name=name), partial(self._waveform, tone, name))

    def _generator_steps(self, tone: KnownTone) -> Outcome:
        settings: dict[str, Any] = {"center_hz": tone.hz, "span_hz": 300e3, "rbw_hz": 10e3}
        levels = []
        for lower_db in (0, 10):
            with tone.on(lower_db=lower_db):
                levels.append(self.peak_dbm(**settings))
        step_db, off_db = levels[0] - levels[1], levels[0] - self.peak_dbm(**settings)
        right = abs(step_db - 10) <= self.trial.tolerance_db and off_db >= 25
        return right, tr(
            "A step of 10 dB reads {step_db:.2f} dB, and RF off reads {off_db:.0f} dB under the tone.",
            step_db=step_db,
            off_db=off_db,
        )

    def _waveform(self, tone: KnownTone, name: str) -> Outcome:
        """A waveform spreads the carrier's power, and takes none of it away."""
        span_hz = min(300e6, tone.hz)
        with tone.on(waveform=name) as true_dbm:
            narrow_db = self.peak_dbm(center_hz=tone.hz, span_hz=300e3, rbw_hz=3e3) - true_dbm
            wide_db = self.peak_dbm(center_hz=tone.hz, span_hz=span_hz, rbw_hz=1e6) - true_dbm
        right = narrow_db <= -6 and wide_db >= -25
        return (
            right,
            tr(
                "Against its whole power, it peaks at {narrow_db:+.0f} dB in 3 kHz and {wide_db:+.0f} dB in 1 MHz.",
                narrow_db=narrow_db,
                wide_db=wide_db,
            ),
        )
