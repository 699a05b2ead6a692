"""What the heading of a column says: its name, and its unit."""

import re
from dataclasses import dataclass

from ..units import plain, read_unit
from .cells import Grid
from .numbers import is_number

_FREQUENCY = re.compile(r"fr[eé][qc]|周波数|^f$|^stimulus", re.IGNORECASE)
_FREQUENCY_ALONE = re.compile(r"fr[eé][qc]\w*\.?|周波数", re.IGNORECASE)
_TIME = re.compile(r"^(time|t|時間|時刻)$", re.IGNORECASE)
_DECIBELS = r"dB(?: ?\([^()]{1,8}\)|[a-z]{0,3}(?:/\w{1,3}|-1)?)"
_BRACKETED = re.compile(rf"[(\[<【〔] ?({_DECIBELS}|[^()\[\]<>【】〔〕]{{1,12}}?) ?[)\]>】〕]", re.IGNORECASE)
_TRAILING = re.compile(
    rf"({_DECIBELS}|(?<!\d)(?<!\d )(?<![kmgt])[kmgt]?Hz|(?<=[ _/])(?:deg|[mu]?s|mW))$", re.IGNORECASE
)
_OTHER_UNITS = re.compile(r"db.*|lin(ear)?|ratio|degrees?|rad|real|imag|mag|thz|v/m|倍", re.IGNORECASE)


def unit_name(written: str) -> str | None:
    """The usual spelling of a unit, such as dBµV for "dB(uV)". None if the text is no unit."""
    text = plain(written).replace(" ", "")
    try:
        found = read_unit(text) if text else None
    except ValueError:
        # "mHz" or "MW". Whoever needs the factor reports that.
        return text
    if found:
        return found[0] if found[1] == 1 else text
    return text if _OTHER_UNITS.fullmatch(text) else None


@dataclass(frozen=True)
class Heading:
    #: As it was written.
    name: str = ""
    #: The name without the unit.
    label: str = ""
    unit: str = ""

    @classmethod
    def of(cls, name: str) -> "Heading":
        text = name[:200].replace("μ", "u").strip()
        if (
            (len(text) > 1 or text == "s")
            and (unit := unit_name(text))
            and not re.search(r"min|[時度]", text, re.IGNORECASE)
        ):
            return cls(name, "", unit)
        for match in [*list(_BRACKETED.finditer(text))[::-1], _TRAILING.search(text)]:
            # (H) and (V) are polarisations far more often than henries and volts, and (A) is one cable of several.
            volts = re.search(r"(?i)level|ampl|volt|magn|trace", text)
            if (
                match
                and match[1].upper() not in ("A", "C", "F", "H", "" if volts else "V")
                and (unit := unit_name(match[1]))
            ):
                label = f"{text[: match.start()].strip()} {text[match.end() :].strip()}"
                return cls(name, re.sub(r" in$", "", label.strip(" _/,:")), unit)
        return cls(name, text)

    @property
    def is_frequency(self) -> bool:
        if self.unit:
            return bool(re.fullmatch(r"[kmgt]?hz", self.unit, re.IGNORECASE)) and "bw" not in self.label.lower()
        return bool(_FREQUENCY.search(self.label))

    @property
    def is_time(self) -> bool:
        return bool(re.fullmatch(r"[mun]?s", self.unit) or _TIME.search(self.label))

    def answers_to(self, name: str) -> bool:
        return _key(name) in (_key(self.name), _key(self.label)) and bool(_key(name))


def _key(name: str) -> str:
    return re.sub(r"[\s_()\[\]]", "", plain(name)).casefold()


def headings_above(grid: Grid, first_row: int) -> tuple[int | None, list[Heading]]:
    """The row that heads the data, and its headings. Units or sub-headings may have a row of their own."""
    rows = [row for row, _ in zip(grid.filled_above(first_row), range(4), strict=False)]
    names = {row: _names(grid, row) for row in rows}
    rows = [row for row in rows if any(re.search(r"\w", name) for name in names[row])]
    for index, row in enumerate(rows):
        own = [Heading.of(name) for name in names[row]]
        named = [heading for heading in own if heading.name.strip("-")]
        only_units = all(not heading.label for heading in named)
        axes = [heading for heading in named if heading.is_frequency or heading.is_time]
        upper = names[rows[index + 1]] if index + 1 < len(rows) else []
        under_its_name = not any(heading.label for heading in axes) and any(map(_FREQUENCY_ALONE.fullmatch, upper))
        units_of_upper = only_units and len(upper) == len(own) and not any(map(is_number, upper))
        if (only_units or not axes or under_its_name) and (_heads_columns(upper) or units_of_upper):
            if index or any(map(is_number, names[row])) or (len(named) < 2 and not only_units):
                continue
            return row, _stacked(upper, names[row])
        if _heads_columns(names[row]) or (only_units and len(own) > 1):
            return row, own
    if rows and len([name for name in names[rows[0]] if name]) > 1 and not any(map(is_number, names[rows[0]])):
        return rows[0], [Heading.of(name) for name in names[rows[0]]]
    return None, []


def _names(grid: Grid, row: int) -> list[str]:
    cells = grid.cells(row)
    if grid.delimiter == " ":
        line = grid.lines[row][:2000].lstrip("#!% ").strip()
        return re.split(r"\s{2,}|\t", line) if re.search(r"\s{2}|\t", line) else cells[cells[0] in "#!%" :]
    return [cells[0].lstrip("#!% "), *cells[1:]]


def _heads_columns(names: list[str]) -> bool:
    """A row such as "Start Frequency,30000000" is a setting, but "Frequency (MHz),3,10" heads two distances."""
    named = [Heading.of(name) for name in names if name]
    setting = len(named) > 1 and is_number(named[1].name) and (not named[0].unit or len(named) == 2)
    # Beside numbers, a bare "Hz" is a cell of a row of data.
    axes = [h for h in named if (h.is_frequency or h.is_time) and (h.label or not any(map(is_number, names)))]
    return len(named) > 1 and not setting and bool(axes)


def _stacked(upper: list[str], lower: list[str]) -> list[Heading]:
    headings, spanning = [], ""
    for column in range(max(len(upper), len(lower))):
        top, bottom = (row[column] if column < len(row) else "" for row in (upper, lower))
        bottom = bottom.strip("-")
        # A merged cell has its text in the first of its columns.
        spanning = top or (spanning if bottom else "")
        bare_unit = spanning and (len(bottom) > 1 or bottom == "s") and unit_name(bottom)
        name = f"{spanning} [{bottom}]" if bare_unit else f"{spanning} {bottom}".strip()
        headings.append(Heading.of(spanning if bare_unit and Heading.of(spanning).unit == bare_unit else name))
    return headings
