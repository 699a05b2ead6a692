"""argparse in the terminal's language."""

import argparse
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..messages import language, tr
from ..units import printable

#: argparse's own words, which Python ships in English only.
_WORDS = (
    tr("usage: "),
    tr("positional arguments"),
    tr("options"),
    tr("show this help message and exit"),
    tr("%(prog)s: error: %(message)s\n"),
    tr("argument %(argument_name)s: %(message)s"),
    tr("the following arguments are required: %s"),
    tr("unrecognized arguments: %s"),
    tr("invalid choice: %(value)r (choose from %(choices)s)"),
    tr("invalid %(type)s value: %(value)r"),
    tr("expected one argument"),
    tr("not allowed with argument %s"),
    tr("ambiguous option: %(option)s could match %(matches)s"),
    tr("ignored explicit argument %r"),
)


@contextmanager
def translated_argparse() -> Iterator[None]:
    """argparse asks gettext's global domain for its words, so its own look-up is replaced for a while."""
    names, words = vars(argparse), {word.english: str(word) for word in _WORDS}
    before = names["_"]
    names["_"] = lambda text: words.get(text, text)
    try:
        yield
    finally:
        names["_"] = before


def _columns(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


class _Formatter(argparse.HelpFormatter):
    def _get_help_string(self, action: argparse.Action) -> str:
        return str(action.help)

    def _split_lines(self, text: str, width: int) -> list[str]:
        """Japanese has no spaces to break at, and each of its characters takes two columns."""
        if language() != "ja":
            return super()._split_lines(text, width)
        lines = [""]
        for piece in re.findall(r"(?:[!-~]+|\S)[、。）」ー]*\s*", text):
            if lines[-1] and _columns(lines[-1] + piece.rstrip()) > width:
                lines.append("")
            lines[-1] += piece
        return [line.rstrip() for line in lines]

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n".join(
            indent + line for line in self._split_lines(str(text).replace("。 ", "。"), width - len(indent))
        )


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "formatter_class": _Formatter})

    def _print_message(self, message: str, file: Any = None) -> None:
        super()._print_message(printable(message, getattr(file or sys.stderr, "encoding", None)), file)
