"""The rtl_tcp protocol: five-byte commands that nothing answers, and bytes of I and Q for ever."""

import math
import queue
import re
import select
import socket
import struct
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from enum import IntEnum
from typing import Protocol, runtime_checkable

from ..errors import LinkError
from ..messages import tr

#: The greeting: "RTL0", the tuner's type, and its number of gain steps.
GREETING, COMMAND = struct.Struct(">4sII"), struct.Struct(">BI")
#: No tuner has so many gain steps. By them the simulator's server is known, as the protocol has no serial number.
SIMULATED_STEPS = int.from_bytes(b"SIM")
BLOCK_BYTES = 262_144
#: Two blocks with the old settings follow a change, one more is on its way, and the tuner must settle.
_STALE_BYTES = 5 * BLOCK_BYTES
_MOST_WAITING_BYTES = 600_000_000
#: The most that the dongle's crystal may run slower than the computer's clock.
_DRIFT = 3e-4
#: The server drops whole blocks. Samples that are late by less than this share of one may only have been held up.
_LATE_BLOCKS = 0.75
#: Samples that are no later than the first time are on time. They are given the second time to become so.
_ON_TIME_S, _CATCH_UP_S = 0.005, 0.5


class Code(IntEnum):
    FREQUENCY = 1
    RATE = 2
    MANUAL_GAIN = 3
    GAIN = 4
    CORRECTION = 5
    TEST_MODE = 7
    DIGITAL_AGC = 8
    DIRECT_SAMPLING = 9
    OFFSET_TUNING = 10
    BIAS_TEE = 14


@runtime_checkable
class SampleStream(Protocol):
    tuner: int
    gain_steps: int

    def keeps_up(self) -> bool:
        """Whether the samples that arrive now were taken just now. If not, old ones would follow a `start`."""

    def start(self, settings: Mapping[Code, int]) -> None:
        """Send the settings, and return once all that `read` gives was taken with them."""

    def read(self, count: int) -> bytes: ...

    def stop(self) -> None:
        """Keep no more samples."""

    def lost_s(self) -> float:
        """The most time that may be missing from the samples since `start`. Raises if a whole block is missing."""

    def close(self) -> None: ...


def host_and_port(resource: str) -> tuple[str, int]:
    found = re.fullmatch(r"(?i)TCPIP\d*::(.+)::(\d{1,5})::SOCKET", resource) or re.fullmatch(
        r"([^:]+):(\d{1,5})", resource
    )
    if not found or int(found[2]) > 65535:
        raise LinkError(
            tr(
                '"{resource}" is no address of an rtl_tcp server; expected "TCPIP0::127.0.0.1::1234::SOCKET"',
                resource=resource,
            )
        )
    return found[1].strip("[]"), int(found[2])


class _Lag:
    """The clock, less the time that the samples so far stand for.

    Samples that were only held up catch up with the clock, and lost ones never do. So only a loss raises the lowest
    value of the lag for good.
    """

    def __init__(self, bytes_per_s: float, from_byte: int) -> None:
        self.bytes_per_s, self._from_byte = bytes_per_s, from_byte
        self._lowest_s, self._noted_s = math.inf, 0.0
        #: The least that the samples have been behind that lowest value, since this was last set to infinity.
        self.behind_s = math.inf

    def note(self, received: int, now_s: float) -> None:
        if received >= self._from_byte:
            lag_s = now_s - received / self.bytes_per_s
            self._lowest_s = min(self._lowest_s + _DRIFT * (now_s - self._noted_s), lag_s)
            self._noted_s, self.behind_s = now_s, min(self.behind_s, lag_s - self._lowest_s)

    @property
    def slack_s(self) -> float:
        return _LATE_BLOCKS * BLOCK_BYTES / self.bytes_per_s


class SocketStream:
    """A thread reads all the time, because the server queues for a slow client and then drops without a mark."""

    def __init__(self, name: str, resource: str, timeout_s: float) -> None:
        self._name, self._timeout_s = f"{name} ({resource})", timeout_s
        try:
            self._socket = socket.create_connection(host_and_port(resource), timeout_s)
        except OSError as error:
            raise LinkError(
                tr(
                    "{name}: {strerror}. Check that rtl_tcp is running.",
                    name=self._name,
                    strerror=error.strerror or error,
                )
            ) from None
        greeting = b""
        with suppress(OSError):
            while len(greeting) < GREETING.size and (part := self._socket.recv(GREETING.size - len(greeting))):
                greeting += part
        if len(greeting) < GREETING.size or not greeting.startswith(b"RTL0"):
            self._socket.close()
            raise LinkError(
                tr("{name} does not greet as rtl_tcp does. That server takes one client at a time.", name=self._name)
            )
        _, self.tuner, self.gain_steps = GREETING.unpack(greeting)
        self._lock, self._parts, self._rest = threading.Lock(), queue.SimpleQueue[bytes](), memoryview(b"")
        # These count bytes from the start of the stream: what has arrived, what was read, and what is worth keeping.
        self._received, self._read_to, self._keep_from = 0, 0, math.inf
        self._ended = False
        #: None until a rate has been set.
        self._lag: _Lag | None = None
        threading.Thread(target=self._receive, daemon=True).start()

    def _receive(self) -> None:
        with suppress(OSError, ValueError):
            while not self._ended:
                if select.select([self._socket], [], [], 0.2)[0]:
                    with self._lock:
                        self._take_waiting()
        self._ended = True

    def _take_waiting(self) -> None:
        while select.select([self._socket], [], [], 0)[0]:
            if not (data := self._socket.recv(4 * BLOCK_BYTES)):
                raise ConnectionError
            self._received += len(data)
            if self._lag:
                self._lag.note(self._received, time.monotonic())
            if (kept := self._received - self._keep_from) > 0:
                if self._received - self._read_to > _MOST_WAITING_BYTES:
                    raise ConnectionError
                self._parts.put(data[-int(kept) :])

    def keeps_up(self) -> bool:
        return self._lag is None or self._behind_s(self._lag, self._lag.slack_s, _CATCH_UP_S) <= self._lag.slack_s

    def start(self, settings: Mapping[Code, int]) -> None:
        try:
            with self._lock:
                self._keep_from = math.inf
                self._take_waiting()
                self._socket.sendall(b"".join(COMMAND.pack(code, value) for code, value in settings.items()))
                # A read may have ended between an I and its Q.
                self._keep_from = self._read_to = self._received - self._received % 2 + _STALE_BYTES
                if Code.RATE in settings:
                    # The first three of the stale blocks still have the old rate.
                    self._lag = _Lag(2.0 * settings[Code.RATE], self._received + 3 * BLOCK_BYTES)
                self._parts, self._rest = queue.SimpleQueue(), memoryview(b"")
        except OSError:
            raise self._stopped() from None
        self.read(2)

    def read(self, count: int) -> bytes:
        parts, heard_s, heard = [], time.monotonic(), self._received
        while count:
            try:
                self._rest = self._rest or memoryview(self._parts.get(timeout=0.05))
            except queue.Empty:
                if heard != self._received:
                    heard_s, heard = time.monotonic(), self._received
                elif self._ended or time.monotonic() - heard_s > self._timeout_s:
                    raise self._stopped() from None
                continue
            parts.append(self._rest[:count])
            self._rest = self._rest[count:]
            self._read_to += len(parts[-1])
            count -= len(parts[-1])
        return b"".join(parts)

    def stop(self) -> None:
        with self._lock:
            self._keep_from = math.inf

    def lost_s(self) -> float:
        assert self._lag is not None
        lag, before_s = self._lag, math.inf
        lost_s = self._behind_s(lag, _ON_TIME_S, _CATCH_UP_S)
        # A server that was held up is waited for as long as it gains on the clock.
        while lag.slack_s < lost_s < before_s - lag.slack_s:
            before_s, lost_s = lost_s, self._behind_s(lag, lag.slack_s, self._timeout_s / 2)
        if lost_s > lag.slack_s:
            raise LinkError(
                tr(
                    "{name}: {lost_s:.2f} s of samples were lost, which would shorten every time. Use a lower "
                    "sample_rate, a wired network, or a computer that is less busy.",
                    name=self._name,
                    lost_s=lost_s,
                )
            )
        return lost_s

    def _behind_s(self, lag: _Lag, enough_s: float, patience_s: float) -> float:
        """How far the samples are behind the clock, once they have come within `enough_s` or the patience is up."""
        with self._lock:
            lag.behind_s = math.inf
        asked_s = time.monotonic()
        while (behind_s := lag.behind_s) > enough_s:
            waited_s = time.monotonic() - asked_s
            if self._ended or (behind_s == math.inf and waited_s > self._timeout_s):
                raise self._stopped()
            if behind_s < math.inf and waited_s > patience_s:
                break
            time.sleep(0.01)
        return behind_s

    def _stopped(self) -> LinkError:
        return LinkError(
            tr("{name}: the samples have stopped. Check that the dongle is still plugged in.", name=self._name)
        )

    def close(self) -> None:
        self._ended = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()
