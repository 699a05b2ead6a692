"""The operator at a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from ..errors import BenchError
from ..instruments.operator import Operator, Report, Request
from ..units import printable, show_duration

#: Gives the real standard streams back for a while, where pytest has captured them.
Uncapture = Callable[[], AbstractContextManager[object]]
_SHOW_FROM_S = 5.0


class TerminalOperator(Operator):
    def __init__(self, report: Report, uncapture: Uncapture = nullcontext) -> None:
        super().__init__(report)
        self._uncapture = uncapture

    @property
    def present(self) -> bool:
        with self._uncapture():
            return sys.stdin is not None and sys.stdin.isatty() and _is_console()

    def _ask(self, request: Request, hint: str) -> str:
        if not self.present:
            raise BenchError(f"there is no terminal to ask the operator on: {request.text}")
        from rich.console import Console
        from rich.text import Text

        with self._uncapture():
            text = printable(f"\n{request.text}" + (f" [{hint}] " if hint else " "), sys.stdout.encoding)
            _discard_typed_ahead()
            try:
                return Console().input(Text(text, style="bold cyan"))
            except EOFError:
                raise BenchError(f"the terminal closed at the prompt: {request.text}") from None

    def tell(self, text: str) -> None:
        # The terminal may be gone, as after SIGHUP.
        with suppress(OSError), self._uncapture():
            print(printable(f"\n{text}", sys.stdout.encoding), flush=True)

    @contextmanager
    def progress(self, label: str, total_s: float) -> Iterator[Callable[[float], None]]:
        if total_s < _SHOW_FROM_S:
            yield lambda done_s: None
            return
        with self._uncapture():
            label = printable(label, sys.stdout.encoding)
            with (_bar if sys.stdout.isatty() else _lines)(label, total_s) as done:
                yield done


def _is_console() -> bool:
    """On Windows, NUL passes for a terminal too."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True


def _discard_typed_ahead() -> None:
    """What was typed before a prompt appeared is no answer to it."""
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with suppress(termios.error):
            termios.tcflush(sys.stdin, termios.TCIFLUSH)


@contextmanager
def _bar(label: str, total_s: float) -> Iterator[Callable[[float], None]]:
    from rich.progress import BarColumn, Progress, TextColumn

    print()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TextColumn("{task.fields[left]} left")
    with Progress(*columns, transient=True, redirect_stdout=False, redirect_stderr=False) as bar:
        task = bar.add_task(label, total=total_s, left=show_duration(total_s))
        yield lambda done_s: bar.update(task, completed=done_s, left=show_duration(max(total_s - done_s, 0)))


@contextmanager
def _lines(label: str, total_s: float) -> Iterator[Callable[[float], None]]:
    """For a log: a line at the start, and one for each tenth."""
    shown = -1

    def done(done_s: float) -> None:
        nonlocal shown
        if shown < (tenth := int(10 * done_s / total_s)) < 10:
            shown = tenth
            print(f"\n{label}: {show_duration(total_s - done_s)} left", end="", flush=True)

    done(0)
    yield done
