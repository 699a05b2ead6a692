"""The course of one sweep, which is the same on every SCPI analyser. A driver supplies the words."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from ..analysis.trace import Array, Capture, Sweep, Trace
from ..config.model import Model
from ..errors import BenchError, OverloadError
from ..messages import tr
from .acquisition import PLAUSIBLE_DBM, Acquiring
from .read_back import TimingQueries, as_read
from .roles import AnalyzerOptions, ArmedAnalyzer
from .scpi import number

IQ_CAPTURE = "I/Q capture"
#: A preset, or a change of application, takes this much longer than a command.
SWITCHING_S = 30.0
#: Without an overload flag, a trace counts as overloaded from this level at the mixer, with this gain before it.
LINEAR_DBM, _PREAMPLIFIER_DB = -9.0, 20.0
#: The steps of the coarsest attenuator.
_COARSE_DB = 10.0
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


class SweptAnalyzer(Acquiring, ArmedAnalyzer):
    Options: ClassVar[type[Model]] = SweptOptions
    options: SweptOptions
    number_queries: ClassVar[Mapping[str, str]] = NUMBER_QUERIES
    timing_queries: ClassVar[TimingQueries]
    #: The vendor's word for each source of a trigger or a gate.
    sources: ClassVar[Mapping[str, str]]
    trace_query: ClassVar[str]
    #: Put the marker on the peak and count there; stop counting; read the count.
    counter_commands: ClassVar[tuple[str, str, str]]
    #: Whether the family has :INP:COUP, which a preset leaves at AC on most models.
    presets_ac_coupling: ClassVar[bool] = False
    #: It gives EXT while the unit is locked to its reference input.
    reference_query: ClassVar[str | None] = ":ROSC:SOUR?"
    #: Whether one start takes all the sweeps of an average or a maximum hold. If not, the driver combines them.
    combines_sweeps: ClassVar[bool] = True

    @abstractmethod
    def preset(self) -> None:
        """Select the swept measurement, with its presets, in single sweep."""

    @abstractmethod
    def settings(self, sweep: Sweep) -> dict[str, str]:
        """The commands for a sweep, in order, each under the name of the setting."""

    @abstractmethod
    def words(self, sweep: Sweep) -> dict[str, str]:
        """Queries for detector, trace mode, count and unit, with the reply that each must give."""

    def read_iq(self, center_hz: float, sample_rate_hz: float, samples: int, attenuation_db: float) -> Capture:
        """Go to the I/Q application and capture. It need not come back."""
        raise self.fault(tr("cannot capture I/Q samples"))

    def trigger_level_dbm(self, reading: float, reference_dbm: float) -> float:
        """The video trigger level from the reply to its query."""
        return reading

    def prepare(self) -> None:
        self.forget()
        self._astray = True
        self.preset()
        self._astray = False

    def put_back(self) -> None:
        if self._astray and self._borrowed:
            self.prepare()
        super().put_back()

    def sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        repeats = 1 if self.combines_sweeps else sweep.averages
        actual = self.set_up(sweep if repeats == 1 else replace(sweep, averages=1))
        levels = self._levels(actual, meanwhile)
        if repeats > 1:
            combine, mw = np.maximum if sweep.max_hold else np.add, 10 ** (levels / 10)
            for _ in range(repeats - 1):
                mw = combine(mw, 10 ** (self._levels(actual, None) / 10))
            levels = 10 * np.log10(mw if sweep.max_hold else mw / repeats)
            self.last_sweep = actual = replace(actual, averages=repeats)
        return Trace(actual.axis_hz(), levels, actual)

    def _levels(self, actual: Sweep, meanwhile: Callable[[], object] | None) -> Array:
        self.acquire(actual, meanwhile)
        levels = self._read_values(self.trace_query, *PLAUSIBLE_DBM)
        if len(levels) != actual.points:
            raise self.fault(tr("sent {count} points instead of {points}", count=len(levels), points=actual.points))
        if not self.abilities.overload_flag:
            attenuation_db = actual.attenuation_db or 0
            if levels.max() - attenuation_db + _PREAMPLIFIER_DB * bool(actual.preamplifier) > LINEAR_DBM:
                raise OverloadError(
                    tr(
                        "{name} is overloaded with {attenuation_db:g} dB of attenuation",
                        name=self.name,
                        attenuation_db=attenuation_db,
                    )
                )
        return levels

    def count_hz(self, sweep: Sweep) -> float:
        actual = self.set_up(sweep if self.combines_sweeps else replace(sweep, averages=1))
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
        self.link.note(IQ_CAPTURE)
        capture = self.read_iq(center_hz, sample_rate_hz, samples, attenuation_db)
        if capture.sample_rate_hz < 0.999 * sample_rate_hz:
            raise self.fault(
                tr(
                    "samples at {sample_rate_hz:g} Hz, where {needed_hz:g} Hz is needed",
                    sample_rate_hz=capture.sample_rate_hz,
                    needed_hz=sample_rate_hz,
                )
            )
        if self.overloaded():
            raise OverloadError(
                tr(
                    "{name} is overloaded with {attenuation_db:g} dB of attenuation",
                    name=self.name,
                    attenuation_db=attenuation_db,
                )
            )
        if not capture.samples.any():
            raise self.fault(tr("sent I/Q samples that are all zero"))
        return capture

    def set_up(self, sweep: Sweep) -> Sweep:
        """Send the settings, and return them as read back."""
        if sweep.preamplifier and not self.options.preamplifier:
            raise self.fault(tr("needs a preamplifier for this sweep: if it has one, set preamplifier = true"))
        abilities = self.abilities
        # A sweep that leaves its points at the default takes what there are.
        if sweep.points > abilities.most_points and sweep.points != Sweep.points:
            raise self.fault(
                tr(
                    "takes {max_points} points at most (max_points), and {points} are needed",
                    max_points=self.max_points,
                    points=sweep.points,
                )
            )
        for reason in abilities.lacks_timing(sweep):
            raise BenchError(reason)
        if self._astray:
            self.prepare()
        points, time_s = abilities.points(sweep.points), sweep.time_s
        if time_s and sweep.span_hz and points > sweep.points:
            # The time at each point is kept, as it may have been chosen to hold a whole burst period.
            time_s *= (points - 1) / (sweep.points - 1)
        asked = sweep
        sweep = replace(sweep, points=points, time_s=time_s, vbw_hz=min(sweep.video_hz, abilities.widest_vbw_hz))
        self.apply({"counter": self.counter_commands[1], **self.settings(sweep)})
        self.check_lowest(sweep.start_hz)
        words = self.words(sweep) | ({":SWE:EGAT?": "1" if sweep.gate else "0"} if abilities.gates else {})
        if timing := sweep.trigger or sweep.gate:
            words[":SWE:EGAT:SOUR?" if sweep.gate else ":TRIG:SOUR?"] = self.sources[timing.source]
        read = self._read_back({**self.number_queries, **self.timing_queries.of(sweep)}, words)
        if self.value(read["attenuation"]) < (sweep.attenuation_db or 0) and abilities.attenuation_step_db < _COARSE_DB:
            # Some units have an attenuator with coarser steps, and round down without a word.
            self.abilities = replace(abilities, attenuation_step_db=_COARSE_DB)
            return self.set_up(asked)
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
                raise self.fault(
                    tr(
                        "answers {reply} to {query}, where {expected} is needed",
                        reply=reply,
                        query=query,
                        expected=expected,
                    )
                )
        return dict(zip(numbers, replies, strict=False))

    def read_tuning(self, center_hz: float, rate_query: str) -> tuple[float, float]:
        """The centre frequency and the sample rate of an I/Q capture, as read back."""
        read = self._read_back({"center": ":FREQ:CENT?", "rate": rate_query}, {})
        return self.expect(tr("centre frequency"), center_hz, read["center"], 1), self.value(read["rate"])

    def check_lowest(self, hz: float) -> None:
        """DC destroys a DC-coupled input, so only the bench file can allow it."""
        if not self.presets_ac_coupling or hz >= _AC_COUPLED_HZ or self.ask(":INP:COUP?") != ["AC"]:
            return
        if not self.options.dc_coupling:
            raise self.fault(
                tr("is AC coupled, and would read low under 10 MHz: if no DC can reach it, set dc_coupling = true")
            )
        self.borrow(":INP:COUP", "DC")

    def in_order(
        self, sweep: Sweep, *, fixed: str, sweep_type: str, trace: Mapping[str, str], preamplifier: str, timing: str
    ) -> dict[str, str]:
        """For `settings`: the vendor's own commands, each in its place among those that all vendors share."""
        rbw, vbw, attenuation, reference = (
            self.number_queries[name].removesuffix("?") for name in ("rbw", "vbw", "attenuation", "reference")
        )
        if sweep.attenuation_db is None:
            attenuation += ":AUTO ON"
        else:
            attenuation += f" {max(self.abilities.attenuation_db(sweep.attenuation_db), sweep.attenuation_db):g}"
        return {
            "fixed": fixed,
            "frequency": _frequency_commands(sweep),
            # An FFT sweep has no dwell time at each point, which the methods' rules for bursts rely on.
            **({"type": sweep_type} if sweep.span_hz and sweep_type else {}),
            "rbw": f"{rbw} {number(sweep.rbw_hz)}",
            "vbw": f"{vbw} {number(sweep.video_hz)}",
            **({"points": f":SWE:POIN {sweep.points}"} if "points" in self.number_queries else {}),
            "time": f":SWE:TIME {number(sweep.time_s)}" if sweep.time_s else ":SWE:TIME:AUTO ON",
            **trace,
            **({"preamplifier": preamplifier} if self.options.preamplifier else {}),
            # Setting the attenuation can move the reference level, so that comes second.
            "level": f"{attenuation};{reference} {sweep.reference_dbm or 0:g}",
            "timing": timing,
        }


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
