"""What all SCPI drivers do alike: identity, the error queue, settings, numbers."""

import contextlib
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from ..errors import BenchError, LinkError
from ..messages import joined, tr
from .base import Identity, Instrument
from .leftovers import UNREAD, Leftover

_MOST_ERRORS = 30
#: The wait for the reply to a query that the unit may not know.
_SETTING_S = 3.0
_COMMAND = re.compile(r"""(?:"[^"]*"|'[^']*'|[^;])+""")
#: Keysight's "no result" is 9.91e37, and Anritsu's are -999.0 and -999999999999.
_NO_RESULT = (-999.0, -999999999999.0)


def number(value: float) -> str:
    """Enough digits for a millihertz at 18 GHz."""
    return f"{value:.15g}"


def string(text: str) -> str:
    """A user's text as SCPI string data, so that a quote or a semicolon in it stays text."""
    return '"' + text.replace('"', '""') + '"'


def single_commands(commands: Iterable[str]) -> list[str]:
    """Compound commands taken apart. A header without a colon stays with the one whose branch it continues."""
    singles: list[str] = []
    for message in commands:
        for index, part in enumerate(_COMMAND.findall(message)):
            if index and not part.lstrip().startswith((":", "*")):
                singles[-1] += f";{part}"
            else:
                singles.append(part.strip())
    return singles


def _codes(errors: list[str]) -> set[str]:
    return {error.partition(",")[0] for error in errors}


class ScpiInstrument(Instrument):
    """The base of a driver that speaks SCPI."""

    error_query: ClassVar[str] = ":SYST:ERR?"
    #: Whether each command goes in a message of its own.
    singly = False

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._in_force: dict[str, str] = {}
        self._breaks_seen = 0
        #: What each header was set to before the driver changed it for good.
        self._borrowed: dict[str, str] = {}

    def identify(self) -> Identity:
        reply = self.link.query("*IDN?")
        self.link.probe = ("*IDN?", reply)
        return Identity(*(part.strip() for part in reply.split(",", 3)))

    def send(self, *commands: str, timeout_s: float | None = None) -> None:
        """Send commands as one message. If it is rejected, repeat them singly, and raise with the one to blame."""
        if self.link.broken:
            # A query that got no reply may have left an error, which says nothing of these commands.
            self.errors_after()
        errors = [] if self.singly else self.errors_after(*commands, timeout_s=timeout_s)
        if not errors and not self.singly:
            return
        singles = single_commands(commands)
        if errors and len(singles) == 1:
            raise self._rejected(errors, singles[0])
        for command in singles:
            # A command that was taken the first time may be refused the second, for a reason of its own.
            if (own := self.errors_after(command, timeout_s=timeout_s)) and (
                self.singly or _codes(own) & _codes(errors)
            ):
                raise self._rejected(own, command)
        if errors:
            message = ";".join(commands)[:200]
            raise self.fault(
                tr(
                    "reported {errors} after {message}, but not for any of those commands alone",
                    errors=joined(errors),
                    message=message,
                )
            )

    def errors_after(self, *commands: str, timeout_s: float | None = None) -> list[str]:
        """Send the commands, if there are any, and empty the error queue."""
        lines = (";".join(commands),) if commands else ()
        return self._drained(self.link.query(*lines, self.error_query, timeout_s=timeout_s))

    def _drained(self, reply: str) -> list[str]:
        errors: list[str] = []
        while reply.partition(",")[0].strip() not in ("0", "+0") and len(errors) < _MOST_ERRORS:
            errors.append(reply)
            reply = self.link.query(self.error_query)
        return list(dict.fromkeys(errors))

    def _rejected(self, errors: list[str], command: str) -> BenchError:
        return self.fault(tr("reported {errors} after {command}", errors=joined(errors), command=command[:200]))

    def check_errors(self, reply: str, after: tuple[str, ...]) -> None:
        """Take a reply to the error query. If it is an error, drain the queue and raise."""
        if errors := self._drained(reply):
            raise self._rejected(errors, ";".join(after))

    def borrow(self, header: str, value: str) -> None:
        """Change a setting that would outlast the run. `put_back` undoes that."""
        if header not in self._borrowed and (before := self.ask(f"{header}?")[0]) != value:
            self._borrowed[header] = before
        self.send(f"{header} {value}")

    def put_back(self) -> None:
        for header, before in reversed(list(self._borrowed.items())):
            self.forget()
            self.send(f"{header} {before}")
            del self._borrowed[header]

    def read_leftover(self, leftover: Leftover) -> str:
        try:
            return leftover.reading(self.link.query(leftover.query, timeout_s=min(self.link.timeout_s, _SETTING_S)))
        except LinkError:
            # An instrument that is merely slow has queued no error, and must not pass for one without the setting.
            return UNREAD if self.errors_after() or not leftover.optional else "unknown"

    def apply(self, settings: Mapping[str, str]) -> bool:
        """Send, in order, those commands that are not in force already. Return whether there were any.

        The keys are the driver's own names for the settings.
        """
        if self.link.broken or self.link.breaks != self._breaks_seen:
            self.forget()
        changed = {name: command for name, command in settings.items() if self._in_force.get(name) != command}
        if changed:
            self.forget(*changed)
            self.send(*changed.values())
            self._in_force |= changed
            self._breaks_seen = self.link.breaks
        return bool(changed)

    def forget(self, *names: str) -> None:
        """No longer rely on these settings being in force, or on any if none is named."""
        self._in_force = {name: value for name, value in self._in_force.items() if names and name not in names}

    def ask(self, *queries: str, timeout_s: float | None = None) -> list[str]:
        """Several queries in one round trip. If a reply is missing, they are repeated singly to name the culprit."""
        if self.singly:
            return [self._ask_one(query, timeout_s) for query in queries]
        if len(queries) == 1:
            return [self._ask_one(queries[0], timeout_s)]
        try:
            reply = self.link.query(";".join(queries), timeout_s=timeout_s, fields=len(queries))
        except LinkError:
            # These replies are not used, as reading a status register clears it.
            with contextlib.suppress(LinkError):
                self.errors_after()
                for query in queries:
                    self._ask_one(query, timeout_s)
            raise
        return [part.strip() for part in reply.split(";", len(queries) - 1)]

    def _ask_one(self, query: str, timeout_s: float | None) -> str:
        try:
            return self.link.query(query, timeout_s=timeout_s)
        except LinkError:
            with contextlib.suppress(LinkError):
                if errors := self.errors_after():
                    raise self._rejected(errors, query) from None
            raise

    def value(self, reply: str) -> float:
        """A reply as a number. A vendor's "no result" is an error, never a value."""
        try:
            value = float(reply)
        except ValueError:
            raise self.fault(tr('answered "{reply}" where a number was expected', reply=reply[:60])) from None
        if not math.isfinite(value) or abs(value) > 9e36 or value in _NO_RESULT:
            raise self.fault(tr("has no result ({reply})", reply=reply))
        return value

    def expect(self, what: str, asked: float, reply: str, within: float) -> float:
        """A setting as read back. Instruments round and clip silently, so one that is too far off is an error."""
        value = self.value(reply)
        if abs(value - asked) > within:
            raise self.fault(
                tr("was set to {what} {asked:.12g}, but reads back {value:.12g}", what=what, asked=asked, value=value)
            )
        return value

    def switch_off(self, command: str, query: str) -> None:
        """Switch an output off and confirm it."""
        self.forget("output")
        # The first try may meet a connection that died unnoticed.
        for tries_left in (1, 0):
            try:
                if self.link.broken:
                    # Resynchronising needs replies. The command must not wait for them.
                    self.link.write(command)
                if self.link.query(command, query) in ("0", "+0", "OFF"):
                    return
            except LinkError:
                if not tries_left:
                    raise
        raise self.fault(tr("did not switch its output off"))

    def fault(self, problem: str) -> BenchError:
        """An error to raise. After one, no setting is taken to be in force."""
        self.forget()
        return BenchError(tr("{instrument} {fault}", instrument=self.name, fault=problem))
