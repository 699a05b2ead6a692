"""Tables for the terminal, and the one that ends a run."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from unicodedata import east_asian_width

from ..units import printable
from .display import grouped, limit_text, margin_text, quantity_of, summarise, value_text
from .particulars import alerts
from .results import Results
from .standing import calibration_alerts, marks_of

_ANSI = {"pass": "32", "fail": "1;31", "incomplete": "33", "inconclusive": "33", "title": "1"}
#: More keys than this of one status are counted, not named. The record names them all.
_MOST_KEYS = 6


def _width(cell: str) -> int:
    return sum(1 + (east_asian_width(character) in "WF") for character in re.sub(r"\x1b\[[\d;]*m", "", cell))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows as lines, in columns. A kanji is two characters wide."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    padded = ((cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)) for row in rows)
    return ["  ".join(row).rstrip() for row in padded]


def summary_text(results: Results, color: bool, encoding: str | None) -> str:
    """Worst value, limit and margin for each item, and the verdict."""

    def cell(text: str, style: str = "") -> str:
        text = printable(re.sub(r"[\x00-\x1f\x7f]", " ", text), encoding)
        return f"\x1b[{_ANSI[style]}m{text}\x1b[0m" if color and style and text else text

    rows = [["Item", "Worst value", "Limit", "Margin", "Verdict"]]
    for item in summarise(results):
        counts = Counter(case["status"] for case in item.open_cases)
        open_cases = ", ".join(f"{count} {status}" for status, count in counts.items())
        verdict = item.verdict + " (ruled)" * item.ruled + (f" ({open_cases})" if open_cases else "")
        rows.append([cell(item.title, "title"), "", "", "", cell(verdict, item.verdict)])
        for row in (row for row in item.measurements if "watched_db" in row):
            rows.append(
                [cell(f"  {row['quantity']}"), cell(value_text(row, quantity_of(results, row))), "", "", "not judged"]
            )
        for row in item.rows:
            quantity = quantity_of(results, row)
            status = "" if row["limit_status"] == "law" else f" [{row['limit_status']}]"
            origin = "" if row["origin"] == "measured" else f" [{row['origin']}]"
            origin += " [ruled]" * ("ruling" in row)
            rows.append(
                [
                    cell(f"  {row['quantity']}"),
                    cell(value_text(row, quantity) + origin),
                    cell(limit_text(row, quantity) + status),
                    cell(margin_text(row), row["verdict"]),
                    cell("" if row["verdict"] == "pass" else row["verdict"], row["verdict"]),
                ]
            )
    lines = aligned(rows)
    if uncertain := "; ".join(_not_law(results)):
        lines.append(cell(f"Limits not read in the law: {uncertain}"))
    # A simulator has no calibration to state.
    idle = list(calibration_alerts(results)) if results["simulated"] else []
    said = (alert for alert in alerts(results) if alert not in idle)
    lines += [cell(f"{alert.title[1]}: {alert.text.removeprefix('※ ')}", "incomplete") for alert in said]
    for why, keys in grouped(results.get("left_out", {}), lambda key: results["left_out"][key]).items():
        lines += [cell(f"Left out of the pre-check: {why}", "incomplete"), *(cell(f"  {key}") for key in keys)]
    for unit in results["samples"] if results["each_unit"] else ():
        counts_text = f"{unit['pass']} passed, {unit['fail']} failed, {unit['open']} without a verdict"
        lines.append(cell(f"Serial {unit['serial']}: {unit['verdict'].upper()} ({counts_text})", unit["verdict"]))
    label = " (SIMULATED: no real device was measured)" if results["simulated"] else ""
    label += "".join(f" ({mark})" for mark in marks_of(results) if mark != "SIMULATED")
    return "\n".join([*lines, cell(f"Verdict: {results['verdict'].upper()}{label}", results["verdict"])])


def _not_law(results: Results) -> Iterator[str]:
    judged = (row for row in results["measurements"] if row["verdict"] != "info" and row["limit_status"] != "law")
    for status, rows in sorted(grouped(judged, lambda row: row["limit_status"]).items()):
        keys = sorted({row["limit_key"] for row in rows})
        yield f"{', '.join(keys) if len(keys) <= _MOST_KEYS else f'{len(keys)} limits'} ({status})"
