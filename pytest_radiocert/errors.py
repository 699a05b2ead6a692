"""The ways a run can go wrong. A device that breaks a limit is not one of them: that is a result."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from .messages import joined, tr


class RadiocertError(Exception):
    """An error whose message is complete, and is shown without a traceback."""


class InputError(RadiocertError):
    """A file or an option cannot be used."""


class BenchError(RadiocertError):
    """An instrument, or the device's control link, did not do as it was told."""


class LinkError(BenchError):
    """No reply, or a lost connection."""


class OverloadError(BenchError):
    """An input was overdriven, so the reading means nothing."""


class InvalidMeasurement(RadiocertError):
    """The instruments work, but what they see cannot be judged: a silent transmitter, say."""


@contextmanager
def as_bench_error(what: str) -> Iterator[None]:
    """A driver or a controller from another package may raise anything."""
    try:
        yield
    except RadiocertError:
        raise
    except Exception as error:
        raise BenchError(joined((what, type(error).__name__, error), ": ")) from error


def expected_one_of(found: str, known: Iterable[str]) -> str:
    """The end of a message about a wrong name: the choices, and the nearest one."""
    choices = sorted(known)
    near = difflib.get_close_matches(found.lower(), choices, n=1)
    if near:
        return tr('expected one of: {choices}; did you mean "{near}"?', choices=", ".join(choices), near=near[0])
    return tr("expected one of: {choices}", choices=", ".join(choices))
