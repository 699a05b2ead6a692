"""What all SCPI drivers do alike: identity, the error queue, settings, numbers."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from ..errors import BenchError, LinkError
from .base import Identity, Instrument

_MOST_ERRORS = 30
#: Keysight's "no result" is 9.91e37, and Anritsu's are -999.0 and -999999999999.
_NO_RESULT = (-999.0, -999999999999.0)


def number(value: float) -> str:
    """Enough digits for a millihertz at 18 GHz."""
    return f"{value:.15g}"


def string(text: str) -> str:
    """A user's text as SCPI string data, so that a quote or a semicolon in it stays text."""
    return '"' + text.replace('"', '""') + '"'


class ScpiInstrument(Instrument):
    error_query: ClassVar[str] = ":SYST:ERR?"

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._in_force: dict[str, str] = {}
        self._breaks_seen = 0

    def identify(self) -> Identity:
        reply = self.link.query("*IDN?")
        self.link.probe = ("*IDN?", reply)
        return Identity(*(part.strip() for part in reply.split(",", 3)))

    def send(self, *commands: str, timeout_s: float | None = None) -> None:
        """Send commands as one message, and raise if the instrument queued an error."""
        self.check_errors(self.link.query(";".join(commands), self.error_query, timeout_s=timeout_s), commands)

    def check_errors(self, reply: str, after: tuple[str, ...]) -> None:
        """Take a reply to the error query. If it is an error, drain the queue and raise."""
        errors: list[str] = []
        while reply.partition(",")[0].strip() not in ("0", "+0") and len(errors) < _MOST_ERRORS:
            errors.append(reply)
            reply = self.link.query(self.error_query)
        if errors:
            raise self.fault(f"reported {'; '.join(dict.fromkeys(errors))} after {';'.join(after)[:200]}")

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
        """Several queries in one round trip. Only the last reply may hold a semicolon."""
        reply = self.link.query(";".join(queries), timeout_s=timeout_s, fields=len(queries))
        return [part.strip() for part in reply.split(";", len(queries) - 1)]

    def value(self, reply: str) -> float:
        """A reply as a number. A vendor's "no result" is an error, never a value."""
        try:
            value = float(reply)
        except ValueError:
            raise self.fault(f'answered "{reply[:60]}" where a number was expected') from None
        if not math.isfinite(value) or abs(value) > 9e36 or value in _NO_RESULT:
            raise self.fault(f"has no result ({reply})")
        return value

    def expect(self, what: str, asked: float, reply: str, within: float) -> float:
        """A setting as read back. Instruments round and clip silently, so one that is too far off is an error."""
        value = self.value(reply)
        if abs(value - asked) > within:
            raise self.fault(f"was set to {what} {asked:.12g}, but reads back {value:.12g}")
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
        raise self.fault("did not switch its output off")

    def fault(self, problem: str) -> BenchError:
        """An error to raise. After one, no setting is taken to be in force."""
        self.forget()
        return BenchError(f"{self.name} {problem}")
