"""Settings that the last user may have left in an instrument, and that would change a result without a word."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..errors import expected_one_of
from ..messages import tr
from ..units import parse_quantity, plain

#: The reading of a setting whose query the instrument rejects.
UNREAD = "unread"
_SWITCH = {"1": "on", "true": "on", "0": "off", "false": "off", "": "off"}


@dataclass(frozen=True)
class Leftover:
    #: Its name in the record, and in the bench file's `meant`.
    key: str
    query: str
    #: The reading with which it changes nothing. With None it is only recorded.
    neutral: str | None = "off"
    #: The unit of a number, or "" for a bare one. With None it is a switch or a word.
    unit: str | None = None
    #: Only some units have it, so one that rejects the query has nothing of the kind.
    optional: bool = False

    def reading(self, text: str) -> str:
        """A reply, or a value of the bench file, in the one form in which they are compared and recorded."""
        word = plain(text).strip().strip("'\"").removeprefix("+")
        if self.unit is None:
            return _SWITCH.get(word.lower(), word.lower())
        try:
            bare = re.fullmatch(r"[-+\d.eE]+", word) or not self.unit
            value = float(word) if bare else parse_quantity(word, self.unit)
        except ValueError:
            return word.lower()
        return f"{round(value, 3) + 0:g} {self.unit}".strip()


def leftover_problems(
    name: str, leftovers: tuple[Leftover, ...], state: Mapping[str, str], meant: Mapping[str, object]
) -> Iterator[str]:
    """Why an instrument in this state must not be used. `meant` is the bench file's table of that name."""
    where = f"instruments.{name}.meant"
    for key in meant:
        if not state:
            yield tr("{where}.{key}: this driver reads no such setting", where=where, key=key)
        elif key not in state:
            yield tr(
                "{where}.{key}: unknown key, {expected}", where=where, key=key, expected=expected_one_of(key, state)
            )
    for leftover in leftovers:
        key, query, found = leftover.key, leftover.query, state[leftover.key]
        if key in meant:
            if found != (wanted := leftover.reading(str(meant[key]))):
                yield tr(
                    '{name} has {key} "{found}" ({query}), but {where} says "{wanted}"',
                    name=name,
                    key=key,
                    found=found,
                    query=query,
                    where=where,
                    wanted=wanted,
                )
        elif found == UNREAD and not leftover.optional and leftover.neutral is not None:
            yield (
                tr(
                    '{name} does not answer {query}; check on its panel that {key} is "{neutral}", then write '
                    '{where}.{key} = "{unread}"',
                    name=name,
                    query=query,
                    key=key,
                    neutral=leftover.neutral,
                    where=where,
                    unread=UNREAD,
                )
            )
        elif found != UNREAD and leftover.neutral not in (None, found):
            yield (
                tr(
                    '{name} was left with {key} "{found}" ({query}), which would change the results; set it to '
                    '"{neutral}" on the instrument, or if it is meant, write {where}.{key} = "{found}"',
                    name=name,
                    key=key,
                    found=found,
                    query=query,
                    neutral=leftover.neutral,
                    where=where,
                )
            )
