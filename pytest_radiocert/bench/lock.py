"""One run at a time on a bench or a record. The locks are the operating system's, so they die with their process."""

import contextlib
import getpass
import hashlib
import os
import re
import socket
import tempfile
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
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


def _lock(name: str, held: contextlib.ExitStack, busy: Callable[[str], None]) -> None:
    """`busy` gets the holder's name. Unless it raises, the lock is waited for."""
    from filelock import FileLock, Timeout

    stem = _folder() / hashlib.sha256(name.encode(errors="replace")).hexdigest()[:24]
    lock, note = FileLock(stem.with_suffix(".lock"), mode=0o666), stem.with_suffix(".holder")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        holder = "another run"
        with contextlib.suppress(OSError):
            holder = note.read_text(encoding="utf-8", errors="replace")
        busy(holder)
        lock.acquire(poll_interval=0.5)
    held.callback(lock.release)
    held.callback(_forget, note)
    _forget(note)
    with contextlib.suppress(OSError):
        note.write_text(_holder(), encoding="utf-8")


def _forget(note: Path) -> None:
    with contextlib.suppress(OSError):
        note.unlink()


def lock_bench(addresses: Iterable[str], wait: bool, tell: Callable[[str], None]) -> contextlib.ExitStack:
    """Lock each address, so that two bench files that share an instrument exclude each other too.

    Closing the returned stack releases them.
    """

    def busy(address: str, holder: str) -> None:
        if not wait:
            raise InputError(f"the bench is in use: {address} is held by {holder}; --wait queues")
        tell(f"Waiting for {address}, which is held by {holder}.")

    with contextlib.ExitStack() as held:
        # One order for all, so that two waiting runs cannot each hold what the other needs.
        for address in sorted({re.sub(r"^(TCPIP|GPIB|USB)0", r"\1", address.upper()) for address in addresses}):
            _lock(address, held, partial(busy, address))
        return held.pop_all()


def lock_record(folder: Path) -> contextlib.ExitStack:
    """Keep others from resuming or rebuilding a record while it is being written."""

    def busy(holder: str) -> None:
        raise InputError(f"{folder} is still being written by {holder}")

    held = contextlib.ExitStack()
    _lock(str(folder.resolve()), held, busy)
    return held
