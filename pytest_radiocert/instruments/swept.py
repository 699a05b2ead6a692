"""The course of one sweep, which is the same on every SCPI analyser. A driver supplies the words."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from ..analysis.trace import Array, Capture, Samples, Sweep, Trace
from ..config.model import Model
from ..errors import InvalidMeasurement, OverloadError
from ..units import show
from .read_back import TimingQueries, as_read
from .roles import AnalyzerOptions, ArmedAnalyzer
from .scpi import ScpiInstrument, number

#: No analyser shows a level outside this range, in dBm. The vendors' "no result" numbers all lie outside it.
_PLAUSIBLE_DBM = (-300.0, 100.0)
#: The same for I or Q, in volts or in √mW.
_PLAUSIBLE_SAMPLE = 100.0
#: A preset, or a change of application, takes this much longer than a command.
SWITCHING_S = 30.0
_POLL_S = (0.01, 1.0)
#: An AC-coupled input reads low under this frequency.
_AC_COUPLED_HZ = 10e6
#: The usual queries for the numbers of a sweep. The RBW, attenuation and reference level are set by the same headers.
NUMBER_QUERIES: Mapping[str, str] = {
    "start": ":FREQ:STAR?",
    "stop": ":FREQ:STOP?",
    "rbw": ":BAND?",
    "vbw": ":BAND:VID?",
    "points": ":SWE:POIN?",
    "time": ":SWE:TIME?",
    "attenuation": ":POW:ATT?",
    "reference": ":DISP:WIND:TRAC:Y:RLEV?",
}


class SweptOptions(AnalyzerOptions):
    #: The unit has a preamplifier that covers its whole range, to be used on weak signals.
    preamplifier: bool = False
    #: The unit must be locked to the signal at its reference input.
    external_reference: bool = False
    #: No DC can reach the input, so it may be DC coupled for sweeps under 10 MHz.
    dc_coupling: bool = False


class SweptAnalyzer(ScpiInstrument, ArmedAnalyzer):
    Options: ClassVar[type[Model]] = SweptOptions
    options: SweptOptions
    number_queries: ClassVar[Mapping[str, str]] = NUMBER_QUERIES
    timing_queries: ClassVar[TimingQueries]
    #: The vendor's word for each source of a trigger or a gate.
    sources: ClassVar[Mapping[str, str]]
    trace_query: ClassVar[str]
    #: The numpy type of a binary block.
    trace_type: ClassVar[str]
    #: It also clears the latched status, so that the status speaks of this measurement alone.
    start_command: ClassVar[str] = "*CLS;:INIT:IMM"
    #: Put the marker on the peak and count there; stop counting; read the count.
    counter_commands: ClassVar[tuple[str, str, str]]
    #: Whether the family has :INP:COUP, which a preset leaves at AC on most models.
    presets_ac_coupling: ClassVar[bool] = False
    #: It gives EXT while the unit is locked to its reference input.
    reference_query: ClassVar[str | None] = ":ROSC:SOUR?"
    #: True while it may be armed, or in another application, so that it has to be prepared again.
    _astray = False

    @abstractmethod
    def preset(self) -> None:
        """Select the swept measurement, with its presets, in single sweep."""

    @abstractmethod
    def settings(self, sweep: Sweep) -> dict[str, str]:
        """The commands for a sweep, in order, each under the name of the setting."""

    @abstractmethod
    def words(self, sweep: Sweep) -> dict[str, str]:
        """Queries for detector, trace mode, count and unit, with the reply that each must give."""

    @abstractmethod
    def overloaded(self) -> bool:
        """Whether the last measurement was overloaded. Raises on a queued error, or any other bad status."""

    @abstractmethod
    def read_iq(self, center_hz: float, sample_rate_hz: float, samples: int, attenuation_db: float) -> Capture:
        """Go to the I/Q application and capture. It need not come back."""

    def trigger_level_dbm(self, reading: float, reference_dbm: float) -> float:
        """The video trigger level from the reply to its query."""
        return reading

    def duration_s(self, actual: Sweep) -> float:
        """How long the sweeps take, with no wait for a trigger."""
        time_s = (actual.time_s or 0) * actual.averages
        if gate := actual.gate:
            # An edge that comes before the gate has closed is missed.
            periods = math.ceil((gate.delay_s + gate.length_s) / gate.period_s - 1e-9)
            return math.ceil(time_s / gate.length_s) * periods * gate.period_s
        return time_s

    def arm(self) -> None:
        """Start the measurement, and return once the analyser has taken the command."""
        self.send(self.start_command, "*OPC")

    def finished(self) -> bool:
        return bool(int(self.value(self.link.query("*ESR?"))) & 1)

    def prepare(self) -> None:
        self.forget()
        self._astray = True
        self.preset()
        self._astray = False

    def sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        actual = self.set_up(sweep)
        self.acquire(actual, meanwhile)
        levels = self._read_values(self.trace_query, *_PLAUSIBLE_DBM)
        if len(levels) != actual.points:
            raise self.fault(f"sent {len(levels)} points instead of {actual.points}")
        return Trace(actual.axis_hz(), levels, actual)

    def count_hz(self, sweep: Sweep) -> float:
        actual = self.set_up(sweep)
        self.acquire(actual)
        self.apply({"counter": self.counter_commands[0]})
        # A counter answers even before its first count, so it needs a sweep of its own.
        self.acquire(actual)
        return self.value(*self.ask(self.counter_commands[2]))

    def capture_iq(self, center_hz: float, sample_rate_hz: float, samples: int, attenuation_db: float) -> Capture:
        """At this rate or the unit's next one up, for no less time than `samples` take at this rate."""
        if self._astray:
            self.prepare()
        self._astray = True
        capture = self.read_iq(center_hz, sample_rate_hz, samples, attenuation_db)
        if capture.sample_rate_hz < 0.999 * sample_rate_hz:
            raise self.fault(f"samples at {capture.sample_rate_hz:g} Hz, where {sample_rate_hz:g} Hz is needed")
        if self.overloaded():
            raise OverloadError(f"{self.name} is overloaded with {attenuation_db:g} dB of attenuation")
        if not capture.samples.any():
            raise self.fault("sent I/Q samples that are all zero")
        return capture

    def set_up(self, sweep: Sweep) -> Sweep:
        """Send the settings, and return them as read back."""
        if sweep.preamplifier and not self.options.preamplifier:
            raise self.fault("needs a preamplifier for this sweep: if it has one, set preamplifier = true")
        if sweep.points > self.max_points:
            raise self.fault(f"takes {self.max_points} points at most (max_points), and {sweep.points} are needed")
        if self._astray:
            self.prepare()
        points, time_s = self.abilities.points(sweep.points), sweep.time_s
        if time_s and sweep.span_hz:
            # The time at each point is kept, as it may have been chosen to hold a whole burst period.
            time_s *= (points - 1) / (sweep.points - 1)
        sweep = replace(sweep, points=points, time_s=time_s, vbw_hz=min(sweep.video_hz, self.abilities.widest_vbw_hz))
        self.apply({"counter": self.counter_commands[1], **self.settings(sweep)})
        self.check_lowest(sweep.start_hz)
        words = self.words(sweep) | {":SWE:EGAT?": "1" if sweep.gate else "0"}
        if timing := sweep.trigger or sweep.gate:
            words[":SWE:EGAT:SOUR?" if sweep.gate else ":TRIG:SOUR?"] = self.sources[timing.source]
        read = self._read_back({**self.number_queries, **self.timing_queries.of(sweep)}, words)
        if sweep.trigger and "level" in read:
            read["level"] = number(self.trigger_level_dbm(self.value(read["level"]), self.value(read["reference"])))
        self.last_sweep = as_read(self, sweep, read)
        return self.last_sweep

    def _read_back(self, numbers: Mapping[str, str], words: Mapping[str, str]) -> dict[str, str]:
        """In one round trip, check the words and fetch the numbers."""
        if self.options.external_reference and self.reference_query:
            # Without an external signal an analyser may fall back to its own oscillator, and say nothing.
            words = {**words, self.reference_query: "EXT"}
        replies = self.ask(*numbers.values(), *words)
        for (query, expected), reply in zip(words.items(), replies[len(numbers) :], strict=True):
            if _word(reply) != _word(expected):
                raise self.fault(f"answers {reply} to {query}, where {expected} is needed")
        return dict(zip(numbers, replies, strict=False))

    def read_tuning(self, center_hz: float, rate_query: str) -> tuple[float, float]:
        """The centre frequency and the sample rate of an I/Q capture, as read back."""
        read = self._read_back({"center": ":FREQ:CENT?", "rate": rate_query}, {})
        return self.expect("centre frequency", center_hz, read["center"], 1), self.value(read["rate"])

    def check_lowest(self, hz: float) -> None:
        """DC destroys a DC-coupled input, so only the bench file can allow it."""
        if not self.presets_ac_coupling or hz >= _AC_COUPLED_HZ or self.link.query(":INP:COUP?") != "AC":
            return
        if not self.options.dc_coupling:
            raise self.fault(
                "is AC coupled, and would read low under 10 MHz: if no DC can reach it, set dc_coupling = true"
            )
        self.send(":INP:COUP DC")

    def acquire(self, actual: Sweep, meanwhile: Callable[[], object] | None = None) -> None:
        """Measure with the settings that `set_up` returned."""
        self._astray = True
        if actual.trigger or actual.gate or meanwhile:
            self._poll(actual, meanwhile)
        else:
            self.run(self.duration_s(actual))
        self._astray = False
        if self.overloaded():
            raise OverloadError(f"{self.name} is overloaded with {actual.attenuation_db:g} dB of attenuation")

    def run(self, duration_s: float) -> None:
        """Take a measurement that waits for nothing, and return at its end."""
        self.link.query(f"{self.start_command};*OPC?", timeout_s=2 * duration_s + self.link.timeout_s)

    def _poll(self, actual: Sweep, meanwhile: Callable[[], object] | None) -> None:
        """A blocking query would never return if the trigger did not come."""
        duration_s, trigger = self.duration_s(actual), actual.trigger
        allowed_s = 2 * duration_s + self.link.timeout_s
        allowed_s += (trigger.timeout_s + abs(trigger.delay_s)) * actual.averages if trigger else 0
        self.arm()
        earliest_s = self.clock.now() + duration_s
        if meanwhile:
            # A trigger is accepted only once the time before it has been recorded.
            self.clock.sleep(-trigger.delay_s if trigger else 0)
            meanwhile()
        since_s = self.clock.now()
        while not self.finished():
            now_s = self.clock.now()
            if now_s - since_s > allowed_s:
                self.send(":ABOR")
                self._astray = False
                raise self._unfinished(actual, allowed_s)
            pause_s = max(earliest_s - now_s, (now_s - since_s) / 20, _POLL_S[0])
            self.clock.sleep(min(pause_s, _POLL_S[1]))

    def _unfinished(self, actual: Sweep, waited_s: float) -> Exception:
        if not (timing := actual.trigger or actual.gate):
            return self.fault(f"did not finish its sweep within {waited_s:.3g} s")
        cause = "check the cable to its trigger input, and that the device transmits"
        if timing.level_dbm is not None:
            cause = f"the signal must rise through {timing.level_dbm:.1f} dBm at its input"
        kind = "trigger" if actual.trigger else "gate"
        where = show(actual.center_hz, "Hz", 7)
        return InvalidMeasurement(f"{self.name} waited {waited_s:.0f} s in vain for a {kind} at {where}: {cause}")

    def in_order(
        self, sweep: Sweep, *, fixed: str, sweep_type: str, trace: Mapping[str, str], preamplifier: str, timing: str
    ) -> dict[str, str]:
        """For `settings`: the vendor's own commands, each in its place among those that all vendors share."""
        rbw, attenuation, reference = (
            self.number_queries[name].removesuffix("?") for name in ("rbw", "attenuation", "reference")
        )
        if sweep.attenuation_db is None:
            attenuation += ":AUTO ON"
        else:
            attenuation += f" {self.abilities.attenuation_db(sweep.attenuation_db):g}"
        return {
            "fixed": fixed,
            "frequency": _frequency_commands(sweep),
            # An FFT sweep has no dwell time at each point, which the methods' rules for bursts rely on.
            **({"type": sweep_type} if sweep.span_hz else {}),
            "rbw": f"{rbw} {number(sweep.rbw_hz)}",
            "vbw": f":BAND:VID {number(sweep.video_hz)}",
            "points": f":SWE:POIN {sweep.points}",
            "time": f":SWE:TIME {number(sweep.time_s)}" if sweep.time_s else ":SWE:TIME:AUTO ON",
            **trace,
            **({"preamplifier": preamplifier} if self.options.preamplifier else {}),
            # Setting the attenuation can move the reference level, so that comes second.
            "level": f"{attenuation};{reference} {sweep.reference_dbm or 0:g}",
            "timing": timing,
        }

    def read_pairs(self, query: str, count: int) -> Samples:
        """The first so many samples of a reply that has I and Q in turn."""
        values = self._read_values(query, -_PLAUSIBLE_SAMPLE, _PLAUSIBLE_SAMPLE, self.link.timeout_s + count * 2e-5)
        if len(values) < 2 * count:
            raise self.fault(f"sent {len(values) // 2} I/Q samples instead of {count}")
        return values[: 2 * count].view(np.complex128)

    def _read_values(self, query: str, least: float, most: float, timeout_s: float | None = None) -> Array:
        reply = self.link.query_block(query, timeout_s)
        try:
            raw = np.frombuffer(reply, self.trace_type) if isinstance(reply, bytes) else reply.split(",")
            with np.errstate(invalid="ignore"):
                values = np.array(raw, dtype=np.float64)
        except ValueError:
            raise self.fault("sent a trace that cannot be read") from None
        if len(bad := values[~((values > least) & (values < most))]):
            raise self.fault(f"has no result at {len(bad)} of {len(values)} points (it sent {bad[0]:g})")
        return values


def _frequency_commands(sweep: Sweep) -> str:
    """Centre and span are coupled, so they count as one setting."""
    if sweep.span_hz:
        return f":FREQ:STAR {number(sweep.start_hz)};:FREQ:STOP {number(sweep.stop_hz)}"
    return f":FREQ:SPAN 0;:FREQ:CENT {number(sweep.center_hz)}"


def _word(text: str) -> str:
    """SCPI has two spellings for on and for off."""
    word = text.lstrip("+").upper()
    return {"ON": "1", "OFF": "0"}.get(word, word)


def trace_mode(sweep: Sweep, single: str, average: str) -> str:
    """The vendor's word for one sweep, for their power average, or for their maximum."""
    return single if sweep.averages == 1 else "MAXH" if sweep.max_hold else average
