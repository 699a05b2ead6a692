"""Ways to put the device into its test modes: the `kind` of [control]."""

import locale
import string
import subprocess
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Annotated, Any, ClassVar, Literal

from pydantic import Field

from ..config.model import Model
from ..config.quantities import Line, quantity
from ..errors import BenchError, LinkError
from ..instruments.base import Services
from ..messages import tr
from .console import ConsoleClosed, TextConsole
from .programs import run_program

ACTIONS = ("transmit", "receive", "idle")
Values = Mapping[str, str | float]
Timeout = Annotated[float, quantity("s", 0.01, 3600)]


class Controller(ABC):
    """A way to put the device into its test modes, which `control.kind` chooses."""

    #: Its own keys under [control].
    Options: ClassVar[type[Model]] = Model
    manual: ClassVar[bool] = False
    #: Whether the device stays on when the bench's supply goes off.
    own_power: ClassVar[bool] = False

    def __init__(self, options: Any, services: Services, folder: Path) -> None:
        """`folder` holds the declaration."""
        self.options, self.services, self.folder = options, services, folder

    @abstractmethod
    def act(self, action: str, values: Values) -> None:
        """Carry out one of ACTIONS. `values` are the suite's placeholders, such as `channel`."""

    @property
    def reports_version(self) -> bool:
        """Whether to power the device at the start and call `version`."""
        return type(self).version is not Controller.version and bool(getattr(self.options, "version", True))

    def version(self) -> str | None:
        """The firmware version that the device reports, if it can."""
        return None

    def close(self) -> None:  # noqa: B027
        """Let go of the device. This is also called when its power goes off."""

    @classmethod
    def templates(cls, options: Any, action: str) -> list[str] | None:
        """The texts whose placeholders an action fills in. Empty if it is not set up; None if it has no such texts."""
        return None


def placeholders(templates: Iterable[str]) -> set[str]:
    """Raises ValueError on a stray brace."""
    return {name for text in templates for _, name, _, _ in string.Formatter().parse(text) if name is not None}


def _fill(template: str, values: Values) -> str:
    try:
        return template.format_map(values)
    except (KeyError, ValueError) as error:
        raise BenchError(
            tr('the control command "{template}" cannot be filled in: {error}', template=template, error=error)
        ) from None


class VisaOptions(Model):
    resource: Line
    transmit: Line | tuple[Line, ...] = ()
    receive: Line | tuple[Line, ...] = ()
    idle: Line | tuple[Line, ...] = ()
    version: Line | None = None
    reply: Line | None = None
    timeout: Timeout = 5.0
    line_end: Literal["LF", "CRLF", "CR"] = "LF"
    baud_rate: int | None = Field(default=None, gt=0)


class VisaController(Controller):
    """A text console on a serial port or a socket."""

    Options = VisaOptions
    options: VisaOptions

    def __init__(self, options: VisaOptions, services: Services, folder: Path) -> None:
        super().__init__(options, services, folder)
        line_end = options.line_end.replace("CR", "\r").replace("LF", "\n")
        self._console = TextConsole(options.resource, self._open, services.log, options.timeout, line_end)

    def _open(self, address: str, timeout_s: float) -> Any:
        resource = self.services.opener(address, timeout_s)
        if self.options.baud_rate:
            resource.baud_rate = self.options.baud_rate
        return resource

    @classmethod
    def templates(cls, options: VisaOptions, action: str) -> list[str]:
        lines = getattr(options, action)
        return [lines] if isinstance(lines, str) else list(lines)

    def act(self, action: str, values: Values) -> None:
        try:
            self._act(action, values)
        except ConsoleClosed:
            if action != "idle":
                raise
            # The device may still be transmitting, and a new connection may reach it.
            self._act(action, values)

    def _act(self, action: str, values: Values) -> None:
        expected = self.options.reply
        for template in self.templates(self.options, action):
            line = _fill(template, values)
            if expected is None:
                self._console.write(line)
            elif (reply := self._console.query(line, expected)) != expected:
                self._console.close()
                raise BenchError(
                    tr(
                        'the device answered "{reply}" to "{line}", not "{expected}"',
                        reply=reply[:60],
                        line=line,
                        expected=expected,
                    )
                )

    def version(self) -> str | None:
        return self._console.query(self.options.version) if self.options.version else None

    def close(self) -> None:
        self._console.close()


class CommandOptions(Model):
    transmit: tuple[str, ...] = ()
    receive: tuple[str, ...] = ()
    idle: tuple[str, ...] = ()
    version: tuple[str, ...] = ()
    timeout: Timeout = 30.0


class CommandController(Controller):
    """A program and its arguments, run in the declaration's folder. No shell sees them."""

    Options = CommandOptions
    options: CommandOptions

    @classmethod
    def templates(cls, options: CommandOptions, action: str) -> list[str]:
        return list(getattr(options, action))

    def act(self, action: str, values: Values) -> None:
        self._run([_fill(word, values) for word in self.templates(self.options, action)])

    def version(self) -> str | None:
        return self._run(list(self.options.version)) if self.options.version else None

    def _run(self, words: list[str]) -> str:
        self.services.log("device", ">", " ".join(words))
        # Windows looks for a program from the caller's folder, not from `cwd`.
        local = self.folder / words[0]
        program = str(local.resolve()) if Path(words[0]).name != words[0] and local.exists() else words[0]
        # Files, not pipes: a helper process that it leaves running would hold a pipe open for ever.
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
            try:
                status = run_program([program, *words[1:]], self.folder, out, errors, self.options.timeout)
            except (OSError, subprocess.TimeoutExpired) as error:
                raise LinkError(tr("the control program failed: {error}", error=error)) from None
            printed, complaint = _text_of(out), _text_of(errors)
        if status:
            raise BenchError(
                tr(
                    "{words} ended with status {status}: {complaint}",
                    words=words[0],
                    status=status,
                    complaint=complaint[-300:],
                )
            )
        self.services.log("device", "<", printed[:200])
        return printed


def _text_of(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read(1_000_000).decode(locale.getpreferredencoding(), "replace").strip()


class ManualController(Controller):
    manual = True

    def act(self, action: str, values: Values) -> None:
        operator = self.services.operator
        operator.instruct("control", operator.wording.for_mode(action, values), action=action, values=values)


CONTROLLERS: dict[str, type[Controller]] = {
    "visa": VisaController,
    "command": CommandController,
    "manual": ManualController,
}
