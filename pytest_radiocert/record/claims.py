"""What the readings say of the claims, and what a contradiction does to the cases that rest on one.

A finding is a journal entry of the kind `claim`. It holds all that is needed to tell which cases it reaches.
"""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Any

from ..claims import Claim
from ..errors import InvalidMeasurement
from ..messages import tr

Finding = dict[str, Any]
_Entry = dict[str, Any]


def message_of(finding: Finding) -> str:
    return tr("{key} is contradicted. {finding}", key=finding["key"], finding=finding["text"])


def reaches(finding: Finding, case_key: str, conditions: Mapping[str, Any]) -> bool:
    """Whether a contradiction affects a case. It always affects the one that found it."""
    test = case_key.partition("[")[0]
    named = any(fnmatchcase(test, pattern) for pattern in finding["affects"])
    alike = all(conditions.get(name, value) == value for name, value in finding["where"].items())
    return finding["case"] == case_key or (named and alike)


class Ledger:
    """A suite's claims, and the contradictions that a running session knows of."""

    def __init__(self, claims: Iterable[Claim], earlier: Iterable[_Entry] = ()) -> None:
        """`earlier` are the claims in the results of a record that is being resumed."""
        self._claims = {claim.key: claim for claim in claims}
        findings = (finding for entry in earlier for finding in entry["findings"])
        self.contradictions = [finding for finding in findings if not (finding["holds"] or finding["transient"])]

    def enter(self, key: str, holds: bool, text: str, case_key: str | None, where: Mapping[str, Any]) -> Finding:
        claim = self._claims.get(key)
        if claim is None or not claim.check:
            raise InvalidMeasurement(f"The suite lists no claim {key} with a check.")
        finding = {"key": key, "holds": bool(holds), "text": text, "case": case_key, "where": dict(where)}
        finding |= {"affects": list(claim.affects), "of_bench": claim.of_bench}
        finding["transient"] = claim.transient or claim.of_bench
        if not holds:
            self.contradictions.append(finding)
        return finding

    def against(self, case_key: str, conditions: Mapping[str, Any]) -> dict[str, str]:
        """For each contradicted key that a case rests on, the latest message."""
        return {f["key"]: message_of(f) for f in self.contradictions if reaches(f, case_key, conditions)}


def overrule(results: _Entry, findings: Iterable[Finding]) -> None:
    """Give each claim in the results its status, and take the pass from all that rests on a contradicted one.

    Each finding has the number of its `session`.
    """
    claims = {entry["key"]: {**entry, "checks": 0, "findings": []} for entry in results.get("claims", ())}
    seen = set()
    for finding in findings:
        blank: _Entry = {"key": finding["key"], "declared": None, "decides": "", "check": ""}
        claim = claims.setdefault(finding["key"], blank | {"checks": 0, "findings": []})
        claim["checks"] += 1
        # Of the findings that agree, the first stands for the rest. The journal has them all.
        scope = finding["holds"] or (repr(finding["where"]), finding["case"])
        sort = (finding["key"], scope, finding.get("replaced"), finding["transient"] and finding["session"])
        if sort not in seen:
            seen.add(sort)
            claim["findings"].append(finding)
    for claim in claims.values():
        against = [finding for finding in claim["findings"] if not finding["holds"]]
        checked = {finding["session"] for finding in claim["findings"]}
        standing = [finding for finding in against if _void(results, finding, checked) or not finding["transient"]]
        held = any(finding["holds"] for finding in claim["findings"])
        claim["status"] = "contradicted" if standing else "confirmed" if held else "as-declared"
        if not standing and any(finding.get("replaced") for finding in claim["findings"]):
            claim["status"] = "replaced"
    results["claims"] = list(claims.values())


def is_in_force(finding: Finding, session: int, checked: set[int]) -> bool:
    """A contradicted bench also voids the sessions before it that did not check the key themselves."""
    unchecked = finding["of_bench"] and session < finding["session"] and session not in checked
    return bool(not finding["transient"] or session == finding["session"] or unchecked)


def _void(results: _Entry, finding: Finding, checked: set[int]) -> bool:
    """Apply one contradiction. Returns whether it reaches any case that still counts."""
    message, reached = message_of(finding), set()
    voided_session = finding["session"] if finding["of_bench"] else None
    for case in results["cases"]:
        in_force = "session" in case and is_in_force(finding, case["session"], checked)
        if in_force and reaches(finding, case["case"], case.get("conditions", {})):
            reached.add((case["case"], case.get("sample")))
            if case["status"] == "pass" or (case["status"] == "fail" and case["session"] == voided_session):
                case |= {"status": "inconclusive", "message": message}
    for row in results["measurements"]:
        if (row["case"], row.get("sample")) in reached and row["verdict"] == "pass":
            row |= {"verdict": "inconclusive", "reason": message}
    for exemption in [e for e in results.get("not_applicable", ()) if e.get("claim") == finding["key"]]:
        results["not_applicable"] = [e for e in results["not_applicable"] if e is not exemption]
        case = {"item": exemption["item"], "case": f"{exemption['test']}[excused]"}
        results["cases"].append(case | {"status": "inconclusive", "message": message})
    return bool(reached)


def void_failures(attempts: Iterable[_Entry], findings: Iterable[Finding]) -> None:
    """A failure that was read on a contradicted bench is no valid one, so measuring again may replace it."""
    against = [finding for finding in findings if finding["of_bench"] and not finding["holds"]]
    for attempt in attempts if against else ():
        key, conditions = attempt["case"], attempt.get("conditions", {})
        own = (f for f in against if f["session"] == attempt["session"] and reaches(f, key, conditions))
        if finding := next(own, None):
            for row in attempt["measurements"]:
                if row["verdict"] == "fail":
                    row |= {"verdict": "inconclusive", "reason": message_of(finding)}
