"""What a column of a correction table stands for, and its values in decibels."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from ..analysis.trace import Array
from ..messages import tr
from .columns import Column
from .headings import Heading
from .roles import is_limit
from .spellings import respelled

_TRANSFER = re.compile(
    r"trans\w*[ _.]*imp|(?<![a-z])z_?t(?![a-z])|(伝達|転送|変換|トランスファー?)インピ", re.IGNORECASE
)
#: What a heading can say that its values are. The first that matches holds, so "S21 loss" is a loss.
_KINDS = {
    "other": r"uncert|不確かさ|toler|swr|return.?loss|リターンロス|(?<![a-z])s(\d)\1|phase|位相|formatted data|"
    r"noise.?figure|雑音指数|^(±|\+/-)$|"
    # "RE" is also short for radiated emission, and a delay line has a loss.
    r"^(?!.*(loss|cable|factor|af|gain)).*((?<![a-z])(re|im|real|imag(inary)?)(?![a-z])|delay)",
    "loss": r"loss|atten|d[äa]mpf|損失|減衰|ロス",
    "transmission": r"(?<![a-z])s_?(21|12)|transmission",
    "factor": r"factor|(?<![a-z])a\.?c?f(?![a-z])|係数|ファクタ",
    "gain": r"gain|利得|ゲイン",
}
_AMPLIFIER = re.compile(r"amp|lna|volt|アンプ|増幅|電圧", re.IGNORECASE)
_FACTOR = re.compile(_KINDS["factor"], re.IGNORECASE)


@dataclass(frozen=True)
class Conversion:
    """A value in decibels is `scale` times the value, or times its logarithm if it is `linear`, plus `offset_db`."""

    unit: str
    kind: str = ""
    scale: float = 1.0
    linear: bool = False
    offset_db: float = 0.0

    def decibels(self, column: Column) -> Array:
        values = column.values
        if self.linear and len(wrong := np.flatnonzero(values <= 0)):
            problem = tr(
                "{name}: found {value:g}, expected a value above zero; is the column in dB?",
                name=column.name,
                value=values[wrong[0]],
            )
            raise column.fault(int(wrong[0]), problem)
        db = self.scale * (np.log10(values) if self.linear else values) + self.offset_db
        if len(wrong := np.flatnonzero(np.abs(db) > 300)):
            raise column.fault(
                int(wrong[0]), tr("{name}: found {db:g}, expected -300 to 300 dB", name=column.name, db=db[wrong[0]])
            )
        return db


#: By the unit in lower case, as `respelled` gives it.
_UNITS = {
    "": Conversion("dB"),
    "db": Conversion("dB"),
    "dbi": Conversion("dBi", "gain"),
    # A half-wave dipole has 2.15 dBi.
    "dbd": Conversion("dBi", "gain", offset_db=2.15),
    "db/m": Conversion("dB/m", "factor"),
    "dbs/m": Conversion("dBS/m", "factor"),
    "dbs": Conversion("dBS", "factor"),
    "dbpt/uv": Conversion("dB(pT/µV)", "factor"),
    "dbpw/uv": Conversion("dB(pW/µV)", "factor"),
    "1/m": Conversion("dB/m", "factor", 20, True),
    "s/m": Conversion("dBS/m", "factor", 20, True),
    # The current is the probe's voltage over its transfer impedance.
    "dbohm": Conversion("dBS", "factor", -1),
    "dbv/a": Conversion("dBS", "factor", -1),
    "v/a": Conversion("dBS", "factor", -20, True),
    "mv/a": Conversion("dBS", "factor", -20, True, 60),
    "v/v": Conversion("dB", "", 20, True),
    "w/w": Conversion("dB", "", 10, True),
}
_OF_A_PROBE = {"db": _UNITS["dbohm"], "ohm": _UNITS["v/a"], "mohm": _UNITS["mv/a"]}
_NUMERIC = ("numeric", "numerical", "真数")
_RATIOS = (*_NUMERIC, "lin", "linear", "ratio", "mag", "倍")
#: Words that name a unit or a scale. A bracket that holds one is not taken for part of a name.
_UNIT_WORD = re.compile(
    r"(?:milli|micro|nano|pico|kilo|mega)?(?:volt|watt|ampere|ohm|met(?:er|re)|tesla|siemen)s?|.ohms?|amps|"
    r"(?:neper|bel|mho|ratio|fraction|multiplier|unit)s?|gauss|feet|foot|inch(?:es)?|percentage|permille|per|times|"
    r"pct|ppm|mag|abs|lin|num|unitless|dimensionless|prozent|.?v(?:rms|pp)|"
    r"x|np|[ap]\.?u\.?|ft|(?-i:[pnum][A-Z][a-z]?)|d[bβ].*|"
    r".*[倍比率]|.*(?:真数|線形|リニア|オーム|ネーパ|パーセント|デシベル|ボルト|ワット|アンペア|メートル|無次元).*",
    re.IGNORECASE,
)
#: Alone in a bracket, these say that the values are a ratio. With other words, as in "high-power", they are a name.
_RATIO_OF = ("factor", "faktor", "power", "voltage", "amplitude")
#: These are long enough to be known when they are misspelt.
_LONG_UNIT_WORDS = ("numeric", "linear", "neper", "percent", "decibel", "magnitude", "absolute")
#: A power, a multiple such as "x 1000", or a quotient of symbols. "S/N", "Tx/Rx" and "w/o" are no such quotient.
_FORMULA = re.compile(r"\^|^[x×] ?\d|^1e|^(?!w/o)(?:1|[a-z]|[pnumk]?[VAWT]|.?Ω)/(?:[a-z]|\d*[pnumk]?[VAWm]|.?Ω)(?:/|$)")
#: A cable's data sheet gives its loss for a metre, or for 100 m or feet.
_FOR_A_LENGTH = re.compile(
    r"(?:(?<![a-z])per[ _]?|dB ?/ ?)(?:10*[ _]?)?(?:k?m|met(?:er|re)s?|ft|f[eo]{2}t)(?![a-z])|m ?(?:あたり|当た?り)",
    re.IGNORECASE,
)


def could_be_a_unit(text: str) -> bool:
    """Whether unknown text names a unit or a scale. Anything else, as in "Loss (blue)" or "Loss (RF)", is a name."""
    words = re.split(r"[-_ ]", text)
    misspelt = any(get_close_matches(word.lower(), _LONG_UNIT_WORDS, 1, 0.8) for word in words)
    named = text.lower() in _RATIO_OF or any(map(_UNIT_WORD.fullmatch, words))
    return named or misspelt or bool(_FORMULA.search(text))


def doubtful_unit(column: Column) -> str:
    """What the heading has in a unit's place that is no known unit, and may not be a name either."""
    return next(filter(could_be_a_unit, column.heading.unknown_units), "")


def _ratio_named(label: str) -> str:
    if re.search(r"(?<![a-z])num(eric\w*|\.)?[ _]?gain|真数", label, re.IGNORECASE):
        return "numeric"
    return "linear" if re.search(r"(?<![a-z])lin(ear|\.)?[ _](gain|loss|mag|factor)", label, re.IGNORECASE) else ""


def kind_of(column: Column) -> str:
    """What the heading calls the values, or nothing if it does not say."""
    return _kind_named(column.label) or ("other" if is_limit(column) else "")


def _kind_named(label: str) -> str:
    return next((kind for kind, words in _KINDS.items() if re.search(words, label, re.IGNORECASE)), "")


def _unit_in_titles(titles: str, kind: str) -> str:
    """The unit of a title that says what the column is, such as "Antenna factor (1/m)"."""
    for title in (Heading.of(line.strip(' ,;\t"#!')) for line in titles.split("\n")):
        named, unit = _kind_named(title.label), respelled(title.unit).lower()
        if (
            unit
            and named not in ("", "other")
            and kind in ("", named)
            and (unit in _UNITS or _FOR_A_LENGTH.search(unit))
        ):
            return title.unit
    return ""


def conversion(column: Column, file_unit: str = "", titles: str = "") -> Conversion | str:
    """How the column becomes decibels, or else why it cannot. `file_unit` and `titles` stand above the table."""
    kind = kind_of(column)
    written = column.unit or doubtful_unit(column) or _ratio_named(column.label)
    written = written or file_unit or _unit_in_titles(titles, kind)
    unit = respelled(written).lower()
    if kind == "loss" and not _FACTOR.search(column.label) and _FOR_A_LENGTH.search(f"{column.name} {unit}"):
        return tr(
            '"{name}" is a loss for each metre, or for some other length; give the whole cable\'s as "Loss [dB]"',
            name=column.name,
        )
    # Many certificates head an antenna factor with the unit of the field that it leads to.
    found = _UNITS.get("db/m" if (unit, kind) == ("dbuv/m", "factor") else unit)
    if _TRANSFER.search(column.label) and kind != "other":
        if not unit or (unit == "dbs" and not _FACTOR.search(column.label)):
            return tr('"{name}" may be in Ω or in dBΩ; write one of those in the heading', name=column.name)
        found, kind = None if written.startswith("M") else _OF_A_PROBE.get(unit, found), "factor"
    elif unit in ("", "db") and not kind and _TRANSFER.search(titles):
        return tr(
            '"{name}" may be a transfer impedance or a factor; head it "Zt [dBΩ]" or "Factor [dBS]"', name=column.name
        )
    elif unit in _RATIOS and kind == "transmission":
        found = _UNITS["v/v"]
    elif unit in _NUMERIC and kind == "gain" and not _AMPLIFIER.search(column.label):
        # An antenna's numeric gain is a ratio of powers.
        found = Conversion("dBi", "gain", 10, True)
    elif unit in _RATIOS:
        return tr(
            '"{name}" is in "{written}", which may be a ratio of voltages or of powers; head it V/V or W/W',
            name=column.name,
            written=written,
        )
    elif re.search(r"impedance|インピーダンス", column.label, re.IGNORECASE) and unit in ("", "db"):
        kind = "other"
    if found is None and written == doubtful_unit(column):
        return tr(
            '"{name}" has the unknown unit "{written}"; if the values are in dB, add [dB] to the heading',
            name=column.name,
            written=written,
        )
    if found is None:
        return tr(
            '"{name}" is in {written}, expected a correction in dB, dB/m, dBi, dBS, dB(S/m) or dBΩ',
            name=column.name,
            written=written,
        )
    if found.linear and kind == "loss" and column.values.min() < 1:
        return tr('"{name}" has ratios under 1, so it may be a transmission; give the loss in dB', name=column.name)
    return Conversion(found.unit, kind or found.kind, found.scale, found.linear, found.offset_db)
