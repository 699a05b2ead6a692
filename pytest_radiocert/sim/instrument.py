"""Simulated instruments: a line comes in, and perhaps a reply goes out."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any, ClassVar, TypeVar

from ..bench.checks import SIMULATED_SERIAL
from .scene.world import World

#: The bench time that one message takes.
MESSAGE_S = 0.002
_SCALES = {"": 1, "HZ": 1, "KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9, "S": 1, "MS": 1e-3, "US": 1e-6, "DB": 1, "DBM": 1}
_COMMANDS = re.compile(r"""(?:"[^"]*"|'[^']*'|[^;])+""")
_EXECUTION_ERROR, _COMMAND_ERROR = 16, 32
_ERROR_QUEUED, _EVENT_SUMMARY, _SERVICE_WANTED = 4, 32, 64
F = TypeVar("F", bound=Callable[..., Any])


class SimulatedInstrument(ABC):
    reply_end: ClassVar[bytes] = b"\n"
    #: All the instruments of its bench.
    neighbours: Collection["SimulatedInstrument"] = ()
    #: When the measurement under way was started, on an instrument that has one.
    armed_s: float | None = None

    def __init__(self, name: str, world: World) -> None:
        self.name, self.world = name, world

    def receive(self, line: str) -> bytes | None:
        """The reply with its line end, if there is one."""
        self.world.clock.sleep(MESSAGE_S)
        reply = self.answer(line)
        return None if reply is None else (reply if isinstance(reply, bytes) else reply.encode()) + self.reply_end

    @abstractmethod
    def answer(self, line: str) -> str | bytes | None: ...


class ScpiError(Exception):
    """Goes into the error queue, as (code, text)."""


@lru_cache(maxsize=4096)
def read_number(text: str) -> float:
    match = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?) ?([A-Z]*)", text.upper())
    if not match or match[2] not in _SCALES:
        raise ScpiError(-104, "Data type error")
    return float(match[1]) * _SCALES[match[2]]


def short_form(mnemonic: str) -> str:
    """`POS` for `POSitive`."""
    return re.sub("[a-z]", "", mnemonic)


@dataclass(frozen=True)
class Setting:
    """A value that a header sets, and that its query reports. It is kept in `state` under `name`."""

    name: str
    preset: Any
    read: Callable[[str], Any]
    outlasts_preset: bool = False


def lasting(setting: Setting) -> Setting:
    """A setting that a preset leaves as the last user had it."""
    return replace(setting, outlasts_preset=True)


def numeric(name: str, preset: float, least: float, most: float) -> Setting:
    def read(text: str) -> float:
        if not least <= (value := read_number(text)) <= most:
            raise ScpiError(-222, "Data out of range")
        return value

    return Setting(name, float(preset), read)


def choice(name: str, *mnemonics: str) -> Setting:
    """The first is the preset. The short form is stored."""
    forms = {form.upper(): short_form(word) for word in mnemonics for form in (word, short_form(word))}
    return Setting(name, short_form(mnemonics[0]), lambda text: _one_of(forms, text.replace(" ", "")))


def flag(name: str, preset: bool) -> Setting:
    return Setting(name, preset, lambda text: _one_of({"ON": True, "1": True, "OFF": False, "0": False}, text))


def quoted(name: str) -> Setting:
    def read(text: str) -> str:
        if len(text) < 2 or text[0] not in "\"'" or text[-1] != text[0]:
            raise ScpiError(-151, "Invalid string data")
        return text[1:-1].replace(text[0] * 2, text[0])

    return Setting(name, "", read)


def _one_of(forms: Mapping[str, Any], text: str) -> Any:
    if text.upper() not in forms:
        raise ScpiError(-224, "Illegal parameter value")
    return forms[text.upper()]


def command(*headers: str) -> Callable[[F], F]:
    """Make a method the handler of headers such as `INITiate[:IMMediate]` or `READ?`. It gets the argument text."""

    def mark(method: F) -> F:
        method.headers = headers  # type: ignore[attr-defined]
        return method

    return mark


@cache
def _pattern(header: str) -> re.Pattern[str]:
    """A header as the manuals print it: optional parts in brackets, the short form in capitals."""
    text = re.sub(r"([A-Z]+)([a-z]+)", lambda m: f"{m[1]}(?:{m[2].upper()})!", re.sub(r"([*?])", r"\\\1", header))
    return re.compile(text.replace("[", "(?:").replace("]", ")?").replace("!", "?"))


@lru_cache(maxsize=4096)
def _parsed(line: str) -> tuple[tuple[str, str], ...]:
    """Each command's whole header and its argument. A header without a colon continues the branch before it."""
    commands, branch = [], ""
    for text in _COMMANDS.findall(line):
        header, _, argument = text.strip().partition(" ")
        if not header.startswith("*"):
            header = (header if header.startswith(":") else f"{branch}:{header}").lstrip(":")
            branch = header.rpartition(":")[0]
        commands.append((header.upper(), argument.strip()))
    return tuple(commands)


class ScpiSimulation(SimulatedInstrument):
    """It knows the headers in `settings` and those of its `command` methods, and rejects all others."""

    #: Maker, model and firmware.
    identity: ClassVar[tuple[str, str, str]]
    settings: ClassVar[Mapping[str, Setting]] = {}
    error_format: ClassVar[str] = '{:+d},"{}"'
    #: The reply to *OPT?.
    installed_options: ClassVar[str] = "0"

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.errors: list[tuple[int, str]] = []
        self.state: dict[str, Any] = {}
        #: Whether *OPC has asked for the completion bit, and the masks that *ESE and *SRE have set.
        self._flag_wanted, self._event_mask, self._service_mask = False, 0, 0
        self._handlers: dict[str, Callable[[str], Any]] = {}
        self.preset()

    def preset(self) -> None:
        kept = {s.name: self.state[s.name] for s in self.settings.values() if s.outlasts_preset and self.state}
        self.state = {setting.name: setting.preset for setting in self.settings.values()} | kept

    def changed(self, name: str) -> None:
        """Called after a setting is stored, to couple others to it or to act on it."""

    def answer(self, line: str) -> bytes | None:
        replies = []
        for header, argument in _parsed(line):
            try:
                reply = self._handler(header)(argument)
            except ScpiError as error:
                self.errors.append((error.args[0], error.args[1]))
                continue
            if reply is not None:
                replies.append(reply if isinstance(reply, bytes) else self.format(reply).encode())
        return b";".join(replies) if replies else None

    @staticmethod
    def format(value: Any) -> str:
        return value if isinstance(value, str) else f"{value:.15g}"

    def _handler(self, header: str) -> Callable[[str], Any]:
        if header not in self._handlers:
            self._handlers[header] = self._find(header)
        return self._handlers[header]

    def knows(self, header: str) -> bool:
        """False for a header of its family that this model lacks."""
        return True

    def _find(self, header: str) -> Callable[[str], Any]:
        if not self.knows(header):
            raise ScpiError(-113, "Undefined header")
        meaning = self._meaning(header)
        if isinstance(meaning, Setting):
            return self._getter(meaning) if header.endswith("?") else self._setter(meaning)
        return getattr(self, meaning)  # type: ignore[no-any-return]

    @classmethod
    @cache
    def _commands(cls) -> list[tuple[str, str]]:
        """Each header that has a method, and that method's name. A subclass's come first."""
        members = (member for owner in cls.__mro__ for member in vars(owner).items())
        return [(known, name) for name, member in members for known in getattr(member, "headers", ())]

    @classmethod
    @lru_cache(maxsize=4096)
    def _meaning(cls, header: str) -> str | Setting:
        """The name of the header's method, or its setting."""
        for known, name in cls._commands():
            if _pattern(known).fullmatch(header):
                return name
        for known, setting in cls.settings.items():
            if _pattern(known).fullmatch(header.removesuffix("?")):
                return setting
        raise ScpiError(-113, "Undefined header")

    def _getter(self, setting: Setting) -> Callable[[str], Any]:
        return lambda argument: self.state[setting.name]

    def _setter(self, setting: Setting) -> Callable[[str], None]:
        def store(argument: str) -> None:
            self.state[setting.name] = setting.read(argument)
            self.changed(setting.name)

        return store

    @command("*IDN?")
    def identify(self, argument: str) -> str:
        maker, model, firmware = self.identity
        return f"{maker},{model},{SIMULATED_SERIAL},{firmware}"

    @command("*RST")
    def reset(self, argument: str) -> None:
        self.preset()
        self.changed("")

    @command("*CLS")
    def clear(self, argument: str) -> None:
        self.errors.clear()
        self._flag_wanted = False

    def done(self) -> bool:
        """Whether all that was started has finished."""
        return True

    def _events(self) -> int:
        """The standard event status register: completion, and the command and execution errors in the queue."""
        errors = {_COMMAND_ERROR if code > -200 else _EXECUTION_ERROR for code, _ in self.errors}
        return sum(errors) + int(self._flag_wanted and self.done())

    @command("*OPC")
    def flag_completion(self, argument: str) -> None:
        self._flag_wanted = True

    @command("*ESR?")
    def event_status(self, argument: str) -> int:
        events = self._events()
        self._flag_wanted &= not events & 1
        return events

    @command("*ESE")
    def enable_events(self, argument: str) -> None:
        self._event_mask = int(read_number(argument))

    @command("*ESE?")
    def enabled_events(self, argument: str) -> int:
        return self._event_mask

    @command("*SRE")
    def enable_service(self, argument: str) -> None:
        self._service_mask = int(read_number(argument))

    @command("*SRE?")
    def enabled_service(self, argument: str) -> int:
        return self._service_mask

    @command("*STB?")
    def status_byte(self, argument: str) -> int:
        bits = _ERROR_QUEUED * bool(self.errors) + _EVENT_SUMMARY * bool(self._events() & self._event_mask)
        return bits + _SERVICE_WANTED * bool(bits & self._service_mask)

    @command("*OPT?")
    def list_options(self, argument: str) -> str:
        return self.installed_options

    @command("*OPC?")
    def complete(self, argument: str) -> int:
        return 1

    @command("*WAI")
    def wait(self, argument: str) -> None:
        """Every command here has finished by the time the next is read."""

    @command("SYSTem:ERRor[:NEXT]?")
    def next_error(self, argument: str) -> str:
        return self.error_format.format(*(self.errors.pop(0) if self.errors else (0, "No error")))
