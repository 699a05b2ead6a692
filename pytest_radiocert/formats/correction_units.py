"""What a column of a correction table stands for, and its values in decibels."""

import re
from dataclasses import dataclass

import numpy as np

from ..analysis.trace import Array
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
            problem = f"{column.name}: found {values[wrong[0]]:g}, expected a value above zero; is the column in dB?"
            raise column.fault(int(wrong[0]), problem)
        db = self.scale * (np.log10(values) if self.linear else values) + self.offset_db
        if len(wrong := np.flatnonzero(np.abs(db) > 300)):
            raise column.fault(int(wrong[0]), f"{column.name}: found {db[wrong[0]]:g}, expected -300 to 300 dB")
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
    written = column.unit or column.heading.unknown_unit or _ratio_named(column.label) or file_unit
    unit, kind = respelled(written).lower(), kind_of(column)
    found = _UNITS.get(unit)
    if _TRANSFER.search(column.label) and kind != "other":
        if not unit or (unit == "dbs" and not _FACTOR.search(column.label)):
            return f'"{column.name}" may be in Ω or in dBΩ; write one of those in the heading'
        found, kind = None if written.startswith("M") else _OF_A_PROBE.get(unit, found), "factor"
    elif unit in ("", "db") and not kind and _TRANSFER.search(titles):
        return f'"{column.name}" may be a transfer impedance or a factor; head it "Zt [dBΩ]" or "Factor [dBS]"'
    elif unit in _RATIOS and kind == "transmission":
        found = _UNITS["v/v"]
    elif unit in _NUMERIC and kind == "gain" and not _AMPLIFIER.search(column.label):
        # An antenna's numeric gain is a ratio of powers.
        found = Conversion("dBi", "gain", 10, True)
    elif unit in _RATIOS:
        return f'"{column.name}" is in "{written}", which may be a ratio of voltages or of powers; head it V/V or W/W'
    elif re.search(r"impedance|インピーダンス", column.label, re.IGNORECASE) and unit in ("", "db"):
        kind = "other"
    if found is None and written == column.heading.unknown_unit:
        return f'"{column.name}" has the unknown unit "{written}"; if the values are in dB, add [dB] to the heading'
    if found is None:
        return f'"{column.name}" is in {written}, expected a correction in dB, dB/m, dBi, dBS, dB(S/m) or dBΩ'
    if kind == "loss" and found.unit == "dB/m" and not _FACTOR.search(column.label):
        return f'"{column.name}" is a loss for each metre; multiply it by the length, and head it "Loss [dB]"'
    if found.linear and kind == "loss" and column.values.min() < 1:
        return f'"{column.name}" has ratios under 1, so it may be a transmission; give the loss in dB'
    return Conversion(found.unit, kind or found.kind, found.scale, found.linear, found.offset_db)
