"""Tables for the terminal, and the one that ends a run."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from unicodedata import east_asian_width

from ..messages import joined, language, paired, tr
from ..record.measurement import is_noise_bound
from ..record.results import Results
from ..units import printable
from .display import grouped, limit_text, margin_text, quantity_of, summarise, value_text
from .headings import VERDICTS, mark_text, quantity_name, word
from .particulars import alerts
from .result_tables import limit_words, value_words
from .standing import calibration_alerts, marks_of

_ANSI = {"pass": "32", "fail": "1;31", "incomplete": "33", "inconclusive": "33", "title": "1"}
#: More keys than this of one status are counted, not named. The record names them all.
_MOST_KEYS = 6
_NOISE = tr("noise bound")


def _width(cell: str) -> int:
    return sum(1 + (east_asian_width(character) in "WF") for character in re.sub(r"\x1b\[[\d;]*m", "", cell))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows as lines, in columns. A kanji is two characters wide."""
    rows = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    padded = ((cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)) for row in rows)
    return ["  ".join(row).rstrip() for row in padded]


def tally(count: int, what: str) -> str:
    return tr("{count} {status}", count=count, status=what)


def terminal_mark(mark: str) -> str:
    return mark_text(mark) if language() == "ja" else mark


def summary_text(results: Results, color: bool, encoding: str | None) -> str:
    """Worst value, limit and margin for each item, and the verdict."""

    def cell(text: str, style: str = "") -> str:
        text = printable(re.sub(r"[\x00-\x1f\x7f]", " ", str(text)), encoding)
        return f"\x1b[{_ANSI[style]}m{text}\x1b[0m" if color and style and text else text

    def verdict_text(key: str) -> str:
        return f"{VERDICTS[key][0]} " * in_japanese + key.upper()

    in_japanese = language() == "ja"
    value_of, limit_of = (value_words, limit_words) if in_japanese else (value_text, limit_text)
    rows = [[cell(text) for text in (tr("Item"), tr("Worst value"), tr("Limit"), tr("Margin"), tr("Verdict"))]]
    for item in summarise(results):
        counts = Counter(case["status"] for case in item.open_cases)
        open_cases = ", ".join(
            str(tally(count, paired(VERDICTS[status][0], status))) for status, count in counts.items()
        )
        verdict = (
            f"{word(item.verdict)}" + f" ({word('ruled')})" * item.ruled + (f" ({open_cases})" if open_cases else "")
        )
        rows.append([cell(item.title, "title"), "", "", "", cell(verdict, item.verdict)])
        for row in (row for row in item.measurements if "watched_db" in row):
            rows.append(
                [
                    cell(f"  {quantity_name(results, row['quantity'])}"),
                    cell(value_text(row, quantity_of(results, row))),
                    "",
                    "",
                    cell(tr("not judged")),
                ]
            )
        for row in item.rows:
            quantity = quantity_of(results, row)
            status = "" if row["limit_status"] == "law" else f" [{word(row['limit_status'])}]"
            origin = "" if row["origin"] == "measured" else f" [{word(row['origin'])}]"
            origin += f" [{word('ruled')}]" * ("ruling" in row) + f" [{_NOISE}]" * is_noise_bound(row)
            rows.append(
                [
                    cell(f"  {quantity_name(results, row['quantity'])}"),
                    cell(value_of(row, quantity) + origin),
                    cell(limit_of(row, quantity) + status),
                    cell(margin_text(row), row["verdict"]),
                    cell("" if row["verdict"] == "pass" else word(row["verdict"]), row["verdict"]),
                ]
            )
    lines = aligned(rows)
    if uncertain := joined(_not_law(results)):
        lines.append(cell(tr("Limits not read in the law: {limits}", limits=uncertain)))
    # A simulator has no calibration to state.
    idle = list(calibration_alerts(results)) if results["simulated"] else []
    said = (alert for alert in alerts(results) if alert not in idle)
    lines += [
        cell(f"{alert.title[not in_japanese]}: {str(alert.text).removeprefix('※ ')}", "incomplete") for alert in said
    ]
    for why, keys in grouped(results.get("left_out", {}), lambda key: results["left_out"][key]).items():
        lines += [
            cell(tr("Left out of the pre-check: {why}", why=why), "incomplete"),
            *(cell(f"  {key}") for key in keys),
        ]
    for unit in results["samples"] if results["each_unit"] else ():
        text = tr(
            "Serial {serial}: {verdict} ({passed} passed, {failed} failed, {open} without a verdict)",
            serial=unit["serial"],
            verdict=verdict_text(unit["verdict"]),
            passed=unit["pass"],
            failed=unit["fail"],
            open=unit["open"],
        )
        lines.append(cell(text, unit["verdict"]))
    marks: list[str] = [tr("SIMULATED: no real device was measured")] * results["simulated"]
    marks += [terminal_mark(mark) for mark in marks_of(results) if mark != "SIMULATED"]
    verdict = verdict_text(results["verdict"]) + "".join(f" ({mark})" for mark in marks)
    return "\n".join([*lines, cell(tr("Verdict: {verdict}", verdict=verdict), results["verdict"])])


def _not_law(results: Results) -> Iterator[str]:
    judged = (row for row in results["measurements"] if row["verdict"] != "info" and row["limit_status"] != "law")
    for status, rows in sorted(grouped(judged, lambda row: row["limit_status"]).items()):
        keys = sorted({row["limit_key"] for row in rows})
        named = ", ".join(keys) if len(keys) <= _MOST_KEYS else tr("{count} limits", count=len(keys))
        yield f"{named} ({word(status)})"
