"""An analyser's triggers, gates and I/Q capture. The generator's output switch makes the pulses."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.trace import EXTERNAL, RF_POWER, SAMPLE, VIDEO, Gate, Sweep, Trace, Trigger
from ..errors import InvalidMeasurement
from ..instruments.scpi import ScpiInstrument
from ..instruments.swept import IQ_CAPTURE, SweptAnalyzer
from ..messages import tr
from .spectrum import SpectrumChecks
from .trial import Outcome, Untested

_PULSE_S, _PERIOD_S, _SWEEP_S, _BEFORE_S = 0.2, 1.2, 1.0, 0.1
#: A pulse must be over by then, with the time that the generator takes to switch.
_LONGEST_PULSE_S = 0.8
#: The gate opens once inside the pulse, and once after it.
_GATE_S, _INSIDE_S, _AFTER_S = 0.05, 0.08, 0.9
#: The trigger level lies this far under the tone.
_UNDER_DB = 10.0
_RATE_HZ, _OFFSET_HZ = 200e3, 25e3


class TimingChecks:
    def __init__(self, spectrum: SpectrumChecks) -> None:
        self.spectrum, self.trial, self.tone = spectrum, spectrum.trial, spectrum.tone
        self.driver, self.abilities = spectrum.driver, spectrum.abilities
        #: The least and the most that the first pulse can have lasted, by the clock.
        self._pulse_s = (0.0, 0.0)

    def run(self) -> None:
        can = self.abilities
        features: list[tuple[str, bool, Callable[[], Outcome]]] = [
            (tr("video trigger"), VIDEO in can.triggers, self.video_trigger),
            (tr("external trigger"), EXTERNAL in can.triggers, partial(self.external, trigger=Trigger(EXTERNAL))),
            (tr("gate on RF power"), RF_POWER in can.gates, self.gate),
            (tr("external gate"), EXTERNAL in can.gates, partial(self.external, gate=_gate(_INSIDE_S, None))),
            (IQ_CAPTURE, can.iq_capture, self.iq),
        ]
        check, demands = partial(self.trial.check, self.driver.name), self.trial.demands
        for feature, has, step in features:
            if has:
                check(feature, step, needed=demands.needs(feature))
            elif feature in (demands.features or ()):
                check(feature, lambda: (False, tr("The plan needs it, and this analyser does not have it.")))
        if VIDEO in can.triggers and isinstance(self.driver, SweptAnalyzer):
            check(tr("a trigger that never comes"), self.no_trigger, needed=demands.needs(tr("video trigger")))
        if isinstance(self.driver, ScpiInstrument) and not type(self.driver).singly:
            check(tr("compound messages"), self.compound)

    def _zero_span(self, time_s: float) -> Sweep:
        return self.spectrum.sweep(0, detector=SAMPLE, time_s=time_s)

    def _threshold_dbm(self) -> float:
        """From the tone as it reads, so that a wrong level does not make the timing look wrong too."""
        with self.tone.on():
            return float(round(self.spectrum.peak_dbm() - _UNDER_DB))

    def _with_pulses(self, sweep: Sweep, count: int) -> Trace:
        if not isinstance(self.driver, SweptAnalyzer):
            raise Untested(tr("Its timing is tried only on a SCPI analyser."))
        clock = self.trial.bench.clock

        def pulses() -> None:
            clock.sleep(_BEFORE_S)
            for number in range(count):
                began_s = clock.now()
                with self.tone.on():
                    clock.sleep(_PULSE_S)
                if not number:
                    self._pulse_s = (_PULSE_S, clock.now() - began_s)
                if number < count - 1:
                    clock.sleep(began_s + _PERIOD_S - clock.now())

        trace = self.driver.sweep(sweep, pulses)
        if self._pulse_s[1] > _LONGEST_PULSE_S:
            raise Untested(
                tr(
                    "The generator took {taken_s:.1f} s over a pulse of {pulse_s:g} s.",
                    taken_s=self._pulse_s[1],
                    pulse_s=_PULSE_S,
                )
            )
        return trace

    def video_trigger(self) -> Outcome:
        """The edge must lie at time zero, and the pulse must be as long as the clock says."""
        level_dbm = self._threshold_dbm()
        trigger = Trigger(VIDEO, level_dbm=level_dbm, delay_s=-_BEFORE_S * self.abilities.pretrigger, timeout_s=1)
        trace = self._with_pulses(replace(self._zero_span(_SWEEP_S), trigger=trigger), 1)
        if not len(times_s := trace.times_s[trace.levels > level_dbm]):
            return False, tr("The sweep does not hold the pulse that triggered it.")
        start_s, length_s = times_s[0], times_s[-1] - times_s[0]
        right = abs(start_s) <= 0.01 and 0.9 * self._pulse_s[0] <= length_s <= 1.1 * self._pulse_s[1] + 0.02
        return (
            right,
            tr(
                "A pulse of {pulse_ms:.0f} ms starts at {start_ms:+.0f} ms and lasts {length_ms:.0f} ms.",
                pulse_ms=_PULSE_S * 1e3,
                start_ms=start_s * 1e3,
                length_ms=length_s * 1e3,
            ),
        )

    def no_trigger(self) -> Outcome:
        """It must wait, give up when told to, and sweep again afterwards."""
        trigger = Trigger(VIDEO, level_dbm=-20.0, timeout_s=0.1)
        link = self.driver.link
        timeout_s, link.timeout_s = link.timeout_s, min(link.timeout_s, 3.0)
        try:
            self.driver.sweep(replace(self._zero_span(0.02), trigger=trigger))
        except InvalidMeasurement:
            self.driver.sweep(self._zero_span(0.02))
            return True, tr("It waits, is stopped, and sweeps again.")
        finally:
            link.timeout_s = timeout_s
        return False, tr("It swept with no signal to trigger it.")

    def gate(self) -> Outcome:
        level_dbm, sweep = self._threshold_dbm(), self._zero_span(0.8 * _GATE_S)
        inside_db, after_db = (
            self._with_pulses(replace(sweep, gate=_gate(delay_s, level_dbm)), 2).mean_db() - level_dbm - _UNDER_DB
            for delay_s in (_INSIDE_S, _AFTER_S)
        )
        right = abs(inside_db) <= 1.5 and after_db <= -20
        return right, tr(
            "Against the tone, it reads {inside_db:+.1f} dB inside a pulse and {after_db:+.0f} dB after it.",
            inside_db=inside_db,
            after_db=after_db,
        )

    def external(self, trigger: Trigger | None = None, gate: Gate | None = None) -> Outcome:
        if isinstance(self.driver, SweptAnalyzer):
            self.driver.set_up(replace(self._zero_span(0.02), trigger=trigger, gate=gate))
            raise Untested(tr("Its settings read back, but its timing needs pulses at the trigger input."))
        raise Untested(tr("Its timing needs pulses at the trigger input."))

    def iq(self) -> Outcome:
        """The samples must have the level that a sweep shows, and turn the right way at the right rate."""
        if not isinstance(self.driver, SweptAnalyzer):
            raise Untested(tr("This driver gives no I/Q samples."))
        with self.tone.on(self.tone.hz + _OFFSET_HZ):
            swept_dbm = self.spectrum.peak_dbm()
            capture = self.driver.capture_iq(self.tone.hz, _RATE_HZ, 4000, 10)
        turn = np.angle(np.mean(capture.samples[1:] * capture.samples[:-1].conj()))
        offset_hz, shift_db = turn / (2 * np.pi) * capture.sample_rate_hz, capture.mean_dbm - swept_dbm
        right = abs(shift_db) <= self.trial.tolerance_db
        right &= abs(offset_hz - _OFFSET_HZ) <= self.tone.within_hz(self.tone.hz) + 0.01 * _OFFSET_HZ
        return right, tr(
            "A tone at +25 kHz shows at {offset_khz:+.2f} kHz, {shift_db:+.2f} dB from its swept level.",
            offset_khz=offset_hz / 1e3,
            shift_db=shift_db,
        )

    def compound(self) -> Outcome:
        """A run joins its commands, which all checks so far have sent one at a time."""
        assert isinstance(self.driver, ScpiInstrument)
        single_dbm = self.spectrum.noise_dbm()
        self.driver.singly = False
        try:
            self.driver.prepare()
            shift_db = self.spectrum.noise_dbm() - single_dbm
        finally:
            self.driver.singly = True
        return abs(shift_db) <= 1, tr(
            "The same sweep reads {shift_db:+.1f} dB from the one that was set singly.", shift_db=shift_db
        )


def _gate(delay_s: float, level_dbm: float | None) -> Gate:
    times = {"delay_s": delay_s, "length_s": _GATE_S, "period_s": _PERIOD_S}
    return Gate(EXTERNAL if level_dbm is None else RF_POWER, level_dbm=level_dbm, **times)
