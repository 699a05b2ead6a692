"""The run's side of the guardian: it starts the process, keeps its orders up to date, and dismisses it.

The two are joined by a pipe. The operating system closes it however the run ends, on Windows as on POSIX.
"""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..errors import BenchError
from ..messages import tr
from .parcels import pack
from .watch import READY

_START = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {} as it; it.main()"


class Guardian:
    def __init__(self, addresses: Sequence[str], outside: Callable[[], contextlib.AbstractContextManager[Any]]) -> None:
        """The run must hold the locks of the `addresses`. Within `outside`, standard error is the real one."""
        self._addresses, self._outside = list(addresses), outside
        self._orders: dict[str, Any] = {}
        self._process = self._start()

    def tell(self, **orders: Any) -> None:
        """Add to the orders. `rescue.Orders` names them."""
        self._orders |= orders
        if self._process.poll() is None:
            # Should it die just now, `revive` sends all the orders again.
            with contextlib.suppress(OSError):
                _send(self._process, orders)

    def entrust(self, name: str, kind: type, *arguments: Any) -> None:
        """Hand over a driver or a controller, with what makes one. Raises ValueError if it cannot be handed over."""
        if name not in (parcels := self._orders.get("parcels", {})):
            self.tell(parcels={**parcels, name: pack((kind, *arguments))})

    def revive(self) -> None:
        """Start another guardian if this one has been ended."""
        if self._process.poll() is not None:
            _let_go(self._process)
            self._process = self._start()
            self.tell(**self._orders)

    def dismiss(self) -> None:
        """The run has made the bench safe itself. When this returns, the guardian is gone."""
        self.tell(dismissed=True)
        _let_go(self._process)

    def _start(self) -> "subprocess.Popen[bytes]":
        try:
            with self._outside():
                process = _apart([sys.executable, "-I", "-c", _START.format(f"{__package__}.watch")])
            assert process.stdout is not None
            with process.stdout:
                _send(process, [str(Path(__file__).parents[2]), *map(os.path.abspath, sys.path)])
                _send(process, self._addresses)
                # Nothing is switched on until the guardian holds its locks.
                if any(line.strip() == READY for line in process.stdout):
                    return process
        except OSError as error:
            raise BenchError(tr("The guardian process could not be started: {error}", error=error)) from None
        _let_go(process)
        raise BenchError(
            tr("The guardian process ended at its start, with status {returncode}.", returncode=process.returncode)
        )


def _apart(command: list[str]) -> "subprocess.Popen[bytes]":
    """Start a process that outlives the terminal or console, and the process group or Windows job."""
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        try:
            return subprocess.Popen(command, creationflags=flags | subprocess.CREATE_BREAKAWAY_FROM_JOB, **pipes)
        except PermissionError:
            # The job lets no process leave it.
            return subprocess.Popen(command, creationflags=flags, **pipes)
    return subprocess.Popen(command, start_new_session=True, **pipes)


def _send(process: "subprocess.Popen[bytes]", message: object) -> None:
    assert process.stdin is not None
    process.stdin.write(pickle.dumps(message))
    process.stdin.flush()


def _let_go(process: "subprocess.Popen[bytes]") -> None:
    assert process.stdin is not None
    with contextlib.suppress(OSError):
        process.stdin.close()
    try:
        process.wait(5)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
