"""An engineer's ruling on an inconclusive result. It is a journal entry, and is checked each time that it is read."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..messages import tr
from .claims import is_in_force, message_of, reaches
from .journal import Event
from .measurement import is_yes_or_no, valid

Row = dict[str, Any]
#: What a ruling repeats of its result, so that it cannot come to mean another.
IDENTITY = ("number", "case", "quantity", "value")


def obstacle(row: Row, status: str, verdict: str) -> str | None:
    """Why a result cannot be given this `verdict`. `status` is that of its case."""
    if row["verdict"] == "fail":
        return tr(
            "It is a failure, which no ruling changes. If the bench was at fault, measure it again with --retest."
        )
    if verdict == "fail" and "ruling" in row:
        return None
    if row["verdict"] != "inconclusive":
        return tr("It is not inconclusive, so there is nothing to settle.")
    if status == "broken":
        return tr("Its case did not run to its end. Measure it with --resume.")
    if verdict == "fail":
        return None
    if status == "fail":
        return tr("Its case has a failure, which no ruling changes.")
    if row["lower"] is None and row["upper"] is None:
        return tr("Its limit is not known. Declare the limit under [limits], and start a new record.")
    if row["value"] is None or not valid(row["value"], row["unit"]) or (is_yes_or_no(row) and not row["value"]):
        return tr("It holds no valid reading or evidence, and a ruling does not stand in for one.")
    if row.get("decision_rule") == "guard-band" and not _inside(row):
        return tr("It is outside its limit, and only the guard band keeps it from being a failure.")
    return None


def _inside(row: Row) -> bool:
    on_open_edge = any(row[f"{side}_open"] and row["value"] == row[side] for side in ("lower", "upper"))
    return row["margin"] is not None and row["margin"] >= 0 and not on_open_edge


def obstacle_in(results: Mapping[str, Any], row: Row, verdict: str) -> str | None:
    """As `obstacle`, for a row of finished results, with all else that is known of its case."""

    def same(entry: Row) -> bool:
        return (entry["case"], entry.get("sample")) == (row["case"], row.get("sample"))

    case = next((case for case in results["cases"] if same(case)), None)
    if case is None:
        return tr("It is a failure on another sample, which no ruling changes.")
    for claim in results.get("claims", ()):
        checked = {finding["session"] for finding in claim["findings"]}
        for finding in claim["findings"]:
            against = not finding["holds"] and is_in_force(finding, case["session"], checked)
            if against and reaches(finding, case["case"], case.get("conditions", {})):
                return tr("No ruling settles a contradiction: {finding}", finding=message_of(finding))
    failed = any(same(other) and other["verdict"] == "fail" for other in results["measurements"])
    return obstacle(row, "fail" if failed and case["status"] != "broken" else case["status"], verdict)


def apply_rulings(attempts: Iterable[Row], rulings: Iterable[Event]) -> None:
    """Change the verdicts that were ruled on. A ruling belongs to one reading, so a later attempt is not under it."""
    places = {row["number"]: (row, attempt) for attempt in attempts for row in attempt["measurements"]}
    for ruling in rulings:
        for named in ruling["results"]:
            row, attempt = places.get(named["number"], ({}, {}))
            if any(row.get(key) != named[key] for key in IDENTITY) or ruling["verdict"] not in ("pass", "fail"):
                continue
            if obstacle(row, attempt["status"], ruling["verdict"]):
                continue
            row["verdict"] = ruling["verdict"]
            row["ruling"] = {key: ruling[key] for key in ("verdict", "by", "reason", "time")}
            verdicts = {one["verdict"] for one in attempt["measurements"]}
            status = next((verdict for verdict in ("fail", "inconclusive") if verdict in verdicts), "pass")
            attempt |= {"status": status, "ruled": True} | ({"message": ""} if status == "pass" else {})
