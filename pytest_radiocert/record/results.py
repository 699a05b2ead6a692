"""results.json, worked out from the journal alone."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..errors import InputError
from .claims import Finding, overrule, void_failures
from .flags import flags_of
from .journal import Event, read_journal, write_whole

RESULTS = "results.json"
Results = dict[str, Any]
Row = dict[str, Any]
#: The statuses of a case that need no new measurement.
SETTLED = ("pass", "fail")
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def _details(event: Event, *without: str) -> dict[str, Any]:
    details = event.copy()
    for key in ("kind", *without):
        details.pop(key, None)
    return details


def load_results(folder: Path) -> Results:
    try:
        return build_results(read_journal(folder))
    except (KeyError, TypeError, IndexError, AttributeError) as error:
        raise InputError(f"{folder}: the journal is damaged: an entry lacks {error}") from None


def build_results(events: Iterable[Event]) -> Results:
    header: dict[str, Any] = {}
    attempts: dict[str, list[dict[str, Any]]] = {}
    sessions: list[dict[str, Any]] = []
    findings: list[Finding] = []
    figures, others, last_time = {}, [], None
    for event in events:
        kind, last_time = event["kind"], event.get("time", last_time)
        if kind == "run":
            header = _details(event)
        elif kind == "session":
            sessions.append({**_details(event, "items", "required"), "instruments": [], "ended": None})
            header["items"] = {**header["items"], **event["items"]}
            header["required"] = {**header["required"], **event["required"]}
        elif kind == "instrument":
            sessions[-1]["instruments"].append(_details(event, "time"))
        elif kind in ("room", "firmware"):
            sessions[-1][kind] = _details(event, "time")
        elif kind == "end":
            sessions[-1] |= {"ended": event["time"], **_details(event, "time")}
        elif kind == "case":
            begun = {"session": len(sessions), "status": "broken", "message": "the run ended during this case"}
            attempts.setdefault(event["case"], []).append({**_details(event), **begun, "measurements": []})
        elif kind == "measurement" and event["case"] in attempts:
            attempts[event["case"]][-1]["measurements"].append(_details(event))
        elif kind == "outcome" and event["case"] in attempts:
            attempts[event["case"]][-1] |= _details(event, "time")
        elif kind == "claim":
            findings.append({**_details(event, "time"), "session": len(sessions)})
        elif kind == "figure":
            figures[event["id"]] = _details(event, "time", "id")
        else:
            others.append(event)
    if not header:
        raise InputError("the journal has no first entry, so the run never began")
    void_failures((attempt for made in attempts.values() for attempt in made), findings)
    results = _assemble(header, attempts)
    cases = {case["case"]: case for case in results["cases"]}
    for row in results["measurements"]:
        case = cases[row["case"]]
        row["flags"] = list(flags_of(row, case, sessions[case["session"] - 1]))
    results |= {key: header[key] for key in ("claims", "not_applicable") if key in header}
    overrule(results, findings)
    simulated = any(s["simulated"] or any(i["simulated"] for i in s["instruments"]) for s in sessions)
    head = {"format": header["format"], "suite": header["suite"], "simulated": simulated or header["simulated"]}
    times = {"verdict": _verdict(results), "started": header["time"], "finished": last_time}
    rest = {key: value for key, value in header.items() if key not in ("time", "required", *head)}
    return head | times | rest | results | {"sessions": sessions, "figures": figures, "events": others}


def _assemble(header: dict[str, Any], attempts: dict[str, list[dict[str, Any]]]) -> Results:
    cases, measurements, earlier = [], [], []
    for key, item in header["required"].items():
        *before, last = attempts.get(key) or [{"case": key, "status": "missing", "message": "", "measurements": []}]
        if last.get("recorded", len(last["measurements"])) != len(last["measurements"]):
            last |= {"status": "broken", "message": "the journal has lost some of this case's results"}
        title = header["items"][item]["title"]
        rows = [{"test": last["test"], "item": item, "title": title, **row} for row in last["measurements"]]
        # Measuring again does not make a valid failure go away.
        for attempt in reversed(before):
            failing = {row["quantity"] for row in rows if row["verdict"] == "fail"}
            kept = [r for r in attempt["measurements"] if r["verdict"] == "fail" and r["quantity"] not in failing]
            note = {"note": "from an earlier attempt"}
            rows += [{"test": attempt["test"], "item": item, "title": title, **row, **note} for row in kept]
        if last["status"] == "pass" and any(row["verdict"] == "fail" for row in rows):
            last |= {"status": "fail", "message": "it failed in an earlier attempt"}
        cases.append({"item": item} | {name: value for name, value in last.items() if name != "measurements"})
        measurements += rows
        earlier += before
    return {"measurements": measurements, "cases": cases, "earlier_attempts": earlier}


def verdict_of(measurements: Iterable[Row], cases: Iterable[Row]) -> str:
    """The verdict of a run, or of one item."""
    if any(row["verdict"] == "fail" for row in measurements):
        return "fail"
    return "pass" if {case["status"] for case in cases} == {"pass"} else "incomplete"


def open_cases(results: Results) -> list[Row]:
    """The cases that are missing, broken or inconclusive."""
    return [case for case in results["cases"] if case["status"] not in SETTLED]


def _verdict(results: Results) -> str:
    return verdict_of(results["measurements"], results["cases"])


def write_results(folder: Path, results: Results) -> None:
    """One measurement a line: short enough to read, and quick to write."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(_encode, value)) + "\n ]"
        return _encode(value)

    body = ",\n ".join(f'"{key}": {text(value)}' for key, value in results.items())
    write_whole(folder / RESULTS, f"{{{body}}}\n".encode(errors="backslashreplace"))
