"""What the heading of a column says: its name, and its unit."""

import re
from dataclasses import dataclass

from ..messages import tr
from ..units import plain
from .cells import Grid
from .numbers import is_number
from .spellings import unit_name

_FREQUENCY = re.compile(r"fr[eé][qc]|周波数|^f$|^stimulus", re.IGNORECASE)
_FREQUENCY_ALONE = re.compile(r"fr[eé][qc]\w*\.?|周波数", re.IGNORECASE)
_BANDWIDTH = re.compile(r"bw|band.?width|bandbreite|帯域幅", re.IGNORECASE)
_NO_AXIS = re.compile(r"\b(?:step|span|error|deviation|delta)\b|Δ|偏差|誤差", re.IGNORECASE)
_TIME = re.compile(r"^(time|t|時間|時刻)$", re.IGNORECASE)
_DECIBELS = r"dB(?: ?\([^()]{1,8}\)|[a-z]{0,3}(?:/\w{1,7}|-1)?)"
_SPELT_OUT = r"(?<![a-z])dB ?Ω|(?<![a-z])dB[a-z]{1,16}(?:/[a-z]{1,6}|(?:_per)?_m)?"
_BRACKETED = re.compile(rf"[(\[<【〔] ?({_DECIBELS}|[^()\[\]<>【】〔〕]{{1,24}}?) ?[)\]>】〕]", re.IGNORECASE)
_TRAILING = re.compile(
    rf"({_SPELT_OUT}|(?!dback){_DECIBELS}|(?<!\d)(?<!\d )(?<![kmgt])[kmgt]?Hz|"
    r"(?<=[ _/])(?<!\d[ _])(?:deg|[mu]?s|[mu]W|[mu]V|[mu]?V/[mA]|1/m|m?ohms?|m?Ω|%|np|numeric|lin|linear|ratio|"
    r"watts?|volts?|(?<=power_)w))$",
    re.IGNORECASE,
)
#: As the standards write it: in "AF dB(1/m)" the unit is not 1/m.
_RELATIVE_TO = re.compile(r"(?<![(\[<【〔a-z])(?<![(\[] )(dB ?\(((?![HVA]\))[^()]{1,8})\))", re.IGNORECASE)
#: A unit between other words, as in "Level dBuV QP", but not that of a figure, as in "Pad 10 dB A".
_WITHIN = re.compile(r"(?<=[ _])(?<!\d[ _])(dB(?:m|uV(?:/m)?|uA(?:/m)?|i|/m|Ω|ohms?))(?=[ _])", re.IGNORECASE)
#: An R&S network analyser puts the format before the name, as in "db:Trc1_S21".
_FORMAT_FIRST = re.compile(r"(db|ang|mag|re|im):(\w+)")
_FORMATS = {"db": "dB", "ang": "deg", "mag": "mag", "re": "real", "im": "imag"}
#: Where a unit can stand: in brackets, after "in", or as a last word that can be nothing else.
_UNIT_PLACE = re.compile(
    r"[(\[【〔]([^()\[\]【】〔〕]+)[)\]】〕]|\bin (\S+)$|"
    r"[ _]((?i:nepers?|percent|pct|vrms|vpp|per[ _]m(?:eter|etre)?))$"
)
_LIKE_A_UNIT = re.compile(
    r"\b(?:per|ratio|lin(?:ear)?|numeric|units?|times|percent)\b|\^|^[x×] ?\d|^1e|^(?!h/v|v/h)\w{1,4}/\w{1,4}$",
    re.IGNORECASE,
)
#: What stands in brackets to tell one column from another: a letter, anything with a figure or a space, or these words.
_QUALIFIER = re.compile(
    r"[a-wyz]|(?-i:X)|.*[\d ].*|h/v|v/h|hor\w*\.?|ver\w*\.?|"
    r"[tr]x|in(?:put)?|out(?:put)?|on|off|old|new|line|neutral|total|"
    r"(?:typ|nom|max|min|meas|cal|corr|uncorr|av|pos|neg)\w*\.?|\w*peak|q-?peak|quasi-peak|pk\+?|qpk?|qpd|[ce]av\w*|rms|"
    r"sample|view|write|clear\w*|blank|raw|final|reading|result|cable|lisn|amn|pad|eut|dut|ambient|e\.?i?rp|"
    r"水平|垂直|.*値|.*偏波|ピーク|平均|実測|補正[前後]|送信|受信",
    re.IGNORECASE,
)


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
        if formatted := _FORMAT_FIRST.fullmatch(text):
            return cls(name, formatted[2], _FORMATS[formatted[1]])
        if (
            (len(text) > 1 or text == "s")
            and (unit := unit_name(text))
            and not re.search(r"min|[時度]", text, re.IGNORECASE)
        ):
            return cls(name, "", unit)
        relative = [match for match in _RELATIVE_TO.finditer(text) if unit_name(match[2])]
        for match in [*relative, *list(_BRACKETED.finditer(text))[::-1], _TRAILING.search(text), _WITHIN.search(text)]:
            # (H) and (V) are polarisations far more often than henries and volts, and (A) is one cable of several.
            volts = re.search(r"(?i)level|ampl|volt|magn|trace|電圧", text)
            letters = ("C", "F", "H", "" if volts else "V", "" if re.search(r"(?i)current|電流", text) else "A")
            if match and match[1].upper() not in letters and (unit := unit_name(match[1])):
                label = f"{text[: match.start()].strip()} {text[match.end() :].strip()}"
                return cls(name, re.sub(r" in$", "", label.strip(" _/,:")), unit)
        return cls(name, text)

    @property
    def unknown_unit(self) -> str:
        return next(iter(self.unknown_units), "")

    @property
    def unknown_units(self) -> list[str]:
        """What stands where a unit would, in a heading that has no known one. The last comes first."""
        written = ["".join(match.groups("")).strip() for match in _UNIT_PLACE.finditer(self.label[:200])]
        return [] if self.unit else list(filter(_may_be_a_unit, reversed(written)))

    @property
    def is_bandwidth(self) -> bool:
        return bool(_BANDWIDTH.search(self.label))

    @property
    def is_frequency(self) -> bool:
        if self.is_bandwidth or _NO_AXIS.search(self.label):
            return False
        if self.unit:
            return bool(re.fullmatch(r"[kmgt]?hz", self.unit, re.IGNORECASE))
        return bool(_FREQUENCY.search(self.label))

    @property
    def is_time(self) -> bool:
        return bool(re.fullmatch(r"[mun]?s", self.unit) or _TIME.search(self.label))

    def answers_to(self, name: str) -> bool:
        return _key(name) in (_key(self.name), _key(self.label)) and bool(_key(name))


def _may_be_a_unit(text: str) -> bool:
    return bool(text) and (bool(_LIKE_A_UNIT.search(text)) or not _QUALIFIER.fullmatch(text))


def _key(name: str) -> str:
    return re.sub(r"[\s_()\[\]]", "", plain(name)).casefold()


def headings_above(grid: Grid, first_row: int) -> tuple[int | None, list[Heading]]:
    """The row that heads the data, and its headings. Units and sub-headings may each have a row of their own."""
    rows = [row for row, _ in zip(grid.filled_above(first_row), range(4), strict=False)]
    names = {row: _names(grid, row) for row in rows}
    rows = [row for row in rows if any(re.search(r"\w", name) for name in names[row])]
    if len(rows) > 2 and grid.delimiter != " " and _three_rows_deep(*(names[row] for row in rows[2::-1])):
        upper = [heading.name for heading in _stacked(names[rows[2]], names[rows[1]])]
        return rows[0], _stacked(upper, names[rows[0]])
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
            return row, _stacked(upper, _aligned(grid, row, first_row, upper) if only_units else names[row])
        if _heads_columns(names[row]) or (only_units and len(own) > 1):
            return row, own
    if rows and len([name for name in names[rows[0]] if name]) > 1 and not any(map(is_number, names[rows[0]])):
        return rows[0], [Heading.of(name) for name in names[rows[0]]]
    return None, []


def _three_rows_deep(names: list[str], *lower: list[str]) -> bool:
    """Whether a row of names has both a row of units and a row of sub-headings, such as QP and AV, under it.

    Under the frequency's name, one of the two has its unit and the other has nothing.
    """
    x = next((i for i, heading in enumerate(map(Heading.of, names)) if heading.is_frequency and heading.label), None)
    if x is None or not _heads_columns(names) or min(map(len, lower)) < 2:
        return False
    if any(is_number(cell) for row in lower for cell in row):
        return False
    filled = [row for row in lower if any(row[x : x + 1])]
    return len(filled) == 1 and any(heading.unit and not heading.label for heading in map(Heading.of, filled[0]))


def _names(grid: Grid, row: int) -> list[str]:
    cells = grid.cells(row)
    if grid.delimiter == " ":
        line = grid.lines[row][:2000].lstrip("#!% ").strip()
        return re.split(r"\s{2,}|\t", line) if re.search(r"\s{2}|\t", line) else cells[cells[0] in "#!%" :]
    # In "Name=,Frequency,Level" the first cell is the row's key, and heads no column.
    return cells[1:] if cells[0].endswith("=") and len(cells) > 2 else [cells[0].lstrip("#!% "), *cells[1:]]


def _aligned(grid: Grid, row: int, first_row: int, upper: list[str]) -> list[str]:
    """A row of units, each in its own column. Between spaces, a column that has no unit leaves no empty cell."""
    units, cells = _names(grid, row), grid.cells(first_row)
    if grid.delimiter != " " or len(units) >= len(upper):
        return units
    start = next((index for index, name in enumerate(upper) if Heading.of(name).is_frequency), 0)
    places = [i for i in range(start, len(cells)) if is_number(cells[i]) or not cells[i].strip("-")]
    if len(places) != len(units):
        raise grid.fault(
            row, tr("it is not clear which column each unit is for; separate the columns with tabs or commas")
        )
    placed = dict(zip(places, units, strict=True))
    return [placed.get(index, "") for index in range(len(cells))]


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
        # In a row of units, a word under a heading of its own is a unit, known or not.
        alone = top and (column + 1 >= len(lower) or any(upper[column + 1 : column + 2])) and upper.count(top) == 1
        if alone and not bare_unit and unit_name(lower[0]) and re.fullmatch(r"[\w/^-]+", bottom, re.ASCII):
            bare_unit = bottom if _may_be_a_unit(bottom) and not Heading.of(top).unit else None
        name = f"{spanning} [{bottom}]" if bare_unit else f"{spanning} {bottom}".strip()
        headings.append(Heading.of(spanning if bare_unit and Heading.of(spanning).unit == bare_unit else name))
    return headings
