"""What a record says besides its results: who, when, with what, and what went other than planned."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from ..messages import joined, text_of, tr
from ..record.claims import message_of
from ..record.results import Results, Row, open_cases
from ..units import show_duration
from ..wording import words_for
from .declared import Entry, labels_of
from .display import grouped, quantity_of, value_text
from .headings import (
    FLAGS,
    VERDICTS,
    Alert,
    Words,
    condition_text,
    languages_of,
    quantity_heading,
    ruling_text,
    time_text,
)
from .standing import calibration_alerts, case_name, history_alerts

_EVENTS = {
    "soak": ("温湿度放置", "Soak"),
    "vibration": ("振動", "Vibration"),
    "substitution": ("置換測定", "Substitution"),
    "retry": ("再測定", "Retry"),
    "notice": ("注記", "Notice"),
    "resealed": ("再封印", "Sealed again"),
    "torn": ("記録の欠損", "Torn entry"),
}
_DETAILS = {"line": "行", "runs": "回数", "each": "1回の時間", "antenna": "空中線", "conversion": "換算値"}
_CLAIM_STATUSES = {
    "confirmed": ("測定と一致", "Agrees with the readings"),
    "contradicted": ("不一致", "Contradicted"),
    "replaced": ("測定値を採用", "Replaced by the reading"),
    "as-declared": ("申告どおり", "As declared"),
}
_FIGURE = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?")
#: So many findings on one claim are shown. results.json has the rest.
_MOST_FINDINGS = 3


def holds_version(reported: str, declared: str) -> bool:
    """Whether "GF v1.4.2 (build 7)" holds "1.4.2". Neither "1.4.21" nor "11.4.2" does."""
    version = re.escape(re.sub(r"^[vV](?=\d)", "", declared.strip()))
    return re.search(rf"(?<!\d)(?<!\d\.){version}(?![-.+_]?[0-9A-Za-z])", reported, re.IGNORECASE) is not None


def reported_firmware(results: Results) -> list[str]:
    return list(dict.fromkeys(s["firmware"]["reported"] for s in results["sessions"] if "firmware" in s))


def alerts(results: Results) -> Iterator[Alert]:
    sessions, declared = results["sessions"], results["device"].get("firmware", "")
    yield from history_alerts(results)
    for number, session in enumerate(sessions, 1):
        which, last = tr("Session {number}: ", number=number) if len(sessions) > 1 else "", number == len(sessions)
        if session.get("partial"):
            yield Alert(("一部のみの実施", "Partial run"), which + session["partial"], grave=bool(open_cases(results)))
        if session["ended"] is None:
            text = tr("the run did not end in order, so the bench was not confirmed safe")
            yield Alert(("異常終了", "Cut off"), which + text, grave=last)
        elif session.get("stopped"):
            yield Alert(("中断", "Stopped early"), which + session["stopped"], grave=last)
        for problem in session.get("unsafe", ()):
            yield Alert(("安全状態 未確認", "Not confirmed safe"), which + problem, grave=True)
    for reported in reported_firmware(results):
        if declared and not holds_version(reported, declared):
            text = tr(
                '"{declared}" is declared, but the device reported "{reported}"', declared=declared, reported=reported
            )
            yield Alert(("ファームウェア不一致", "Firmware differs"), text, grave=True)
    for claim in results.get("claims", ()):
        if claim["status"] == "contradicted":
            last = [finding for finding in claim["findings"] if not finding["holds"]][-1]
            yield Alert(("申告と不一致", "Claim contradicted"), message_of(last), grave=True)
        elif claim["status"] == "replaced":
            last = [finding for finding in claim["findings"] if finding.get("replaced")][-1]
            yield Alert(("申告と異なる測定値を採用", "Reading used in place of the declaration"), last["text"])
    for instrument in instruments(results):
        if instrument["calibration_waived"]:
            text = tr(
                "{name} was used after its calibration ran out on {day}",
                name=instrument["name"],
                day=instrument["calibrated_until"],
            )
            yield Alert(("校正期限切れ", "Calibration waived"), text, grave=True)
    yield from calibration_alerts(results)
    if torn := [str(event["line"]) for event in results["events"] if event["kind"] == "torn"]:
        text = tr("line {numbers} of the journal cannot be read", numbers=", ".join(torn))
        yield Alert(("記録の欠損", "Torn journal"), text)
    for deviation in results["deviations"]:
        yield Alert(("試験方法からの逸脱", "Deviation"), deviation)
    yield from flag_alerts(results, results["measurements"])


def flag_alerts(results: Results, rows: list[Row]) -> Iterator[Alert]:
    flagged = ((flag["kind"], flag["text"], row["quantity"]) for row in rows for flag in row["flags"])
    for (kind, text), group in grouped(flagged, lambda entry: entry[:2]).items():
        counts = Counter(quantity_heading(results, entry[2])[0] for entry in group)
        yield Alert(FLAGS[kind], f"※ {', '.join(f'{name} ({count})' for name, count in counts.items())}: " + text)


def instruments(results: Results) -> list[dict[str, Any]]:
    """Each instrument once, with the sessions in which it served."""
    used = ((number, one) for number, session in enumerate(results["sessions"], 1) for one in session["instruments"])
    return [
        {
            **group[0][1],
            "role": _role(group[0][1].get("role", group[0][1]["name"])),
            "sessions": sorted({number for number, _ in group}),
        }
        for group in grouped(used, lambda pair: json.dumps({**pair[1], "resource": None}, sort_keys=True)).values()
    ]


def _role(name: str) -> Words:
    return words_for(name) or (name.replace("_", " "), "")


def path_words(name: str) -> Words:
    ends = name.split("_to_")
    return " → ".join(_role(end)[0] for end in ends), " → ".join(ends)


def claims(results: Results) -> Iterator[tuple[Row, Entry, Words, list[str]]]:
    """Each claim that was written, checked or used to excuse a test: its value, its status, and what was found."""
    labels = labels_of(results)
    excusing = {entry.get("claim") for entry in results["not_applicable"]}
    for claim in results.get("claims", ()):
        if claim["declared"] is not None or claim["checks"] or claim["key"] in excusing:
            holds = claim["status"] != "contradicted"
            texts = dict.fromkeys(finding["text"] for finding in claim["findings"] if finding["holds"] == holds)
            key, value = claim["key"], [] if claim["declared"] is None else claim["declared"]
            written = Entry(key, labels.of_key(key) or ("", ""), labels.value(key, value))
            yield claim, written, _CLAIM_STATUSES[claim["status"]], list(texts)[:_MOST_FINDINGS]


def exemptions(results: Results) -> list[tuple[str, str, str, list[str]]]:
    """Item title, reason and clause, with the tests that they excuse."""
    groups = grouped(results["not_applicable"], lambda entry: (entry["item"], entry["reason"], entry["clause"]))
    return [
        (results["items"][item]["title"], reason, clause, [entry["test"] for entry in entries])
        for (item, reason, clause), entries in groups.items()
    ]


def open_groups(results: Results) -> list[tuple[str, str, str, list[str]]]:
    """The open cases as item title, status, reason, and the cases that share those."""
    groups = grouped(
        open_cases(results), lambda case: (case["item"], case["status"], case["message"], case.get("sample"))
    )
    return [
        (results["items"][item]["title"] + (f" ({sample})" if sample else ""), status, message, _case_names(cases))
        for (item, status, message, sample), cases in groups.items()
    ]


def _case_names(cases: list[Row]) -> list[str]:
    """`test_x[a, b]` for `test_x[a]` and `test_x[b]`."""
    tests = grouped((case["case"].partition("[") for case in cases), lambda parts: parts[0])
    return [
        f"{test} [{', '.join(p[2].removesuffix(']') for p in parts)}]".removesuffix(" []")
        for test, parts in tests.items()
    ]


def _event_text(results: Results, event: Mapping[str, Any]) -> str:
    details = {k: v for k, v in event.items() if k not in ("kind", "time", "case", "session") and v is not None}
    if "text" in details:
        return text_of(details["text"])
    parts = []
    for key, value in details.items():
        lasting = key.endswith("_s") and isinstance(value, int | float) and value >= 60
        text = (
            show_duration(value) if lasting else condition_text(results, "frequency_hz" if key == "hz" else key, value)
        )
        named = key in ("climate", "temperature_c", "humidity_percent", "soak_s", "profile", "hz", "polarization")
        name = key.removesuffix("_s").removesuffix("_db").replace("_", " ")
        parts.append(text if named else joined((_DETAILS.get(name), name, text), " "))
    return joined(parts, ", ")


def events(results: Results) -> list[tuple[str, Words, str, int]]:
    """When each thing first happened, its kind, what it was, and how often."""
    happened = (event for event in results["events"] if event["kind"] not in ("margins", "prompt"))
    alike = grouped(happened, lambda event: (event["kind"], _event_text(results, event)))
    return [
        (time_text(group[0].get("time", "")), _EVENTS.get(kind, (kind, "")), text, len(group))
        for (kind, text), group in alike.items()
    ]


def prompts(results: Results) -> list[tuple[Words, str, int]]:
    """What the operator was asked, with the answers and how often. Prompts that differ only in figures are one."""
    asked = (event for event in results["events"] if event["kind"] == "prompt")
    lines = []
    for group in grouped(asked, lambda event: (event.get("topic"), *_wording(event["text"]))).values():
        answers = Counter(str(event["answer"]) for event in group if event.get("answer") not in (None, ""))
        in_japanese, in_english = zip(*(languages_of(event["text"]) for event in group), strict=True)
        text = _merged(in_japanese), _merged(in_english)
        shown = [f"{answer} ×{count}" if len(answers) > 1 < count else answer for answer, count in answers.items()]
        lines.append((text, ", ".join(shown), len(group)))
    return lines


def _wording(text: str) -> list[str]:
    return [part for one in languages_of(text) for part in _FIGURE.split(one)]


def _merged(texts: tuple[str, ...]) -> str:
    """The first text, with the range that each of its figures has in them all."""
    figures = iter(zip(*map(_FIGURE.findall, texts), strict=False))
    return "".join(part + _span(next(figures, ("",))) for part in _FIGURE.split(texts[0]))


def _span(figures: tuple[str, ...]) -> str:
    return figures[0] if len(set(figures)) == 1 else f"{min(figures, key=float)}～{max(figures, key=float)}"


def margin_checks(results: Results) -> list[Row]:
    """The last comparison with a baseline, and with a least margin. Neither is part of the verdict."""
    return list({event["check"]: event for event in results["events"] if event["kind"] == "margins"}.values())


def earlier_attempts(results: Results) -> Iterator[tuple[Row, Words, str]]:
    """Each attempt that a later one replaced, with its status and what it had found."""
    for attempt in results["earlier_attempts"]:
        judged = [row for row in attempt["measurements"] if row["verdict"] != "info"]
        values = ", ".join(value_text(row, quantity_of(results, row)) for row in judged)
        texts = (attempt["message"], values, *dict.fromkeys(map(ruling_text, judged)))
        yield {**attempt, "case": case_name(attempt)}, VERDICTS[attempt["status"]], joined(texts)
