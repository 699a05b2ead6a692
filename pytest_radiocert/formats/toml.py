"""TOML files as tables, also as they are typed with a Japanese keyboard."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages import tr
from ..units import folded
from .text import MEGABYTE, read_text

_CURLY_DOUBLE, _CURLY_SINGLE = "“”„＂", "‘’＇"
# A string or a comment, in which nothing is changed; a string in typographic quotes; or any other character.
_TOKEN = re.compile(
    r'(?P<basic>"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|"(?:\\[^\n]|[^"\\\n])*"?)'
    r"|(?P<kept>'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|#[^\n]*)"
    r"|＃(?P<comment>[^\n]*)"
    rf'|[{_CURLY_DOUBLE}](?P<double>[^"{_CURLY_DOUBLE}\n]*)["{_CURLY_DOUBLE}]'
    rf"|[{_CURLY_SINGLE}](?P<single>[^'{_CURLY_SINGLE}\n]*)['{_CURLY_SINGLE}]"
    r"|(?P<other>[^\x00-\x7f])",
    re.DOTALL,
)
_OUTSIDE = str.maketrans({"−": "-", "–": "-", "‐": "-", "ー": "-", "、": ",", "\u200b": None, "\ufeff": None})
_FILE = re.compile(r'"(?:[A-Z]:\\.*|.*\\[^\\]*\.(?:csv|tsv|txt|dat|xlsx|s\d+p|ts|toml|yaml|py|exe|bat|cmd|ps1))"', re.I)
_LONE_BACKSLASH = re.compile(r"(?<!\\)\\(?![\\\"]|u[0-9a-fA-F]{4})")
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")


def read_toml(path: Path) -> dict[str, Any]:
    written = read_text(path, MEGABYTE)
    text = _TOKEN.sub(lambda token: _as_ascii(token, path), written)
    for number, line in enumerate(text.split("\n"), 1):
        # The time that tomllib takes grows with the square of a key's depth.
        if re.match(r"[\s\[]*(?:[\w-]++ ?\. ?){100}", line):
            raise InputError(tr("{path}, line {number}: the key is nested too deeply", path=path, number=number))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = _PLACE.search(str(error))
        number = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
        cause = _PLACE.sub("", str(error))
        shown = "".join(c if c.isprintable() else " " for c in written.split("\n")[number - 1].strip()[:80])
        advice = _advice(text.split("\n")[number - 1].strip()[:500], cause, written.split("\n")[number - 1][:500])
        raise InputError(
            tr(
                "{path}, line {number}: not valid TOML: {advice} (the line reads: {shown})",
                path=path,
                number=number,
                advice=advice,
                shown=shown,
            )
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            tr("{path}: not valid TOML: a value is nested too deeply, or a number is too long", path=path)
        ) from None


def _as_ascii(token: re.Match[str], path: Path) -> str:
    """Full-width characters become ASCII outside strings and comments. Valid TOML has none there."""
    kind, text = token.lastgroup, token[0]
    if kind == "double":
        kind, text = "basic", f'"{token["double"]}"'
    if kind == "basic" and len(text) < 500 and _FILE.fullmatch(text) and _LONE_BACKSLASH.search(text):
        # Left to TOML, "cal\table.csv" would hold a tab, and "C:\cal" would be an error.
        line = token.string.count("\n", 0, token.start()) + 1
        raise InputError(
            tr(
                "{path}, line {line}: in double quotes a backslash starts an escape; write the path {text} with / "
                "or in single quotes: '{bare}'",
                path=path,
                line=line,
                text=text,
                bare=text[1:-1],
            )
        )
    if kind == "other":
        return folded(text).translate(_OUTSIDE)
    if kind == "single":
        return f"'{token['single']}'"
    return f"#{token['comment']}" if kind == "comment" else text


def _advice(line: str, cause: str, written: str) -> str:
    """`line` has been made ASCII outside its strings. A text that is suggested comes from the line as `written`."""
    key, equals, value = (part.strip() for part in line.partition("="))
    cause = cause[:1].lower() + cause[1:]
    if "overwrite" in cause or "twice" in cause or "uplicate" in cause:
        return tr("{key} is given twice", key=key.strip("[]"))
    if "\\" in value and ("scape" in cause or "hex" in cause):
        return tr("in double quotes a backslash starts an escape; write a path with /, or in single quotes")
    if not equals and line and line[0] not in "[]{}\"'" and ("'='" in cause or "statement" in cause):
        return tr("expected `key = value` or `[table]`; a title or a remark needs # before it")
    if value.count('"') % 2 and value.startswith('"'):
        return tr('the text has no closing quote; end it with a half-width "')
    if re.fullmatch(r"\d{4}[/.年]\d{1,2}[/.月]\d{1,2}.*|\d{4}-(\d-\d\d?|\d\d-\d)", value):
        return tr("expected a date written as 2027-03-31")
    if re.fullmatch(r"(?i)true|false|yes|no", value) and value not in ("true", "false"):
        return tr("expected true or false, in lower case")
    if re.fullmatch(r"[-+]?\d+,\d+", value):
        return tr("expected a number with a decimal point, and no comma")
    if re.fullmatch(r"[-+]?0\d+", value):
        return tr("a number cannot start with 0; leave the 0 out, or if this is text, put it in quotes")
    if equals and not value.partition("#")[0]:
        return tr("{key} has no value", key=key)
    if equals and value[0] not in "[{\"'" and re.fullmatch(r"[\w.-]+", key, re.ASCII):
        typed = re.split("[#＃]", re.split("[=＝]", written, maxsplit=1)[-1])[0].strip()[:60]
        typed = "".join(character if character.isprintable() else " " for character in typed)
        return tr('text, and a value with its unit, need quotes: {key} = "{value}"', key=key, value=typed)
    return cause
