"""One run at a time on a bench or a record. The locks are the operating system's, so they die with their process."""

import contextlib
import getpass
import hashlib
import os
import re
import socket
import tempfile
from collections.abc import Callable, Collection, Iterable
from datetime import datetime
from functools import partial
from pathlib import Path

from ..errors import InputError
from ..messages import tr

#: The longest that a guardian works on the bench of a run that has died.
GUARDIAN_S = 120.0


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
    return tr(
        "{user}@{host}, process {pid}, since {time}",
        user=user,
        host=socket.gethostname(),
        pid=os.getpid(),
        time=f"{datetime.now():%Y-%m-%d %H:%M:%S}",
    )


def _lock(name: str, held: contextlib.ExitStack, busy: Callable[[str], None], most_s: float = -1) -> None:
    """`busy` gets the holder's name. Unless it raises, the lock is waited for, by default without end."""
    from filelock import FileLock, Timeout

    stem = _folder() / hashlib.sha256(name.encode(errors="replace")).hexdigest()[:24]
    lock, note = FileLock(stem.with_suffix(".lock"), mode=0o666), stem.with_suffix(".holder")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        holder: str = tr("another run")
        with contextlib.suppress(OSError):
            holder = note.read_text(encoding="utf-8", errors="replace")
        busy(holder)
        try:
            lock.acquire(timeout=most_s, poll_interval=0.1)
        except Timeout:
            raise InputError(
                tr("the bench is in use: {name} is held by {holder}, which does not let go", name=name, holder=holder)
            ) from None
    held.callback(lock.release)
    held.callback(_forget, note)
    _forget(note)
    with contextlib.suppress(OSError):
        note.write_text(_holder(), encoding="utf-8")


def _forget(note: Path) -> None:
    with contextlib.suppress(OSError):
        note.unlink()


def lock_bench(addresses: Collection[str], wait: bool, tell: Callable[[str], None]) -> contextlib.ExitStack:
    """Lock each address, so that two bench files that share an instrument exclude each other too.

    Closing the returned stack releases them.
    """

    def busy(address: str, holder: str) -> None:
        if not wait:
            raise InputError(
                tr("the bench is in use: {address} is held by {holder}; --wait queues", address=address, holder=holder)
            )
        tell(tr("Waiting for {address}, which is held by {holder}.", address=address, holder=holder))

    with contextlib.ExitStack() as held:
        for address in _names(addresses):
            _lock(address, held, partial(busy, address))
        await_guardians(addresses, tell)
        return held.pop_all()


def _names(addresses: Iterable[str]) -> list[str]:
    """One order for all, so that two waiting runs cannot each hold what the other needs."""
    return sorted({re.sub(r"^(TCPIP|GPIB|USB)0", r"\1", address.upper()) for address in addresses})


def lock_as_guardian(
    addresses: Iterable[str], busy: Callable[[str], None] = lambda holder: None
) -> contextlib.ExitStack:
    """A second lock on each address, which outlasts the run until its guardian has finished."""
    with contextlib.ExitStack() as held:
        for address in _names(addresses):
            _lock(tr("the guard of {address}", address=address), held, busy, GUARDIAN_S + 10)
        return held.pop_all()


def await_guardians(addresses: Iterable[str], tell: Callable[[str], None]) -> None:
    """Return once no guardian of a run that has died can send anything more to these addresses."""

    def busy(holder: str) -> None:
        tell(tr("An earlier run has died. Waiting for its guardian ({holder}) to make the bench safe.", holder=holder))

    lock_as_guardian(addresses, busy).close()


def lock_record(folder: Path) -> contextlib.ExitStack:
    """Keep others from resuming or rebuilding a record while it is being written."""

    def busy(holder: str) -> None:
        raise InputError(tr("{folder} is still being written by {holder}", folder=folder, holder=holder))

    held = contextlib.ExitStack()
    _lock(str(folder.resolve()), held, busy)
    return held
