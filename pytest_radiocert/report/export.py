"""The results as a spreadsheet: one row for each measurement, and one for each case that has no verdict."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..messages import joined, paired, tr
from ..record.journal import write_whole
from ..record.results import Results, Row, open_cases
from .display import in_prescribed_unit, limit_text, margin_text, quantity_of, summarise, value_text
from .headings import (
    ORIGINS,
    RULED,
    STATUSES,
    VERDICTS,
    both,
    condition_heading,
    mark_text,
    quantity_heading,
    ruling_text,
    word,
)
from .standing import marks_of

#: Writes results.json's contents to a file. It is given those, the record's folder, and the file.
Exporter = Callable[[Results, Path, Path], None]
_Value = str | float | None
_BEFORE = ("成績書番号 Record", "模擬 Simulated", "総合判定 Record verdict", "型式 Model", "製造番号 Serial")
_BEFORE_CONDITIONS = ("試験項目 Item", "試験条件 Case", "測定量 Quantity", "キー Key")
_AFTER = (
    *("周波数 Frequency (MHz)", "測定値 Value", "下限 Lower", "上限 Upper", "単位 Unit", "許容値 Limit"),
    *("余裕 Margin", "拡張不確かさ U", "余裕の単位 Margin unit", "根拠 Clause", "根拠の状態 Status"),
    *("出所 Origin", "判定 Verdict", "備考 Remark"),
)
_JAPANESE = {key: words[0] for key, words in (STATUSES | ORIGINS).items()}
_JAPANESE |= {"measured": "測定", "SIMULATED": "模擬", "no": "実機"}
#: Text that Excel would make a number, a date, a time or a truth value of: 0001, 13-21, 1E5.
_LOOKS_TYPED = re.compile(r"[\d(.][\d\s/:.,eE%()+-]*|true|false", re.IGNORECASE)


def _verdict(key: str, ruled: bool = False) -> str:
    return f"{VERDICTS[key][0]} {key}" + f" ({' '.join(RULED)})" * ruled


def _record_verdict(results: Results) -> str:
    return _verdict(results["verdict"]) + "".join(
        f" ({mark_text(mark)})" for mark in marks_of(results) if mark != "SIMULATED"
    )


def _fixed(key: str | None, in_words: bool) -> str | None:
    """A fixed value of results.json. The workbook, which is for people, has its Japanese before it."""
    return paired(_JAPANESE[key], key) if in_words and key and key in _JAPANESE else key


def _measured(results: Results, row: Row, in_words: bool) -> list[_Value]:
    quantity = quantity_of(results, row)
    numbers = [
        None if row[name] is None else float(f"{in_prescribed_unit(row[name], row, quantity)[0]:.15g}")
        for name in ("value", "lower", "upper")
    ]
    remarks = (row["note"], row["reason"], ruling_text(row), *(flag["text"] for flag in row["flags"]))
    return [
        row["at_hz"] and row["at_hz"] / 1e6,
        *numbers,
        *(in_prescribed_unit(1.0, row, quantity)[1], limit_text(row, quantity)),
        *(row["margin"], row.get("uncertainty"), row["margin_unit"], row["limit_clause"]),
        *(_fixed(row[name], in_words) for name in ("limit_status", "origin")),
        *(_verdict(row["verdict"], "ruling" in row), joined(remarks)),
    ]


def _in_both_languages(rows: Iterator[list[_Value]]) -> list[list[_Value]]:
    return [[both(value) if isinstance(value, str) else value for value in row] for row in rows]


def table(results: Results, in_words: bool = False) -> Iterator[list[_Value]]:
    """The heading, and then the rows. Each row names its record, so that it can be copied out alone."""
    device, still_open = results["device"], open_cases(results)
    keys = list(dict.fromkeys(key for row in results["measurements"] + still_open for key in row.get("conditions", ())))
    simulated = _fixed("SIMULATED" if results["simulated"] else "no", in_words)
    record = [results["id"], simulated, _record_verdict(results), device["model"]]
    yield [*_BEFORE, *_BEFORE_CONDITIONS, *(f"{condition_heading(results, key)[0]} {key}" for key in keys), *_AFTER]
    for row in results["measurements"]:
        what = [
            row.get("sample", device["serial"]),
            row["title"],
            row["case"],
            quantity_heading(results, row["quantity"])[0],
            row["quantity"],
        ]
        yield [*record, *what, *map(row["conditions"].get, keys), *_measured(results, row, in_words)]
    for case in still_open:
        what = [case.get("sample", device["serial"]), results["items"][case["item"]]["title"], case["case"], None, None]
        outcome = [None] * (len(_AFTER) - 2) + [_verdict(case["status"]), case["message"]]
        yield [*record, *what, *map(case.get("conditions", {}).get, keys), *outcome]


def as_text(text: str) -> str:
    """Text that a spreadsheet leaves as it is. Japanese Excel also takes ＝ for the start of a formula."""
    seen = unicodedata.normalize("NFKC", text).strip()
    risky = seen.startswith(("=", "+", "-", "−", "@")) or text.startswith(("\t", "\r", "\n"))
    return f"'{text}" if risky or _LOOKS_TYPED.fullmatch(seen) else text


def write_csv(results: Results, folder: Path, path: Path) -> None:
    """With a byte-order mark, without which Japanese Excel reads the file as Shift_JIS."""
    text = io.StringIO()
    rows = (
        [as_text(value) if isinstance(value, str) else value for value in row]
        for row in _in_both_languages(table(results))
    )
    csv.writer(text).writerows(rows)
    write_whole(path, text.getvalue().encode("utf-8-sig", errors="replace"))


def _summary(results: Results) -> Iterator[list[_Value]]:
    yield [
        "試験項目 Item",
        "測定量 Quantity",
        "最悪値 Worst value",
        "許容値 Limit",
        "根拠の状態 Status",
        "余裕 Margin",
        "判定 Verdict",
    ]
    for item in summarise(results):
        for row in item.rows:
            quantity = quantity_of(results, row)
            texts = [value_text(row, quantity), limit_text(row, quantity), word(row["limit_status"]), margin_text(row)]
            yield [
                item.title,
                quantity_heading(results, row["quantity"])[0],
                *texts,
                _verdict(row["verdict"], item.ruled),
            ]
        if item.open_cases:
            yield [
                item.title,
                tr("{count} cases have no verdict", count=len(item.open_cases)),
                *[None] * 4,
                _verdict("incomplete"),
            ]
    yield []
    yield ["総合判定 Verdict", _record_verdict(results), "模擬 SIMULATED" if results["simulated"] else None]
    yield ["受験機器 Device", results["device"]["model"], results["device"]["serial"]]
    yield ["成績書番号 Record", results["id"]]
    for unit in results["samples"] if results["each_unit"] else ():
        yield ["製造番号 Serial", unit["serial"], _verdict(unit["verdict"])]


def write_xlsx(results: Results, folder: Path, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)

    def cell(sheet: Any, value: _Value, heading: bool) -> Any:
        if not isinstance(value, str):
            return value
        made = WriteOnlyCell(sheet, re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", value))
        # openpyxl takes "=..." for a formula, and "#N/A" for an error.
        made.data_type = "s"
        if as_text(value) != value:
            made.quotePrefix = True
        if heading:
            made.font = bold
        return made

    for title, rows in (
        ("概要 Summary", _in_both_languages(_summary(results))),
        ("測定値 Results", _in_both_languages(table(results, in_words=True))),
    ):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index in range(len(rows[0])):
            texts = (row[index] for row in rows[:200] if index < len(row))
            widths = (sum(1 if c.isascii() else 2 for c in text) for text in texts if isinstance(text, str))
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(max(widths) + 2, 48)
        for number, row in enumerate(rows):
            sheet.append([cell(sheet, value, number == 0) for value in row])
    data = io.BytesIO()
    book.save(data)
    write_whole(path, data.getvalue())


EXPORTERS: dict[str, Exporter] = {"csv": write_csv, "xlsx": write_xlsx}
