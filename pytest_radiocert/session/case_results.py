"""Each case's worst result in pytest's own outputs: pytest-html's table, and JUnit XML."""

import struct
from html import escape
from typing import Any

import pytest

from ..job.run import Run
from ..messages import Message
from ..report.display import grouped, limit_text, margin_text, value_text, worst
from .state import RECORDER

_COLUMNS = {"value": "測定値 Value", "limit": "許容値 Limit", "margin": "余裕 Margin"}
_PROPERTIES = ("quantity", "value", "unit", "lower", "upper", "margin", "margin_unit", "limit_status", "verdict")


def sort_key(number: float | None) -> str:
    """Text that sorts as the number does, because pytest-html compares its cells as text."""
    if number is None:
        return "g"
    bits: int = struct.unpack(">Q", struct.pack(">d", number + 0.0))[0]
    return f"{bits ^ (2**64 - 1 if number < 0 else 2**63):016x}"


class CaseResults:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._quantities = run.job.suite.quantities(run.job.declaration)
        self._cells: dict[str, list[str]] = {}

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if call.when != "call" or RECORDER not in item.stash:
            return
        rows = [one.as_row() for one in item.stash[RECORDER].measurements if one.verdict != "info"]
        item.user_properties.append(("simulated", str(self._run.simulated).lower()))
        item.user_properties += [("precheck", "true")] * self._run.job.plan.precheck
        if not rows:
            return
        row = worst(rows)
        item.user_properties += self._properties(row, "")
        by_quantity = grouped(rows, lambda row: row["quantity"])
        for key, group in by_quantity.items() if len(by_quantity) > 1 else ():
            item.user_properties += self._properties(worst(group), f"{key}.")[1:]
        quantity = self._quantities.get(row["quantity"])
        texts = (value_text(row, quantity), limit_text(row, quantity), margin_text(row))
        numbers = (row["value"], row["lower"] if row["upper"] is None else row["upper"], row["margin"])
        self._cells[item.nodeid] = [
            f"<span hidden>{sort_key(number)}</span>{escape(text)}" for number, text in zip(numbers, texts, strict=True)
        ]

    def _properties(self, row: dict[str, Any], prefix: str) -> list[tuple[str, object]]:
        found = [(prefix + name, row[name]) for name in _PROPERTIES if row[name] is not None]
        found.append((f"{prefix}limit", limit_text(row, self._quantities.get(row["quantity"]))))
        # JUnit XML is the same in every language, and pytest-xdist can send only plain strings.
        return [(name, value.english if isinstance(value, Message) else value) for name, value in found]

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_table_header(self, cells: list[str]) -> None:
        cells[2:2] = [f'<th class="sortable" data-column-type="{key}">{name}</th>' for key, name in _COLUMNS.items()]

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_html_results_table_row(self, report: pytest.TestReport, cells: list[str]) -> None:
        test = report.nodeid + ("" if report.when == "call" else f"::{report.when}")
        contents = self._cells.get(report.nodeid) if report.when == "call" else None
        # pytest-html leaves the id as it is, and an id can hold a user's text.
        cells[1] = f'<td class="col-testId">{escape(test)}</td>'
        cells[2:2] = [f'<td class="col-{k}">{c}</td>' for k, c in zip(_COLUMNS, contents or ["", "", ""], strict=True)]
