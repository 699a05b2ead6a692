"""Signals that end a run.

pytest runs no finalizer on SIGTERM, and skips some on Ctrl-C. So every such signal becomes one KeyboardInterrupt,
on which pytest ends the session in order, and those that follow are ignored while the bench is made safe.
"""

import signal
import threading
from types import FrameType
from typing import Any

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
ENDING: list[signal.Signals] = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


class Signals:
    def __init__(self) -> None:
        #: The signal that ended the run, if one did.
        self.received: str | None = None
        self._shielded = False
        self._before: dict[int, Any] = {}

    def install(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return
        for number in ENDING:
            # nohup ignores SIGHUP on purpose.
            if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:
                self._before[number] = signal.signal(number, self._handle)

    def shield(self) -> None:
        """From now on a signal is only noted."""
        self._shielded = True

    def restore(self) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler if handler is not None else signal.SIG_DFL)
        self._before.clear()

    def _handle(self, number: int, frame: FrameType | None) -> None:
        self.received = self.received or signal.Signals(number).name
        if not self._shielded:
            self._shielded = True
            raise KeyboardInterrupt(self.received)
