"""One run at a time on a bench. The locks are the operating system's, so they die with their process."""

import contextlib
import getpass
import hashlib
import os
import re
import socket
import tempfile
from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path

from ..errors import InputError


def _folder() -> Path:
    # Windows gives each user a temporary folder of their own, and a bench is shared between users.
    folder = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir()) / "radiocert-locks"
    folder.mkdir(exist_ok=True)
    with contextlib.suppress(OSError):
        folder.chmod(0o777)
    return folder


def _holder() -> str:
    try:
        user = getpass.getuser()
    except (OSError, KeyError):
        user = "unknown"
    return f"{user}@{socket.gethostname()}, process {os.getpid()}, since {datetime.now():%Y-%m-%d %H:%M:%S}"


def lock_bench(addresses: Iterable[str], wait: bool, tell: Callable[[str], None]) -> contextlib.ExitStack:
    """Lock each address, so that two bench files that share an instrument exclude each other too.

    Closing the returned stack releases them.
    """
    from filelock import FileLock, Timeout

    with contextlib.ExitStack() as held:
        # One order for all, so that two waiting runs cannot each hold what the other needs.
        for address in sorted({re.sub(r"^(TCPIP|GPIB|USB)0", r"\1", address.upper()) for address in addresses}):
            stem = _folder() / hashlib.sha256(address.encode()).hexdigest()[:24]
            lock, note = FileLock(stem.with_suffix(".lock"), mode=0o666), stem.with_suffix(".holder")
            try:
                lock.acquire(timeout=0)
            except Timeout:
                holder = note.read_text(encoding="utf-8", errors="replace") if note.exists() else "another run"
                if not wait:
                    raise InputError(f"the bench is in use: {address} is held by {holder}; --wait queues") from None
                tell(f"Waiting for {address}, which is held by {holder}.")
                lock.acquire(poll_interval=0.5)
            held.callback(lock.release)
            with contextlib.suppress(OSError):
                note.unlink(missing_ok=True)
                note.write_text(_holder(), encoding="utf-8")
        return held.pop_all()
