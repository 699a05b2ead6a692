"""The table that ends a run."""

import io
from collections import Counter

from ..units import printable
from .display import limit_text, margin_text, quantity_of, summarise, value_text
from .particulars import alerts
from .results import Results

_STYLES = {"pass": "green", "fail": "bold red", "incomplete": "yellow", "inconclusive": "yellow"}


def summary_text(results: Results, color: bool, encoding: str | None) -> str:
    """Worst value, limit and margin for each item, and the verdict."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def cell(text: str, style: str = "") -> Text:
        return Text(printable(text, encoding), style=style)

    table = Table("Item", "Worst value", "Limit", "Margin", "Verdict", box=None, pad_edge=False)
    for item in summarise(results):
        counts = Counter(case["status"] for case in item.open_cases)
        open_cases = ", ".join(f"{count} {status}" for status, count in counts.items())
        verdict = item.verdict + (f" ({open_cases})" if open_cases else "")
        table.add_row(cell(item.title, "bold"), "", "", "", cell(verdict, _STYLES[item.verdict]))
        for row in item.rows:
            quantity = quantity_of(results, row)
            status = "" if row["limit_status"] == "law" else f" [{row['limit_status']}]"
            table.add_row(
                cell(f"  {row['quantity']}"),
                cell(value_text(row, quantity) + ("" if row["origin"] == "measured" else f" [{row['origin']}]")),
                cell(limit_text(row, quantity) + status),
                cell(margin_text(row), _STYLES[row["verdict"]]),
                cell("" if row["verdict"] == "pass" else row["verdict"], _STYLES[row["verdict"]]),
            )
    out = io.StringIO()
    console = Console(file=out, width=200, force_terminal=color, no_color=not color, highlight=False)
    console.print(table)
    judged = (row for row in results["measurements"] if row["verdict"] != "info" and row["limit_status"] != "law")
    if uncertain := sorted({f"{row['limit_key']} ({row['limit_status']})" for row in judged}):
        console.print(cell(f"Limits not read in the law: {', '.join(uncertain)}"), soft_wrap=True)
    for alert in alerts(results):
        console.print(cell(f"{alert.title[1]}: {alert.text.removeprefix('※ ')}", "yellow"), soft_wrap=True)
    label = " (SIMULATED: no real device was measured)" if results["simulated"] else ""
    console.print(cell(f"Verdict: {results['verdict'].upper()}{label}", _STYLES[results["verdict"]]))
    return "\n".join(line.rstrip() for line in out.getvalue().splitlines())
