"""One quantity's results as a compact table.

What never varies is said once, above the table. Where each case has the same several values, such as the bands of a
mask, those become the columns. Conditions for which there is no room head the rows that share them.
"""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from ..messages import japanese, joined
from ..record.measurement import is_yes_or_no
from ..record.results import Results, Row
from ..suite import Quantity
from ..units import show
from .display import at_text, case_of, grouped, limit_text, margin_text, quantity_of, value_text, worst
from .headings import ORIGINS, RULED, VERDICTS, Words, condition_heading, condition_text, quantity_heading, ruling_text
from .table_layout import PADDING, PAGE_WIDTH, Cell, Line, Table, width_of

_MOST_ACROSS = 10
_MOST_NOTES = 6
_REMARK = ("備考", "Remark")
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")


def value_words(row: Row, quantity: Quantity | None) -> str:
    if is_yes_or_no(row):
        return "—" if row["verdict"] == "inconclusive" else "良" if row["value"] else "否"
    return value_text(row, quantity)


def limit_words(row: Row, quantity: Quantity | None) -> str:
    text = "—" if is_yes_or_no(row) else limit_text(row, quantity)
    return text.replace(" to ", " ～ ").replace("not known", "不明 not known")


def _remark(row: Row) -> str:
    origin = " ".join(ORIGINS.get(row["origin"], ()))
    reason = row["reason"] if row["verdict"] == "inconclusive" or "ruling" in row else ""
    return joined((origin, row["note"], reason, ruling_text(row)))


def _verdict(*rows: Row) -> Cell:
    verdict, ruled = worst(rows)["verdict"], any("ruling" in row for row in rows)
    return Cell(VERDICTS[verdict][0], f"v {verdict}", [" ".join(RULED)] * ruled)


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
            by_case = grouped(rows, case_of).values()
            rows = [row for group in by_case for row in sorted(group, key=self._descending)]
        self._rows, self._of_cases = rows, of_cases
        keys = dict.fromkeys(key for row in rows for key in row["conditions"])
        self._values = {key: list(dict.fromkeys(self._text(row, key) for row in rows)) for key in keys}
        self._varying = [key for key in keys if len(self._values[key]) > 1]
        self._remarks = Counter(map(_remark, rows))
        judged = [row for row in rows if row["verdict"] != "info"]
        self._judged, self._worst = bool(judged), worst(judged) if len(judged) > 1 else None

    @staticmethod
    def _descending(row: Row) -> tuple[bool, float]:
        return row["verdict"] == "info", -math.inf if row["value"] is None else -row["value"]

    def _text(self, row: Row, key: str) -> str:
        return condition_text(self._results, key, row["conditions"][key]) if key in row["conditions"] else "—"

    def _heading(self, key: str) -> Words:
        return condition_heading(self._results, key)

    def tables(self) -> list[Table]:
        if all(map(is_yes_or_no, self._rows)):
            return [self._yes_or_no()]
        key = self._key_across()
        if key is None:
            return [self._down()]
        columns = self._values[key]
        if all(_NUMBER.match(column) for column in columns) and len({c.split()[-1] for c in columns}) == 1:
            columns = sorted(columns, key=lambda column: [float(n[0]) for n in _NUMBER.finditer(column)])
        widest = max(width_of(value_words(row, self._quantity).partition(" ")[0]) for row in self._rows)
        widest = max(widest, *(len(at_text(row, self._quantity)) * 7 // 8 for row in self._rows))
        most = max(1, min(_MOST_ACROSS, PAGE_WIDTH * 7 // 8 // (widest + PADDING)))
        size = math.ceil(len(columns) / math.ceil(len(columns) / most))
        return [self._across(key, columns[start : start + size]) for start in range(0, len(columns), size)]

    def _key_across(self) -> str | None:
        """A condition that tells apart the values of each case, if the cases have much the same ones."""
        rows, cases = self._rows, len(set(map(case_of, self._rows)))
        own = [key for key in self._varying if key not in self._of_cases]
        if len(own) != 1 or cases < 2 or len(self._remarks) > _MOST_NOTES or any(map(is_yes_or_no, rows)):
            return None
        columns = len(self._values[own[0]])
        once = len({(case_of(row), self._text(row, own[0])) for row in rows}) == len(rows)
        full = 3 <= columns <= 2 * _MOST_ACROSS and len(rows) >= 0.6 * cases * columns
        return own[0] if once and full else None

    def _begin(self) -> Table:
        fixed = [(self._heading(key), values[0]) for key, values in self._values.items() if len(values) == 1]
        if len(self._remarks) == 1 and (remark := _remark(self._rows[0])):
            fixed.append((_REMARK, remark))
        widths = {row["reference_bandwidth_hz"] for row in self._rows}
        if len(widths) == 1 and None not in widths:
            fixed.append((("参照帯域幅", "Reference bandwidth"), show(widths.pop(), "Hz")))
        stated = {(row.get("uncertainty"), row["margin_unit"]) for row in self._rows}
        if texts := [show(*pair, 2) for pair in sorted(pair for pair in stated if pair[0])]:
            fixed.append((("拡張不確かさ", "U (k = 2)"), " ～ ".join(dict.fromkeys((texts[0], texts[-1])))))
        return Table(quantity_heading(self._results, self._rows[0]["quantity"]), fixed)

    def _split(self, keys: list[str], room: int, lines: int) -> tuple[list[str], list[str]]:
        """The conditions that head groups of lines, and those that get a column. The slowest to change go first."""
        cases = [rows[0]["conditions"] for rows in grouped(self._rows, case_of).values()]
        changes = {key: sum(a.get(key) != b.get(key) for a, b in pairwise(cases)) for key in keys}
        # A heading over every line or two would be longer than a column.
        slow = sorted(changes[key] for key in keys if key in self._of_cases and 2 * changes[key] < lines)
        slow = slow[: max(0, len(keys) - room)]
        above = [key for key in keys if key in self._of_cases and slow and changes[key] <= slow[-1]]
        return above, [key for key in keys if key not in above]

    def _lead(self, row: Row, before: Row | None, above: list[str], keys: list[str]) -> Line:
        """A line with its conditions, less those that the line before has said."""
        changed = before is None or any(self._text(row, key) != self._text(before, key) for key in above)
        # A line that has none of them still needs a heading, lest it be read under the last one.
        said = ([key for key in above if key in row["conditions"]] or above) if changed else []
        same_case = before is not None and not changed and case_of(before) == case_of(row)
        cells = []
        for key in keys:
            text = self._text(row, key)
            repeated = before and same_case and key in self._of_cases and self._text(before, key) == text
            cells.append(Cell("" if repeated else text, "c short" if len(text) <= 20 else "c"))
        return Line(cells, [(self._heading(key), self._text(row, key)) for key in said], same_case)

    def _yes_or_no(self) -> Table:
        table, rows = self._begin(), self._rows
        table.fixed = [pair for pair in table.fixed if pair[0] != _REMARK]
        table.head = [*map(self._heading, self._varying), ("判定", "Verdict"), _REMARK]
        for before, row in zip([None, *rows], rows, strict=False):
            table.lines.append(line := self._lead(row, before, [], self._varying))
            line.cells += [_verdict(row), Cell(_remark(row), "r")]
        return table

    def _down(self) -> Table:
        table, rows, quantity = self._begin(), self._rows, self._quantity
        has_at = any(row["at_hz"] is not None for row in rows)
        limits = {limit_words(row, quantity) for row in rows}
        has_limit = any(limits)
        if len(limits) == 1 and len(rows) > 1 and len(only := limits.pop()) > 16:
            table.fixed.append((("許容値", "Limit"), only))
            has_limit = False
        has_margin = self._judged and any(map(margin_text, rows))
        above, keys = self._split(self._varying, 4 - has_at, len(rows))
        table.head = [self._heading(key) for key in keys] + [("周波数", "Frequency (MHz)")] * has_at
        table.head += [("測定値", "Value")] + [("許容値", "Limit")] * has_limit
        table.head += [("余裕", "Margin")] * has_margin + [("判定", "Verdict")]
        if len(self._remarks) > 1:
            table.notes = [text for text, count in self._remarks.most_common(_MOST_NOTES) if text and count > 2]
        for before, row in zip([None, *rows], rows, strict=False):
            line, remark = self._lead(row, before, above, keys), _remark(row) if len(self._remarks) > 1 else ""
            note = table.notes.index(remark) + 1 if remark in table.notes else 0
            line.cells += [Cell(at_text(row, quantity), "n")] * has_at
            line.cells += [Cell(value_words(row, quantity), self._value_kind(row))]
            line.cells += [Cell(limit_words(row, quantity), "n")] * has_limit
            line.cells += [_margin(row) if row["verdict"] != "info" else Cell("")] * has_margin
            line.cells += [replace(_verdict(row), note=note)]
            line.remark = "" if note else remark
            table.lines.append(line)
        return table

    def _value_kind(self, row: Row) -> str:
        bad = row["verdict"] in ("fail", "inconclusive")
        return "n" + (f" {row['verdict']}" if bad else "") + (" worst" if row is self._worst else "")

    def _across(self, key: str, columns: list[str]) -> Table:
        table, quantity = self._begin(), self._quantity
        rows = [row for row in self._rows if self._text(row, key) in columns]
        by_case = grouped(rows, case_of)
        others = [other for other in self._varying if other != key]
        above, keys = self._split(others, max(1, 7 - len(columns)), len(by_case))
        parts = ["測定値 value"] + ["周波数 frequency (MHz)"] * any(row["at_hz"] is not None for row in rows)
        parts += ["許容値 limit"] * any(limit_words(row, quantity) for row in rows)
        table.fixed += [(("列", "Columns"), " ".join(self._heading(key))), (("各欄", "Each cell"), " / ".join(parts))]
        table.across, table.notes = True, [text for text in self._remarks if text and len(self._remarks) > 1]
        units = {}
        for column, group in grouped(rows, lambda row: self._text(row, key)).items():
            found = {value_text(row, quantity).partition(" ")[2] for row in group if row["value"] is not None}
            units[column] = found.pop() if len(found) == 1 else ""
        table.head = [self._heading(other) for other in keys]
        table.head += [
            (japanese(column).replace(" to ", " ～ "), units[column] and f"({units[column]})") for column in columns
        ]
        table.head += [("余裕", "Margin"), ("判定", "Verdict")] * self._judged
        before = None
        for group in by_case.values():
            line, before = self._lead(group[0], before, above, keys), group[0]
            here = {self._text(row, key): row for row in group}
            line.cells += [self._cell(here[c], units[c], table.notes) if c in here else Cell("—", "n") for c in columns]
            line.cells += [_margin(worst(group)), _verdict(*group)] * self._judged
            table.lines.append(line)
        return table

    def _cell(self, row: Row, unit: str, notes: list[str]) -> Cell:
        value, limit = (text(row, self._quantity).removesuffix(f" {unit}") for text in (value_words, limit_words))
        note = notes.index(_remark(row)) + 1 if _remark(row) in notes else 0
        return Cell(value, self._value_kind(row), list(filter(None, (at_text(row, self._quantity), limit))), note)
