"""Simulated instruments on loopback sockets."""

import contextlib
import socket
import socketserver
import threading
import time
from collections.abc import Iterator, Mapping

from ..instruments.clock import VirtualClock
from .dialects.rtl_tcp import Dongle
from .instrument import SimulatedInstrument
from .sample_server import send_samples

_LONGEST_LINE = 65536


class SkippingClock(VirtualClock):
    """The client waits in real time, so this clock runs by itself. It still skips what the instruments take."""

    def __init__(self) -> None:
        super().__init__()
        self._began = time.monotonic()

    def now(self) -> float:
        return super().now() + time.monotonic() - self._began


@contextlib.contextmanager
def serving(instruments: Mapping[str, SimulatedInstrument]) -> Iterator[dict[str, str]]:
    """Serve each instrument on a free port of 127.0.0.1, and yield the VISA addresses."""
    scene = threading.Lock()
    connections: set[socket.socket] = set()

    def handler_for(instrument: SimulatedInstrument) -> type[socketserver.StreamRequestHandler]:
        one_client = threading.Lock()

        class Handler(socketserver.StreamRequestHandler):
            disable_nagle_algorithm = True

            def handle(self) -> None:
                connections.add(self.connection)
                with contextlib.suppress(OSError):
                    if isinstance(instrument, Dongle):
                        with one_client:
                            send_samples(instrument, self.connection, scene)
                    while line := self.rfile.readline(_LONGEST_LINE):
                        with scene:
                            reply = instrument.receive(line.decode(errors="replace").strip())
                        if reply is not None:
                            self.wfile.write(reply)
                connections.discard(self.connection)

        return Handler

    servers = {}
    for name, instrument in instruments.items():
        server = servers[name] = socketserver.ThreadingTCPServer(("127.0.0.1", 0), handler_for(instrument))
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield {name: f"TCPIP0::127.0.0.1::{server.server_address[1]}::SOCKET" for name, server in servers.items()}
    finally:
        for server in servers.values():
            server.shutdown()
            server.server_close()
        for connection in list(connections):
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
