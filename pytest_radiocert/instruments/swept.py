"""The course of one sweep, which is the same on every SCPI analyser. A driver supplies the words."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from ..analysis.trace import Array, Sweep, Trace
from ..errors import OverloadError
from .roles import Analyzer
from .scpi import ScpiInstrument, number

#: No analyser shows a level outside this range, in dBm. The vendors' "no result" numbers all lie outside it.
_PLAUSIBLE_DBM = (-300.0, 100.0)


class SweptAnalyzer(ScpiInstrument, Analyzer):
    #: Queries for start, stop, rbw, vbw, points, time, attenuation and reference, by those names.
    number_queries: ClassVar[Mapping[str, str]]
    trace_query: ClassVar[str]
    #: The numpy type of a trace's binary block.
    trace_type: ClassVar[str]

    @abstractmethod
    def settings(self, sweep: Sweep) -> dict[str, str]:
        """The commands for a sweep, in order, each under the name of the setting."""

    @abstractmethod
    def words(self, sweep: Sweep) -> dict[str, str]:
        """Queries for detector, trace mode, count and unit, with the reply that each must give."""

    @abstractmethod
    def run(self, timeout_s: float) -> bool:
        """Take the measurement and wait for its end. Check the error queue. Return whether it was overloaded."""

    def sweep(self, sweep: Sweep) -> Trace:
        actual = self.set_up(sweep)
        self.acquire(actual)
        return Trace(actual.axis_hz(), self._levels(actual.points), actual)

    def set_up(self, sweep: Sweep) -> Sweep:
        """Send the settings, and return them as read back."""
        self.apply(self.settings(sweep))
        words = self.words(sweep)
        replies = self.ask(*self.number_queries.values(), *words)
        read = dict(zip(self.number_queries, replies, strict=False))
        for (query, expected), reply in zip(words.items(), replies[len(read) :], strict=True):
            if reply.lstrip("+").upper() != expected:
                raise self.fault(f"answers {reply} to {query}, where {expected} was set")
        slack_hz = max(1.0, sweep.step_hz / 2)
        start_hz = self.expect("start frequency", sweep.start_hz, read["start"], slack_hz)
        stop_hz = self.expect("stop frequency", sweep.stop_hz, read["stop"], slack_hz)
        time_s = self.value(read["time"])
        if sweep.time_s and time_s < 0.95 * sweep.time_s:
            raise self.fault(f"was set to a sweep time of {sweep.time_s:g} s, but reads back {time_s:g} s")
        return replace(
            sweep,
            center_hz=(start_hz + stop_hz) / 2,
            span_hz=stop_hz - start_hz,
            rbw_hz=self.expect("RBW", sweep.rbw_hz, read["rbw"], sweep.rbw_hz * 0.01),
            vbw_hz=self.value(read["vbw"]),
            points=round(self.expect("points", sweep.points, read["points"], 0)),
            time_s=time_s,
            attenuation_db=self.value(read["attenuation"]),
            reference_dbm=self.value(read["reference"]),
        )

    def acquire(self, actual: Sweep) -> None:
        """Measure with the settings that `set_up` returned."""
        if self.run(2 * (actual.time_s or 0) * actual.averages + self.link.timeout_s):
            raise OverloadError(f"{self.name} is overloaded with {actual.attenuation_db:g} dB of attenuation")

    @staticmethod
    def frequency_commands(sweep: Sweep) -> str:
        """Centre and span are coupled, so they count as one setting."""
        if sweep.span_hz:
            return f":FREQ:STAR {number(sweep.start_hz)};:FREQ:STOP {number(sweep.stop_hz)}"
        return f":FREQ:SPAN 0;:FREQ:CENT {number(sweep.center_hz)}"

    def _levels(self, points: int) -> Array:
        reply = self.link.query_block(self.trace_query)
        try:
            values = np.frombuffer(reply, self.trace_type) if isinstance(reply, bytes) else reply.split(",")
            levels = np.array(values, dtype=np.float64)
        except ValueError:
            raise self.fault("sent a trace that cannot be read") from None
        if len(levels) != points:
            raise self.fault(f"sent {len(levels)} points instead of {points}")
        valid = (levels > _PLAUSIBLE_DBM[0]) & (levels < _PLAUSIBLE_DBM[1])
        if not valid.all():
            raise self.fault(f"has no result at {(~valid).sum()} of {points} points (it sent {levels[~valid][0]:g})")
        return levels
