"""What the session's plugins and the fixtures share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pytest

from ..errors import RadiocertError
from ..job.run import Run
from ..messages import text_of
from ..plan import Case
from ..record.recorder import Recorder
from ..suite import Item
from ..units import printable


@dataclass(frozen=True)
class Entry:
    """A pytest item's place in the record."""

    key: str
    item: Item
    case: Case
    #: Whether the method requires it, as against a test of the user's own.
    planned: bool


RUN = pytest.StashKey[Run]()
ENTRY = pytest.StashKey[Entry]()
RECORDER = pytest.StashKey[Recorder]()


def for_console(text: str) -> str:
    """For one character that the console lacks, such as µ in cp932, pytest would escape all the kanji around it."""
    return printable(text, getattr(sys.__stdout__, "encoding", None))


@contextmanager
def usage_errors() -> Iterator[None]:
    """Bad input ends pytest with its message alone, and exit status 4."""
    try:
        yield
    except RadiocertError as error:
        raise pytest.UsageError(for_console(text_of(error))) from None
