"""A simulated dongle as an rtl_tcp server, in real time."""

import contextlib
import select
import socket
import threading
import time
from collections import deque

from ..instruments.sample_stream import COMMAND, GREETING
from .dialects.rtl_tcp import Dongle

#: So many blocks with the old settings follow a command, as they do from a real server.
_STALE_BLOCKS = 2


def send_samples(dongle: Dongle, connection: socket.socket, scene: threading.Lock) -> None:
    """Serve one client until it hangs up."""
    settings, commands = deque([dict(dongle.settings)] * _STALE_BLOCKS), b""
    due_s, dongle.at_s = time.monotonic(), dongle.world.clock.now()
    with contextlib.suppress(OSError, ValueError):
        connection.sendall(GREETING.pack(b"RTL0", dongle.tuner, dongle.gain_steps))
        while True:
            due_s += dongle.block_s(settings[0])
            while select.select([connection], [], [], max(due_s - time.monotonic(), 0))[0]:
                if not (received := connection.recv(4096)):
                    return
                commands += received
                while len(commands) >= COMMAND.size:
                    dongle.command(*COMMAND.unpack_from(commands))
                    commands = commands[COMMAND.size :]
                # The scene's clock skips ahead for the other instruments. Samples follow it only across a change.
                ends_s = dongle.world.clock.now() + due_s - time.monotonic()
                dongle.at_s = max(dongle.at_s, ends_s - dongle.block_s(settings[0]))
            settings.append(dict(dongle.settings))
            with scene:
                block = dongle.block(settings.popleft())
            connection.sendall(block)
