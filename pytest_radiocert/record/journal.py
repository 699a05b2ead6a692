"""The journal: one JSON object a line, appended as things happen, and never rewritten."""

import json
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from datetime import datetime
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError, RadiocertError
from ..messages import Message, restored, stored, tr

FORMAT = 1
JOURNAL = "journal.jsonl"
_BATCH = 500
Event = dict[str, Any]
_encode = json.JSONEncoder(allow_nan=False, default=str, check_circular=False).encode


class RecordError(RadiocertError):
    """The record cannot be written, so measuring on would be pointless."""


@lru_cache(maxsize=1)
def stamp(second: int) -> str:
    """A time in ISO 8601, with the local offset. Thousands of lines may share one second."""
    return datetime.fromtimestamp(second).astimezone().isoformat()


def write_whole(path: Path, data: bytes, durable: bool = True) -> None:
    """Replace a file in one step, so that a crash or a full disk leaves the old one as it was.

    One that need not be `durable` is written in place.
    """
    written = path.with_name(path.name + ".partial") if durable else path
    try:
        with written.open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if durable:
            written.replace(path)
    except OSError as error:
        with suppress(OSError):
            written.unlink()
        raise RecordError(tr("{path} cannot be written: {strerror}", path=path, strerror=error.strerror)) from None


class Journal:
    def __init__(self, folder: Path, durable: bool) -> None:
        """A `durable` journal reaches the disk with each event, to outlast a power cut."""
        self.folder, self.durable = folder, durable
        #: Why a write failed, if one did.
        self.failure: str | None = None
        self._path = folder / JOURNAL
        self._file = self._path.open("ab", buffering=0)
        self._messages: set[str] = set()
        # The last line may be torn. An empty line does no harm.
        self._torn = self._path.stat().st_size > 0

    def write(self, kind: str, /, **details: Any) -> None:
        event = {"kind": kind, "time": stamp(int(time.time())), **details}
        # An entry holds the English text. The first one with a message adds its template and its arguments.
        if new := {text.english: text for text in _messages_in(details.values()) if text not in self._messages}:
            event["messages"] = [stored(message) for message in new.values()]
            self._messages.update(new)
        data = (b"\n" if self._torn else b"") + _encode(event).encode() + b"\n"
        self._torn = True
        try:
            while data:
                data = data[self._file.write(data) :]
            if self.durable:
                os.fsync(self._file.fileno())
        except OSError as error:
            self.failure = tr("{path} cannot be written: {strerror}", path=self._path, strerror=error.strerror)
            raise RecordError(self.failure) from None
        self._torn = False

    def close(self) -> None:
        self._file.close()

    @classmethod
    def append(cls, folder: Path, kind: str, /, **details: Any) -> None:
        """Add one entry, outside a run."""
        try:
            with closing(cls(folder, durable=True)) as journal:
                journal.write(kind, **details)
        except OSError as error:
            raise RecordError(
                tr("{path} cannot be written: {strerror}", path=folder / JOURNAL, strerror=error.strerror)
            ) from None


def read_journal(folder: Path) -> Iterator[Event]:
    """The events in order. A line that cannot be read comes as an event of the kind `torn`."""
    path = folder / JOURNAL
    if not path.is_file():
        raise InputError(tr("{folder} is not a record: it has no {journal}", folder=folder, journal=JOURNAL))
    messages: dict[str, Message] = {}
    with path.open("rb") as file:
        lines = ((number, line) for number, line in enumerate(file, 1) if line.strip())
        while batch := list(islice(lines, _BATCH)):
            for (number, _), event in zip(batch, _parsed([line for _, line in batch]), strict=True):
                if not isinstance(event, dict) or "kind" not in event:
                    event = {"kind": "torn", "line": number}
                if event["kind"] == "run" and event.get("format") != FORMAT:
                    raise InputError(
                        tr(
                            "{path} has format {value}, and this version reads only {format}",
                            path=path,
                            value=event.get("format"),
                            format=FORMAT,
                        )
                    )
                with suppress(KeyError, TypeError, ValueError, AttributeError):
                    messages.update((one.english, one) for one in restored(event.pop("messages", [])))
                if messages:
                    _revive(event, messages)
                yield event


def _messages_in(values: Iterable[Any]) -> Iterator[Message]:
    for value in values:
        if (kind := type(value)) is Message:
            yield value
        elif kind is dict or kind is list or kind is tuple:
            yield from _messages_in(value.values() if kind is dict else value)


def _revive(holder: Any, messages: dict[str, Message]) -> None:
    """Put each message in the place of its English text."""
    for key, value in holder.items() if type(holder) is dict else enumerate(holder):
        if (kind := type(value)) is str:
            if value in messages and key != "kind":
                holder[key] = messages[value]
        elif kind is dict or kind is list:
            _revive(value, messages)


def _parsed(lines: list[bytes]) -> list[Any]:
    """Each line's value, or None. Read together, the events share their keys, which halves their memory."""
    with suppress(ValueError):
        values: list[Any] = json.loads(b"[" + b",".join(lines) + b"]")
        if len(values) == len(lines):
            return values
    return [None] if len(lines) == 1 else [value for line in lines for value in _parsed([line])]
