"""Starting an analyser's measurement, waiting for its end, and fetching its numbers."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from ..analysis.trace import Array, Samples, Sweep
from ..errors import InvalidMeasurement, OverloadError
from ..messages import tr
from ..units import show
from .scpi import ScpiInstrument

#: No analyser shows a level outside this range, in dBm. The vendors' "no result" numbers all lie outside it.
PLAUSIBLE_DBM = (-300.0, 100.0)
#: The same for I or Q, in volts or in √mW.
_PLAUSIBLE_SAMPLE = 100.0
_POLL_S = (0.01, 1.0)
#: A vendor's VISA library holds Ctrl-C back while it waits for a reply, so a longer measurement is polled.
LONGEST_BLOCKING_S = 2.0
#: The time from the end of one sweep to the start of the next, which outweighs a quick sweep itself.
_DEAD_S = 0.04


class Acquiring(ScpiInstrument):
    #: It also clears the latched status, so that the status speaks of this measurement alone.
    start_command: ClassVar[str] = "*CLS;:INIT:IMM"
    #: The numpy type of a binary block.
    trace_type: ClassVar[str]
    #: True while it may be armed, or in another application, so that it has to be prepared again.
    _astray = False

    @abstractmethod
    def overloaded(self) -> bool:
        """Whether the last measurement was overloaded. Raises on a queued error, or any other bad status."""

    def duration_s(self, actual: Sweep) -> float:
        """How long the sweeps take, with no wait for a trigger."""
        time_s = (actual.time_s or 0) * actual.averages
        if gate := actual.gate:
            # An edge that comes before the gate has closed is missed.
            periods = math.ceil((gate.delay_s + gate.length_s) / gate.period_s - 1e-9)
            return math.ceil(time_s / gate.length_s) * periods * gate.period_s
        return time_s

    def arm(self, timeout_s: float) -> None:
        """Start the measurement, and return once the analyser has taken the command.

        A unit that does one thing at a time answers only after its sweep, so `timeout_s` allows for that.
        """
        # Not `send`, which could repeat the start.
        reply = self.link.query(f"{self.start_command};*OPC", self.error_query, timeout_s=timeout_s)
        self.check_errors(reply, (self.start_command,))

    def finished(self) -> bool:
        return bool(int(self.value(self.link.query("*ESR?"))) & 1)

    def acquire(self, actual: Sweep, meanwhile: Callable[[], object] | None = None) -> None:
        """Measure with the settings that `set_up` returned."""
        self._astray = True
        if actual.trigger or actual.gate or meanwhile:
            self._await_trigger(actual, meanwhile)
        else:
            self.run(self.duration_s(actual) + _DEAD_S * (actual.averages - 1))
        self._astray = False
        if self.overloaded():
            raise OverloadError(
                tr(
                    "{name} is overloaded with {attenuation_db:g} dB of attenuation",
                    name=self.name,
                    attenuation_db=actual.attenuation_db,
                )
            )

    def run(self, duration_s: float) -> None:
        """Take a measurement that waits for nothing, and return at its end."""
        allowed_s = 2 * duration_s + self.link.timeout_s
        if duration_s <= LONGEST_BLOCKING_S and not self.singly:
            self.link.query(f"{self.start_command};*OPC?", timeout_s=allowed_s)
            return
        self.arm(allowed_s)
        if not self._poll(self.clock.now() + duration_s, allowed_s):
            raise self.fault(tr("did not finish its sweep within {allowed_s:.3g} s", allowed_s=allowed_s))

    def _await_trigger(self, actual: Sweep, meanwhile: Callable[[], object] | None) -> None:
        """A blocking query would never return if the trigger did not come."""
        duration_s, trigger = self.duration_s(actual), actual.trigger
        allowed_s = 2 * duration_s + self.link.timeout_s
        allowed_s += (trigger.timeout_s + abs(trigger.delay_s)) * actual.averages if trigger else 0
        self.arm(allowed_s)
        earliest_s = self.clock.now() + duration_s
        if meanwhile:
            # A trigger is accepted only once the time before it has been recorded.
            self.clock.sleep(-trigger.delay_s if trigger else 0)
            meanwhile()
        if not self._poll(earliest_s, allowed_s):
            self.send(":ABOR")
            self._astray = False
            raise self._unfinished(actual, allowed_s)

    def _poll(self, earliest_s: float, allowed_s: float) -> bool:
        """Whether it finishes in the time allowed. It is not expected to before `earliest_s` on the clock."""
        since_s = self.clock.now()
        with self.operator.progress(tr("Sweeping"), earliest_s - since_s) as done:
            while not self.finished():
                now_s = self.clock.now()
                if now_s - since_s > allowed_s:
                    return False
                done(now_s - since_s)
                pause_s = max(earliest_s - now_s, (now_s - since_s) / 20, _POLL_S[0])
                self.clock.sleep(min(pause_s, _POLL_S[1]))
        return True

    def _unfinished(self, actual: Sweep, waited_s: float) -> Exception:
        if not (timing := actual.trigger or actual.gate):
            return self.fault(tr("did not finish its sweep within {waited_s:.3g} s", waited_s=waited_s))
        cause = tr("check the cable to its trigger input, and that the device transmits")
        if timing.level_dbm is not None:
            cause = tr("the signal must rise through {level_dbm:.1f} dBm at its input", level_dbm=timing.level_dbm)
        kind = tr("trigger") if actual.trigger else tr("gate")
        where = show(actual.center_hz, "Hz", 7)
        return InvalidMeasurement(
            tr(
                "{name} waited {waited_s:.0f} s in vain for a {kind} at {where}: {cause}",
                name=self.name,
                waited_s=waited_s,
                kind=kind,
                where=where,
                cause=cause,
            )
        )

    def read_pairs(self, query: str, count: int) -> Samples:
        """The first so many samples of a reply that has I and Q in turn."""
        values = self._read_values(query, -_PLAUSIBLE_SAMPLE, _PLAUSIBLE_SAMPLE, self.link.timeout_s + count * 2e-5)
        if len(values) < 2 * count:
            raise self.fault(tr("sent {count} I/Q samples instead of {wanted}", count=len(values) // 2, wanted=count))
        return values[: 2 * count].view(np.complex128)

    def _read_values(self, query: str, least: float, most: float, timeout_s: float | None = None) -> Array:
        reply = self.link.query_block(query, timeout_s)
        try:
            raw = (
                np.frombuffer(reply, self.trace_type)
                if isinstance(reply, bytes)
                else reply.removesuffix(",").split(",")
            )
            with np.errstate(invalid="ignore"):
                values = np.array(raw, dtype=np.float64)
        except ValueError:
            raise self.fault(tr("sent a trace that cannot be read")) from None
        if len(bad := values[~((values > least) & (values < most))]):
            raise self.fault(
                tr(
                    "has no result at {count} of {total} points (it sent {bad:g})",
                    count=len(bad),
                    total=len(values),
                    bad=bad[0],
                )
            )
        return values
