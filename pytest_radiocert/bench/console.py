"""A device's text console, which may also print boot lines, an echo, a prompt, colours and padding."""

import contextlib
import re
import select
import socket
import time
from collections.abc import Iterator
from typing import Any

from ..errors import LinkError
from ..instruments.visa_connection import CLOSED, Log, Opener, is_closing, socket_of
from ..messages import text_of, tr

#: A console that has been silent for this long has said all that it has to say.
_QUIET_S = 0.2
#: One that never falls silent, as when it prints a log, is listened to for this long.
_LONGEST_S = 1.0
_POLL_S = 0.02
_MOST_BYTES = 1_000_000
_LINE_END = re.compile(rb"[\r\n]")
_NOT_TEXT = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]|[\x00-\x08\x0b-\x1f\x7f]")
#: What may stand before an echo, and the stricter form of it that is taken off a reply.
_BEFORE_ECHO = re.compile(r"(?:.*[>#$%])?\s*")
_PROMPTS = re.compile(r"^(?:[\w:~/@.()-]*[>$] +|# +|>)+")


class ConsoleClosed(LinkError):
    """The other end closed the connection. The next command makes a new one."""


class TextConsole:
    """What has come before a command is discarded. The reply is the first line after the echo, if there is an echo."""

    def __init__(self, address: str, opener: Opener, log: Log, timeout_s: float, line_end: str) -> None:
        self._address, self._opener, self._log = address, opener, log
        self._timeout_s, self._line_end = timeout_s, line_end
        self._resource: Any = None
        self._socket: socket.socket | None = None
        self._pending = b""
        self._echoes = False
        #: Whether lines that nobody has waited for may be on their way, as after a boot or an unanswered command.
        self._unsettled = True

    def write(self, command: str) -> None:
        with self._exchange(command):
            self._send(command, quiet_s=0 if self._resource else _QUIET_S)
            self._unsettled = True

    def query(self, command: str, expected: str | None = None) -> str:
        """A command with no `expected` reply must be a pure question, because it may be asked twice."""
        with self._exchange(command):
            unsettled = self._unsettled
            self._send(command, quiet_s=_QUIET_S if unsettled else 0)
            lines = self._answer(command, expected)
            if unsettled and len(lines) > 1:
                # There was no echo to tell a late boot line from the reply.
                if expected is None:
                    self._send(command, quiet_s=_QUIET_S)
                    lines = self._answer(command, expected)
                elif lines[-1] == expected:
                    lines = lines[-1:]
            self._unsettled = False
        return lines[0]

    def close(self) -> None:
        resource, self._resource, self._socket, self._unsettled = self._resource, None, None, True
        if resource is not None:
            with contextlib.suppress(Exception):
                resource.close()

    @contextlib.contextmanager
    def _exchange(self, command: str) -> Iterator[None]:
        try:
            yield
        # The VISA backends raise anything, down to a bare Exception.
        except BaseException as error:
            self.close()
            if not isinstance(error, Exception):
                raise
            kind, cause = (ConsoleClosed, CLOSED) if is_closing(error) else (LinkError, text_of(error) or repr(error))
            self._log("device", "!", cause)
            raise kind(
                tr(
                    "device ({address}): {cause}, at {command}",
                    address=self._address,
                    cause=cause,
                    command=command[:60],
                )
            ) from None

    def _send(self, command: str, quiet_s: float) -> None:
        if not command.isprintable():
            raise ValueError(tr("a control character in a command"))
        if self._resource is None:
            self._connect()
        self._drain(quiet_s)
        self._log("device", ">", command)
        self._resource.timeout = self._timeout_s * 1000
        self._resource.write_raw((command + self._line_end).encode())
        self._resource.timeout = _POLL_S * 1000

    def _connect(self) -> None:
        resource = self._resource = self._opener(self._address, self._timeout_s)
        resource.timeout, resource.read_termination, self._pending = _POLL_S * 1000, "\n", b""
        self._socket = socket_of(resource)

    def _drain(self, quiet_s: float) -> None:
        deadline = time.monotonic() + _LONGEST_S
        while self._receive(quiet_s) and time.monotonic() < deadline:
            pass
        stale, self._pending = self._pending, b""
        for text in [text for line in stale.splitlines()[-20:] if (text := _text_of(line))]:
            self._log("device", "<", f"(discarded) {text[:200]}")

    def _answer(self, command: str, expected: str | None) -> list[str]:
        """The line after the echo. Without an echo, the lines that came."""
        deadline, lines, echoed = time.monotonic() + self._timeout_s, list[str](), False
        while (line := self._line(deadline)) is not None:
            if not echoed and line.endswith(command.strip()) and _is_prompt(line.removesuffix(command.strip())):
                echoed = self._echoes = True
                deadline, lines = time.monotonic() + self._timeout_s, []
            elif reply := line if line == expected else _PROMPTS.sub("", f"{line} ").strip():
                if echoed or (reply == expected and not self._echoes):
                    return [*lines, reply]
                if not lines:
                    # The echo may be yet to come.
                    deadline = time.monotonic() + (self._timeout_s if self._echoes else _QUIET_S)
                lines.append(reply)
        if not lines:
            raise TimeoutError(tr("no reply within {timeout_s:g} s", timeout_s=self._timeout_s))
        return lines

    def _line(self, deadline: float) -> str | None:
        """The next line that holds any text, or None once the time is up."""
        while True:
            while end := _LINE_END.search(self._pending):
                line, self._pending = _text_of(self._pending[: end.start()]), self._pending[end.end() :]
                if line:
                    self._log("device", "<", line[:200])
                    return line
            if (left_s := deadline - time.monotonic()) <= 0 or not self._receive(left_s):
                return None

    def _receive(self, wait_s: float) -> bool:
        """Take in what has come, and return whether anything has."""
        if self._socket is None:
            data = self._visa_byte(time.monotonic() + wait_s)
        elif not select.select([self._socket], [], [], wait_s)[0]:
            data = b""
        elif not (data := self._socket.recv(4096)):
            raise EOFError
        self._pending = (self._pending + data)[-_MOST_BYTES:]
        return bool(data)

    def _visa_byte(self, deadline: float) -> bytes:
        """One at a time, because VISA drops what it has read when it times out."""
        while True:
            try:
                return bytes(self._resource.read_bytes(1))
            except Exception as error:
                if "VI_ERROR_TMO" not in str(error):
                    raise
            if time.monotonic() >= deadline:
                return b""


def _text_of(line: bytes) -> str:
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = line.decode("latin-1")
    return _NOT_TEXT.sub("", text).strip()


def _is_prompt(text: str) -> bool:
    return bool(_BEFORE_ECHO.fullmatch(text))
