"""results.json, worked out from the journal alone."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count, product
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages import tr
from .amendments import apply_amendments
from .attempts import settle
from .claims import Finding, overrule, void_failures
from .flags import flags_of
from .folder import RESULTS
from .journal import Event, read_journal, write_whole
from .manifest import journal_is_altered
from .rulings import apply_rulings

Results = dict[str, Any]
Row = dict[str, Any]
#: The statuses of a case that need no new measurement.
SETTLED = ("pass", "fail")
#: Entries that are made at a desk, and so are no part of the time of testing.
_AFTERWARDS = ("ruling", "amendment", "resealed")
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def _details(event: Event, *without: str) -> dict[str, Any]:
    details = event.copy()
    for key in ("kind", *without):
        details.pop(key, None)
    return details


def load_results(folder: Path) -> Results:
    try:
        results = build_results(read_journal(folder))
    except (KeyError, TypeError, IndexError, AttributeError) as error:
        raise InputError(
            tr("{folder}: the journal is damaged: an entry lacks {error}", folder=folder, error=error)
        ) from None
    if journal_is_altered(folder):
        results["journal_altered"] = True
        for judged in (results, *results["samples"]):
            judged["verdict"] = "incomplete" if judged["verdict"] == "pass" else judged["verdict"]
    return results


class _Entries:
    """A journal's entries, sorted by what they are about."""

    def __init__(self, events: Iterable[Event]) -> None:
        self.header: dict[str, Any] = {}
        self.sessions: list[Row] = []
        self.attempts: list[Row] = []
        self.findings: list[Finding] = []
        self.rulings: list[Event] = []
        self.amendments: list[Event] = []
        self.others: list[Event] = []
        self.figures: dict[str, Row] = {}
        self.last_time = None
        self._latest: dict[str, Row] = {}
        self._numbers = count(1)
        for event in events:
            self._take(event)
            if event["kind"] not in _AFTERWARDS:
                self.last_time = event.get("time", self.last_time)

    def _take(self, event: Event) -> None:
        kind, header, sessions = event["kind"], self.header, self.sessions
        if kind == "run":
            self.header = _details(event, "sealed_whole")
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
            begun = {"session": len(sessions), "status": "broken", "message": tr("the run ended during this case")}
            retest = {"retest": reason} if (reason := sessions[-1].get("retest")) else {}
            self.attempts.append({**_details(event), **begun, **retest, "measurements": []})
            self._latest[event["case"]] = self.attempts[-1]
        elif kind == "measurement" and event["case"] in self._latest:
            self._latest[event["case"]]["measurements"].append({**_details(event), "number": next(self._numbers)})
        elif kind == "outcome" and event["case"] in self._latest:
            self._latest[event["case"]] |= _details(event, "time")
        elif kind == "claim":
            self.findings.append({**_details(event, "time"), "session": len(sessions)})
        elif kind == "figure":
            self.figures[event["id"]] = _details(event, "time", "id")
        elif kind == "amendment":
            self.amendments.append({**event, "sessions": len(sessions)})
        elif kind == "ruling":
            self.rulings.append(event)
        else:
            self.others.append({**event, "session": len(sessions)})


def build_results(events: Iterable[Event]) -> Results:
    entries = _Entries(events)
    header, sessions, attempts = entries.header, entries.sessions, entries.attempts
    if not header:
        raise InputError(tr("the journal has no first entry, so the run never began"))
    serials, each_unit = _samples(header, attempts)
    for attempt in attempts:
        if attempt.get("recorded", len(attempt["measurements"])) != len(attempt["measurements"]):
            attempt |= {"status": "broken", "message": tr("the journal has lost some of this case's results")}
        for entry in (attempt, *attempt["measurements"]) if serials else ():
            entry["sample"] = sessions[attempt["session"] - 1]["sample"]
    apply_rulings(attempts, entries.rulings)
    void_failures(attempts, entries.findings)
    results = _assemble(header, attempts, sessions, serials if each_unit else [None])
    results |= {key: header[key] for key in ("claims", "not_applicable") if key in header}
    results["precheck"] = header.get("precheck", False)
    overrule(results, entries.findings)
    results |= {"each_unit": each_unit, "samples": [_sample(results, serial, each_unit) for serial in serials]}
    simulated = any(s["simulated"] or any(i["simulated"] for i in s["instruments"]) for s in sessions)
    head = {"format": header["format"], "suite": header["suite"], "simulated": simulated or header["simulated"]}
    head["precheck"] = results["precheck"]
    times = {"verdict": _verdict(results), "started": header["time"], "finished": entries.last_time}
    rest = {key: value for key, value in header.items() if key not in ("time", "required", "serials", *head)}
    logs = {"sessions": sessions, "figures": entries.figures, "events": entries.others}
    results = head | times | rest | results | logs | {"rulings": [_details(event) for event in entries.rulings]}
    apply_amendments(results, entries.amendments)
    return results


def _samples(header: Row, attempts: list[Row]) -> tuple[list[str], bool]:
    """The serial numbers of a run on several units, and whether each needs every case.

    Only a type approval may spread its cases over samples. Any other verdict is on each unit by itself.
    """
    serials = header.get("serials")
    if serials is None:
        several = any({"bench", "sample"} <= attempt["conditions"].keys() for attempt in attempts)
        serials = header["device"]["serial"].split(", ") if several and ", " in header["device"]["serial"] else []
    return serials, bool(serials) and (header["purpose"] != "type-approval" or header.get("each_unit", False))


def _assemble(header: Row, attempts: list[Row], sessions: list[Row], units: Sequence[str | None]) -> Results:
    """Each of the `units` needs every case. None stands for whichever unit was on the bench."""
    made: dict[tuple[str, str | None], list[Row]] = {}
    for attempt in attempts:
        made.setdefault((attempt["case"], units[0] and attempt["sample"]), []).append(attempt)
    cases, measurements, earlier, left_out = [], [], [], header.get("left_out", {})
    for unit, (key, item) in product(units, header["required"].items()):
        missing = {"case": key, "status": "missing", "message": left_out.get(key, ""), "measurements": []}
        *before, last = own = made.get((key, unit)) or [missing | ({"sample": unit} if unit else {})]
        title = header["items"][item]["title"]
        for row in settle(own):
            flags = list(flags_of(row, last, sessions[last["session"] - 1]))
            measurements.append({"test": last["test"], "item": item, "title": title, **row, "flags": flags})
        cases.append({"item": item} | {name: value for name, value in last.items() if name != "measurements"})
        earlier += before
    return {"measurements": measurements, "cases": cases, "earlier_attempts": earlier}


def _sample(results: Results, serial: str, each_unit: bool) -> Row:
    """One unit's line in the summary. With only a share of the cases, it has no pass of its own."""
    unassigned = (serial, None) if each_unit else (serial,)
    cases = [case for case in results["cases"] if case.get("sample") in unassigned]
    verdict = verdict_of((row for row in results["measurements"] if row["sample"] == serial), cases)
    if verdict == "pass" and (results["precheck"] or (len(cases) < len(results["cases"]) and not each_unit)):
        verdict = "incomplete"
    counts = Counter(case["status"] if case["status"] in SETTLED else "open" for case in cases)
    return {"serial": serial, "verdict": verdict, **{status: counts[status] for status in (*SETTLED, "open")}}


def verdict_of(measurements: Iterable[Row], cases: Iterable[Row]) -> str:
    """The verdict of a run, or of one item."""
    if any(row["verdict"] == "fail" for row in measurements):
        return "fail"
    return "pass" if {case["status"] for case in cases} == {"pass"} else "incomplete"


def open_cases(results: Results) -> list[Row]:
    """The cases that are missing, broken or inconclusive."""
    return [case for case in results["cases"] if case["status"] not in SETTLED]


def _verdict(results: Results) -> str:
    verdict = verdict_of(results["measurements"], results["cases"])
    return "incomplete" if verdict == "pass" and results["precheck"] else verdict


def write_results(folder: Path, results: Results) -> None:
    """One measurement a line: short enough to read, and quick to write."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(_encode, value)) + "\n ]"
        return _encode(value)

    body = ",\n ".join(f'"{key}": {text(value)}' for key, value in results.items())
    write_whole(folder / RESULTS, f"{{{body}}}\n".encode(errors="backslashreplace"))
