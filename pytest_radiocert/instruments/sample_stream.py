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
#: How far the samples may fall behind the clock for good: under one block at 2.4 MS/s, and what two crystals differ by.
_SLACK_S, _SLACK_SHARE = 0.045, 3e-4
_CATCH_UP_S = 3.0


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

    def start(self, settings: Mapping[Code, int]) -> None:
        """Send the settings, and return once all that `read` gives was taken with them."""

    def read(self, count: int) -> bytes: ...

    def stop(self, whole: bool) -> None:
        """Keep no more samples. If they had to be `whole`, raise if some have been lost since `start`."""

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
        self._received, self._read_to, self._keep_from, self._ended = 0, 0, math.inf, False
        # The lag is the clock less the time that the samples so far stand for. Only a loss raises its lowest value.
        self._bytes_per_s, self._lag_s, self._first_lag_s, self._began_s = 1.0, math.inf, math.inf, 0.0
        self._timed_from = 0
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
            if self._received >= self._timed_from:
                self._lag_s = min(self._lag_s, time.monotonic() - self._received / self._bytes_per_s)
            if (kept := self._received - self._keep_from) > 0:
                if self._received - self._read_to > _MOST_WAITING_BYTES:
                    raise ConnectionError
                self._parts.put(data[-int(kept) :])

    def start(self, settings: Mapping[Code, int]) -> None:
        if self._began_s:
            # What the server has queued, as after a stall of the network, is stale too.
            self._lost_s(_CATCH_UP_S)
        try:
            with self._lock:
                self._keep_from = math.inf
                self._take_waiting()
                self._socket.sendall(b"".join(COMMAND.pack(code, value) for code, value in settings.items()))
                if Code.RATE in settings:
                    self._bytes_per_s = 2.0 * settings[Code.RATE]
                # A read may have ended between an I and its Q.
                self._keep_from = self._read_to = self._received - self._received % 2 + _STALE_BYTES
                # The stale blocks may have another rate.
                self._timed_from = self._read_to - 2 * BLOCK_BYTES
                self._parts, self._rest, self._lag_s = queue.SimpleQueue(), memoryview(b""), math.inf
        except OSError:
            raise self._stopped() from None
        self.read(2)
        self._first_lag_s, self._began_s = self._lag_s, time.monotonic()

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
            self._rest, count, self._read_to = (
                self._rest[count:],
                count - len(parts[-1]),
                self._read_to + len(parts[-1]),
            )
        return b"".join(parts)

    def stop(self, whole: bool) -> None:
        with self._lock:
            self._keep_from = math.inf
        if whole and (lost_s := self._lost_s(self._timeout_s)):
            raise LinkError(
                tr(
                    "{name}: {lost_s:.2f} s of samples were lost, which would shorten every time. Use a lower "
                    "sample_rate, a wired network, or a computer that is less busy.",
                    name=self._name,
                    lost_s=lost_s,
                )
            )

    def _lost_s(self, patience_s: float) -> float:
        """Since `start`. Samples that were only held up catch up with the clock, and lost ones never do."""
        with self._lock:
            self._lag_s = math.inf
        asked_s = time.monotonic()
        while (behind_s := self._lag_s - self._first_lag_s) > _SLACK_S + _SLACK_SHARE * (asked_s - self._began_s):
            waited_s = time.monotonic() - asked_s
            if self._ended or (behind_s == math.inf and waited_s > self._timeout_s):
                raise self._stopped()
            if behind_s < math.inf and waited_s > patience_s:
                return behind_s
            time.sleep(0.01)
        return 0.0

    def _stopped(self) -> LinkError:
        return LinkError(
            tr("{name}: the samples have stopped. Check that the dongle is still plugged in.", name=self._name)
        )

    def close(self) -> None:
        self._ended = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()
