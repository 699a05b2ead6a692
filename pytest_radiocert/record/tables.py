"""One quantity's results as a compact table.

What never varies is said once, above the table. Where each case has the same several values, such as the bands of a
mask, those become the columns. Conditions for which there is no room head the rows that share them.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ..suite import Quantity
from .display import at_text, grouped, limit_text, margin_text, quantity_of, shown, value_text, worst
from .measurement import is_yes_or_no
from .results import Results, Row
from .words import ORIGINS, VERDICTS, Words, condition_heading, condition_text, quantity_heading

_MOST_ACROSS = 10
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")


@dataclass(frozen=True)
class Cell:
    text: str
    #: Its classes in the style sheet.
    kind: str = ""
    below: Sequence[str] = ()


@dataclass(frozen=True)
class Line:
    cells: list[Cell]
    #: The conditions of this line and the following ones, where they change.
    heading: Sequence[tuple[Words, str]] = ()
    #: Whether it belongs to the case of the line before.
    same_case: bool = False


@dataclass
class Table:
    title: Words
    #: What holds for every line.
    fixed: list[tuple[Words, str]]
    head: list[Words] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    across: bool = False
    notes: list[str] = field(default_factory=list)

    def blocks(self) -> list[list[Line]]:
        """The lines of each case, which are kept on one page."""
        starts = [index for index, line in enumerate(self.lines) if not line.same_case]
        return [self.lines[start:stop] for start, stop in pairwise([*starts, len(self.lines)])]


def value_words(row: Row, quantity: Quantity | None) -> str:
    if is_yes_or_no(row):
        return "—" if row["verdict"] == "inconclusive" else "良" if row["value"] else "否"
    return value_text(row, quantity)


def limit_words(row: Row, quantity: Quantity | None) -> str:
    text = "良" if is_yes_or_no(row) else limit_text(row, quantity)
    return text.replace(" to ", " ～ ").replace("not known", "不明 not known")


def _remark(row: Row) -> str:
    origin = " ".join(ORIGINS.get(row["origin"], ()))
    reason = row["reason"] if row["verdict"] == "inconclusive" else ""
    return "; ".join(filter(None, (origin, row["note"], reason)))


def _verdict(row: Row) -> Cell:
    return Cell(VERDICTS[row["verdict"]][0], f"v {row['verdict']}")


def _margin(row: Row) -> Cell:
    return Cell(margin_text(row) + (" ※" if row["flags"] else ""), "n")


def tables_of(results: Results, rows: list[Row], cases: list[Row]) -> list[Table]:
    """The tables of one item, in the order in which its quantities were recorded."""
    of_cases = {key for case in cases for key in case.get("conditions", ())}
    by_quantity = grouped(rows, lambda row: row["quantity"]).values()
    return [table for group in by_quantity for table in _Layout(results, group, of_cases).tables()]


class _Layout:
    def __init__(self, results: Results, rows: list[Row], of_cases: set[str]) -> None:
        self._results, self._quantity = results, quantity_of(results, rows[0])
        if self._quantity and self._quantity.descending:
            by_case = grouped(rows, lambda row: row["case"]).values()
            rows = [row for group in by_case for row in sorted(group, key=self._descending)]
        self._rows, self._of_cases = rows, of_cases
        keys = dict.fromkeys(key for row in rows for key in row["conditions"])
        self._values = {key: list(dict.fromkeys(self._text(row, key) for row in rows)) for key in keys}
        self._varying = [key for key in keys if len(self._values[key]) > 1]
        self._remarks = list(dict.fromkeys(map(_remark, rows)))
        judged = [row for row in rows if row["verdict"] != "info"]
        self._judged, self._worst = bool(judged), worst(judged) if len(judged) > 1 else None

    @staticmethod
    def _descending(row: Row) -> tuple[bool, float]:
        return row["verdict"] == "info", -math.inf if row["value"] is None else -row["value"]

    @staticmethod
    def _text(row: Row, key: str) -> str:
        return condition_text(key, row["conditions"][key]) if key in row["conditions"] else "—"

    def _heading(self, key: str) -> Words:
        return condition_heading(self._results, key)

    def tables(self) -> list[Table]:
        key = self._key_across()
        if key is None:
            return [self._down()]
        columns = self._values[key]
        if all(_NUMBER.match(column) for column in columns) and len({c.split()[-1] for c in columns}) == 1:
            columns = sorted(columns, key=lambda column: [float(n[0]) for n in _NUMBER.finditer(column)])
        size = math.ceil(len(columns) / math.ceil(len(columns) / _MOST_ACROSS))
        return [self._across(key, columns[start : start + size]) for start in range(0, len(columns), size)]

    def _key_across(self) -> str | None:
        """A condition that tells apart the values of each case, if the cases have much the same ones."""
        rows, cases = self._rows, len({row["case"] for row in self._rows})
        own = [key for key in self._varying if key not in self._of_cases]
        if len(own) != 1 or cases < 2 or len(self._remarks) > 9 or any(map(is_yes_or_no, rows)):
            return None
        columns = len(self._values[own[0]])
        once = len({(row["case"], self._text(row, own[0])) for row in rows}) == len(rows)
        full = 3 <= columns <= 2 * _MOST_ACROSS and len(rows) >= 0.6 * cases * columns
        return own[0] if once and full else None

    def _begin(self) -> Table:
        fixed = [(self._heading(key), values[0]) for key, values in self._values.items() if len(values) == 1]
        if len(self._remarks) == 1 and self._remarks[0]:
            fixed.append((("備考", "Remark"), self._remarks[0]))
        widths = {row["reference_bandwidth_hz"] for row in self._rows}
        if len(widths) == 1 and None not in widths:
            fixed.append((("参照帯域幅", "Reference bandwidth"), shown(widths.pop(), "Hz")))
        stated = {(row.get("uncertainty"), row["margin_unit"]) for row in self._rows}
        if texts := [shown(*pair, 2) for pair in sorted(pair for pair in stated if pair[0])]:
            fixed.append((("拡張不確かさ", "U (k = 2)"), " ～ ".join(dict.fromkeys((texts[0], texts[-1])))))
        return Table(quantity_heading(self._results, self._rows[0]["quantity"]), fixed)

    def _split(self, keys: list[str], room: int) -> tuple[list[str], list[str]]:
        """The conditions that head groups of lines, and those that get a column. The slowest to change go first."""
        changes = {
            k: sum(a["conditions"].get(k) != b["conditions"].get(k) for a, b in pairwise(self._rows)) for k in keys
        }
        if len(keys) <= room:
            return [], keys
        most = sorted(changes.values())[len(keys) - room - 1]
        # A heading over every line would be longer than a column.
        above = [key for key in keys if changes[key] <= most and changes[key] < max(changes.values())]
        return above, [key for key in keys if key not in above]

    def _lead(self, row: Row, before: Row | None, above: list[str], keys: list[str]) -> Line:
        """A line with its conditions, less those that the line before has said."""
        changed = before is None or any(self._text(row, key) != self._text(before, key) for key in above)
        said = [key for key in above if changed and key in row["conditions"]]
        same_case = before is not None and not changed and before["case"] == row["case"]
        cells = []
        for key in keys:
            text = self._text(row, key)
            repeated = before and same_case and key in self._of_cases and self._text(before, key) == text
            cells.append(Cell("" if repeated else text, "c short" if len(text) <= 20 else "c"))
        return Line(cells, [(self._heading(key), self._text(row, key)) for key in said], same_case)

    def _down(self) -> Table:
        table, rows, quantity = self._begin(), self._rows, self._quantity
        has_at = any(row["at_hz"] is not None for row in rows)
        limits = {limit_words(row, quantity) for row in rows}
        has_limit = any(limits)
        if len(limits) == 1 and len(rows) > 1 and len(only := limits.pop()) > 16:
            table.fixed.append((("許容値", "Limit"), only))
            has_limit = False
        has_margin = self._judged and any(map(margin_text, rows))
        has_remarks = len(self._remarks) > 1
        above, keys = self._split(self._varying, 5 - has_at - 2 * has_remarks)
        table.head = [self._heading(key) for key in keys]
        table.head += (
            [("周波数", "Frequency (MHz)")] * has_at + [("測定値", "Value")] + [("許容値", "Limit")] * has_limit
        )
        table.head += [("余裕", "Margin")] * has_margin + [("判定", "Verdict")] + [("備考", "Remark")] * has_remarks
        for before, row in pairwise([None, *rows]):
            assert row is not None
            line = self._lead(row, before, above, keys)
            line.cells.extend([Cell(at_text(row, quantity), "n")] * has_at)
            line.cells.append(Cell(value_words(row, quantity), self._value_kind(row)))
            line.cells.extend([Cell(limit_words(row, quantity), "n")] * has_limit)
            line.cells.extend([_margin(row) if row["verdict"] != "info" else Cell("")] * has_margin)
            line.cells.extend([_verdict(row)] + [Cell(_remark(row), "r")] * has_remarks)
            table.lines.append(line)
        return table

    def _value_kind(self, row: Row) -> str:
        bad = row["verdict"] in ("fail", "inconclusive")
        return "n" + (f" {row['verdict']}" if bad else "") + (" worst" if row is self._worst else "")

    def _across(self, key: str, columns: list[str]) -> Table:
        table, quantity = self._begin(), self._quantity
        rows = [row for row in self._rows if self._text(row, key) in columns]
        units = {value_text(row, quantity).partition(" ")[2] for row in rows if row["value"] is not None}
        unit = units.pop() if len(units) == 1 else ""
        above, keys = self._split([other for other in self._varying if other != key], max(1, 7 - len(columns)))
        has_at = any(row["at_hz"] is not None for row in rows)
        has_limit = any(limit_words(row, quantity) for row in rows)
        parts = [("測定値", f"value ({unit})" if unit else "value")]
        parts += [("周波数", "frequency (MHz)")] * has_at + [("許容値", "limit")] * has_limit
        table.fixed.append((("列", "Columns"), " ".join(self._heading(key))))
        table.fixed.append((("各欄", "Each cell"), " / ".join(" ".join(part) for part in parts)))
        table.across = True
        table.head = [self._heading(other) for other in keys] + [(c.replace(" to ", " ～ "), "") for c in columns]
        table.head += [("余裕", "Margin"), ("判定", "Verdict")] * self._judged
        remarks = [remark for remark in self._remarks if remark] if len(self._remarks) > 1 else []
        table.notes = [f"*{number} {remark}" for number, remark in enumerate(remarks, 1)]
        before = None
        for group in grouped(rows, lambda row: row["case"]).values():
            line, before = self._lead(group[0], before, above, keys), group[0]
            cells = {self._text(row, key): self._cell(row, unit, remarks) for row in group}
            line.cells.extend(cells.get(column, Cell("—", "n")) for column in columns)
            line.cells.extend([_margin(worst(group)), _verdict(worst(group))] * self._judged)
            table.lines.append(line)
        return table

    def _cell(self, row: Row, unit: str, remarks: list[str]) -> Cell:
        value, limit = (text(row, self._quantity) for text in (value_words, limit_words))
        if unit:
            value, limit = value.removesuffix(f" {unit}"), limit.removesuffix(f" {unit}")
        if (remark := _remark(row)) in remarks:
            value += f" *{remarks.index(remark) + 1}"
        return Cell(value, self._value_kind(row), list(filter(None, (at_text(row, self._quantity), limit))))
