"""Which of a case's attempts counts: the last, but only a re-test that explains a valid failure replaces it."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..messages import tr
from .measurement import one_sided

Attempt = dict[str, Any]
Row = dict[str, Any]
#: A case that has failed so often is not taken for a slip of the bench, however it does afterwards.
MOST_FAILURES = 3


def scatter(row: Mapping[str, Any]) -> float:
    """A change of margin that run-to-run noise does not reach, for a result near its limit."""
    if row["margin_unit"] == "dB":
        return 1.5 if one_sided(row) else 0.3
    if one_sided(row):
        return 0.01 * abs(float(row["lower"] if row["upper"] is None else row["upper"]))
    return 0.025 * float(row["upper"] - row["lower"])


def failures(attempt: Attempt) -> list[Row]:
    return [row for row in attempt["measurements"] if row["verdict"] == "fail"]


def settle(attempts: Sequence[Attempt]) -> list[Row]:
    """The rows that count for a case, whose `attempts` are in order. It updates them with what became of each."""
    *before, last = attempts
    rows, reasons = list(last["measurements"]), []
    for attempt in reversed(before):
        if not failures(attempt):
            continue
        why = _why_it_stands(attempt, attempts)
        attempt["failure_replaced"] = why is None
        if why:
            failing = {row["quantity"] for row in rows if row["verdict"] == "fail"}
            kept = [row for row in failures(attempt) if row["quantity"] not in failing]
            rows += [{"test": attempt["test"], **row, "note": tr("from an earlier attempt")} for row in kept]
            reasons.append(why)
    if reasons and last["status"] == "pass":
        last |= {"status": "fail", "message": reasons[0], "failure_stands": True}
    return rows


def _why_it_stands(failed: Attempt, attempts: Sequence[Attempt]) -> str | None:
    last = attempts[-1]
    # Within one session, nobody has looked at the bench between the two.
    retested = any(one.get("retest") and one["session"] > failed["session"] for one in attempts)
    if not retested or last["status"] != "pass" or any("ruling" in row for row in last["measurements"]):
        return tr("it failed in an earlier attempt")
    if last.get("sample") != failed.get("sample"):
        return tr("It failed on the sample {sample}, and was measured again on another.", sample=failed.get("sample"))
    if (count := len({one["session"] for one in attempts if failures(one)})) >= MOST_FAILURES:
        return tr("It has failed {count} times, so one pass does not show that the bench was at fault.", count=count)
    for row in failures(failed):
        if _within_scatter(row, last["measurements"]):
            return tr("The re-test differs from the failure by no more than a measurement scatters.")
    return None


def _within_scatter(failure: Row, rows: Sequence[Row]) -> bool:
    """Whether the same thing was found again, only just on the other side of its limit."""
    alike = [
        row
        for row in rows
        if row["verdict"] == "pass"
        and row["margin"] is not None
        and (row["quantity"], row["margin_unit"]) == (failure["quantity"], failure["margin_unit"])
    ]
    if not alike or failure["margin"] is None:
        return False
    return bool(min(row["margin"] for row in alike) - failure["margin"] <= scatter(failure))
