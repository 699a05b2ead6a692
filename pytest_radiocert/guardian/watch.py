"""The guardian's process. It waits for the run to end, and imports little until then, so that it starts quickly.

It holds a lock of its own on each address, from before the run's first command until it ends. The next run takes the
bench's locks, and then waits for these. So the guardian never acts on a bench that another run has begun to use.
"""

import contextlib
import os
import pickle
import signal
import sys
import threading
import time
from typing import Any

from ..bench.lock import GUARDIAN_S, lock_as_guardian
from ..bench.signals import ENDING

READY = b"ready"
#: After so long it loads the drivers, which makes it quicker, and independent of files that may be deleted.
_LOAD_AFTER_S = 5.0
_POLL_S = 0.5


def main() -> None:
    # A service manager or a CI runner may send these to every process of the run.
    for number in ENDING:
        signal.signal(number, lambda *_: None)
    parent, orders, ended = os.getppid(), dict[str, Any](), threading.Event()
    with lock_as_guardian(pickle.load(sys.stdin.buffer)):
        os.write(1, b"\n" + READY + b"\n")
        sys.stdout = sys.stderr
        threading.Thread(target=_listen, args=(orders, ended), daemon=True).start()
        began, loaded = time.monotonic(), None
        # A process that the run has forked would keep the pipe open.
        while not ended.wait(_POLL_S) and os.getppid() == parent:
            if time.monotonic() - began > _LOAD_AFTER_S and orders.get("parcels") is not loaded:
                from .rescue import load

                load(loaded := orders["parcels"])
        if orders.get("parcels") and not orders.get("dismissed"):
            _rescue(dict(orders))
    # The listener may still be waiting on the pipe, which would hold up an ordinary exit.
    os._exit(0)


def _listen(orders: dict[str, Any], ended: threading.Event) -> None:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while not orders.get("dismissed"):
            orders |= pickle.load(sys.stdin.buffer)
    ended.set()


def _rescue(orders: dict[str, Any]) -> None:
    # A driver that hangs must not keep the next run from the bench.
    deadline = threading.Timer(GUARDIAN_S, os._exit, (1,))
    deadline.daemon = True
    deadline.start()
    from .rescue import Orders, rescue

    rescue(Orders(**orders))
