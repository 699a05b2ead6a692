"""The operator at a terminal."""

import select
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from ..errors import BenchError
from ..instruments.operator import Operator, Report, Request
from ..messages import language, tr
from ..units import printable, show_duration

#: Gives the real standard streams back for a while, where pytest has captured them.
Uncapture = Callable[[], AbstractContextManager[object]]
#: Takes the seconds done, and hides the display while a prompt is shown.
_Display = tuple[Callable[[float], None], Uncapture]
_SHOW_FROM_S, _METER_S = 5.0, 0.1


class TerminalOperator(Operator):
    def __init__(self, report: Report, uncapture: Uncapture = nullcontext) -> None:
        super().__init__(report)
        self._uncapture = uncapture
        #: Hides the long step that is being shown, for a while. None if there is none.
        self._aside: Uncapture | None = None

    @property
    def present(self) -> bool:
        with self._uncapture():
            return sys.stdin is not None and sys.stdin.isatty() and _is_console()

    def _ask(self, request: Request, hint: str) -> str:
        if not self.present:
            raise BenchError(tr("there is no terminal to ask the operator on: {text}", text=request.text))
        from rich.console import Console
        from rich.text import Text

        with self._uncapture(), (self._aside or nullcontext)():
            text = printable(f"\n{request.text}" + (f" [{hint}] " if hint else " "), sys.stdout.encoding)
            # rich breaks lines at spaces, which in Japanese leaves a few words alone on a line.
            console = Console(soft_wrap=language() == "ja")
            _discard_typed_ahead()
            try:
                if request.meter and sys.stdout.isatty():
                    console.print(Text(text, style="bold cyan"))
                    return _input_under(request.meter)
                return console.input(Text(text, style="bold cyan"))
            except EOFError:
                raise BenchError(tr("the terminal closed at the prompt: {text}", text=request.text)) from None

    def tell(self, text: str) -> None:
        # The terminal may be gone, as after SIGHUP.
        with suppress(OSError), self._uncapture():
            print(printable(f"\n{text}", sys.stdout.encoding), flush=True)

    @contextmanager
    def progress(self, label: str, total_s: float) -> Iterator[Callable[[float], None]]:
        # A step within a step is part of it.
        if total_s < _SHOW_FROM_S or self._aside:
            yield lambda done_s: None
            return
        with self._uncapture():
            label = printable(f"{self.case}: {label}" if self.case else f"{label}", sys.stdout.encoding)
            with (_bar if sys.stdout.isatty() else _lines)(label, total_s) as (done, self._aside):
                try:
                    yield done
                finally:
                    self._aside = None


def _input_under(meter: Callable[[], float]) -> str:
    """Keep a level up to date on the line above the answer, until that has been typed."""
    print("\n> ", end="", flush=True)
    while not _typed():
        level_db = meter()
        bar = "#" * round(min(max(level_db + 10, 0), 11) * 3)
        line = tr("{level:+5.1f} dB against the level to reach |{bar:<33}|", level=level_db, bar=bar)
        print(printable(f"\x1b7\x1b[A\r{line}\x1b[K\x1b8", sys.stdout.encoding), end="", flush=True)
    return input()


def _typed() -> bool:
    """Waits a moment for a line, or on Windows for its first key."""
    if sys.platform == "win32":
        import msvcrt

        time.sleep(_METER_S)
        return msvcrt.kbhit()
    return bool(select.select([sys.stdin], [], [], _METER_S)[0])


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


def _left(seconds: float) -> str:
    return printable(tr("{time} left", time=show_duration(max(seconds, 0))), sys.stdout.encoding)


@contextmanager
def _bar(label: str, total_s: float) -> Iterator[_Display]:
    from rich.progress import BarColumn, Progress, TextColumn

    print()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TextColumn("{task.fields[left]}")
    with Progress(*columns, transient=True, redirect_stdout=False, redirect_stderr=False) as bar:
        task = bar.add_task(label, total=total_s, left=_left(total_s))

        @contextmanager
        def aside() -> Iterator[None]:
            bar.stop()
            yield
            bar.start()

        yield lambda done_s: bar.update(task, completed=done_s, left=_left(total_s - done_s)), aside


@contextmanager
def _lines(label: str, total_s: float) -> Iterator[_Display]:
    """For a log: a line at the start, and one for each tenth, or for each minute if that is longer."""
    shown, step_s = -1, max(total_s / 10, 60.0)

    def done(done_s: float) -> None:
        nonlocal shown
        if done_s < total_s and shown < (steps := int(done_s / step_s)):
            shown = steps
            print(f"\n{label}: {_left(total_s - done_s)}", end="", flush=True)

    done(0)
    yield done, nullcontext
