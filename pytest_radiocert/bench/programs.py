"""Programs that control the device.

One that was cut short must not go on, because it could start the transmitter after the command that stops it.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

#: Each is given the id of a program when it starts, and None when it has ended. The guardian learns of it in this way.
watchers: list[Callable[[int | None], None]] = []


def run_program(words: Sequence[str], folder: Path, out: IO[bytes], errors: IO[bytes], timeout_s: float) -> int:
    """The exit status. What a program leaves running when it ends by itself, such as a debug server, stays."""
    process = subprocess.Popen(
        words,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=out,
        stderr=errors,
        # Apart from the terminal, so that a second Ctrl-C does not end the command that stops the device.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    try:
        for watcher in watchers:
            watcher(process.pid)
        return process.wait(timeout_s)
    except BaseException:
        end_program(process.pid)
        process.kill()
        process.wait()
        raise
    finally:
        for watcher in watchers:
            watcher(None)


def end_program(pid: int) -> None:
    """End a program of `run_program` together with all that it has started."""
    with contextlib.suppress(OSError, subprocess.TimeoutExpired):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(pid)], capture_output=True, timeout=10, check=False)
        else:
            os.killpg(pid, signal.SIGKILL)
