"""What a column of a correction table stands for, and its values in decibels."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from ..analysis.trace import Array
from ..messages import tr
from .columns import Column
from .roles import is_limit
from .spellings import respelled

_TRANSFER = re.compile(
    r"trans\w*[ _.]*imp|(?<![a-z])z_?t(?![a-z])|(伝達|転送|変換|トランスファー?)インピ", re.IGNORECASE
)
#: What a heading can say that its values are. The first that matches holds, so "S21 loss" is a loss.
_KINDS = {
    "other": r"uncert|不確かさ|toler|swr|return.?loss|リターンロス|(?<![a-z])s(\d)\1|phase|位相|delay|formatted data|"
    r"(?<![a-z])(re|im|real|imag(inary)?)(?![a-z])",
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
#: Words that name a unit or a scale. One of them in brackets, even misspelt, is not taken for part of a name.
_UNIT_WORDS = re.findall(
    r"\w+",
    "numeric linear ratio ohm neper percent percentage pct ppm permille decibel bel volt watt amp ampere siemens mho "
    "tesla gauss metre meter feet foot inch degree deg radian rad second sec hertz magnitude mag absolute abs "
    "relative rel log lin num times unit unitless dimensionless factor fraction multiplier power voltage amplitude "
    "count vrms vpp prozent faktor",
)
_WITHIN_A_UNIT = re.compile(
    r"^d[bβ]|^(?:milli|micro|nano|pico|kilo|mega)(?:volt|watt|amp|ohm|met|sec|tesla|siemens)|^.?(?:ohm|vrms|vpp|hz)|"
    r"倍|比|率|真数|線形|リニア|オーム|ネーパ|パーセント|デシベル|ボルト|ワット|アンペア|メートル|単位|無次元|^度$|^秒$"
)


def doubtful_unit(column: Column) -> str:
    """What the heading has in brackets that could be a unit. An ordinary word, as in "Loss (blue)", is a name."""
    return next((text for text in column.heading.unknown_units if not _is_ordinary_word(text)), "")


def _is_ordinary_word(text: str) -> bool:
    word = text.lower()
    # One or two letters, or a capital after a small letter as in "mVs", make a symbol.
    is_word = re.fullmatch(r"[A-Z]?[a-zà-ÿ]{3,}(?:[-_][A-Za-z]+)*|[A-Z][a-z]{2}|[A-Z]{3,}|[ぁ-ヿ一-鿿]+[A-Z]?", text)
    if not is_word or _WITHIN_A_UNIT.search(word):
        return False
    return not any(get_close_matches(part, _UNIT_WORDS, 1, 0.8) for part in re.split("[-_]", word))


def _ratio_named(label: str) -> str:
    if re.search(r"(?<![a-z])num(eric\w*|\.)?[ _]?gain|真数", label, re.IGNORECASE):
        return "numeric"
    return "linear" if re.search(r"(?<![a-z])lin(ear|\.)?[ _](gain|loss|mag|factor)", label, re.IGNORECASE) else ""


def kind_of(column: Column) -> str:
    """What the heading calls the values, or nothing if it does not say."""
    named = next((kind for kind, words in _KINDS.items() if re.search(words, column.label, re.IGNORECASE)), "")
    return named or ("other" if is_limit(column) else "")


def conversion(column: Column, file_unit: str = "", titles: str = "") -> Conversion | str:
    """How the column becomes decibels, or else why it cannot. `file_unit` and `titles` stand above the table."""
    written = column.unit or doubtful_unit(column) or _ratio_named(column.label) or file_unit
    unit, kind = respelled(written).lower(), kind_of(column)
    found = _UNITS.get(unit)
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
    if kind == "loss" and found.unit == "dB/m" and not _FACTOR.search(column.label):
        return tr(
            '"{name}" is a loss for each metre; multiply it by the length, and head it "Loss [dB]"', name=column.name
        )
    if found.linear and kind == "loss" and column.values.min() < 1:
        return tr('"{name}" has ratios under 1, so it may be a transmission; give the loss in dB', name=column.name)
    return Conversion(found.unit, kind or found.kind, found.scale, found.linear, found.offset_db)
