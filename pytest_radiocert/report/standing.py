"""What was done to a record after its first run, as its first page and the terminal say it."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from ..messages import joined, tr
from ..record.attempts import failures
from ..record.results import Results, Row
from ..wording import spoken
from .display import at_text, grouped, quantity_of, value_text, worst
from .headings import Alert, quantity_heading, time_text, word

#: So many cases or results are named in one alert. The course of the run has them all.
_MOST_NAMED = 3


def ruled(results: Results) -> list[Row]:
    return [row for row in results["measurements"] if "ruling" in row]


def marks_of(results: Results) -> list[str]:
    """What a verdict must never be quoted without."""
    marks = {
        "SIMULATED": results["simulated"],
        "PRE-CHECK": results.get("precheck"),
        "ALTERED": results.get("journal_altered"),
        "RESEALED": any(event["kind"] == "resealed" for event in results["events"]),
        "RULED": ruled(results),
        "RE-TESTED": any(session.get("retest") for session in results["sessions"]),
        "SPLIT": results.get("samples") and not results["each_unit"],
        f"REVISION {results.get('revision', 1)}": results.get("amendments"),
    }
    return [mark for mark, holds in marks.items() if holds]


def _some(names: list[str]) -> str:
    return "; ".join(names[:_MOST_NAMED]) + (f"; … ({len(names)})" if len(names) > _MOST_NAMED else "")


def case_name(entry: Row) -> str:
    return f"{entry['case']} ({entry['sample']})" if entry.get("sample") else str(entry["case"])


def result_text(results: Results, row: Row) -> str:
    quantity = quantity_of(results, row)
    where = f" @ {at_text(row, quantity)} MHz" if row["at_hz"] else ""
    return f"{quantity_heading(results, row['quantity'])[0]} {value_text(row, quantity)}{where}"


def history_alerts(results: Results) -> Iterator[Alert]:
    if results.get("journal_altered"):
        text = tr("The journal is not as it was sealed, so no pass can be drawn from it.")
        yield Alert(("記録の改変", "Journal altered"), text, grave=True)
    for event in results["events"]:
        if event["kind"] == "resealed":
            text = tr(
                "The manifest was missing on {time}, so an earlier change cannot be ruled out.",
                time=time_text(event["time"]),
            )
            yield Alert(("再封印", "Sealed again"), text, grave=True)
    if results["samples"] and not results["each_unit"]:
        serials = ", ".join(sample["serial"] for sample in results["samples"])
        text = tr(
            "The cases were split over the samples {serials}. The verdict is on the type, and on no single unit.",
            serials=serials,
        )
        yield Alert(("複数試料で分担", "Split over samples"), text, grave=True)
    yield from _unproved(results)
    yield from _retests(results)
    for (by, reason, time, verdict), rows in grouped(ruled(results), _ruling_of).items():
        named = _some([result_text(results, row) for row in rows])
        text = tr(
            '{by} ruled "{verdict}" on {time}, for {named}. Reason: {reason}',
            by=by,
            verdict=word(verdict),
            time=time_text(time),
            named=named,
            reason=reason,
        )
        yield Alert(("技術者による裁定", "Ruled"), text, grave=True)
    for amendment in results["amendments"]:
        number, time = amendment["revision"], time_text(amendment["time"])
        what = ", ".join([*amendment["changes"], *["写真 photographs"] * bool(amendment["photographs"])])
        text = tr(
            "Revision {number} of {time} replaces revision {before} ({what}). Reason: {reason}",
            number=number,
            time=time,
            before=number - 1,
            what=what,
            reason=amendment["reason"],
        )
        yield Alert(("改訂", "Amended"), text)


def _unproved(results: Results) -> Iterator[Alert]:
    """A stored verdict is never changed, but a reader must know that it came from a search that could miss."""
    passed = (case for case in results["cases"] if case["status"] == "pass")
    if count := sum(results["sessions"][case["session"] - 1].get("version") == "0.1.0" for case in passed):
        text = tr(
            "Passed cases that release 0.1.0 measured: {count}. That release could miss an emission, and trusted "
            "declared values that are now checked. Measure them again before you rely on them.",
            count=count,
        )
        yield Alert(("旧版による測定", "Measured by release 0.1.0"), text, grave=True)


def _ruling_of(row: Row) -> tuple[str, ...]:
    return tuple(row["ruling"][key] for key in ("by", "reason", "time", "verdict"))


def _retests(results: Results) -> Iterator[Alert]:
    attempts = results["earlier_attempts"]
    retests = (one for one in (*attempts, *results["cases"]) if one.get("retest"))
    for reason, made in grouped(retests, lambda one: one["retest"]).items():
        time = time_text(min(one["time"] for one in made))
        text = tr(
            "Cases measured again from {time}: {count}. Reason: {reason}", time=time, count=len(made), reason=reason
        )
        yield Alert(("再試験", "Re-tested"), text)
    # A failure that was read on a contradicted bench has become inconclusive too.
    voided = [one for one in attempts if one["status"] == "fail" and not failures(one)]
    if doubtful := [one for one in attempts if one["status"] == "inconclusive"] + voided:
        text = tr(
            "Inconclusive attempts that were measured again: {count}. They are: {named}.",
            count=len(doubtful),
            named=_some([case_name(attempt) for attempt in doubtful]),
        )
        yield Alert(("判定保留後の再測定", "Measured again"), text)
    replaced = [attempt for attempt in attempts if attempt.get("failure_replaced")]
    if replaced:
        named = _some([f"{case_name(one)}, {result_text(results, worst(one['measurements']))}" for one in replaced])
        text = tr(
            "Failed attempts that a re-test replaced: {count}. They are: {named}.", count=len(replaced), named=named
        )
        yield Alert(("不合格後の再試験", "Failed before"), text, grave=True)
    yield from _bench_changes(results, replaced, doubtful)
    standing = (case for case in results["cases"] if case.get("failure_stands"))
    for why, cases in grouped(standing, lambda case: case["message"]).items():
        names = _some([case_name(case) for case in cases])
        yield Alert(("不合格は有効", "The failure stands"), joined((names, why), ": "), grave=True)


def _bench_changes(results: Results, failed: list[Row], doubtful: list[Row]) -> Iterator[Alert]:
    """An edit of the bench file can turn an attempt into a pass, with no change on the bench itself."""
    sessions, now = results["sessions"], {case_name(case): case for case in results["cases"]}

    def differs(attempts: list[Row], part: Callable[[Row], object]) -> bool:
        pairs = ((old["session"], now[case_name(old)]["session"]) for old in attempts)
        return any(part(sessions[old - 1]) != part(sessions[new - 1]) for old, new in pairs)

    title = ("補正値の変更", "Corrections changed")
    if differs(failed, _corrections):
        text = tr("The bench file's losses or gains changed between a failure and its re-test. Both are listed.")
        yield Alert(title, text, grave=True)
    elif differs(doubtful, _corrections):
        text = tr("The bench file's losses or gains changed after an inconclusive attempt. Both are listed.")
        yield Alert(title, text)
    guarded = [one for one in doubtful if any(row.get("decision_rule") == "guard-band" for row in one["measurements"])]
    if differs(guarded, lambda session: session.get("uncertainty")):
        text = tr("The guard band changed between an inconclusive attempt and the one that counts. Both are listed.")
        yield Alert(("判定ルールの変更", "Decision rule changed"), text, grave=True)


def _corrections(session: Row) -> list[Any]:
    """An input that changed is stored under a new name, so a table's new contents show too."""
    tables = sorted(name for name in session["inputs"] if not name.endswith((".toml", ".png", ".jpg", ".jpeg")))
    return [session["paths"], session.get("site"), tables]


def calibration_alerts(results: Results) -> Iterator[Alert]:
    """証明規則 13条1項6号 has the day and the calibrator recorded, and a calibration over a year old pointed out."""
    used = [(s["time"], one) for s in results["sessions"] for one in s["instruments"] if one["needs_calibration"]]
    lacking = [one["name"] for _, one in used if not (one.get("calibrated_on") and one.get("calibrated_by"))]
    if lacking:
        text = tr(
            "The calibration date or the calibrator is not stated for: {names}.",
            names=_instrument_names(lacking),
        )
        yield Alert(("校正記録なし", "Calibration missing"), text)
    if old := [one["name"] for time, one in used if one.get("calibrated_on") and _over_a_year(one, time)]:
        text = tr("Over a year had passed since the calibration of: {names}.", names=_instrument_names(old))
        yield Alert(("校正後1年超", "Calibrated over a year before"), text)


def _instrument_names(names: list[str]) -> str:
    return joined(map(spoken, dict.fromkeys(names)), ", ")


def _over_a_year(instrument: Row, time: str) -> bool:
    """The year counts from the first of the month after the calibration."""
    calibrated, used = date.fromisoformat(instrument["calibrated_on"]), date.fromisoformat(time[:10])
    return (used.year, used.month) > (calibrated.year + 1, calibrated.month)
