"""Messages to and from one VISA resource, kept in step."""

import contextlib
import re
import select
import socket
from collections.abc import Callable, Iterator
from typing import Any

from ..errors import LinkError
from ..messages import text_of, tr
from .serial_line import SerialLine

#: Opens a resource name, with a timeout in seconds, as a PyVISA message-based resource.
Opener = Callable[[str, float], Any]
#: Takes one line of the instrument log: the instrument, ">" or "<" or "!", and the text.
Log = Callable[[str, str, str], None]
#: In place of a direction, this marks a driver's note of a kind of measurement that not every unit has.
NOTE = "#"
_MOST_STALE_LINES = 5000
_MOST_BLOCK_BYTES = 256_000_000
#: The wait for the rest of a reply that has begun.
_REST_S = 1.0
_QUOTED = re.compile(r'"[^"]*"')
CLOSED = tr("the connection was closed by the other end")


def _session(resource: Any) -> Any:
    sessions = getattr(getattr(resource, "visalib", None), "sessions", None)
    return sessions.get(resource.session) if sessions else None


def socket_of(resource: Any) -> socket.socket | None:
    """The socket beneath a pyvisa-py resource. By itself, pyvisa-py takes a closed one for a silent one."""
    interface = getattr(_session(resource), "interface", None)
    return interface if isinstance(interface, socket.socket) else None


def is_closing(error: Exception) -> bool:
    kinds = EOFError | ConnectionResetError | ConnectionAbortedError | BrokenPipeError
    return isinstance(error, kinds) or "VI_ERROR_CONN_LOST" in str(error)


class Link:
    """An exchange that did not finish, for whatever reason, may leave a reply on its way.

    So the next exchange first reconnects, sends `probe`, and discards all that comes before the known reply to it.
    """

    def __init__(
        self, name: str, address: str, opener: Opener, log: Log, timeout_s: float, line_end: str = "\n"
    ) -> None:
        self.name, self.address, self.timeout_s = name, address, timeout_s
        #: A query and its known reply.
        self.probe: tuple[str, str] | None = None
        self.serial_line = SerialLine()
        #: Counts the breaks, so that a driver can tell when what it remembers of the instrument is void.
        self.breaks = 0
        self._opener, self._log, self._line_end = opener, log, line_end
        self._is_socket = address.upper().endswith("::SOCKET")
        self._resource: Any = None
        self._socket: socket.socket | None = None
        self._resource_timeout_s = 0.0
        self._unfinished = self._out_of_step = self._retired = False

    @property
    def broken(self) -> bool:
        return self._unfinished or self._out_of_step

    def write(self, *lines: str) -> None:
        """Send without expecting a reply. This needs no resynchronisation, so it reaches a mute instrument too."""
        with self._exchange(lines[-1], self.timeout_s):
            self._send(lines)

    def query(self, *lines: str, timeout_s: float | None = None, fields: int = 1) -> str:
        """Send the lines, and read the reply to the last: `fields` values joined by semicolons."""
        with self._exchange(lines[-1], timeout_s or self.timeout_s):
            self._synchronise()
            self._send(lines)
            reply = self._read_line()
            # pyvisa-sim's YAML devices answer each query of a compound one on a line of its own.
            while fields > 1 and _QUOTED.sub("", reply).count(";") < fields - 1:
                self._set_timeout(min(self._resource_timeout_s, _REST_S))
                reply += ";" + self._read_line()
        return reply

    def synchronise(self) -> None:
        """Get back in step now, which the next query would otherwise do."""
        with self._exchange(tr("resynchronisation"), self.timeout_s):
            self._synchronise()

    def note(self, text: str) -> None:
        self._log(self.name, NOTE, text)

    def distrust(self) -> None:
        """The last reply was not whole, so the rest of it may be on its way."""
        self._unfinished = True

    def read(self) -> str:
        """One more line of the reply to the last query."""
        with self._exchange(tr("a further line"), self.timeout_s):
            return self._read_line()

    def query_block(self, line: str, timeout_s: float | None = None) -> bytes | str:
        """Read an IEEE 488.2 block by the length in its header. A reply that is no block comes back as text."""
        with self._exchange(line, timeout_s or self.timeout_s):
            self._synchronise()
            self._send((line,))
            self._await_reply()
            first = self._resource.read_bytes(1)
            if first != b"#":
                return "" if first == b"\n" else str(first.decode("latin-1")) + self._read_line()
            length = int(self._resource.read_bytes(int(self._resource.read_bytes(1))))
            if length > _MOST_BLOCK_BYTES:
                raise ValueError(tr("a block of {length} bytes", length=length))
            # The payload may hold line feeds.
            self._resource.read_termination = None
            payload = bytes(self._resource.read_bytes(length, chunk_size=1 << 20))
            self._resource.read_termination = "\n"
            self._resource.read_raw()
            self._log(self.name, "<", f"(block of {length} bytes)")
        return payload

    def retire(self) -> None:
        """Close it, and refuse every later exchange."""
        self._retired = True
        self.close()

    def close(self) -> None:
        resource, self._resource = self._resource, None
        if resource is not None:
            with contextlib.suppress(Exception):
                resource.close()

    @contextlib.contextmanager
    def _exchange(self, line: str, timeout_s: float) -> Iterator[None]:
        if self._retired:
            raise LinkError(tr("{name}: the run has ended, and the bench stays safe", name=self.name))
        if self._unfinished:
            self._out_of_step = True
            self.breaks += 1
            self.close()
        self._unfinished = True
        try:
            if self._resource is None:
                self._connect()
            self._set_timeout(timeout_s)
            yield
        # The VISA backends raise anything, down to a bare Exception.
        except Exception as error:
            cause = (
                tr("no reply within {timeout_s:g} s", timeout_s=timeout_s)
                if "VI_ERROR_TMO" in str(error)
                else text_of(error) or repr(error)
            )
            cause = CLOSED if is_closing(error) else cause
            self._log(self.name, "!", cause)
            raise LinkError(
                tr(
                    "{name} ({address}): {cause}, at {line}",
                    name=self.name,
                    address=self.address,
                    cause=cause,
                    line=line[:60],
                )
            ) from None
        self._unfinished = False

    def _set_timeout(self, timeout_s: float) -> None:
        if timeout_s != self._resource_timeout_s:
            self._resource.timeout, self._resource_timeout_s = timeout_s * 1000, timeout_s

    def _connect(self) -> None:
        self._resource, self._resource_timeout_s = self._opener(self.address, self.timeout_s), 0.0
        self._resource.read_termination = "\n"
        self._socket = socket_of(self._resource)
        self.serial_line.apply(self._resource)
        # A new socket holds nothing old, and pyvisa-py's clear never returns from a closed one.
        if not self._is_socket:
            with contextlib.suppress(Exception):
                self._resource.clear()

    def _synchronise(self) -> None:
        if self._out_of_step and self.probe:
            self._send(self.probe[:1])
            if not any(self._read_line().endswith(self.probe[1]) for _ in range(_MOST_STALE_LINES)):
                raise ValueError(tr("the link could not be brought back in step"))
        self._out_of_step = False

    def _send(self, lines: tuple[str, ...]) -> None:
        for line in lines:
            if not line.isprintable():
                raise ValueError(tr("a control character in a command"))
            self._log(self.name, ">", line)
        # On a socket, a second small write would wait 40 ms for the first one's acknowledgement.
        for message in (self._line_end.join(lines),) if self._is_socket else lines:
            self._resource.write_raw((message + self._line_end).encode())

    def _await_reply(self) -> None:
        """Raise at once if the socket is closed before a reply begins."""
        if self._socket and not getattr(_session(self._resource), "_pending_buffer", True):
            if not select.select([self._socket], [], [], self._resource_timeout_s)[0]:
                raise TimeoutError("VI_ERROR_TMO")
            if not self._socket.recv(1, socket.MSG_PEEK):
                raise EOFError

    def _read_line(self) -> str:
        self._await_reply()
        line = str(self._resource.read_raw().decode("latin-1").replace("\0", "").strip())
        self._log(self.name, "<", line[:200])
        return line
