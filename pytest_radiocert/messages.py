"""Text for people, in English and in Japanese.

The code is written in English, and `tr` marks what a person reads. The catalogues in `locale/` hold the Japanese.
"""

import gettext
import os
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

Language = Literal["en", "ja"]
CATALOGUES = Path(__file__).parent / "locale" / "ja" / "LC_MESSAGES"
_JAPANESE_SEPARATORS = {"; ": "；", ", ": "、", " or ": " または ", " and ": " と "}
#: The template of a message that brings its own Japanese.
_PAIR = "{english}"
#: Windows's number for Japanese.
_LANG_JAPANESE = 0x11


def language() -> Language:
    """The terminal's language: RADIOCERT_LANG, or else the system's."""
    for name in ("RADIOCERT_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return "ja" if value.lower().startswith("ja") else "en"
    if sys.platform == "win32":
        import ctypes

        return "ja" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0xFF == _LANG_JAPANESE else "en"
    return "en"


class _Untranslated(gettext.NullTranslations):
    """Ends the chain of catalogues, so that a missing translation differs from one that reads like the English."""

    def gettext(self, message: str) -> str:
        return ""


@cache
def _catalogue() -> gettext.NullTranslations:
    translations = gettext.NullTranslations()
    for path in sorted(CATALOGUES.glob("*.mo")):
        with path.open("rb") as file:
            translations.add_fallback(gettext.GNUTranslations(file))
    translations.add_fallback(_Untranslated())
    return translations


class Message(str):
    """A text that knows its template and its arguments.

    As a string it is the English text, so comparisons and JSON never depend on the language. Printing it, or putting
    it in an f-string, gives the terminal's language. The record shows both.
    """

    #: None for parts that are only joined. The arguments are then `parts` and `separator`.
    template: str | None
    arguments: Mapping[str, Any]

    def __new__(cls, english: str, template: str | None, arguments: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, english)
        message.template, message.arguments = template, arguments
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.english, self.template, self.arguments)

    @property
    def english(self) -> str:
        return str.__str__(self)

    @property
    def japanese(self) -> str:
        """A template that no catalogue has, such as an older release's, stays in English."""
        if self.template is None:
            separator = self.arguments["separator"]
            text = str(_JAPANESE_SEPARATORS.get(separator, separator)).join(map(japanese, self.arguments["parts"]))
            return text.replace("。 ", "。") if separator == " " else text
        if self.template == _PAIR:
            return str(self.arguments["japanese"])
        if not self.template or not (translated := _catalogue().gettext(self.template)):
            return self.english
        try:
            return translated.format_map(
                {k: v.japanese if type(v) is Message else v for k, v in self.arguments.items()}
            )
        except (KeyError, ValueError, TypeError):
            return self.english

    def __str__(self) -> str:
        return self.japanese if language() == "ja" else self.english

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __add__(self, other: str) -> "Message":
        return joined((self, other), "")

    def __radd__(self, other: str) -> "Message":
        return joined((other, self), "")


def tr(template: str, /, **arguments: object) -> Message:
    """A message from a literal template with named placeholders, as for `str.format`.

    An argument may be another message, or an error that holds one.
    """
    kept = {name: _argument(value) for name, value in arguments.items()}
    plain = {name: value.english if type(value) is Message else value for name, value in kept.items()}
    return Message(template.format_map(plain), template, kept)


def joined(parts: Iterable[object], separator: str = "; ") -> Message:
    """Like `str.join`, but the parts keep their translations. Empty ones are left out."""
    kept = [text_of(part) for part in parts if part]
    if len(kept) == 1 and type(kept[0]) is Message:
        return kept[0]
    return Message(separator.join(kept), None, {"parts": kept, "separator": separator})


def paired(japanese: str, english: str) -> Message:
    """A message from words that are already there in both languages, such as a suite's title for a quantity."""
    return Message(english, _PAIR, {"japanese": japanese, "english": english})


def text_of(thing: object) -> str:
    """Like `str`, but a message stays one, and so does the message that an error holds."""
    if isinstance(thing, BaseException) and len(thing.args) == 1 and type(thing.args[0]) is Message:
        return thing.args[0]
    return thing if type(thing) is Message else str(thing)


def japanese(text: str) -> str:
    return text.japanese if type(text) is Message else text


def _argument(value: object) -> object:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return text_of(value)
    return value if type(value) is int else float(value)


def stored(value: Any) -> Any:
    """A message as JSON can hold it, with its template and its arguments."""
    if type(value) is Message:
        arguments = {name: stored(one) for name, one in value.arguments.items()}
        return {"text": value.english, "template": value.template, "arguments": arguments}
    if isinstance(value, list):
        return [stored(one) for one in value]
    # JSON has no NaN and no infinity.
    return {"number": repr(value)} if isinstance(value, float) and value - value != 0 else value


def restored(value: Any) -> Any:
    """The reverse of `stored`."""
    if isinstance(value, list):
        return [restored(one) for one in value]
    if not isinstance(value, dict):
        return value
    if "number" in value:
        return float(value["number"])
    return Message(value["text"], value["template"], {name: restored(one) for name, one in value["arguments"].items()})
