"""A text console of the test's own making, on a loopback socket or a pseudo-terminal."""

import contextlib
import os
import select
import socket
import threading
import time


def talk(lines, send, greeting, answer):
    with contextlib.suppress(OSError):
        send(greeting.encode("latin-1"))
        for line in lines:
            if (text := answer(line.decode().strip())) is None:
                return
            send(text.encode("latin-1"))


@contextlib.contextmanager
def on_socket(greeting, answer):
    """An `answer` of None closes the connection."""

    def serve():
        while not over.is_set():
            if select.select([server], [], [], 0.02)[0]:
                with server.accept()[0] as connection, connection.makefile("rb") as lines:
                    talk(lines, connection.sendall, greeting, answer)

    over = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server:
        (thread := threading.Thread(target=serve, daemon=True)).start()
        try:
            yield f"TCPIP0::127.0.0.1::{server.getsockname()[1]}::SOCKET"
        finally:
            over.set()
            thread.join(5)


@contextlib.contextmanager
def on_pty(greeting, answer):
    import tty

    def serve():
        # Opening a port empties it, and resets many boards, which then boot.
        time.sleep(0.05)
        with os.fdopen(far, "rb", buffering=0) as lines:
            talk(lines, lambda data: os.write(far, data), greeting, answer)

    far, near = os.openpty()
    tty.setraw(near)
    threading.Thread(target=serve, daemon=True).start()
    try:
        yield f"ASRL{os.ttyname(near)}::INSTR"
    finally:
        os.close(near)
