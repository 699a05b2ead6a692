"""One value, its limit, and the verdict on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..analysis.spectrum import Reading
from ..limits import Limit
from ..messages import joined, tr
from ..units import show

Verdict = Literal["pass", "fail", "inconclusive", "info"]
#: Read from an instrument, typed in from one, read from a file that one saved, taken from the declaration's documents,
#: or measured by another party.
Origin = Literal["measured", "entered", "imported", "declared", "third-party"]
#: The origins of the laboratory's own results.
OWN = ("measured", "entered", "imported")
Conditions = Mapping[str, str | float]


def decide(value: float, limit: Limit, doubt: str | None) -> tuple[Verdict, str]:
    """The verdict on an unrounded value, with the reason unless it is a pass."""
    if not valid(value, limit.unit):
        return "inconclusive", doubt or tr("{value} is no valid result", value=show(value, limit.unit))
    if not limit.known:
        return "inconclusive", tr(
            "the limit is not known ({clause}); declare it as [limits.{key}]", clause=limit.clause, key=limit.key
        )
    if doubt:
        return "inconclusive", doubt
    return ("pass", "") if limit.admits(value) else ("fail", limit.breach(value))


def valid(value: float, unit: str) -> bool:
    # 9.91e37 is SCPI's "not a number", and no power is zero or less.
    return math.isfinite(value) and abs(value) < 9e36 and (unit != "W" or value > 0)


def is_absolute_level(unit: str) -> bool:
    return unit in ("W", "dBm", "dBW") or unit.startswith(("dBµ", "dBm/", "dBp"))


def is_yes_or_no(row: Mapping[str, Any]) -> bool:
    return not row["unit"] and row["lower"] == 1 and row["upper"] is None and row["value"] in (0, 1)


def one_sided(row: Mapping[str, Any]) -> bool:
    return row["lower"] is None or row["upper"] is None


def is_noise_bound(row: Mapping[str, Any]) -> bool:
    """Whether a row only says that nothing stands higher than the noise. That shows the search more than the device."""
    return bool(row.get("bound")) and row.get("reading") == "noise-peak" and row["verdict"] == "pass"


@dataclass(frozen=True, kw_only=True, repr=False)
class Measurement:
    """True only if it passed, so that a test can assert it."""

    quantity: str
    value: float
    unit: str
    verdict: Verdict
    conditions: Conditions
    limit: Limit | None = None
    at_hz: float | None = None
    #: Why it did not pass.
    reason: str = ""
    note: str = ""
    origin: Origin = "measured"
    reading: Reading | None = None
    #: Whether the value is only an upper bound on whatever is there.
    bound: bool = False
    figure: str | None = None
    #: The expanded uncertainty, in the margin's unit.
    uncertainty: float | None = None
    decision_rule: Literal["simple", "guard-band"] = "simple"
    #: The method's clause that asks for the analyser's level to be checked for this value, whatever its margin.
    level_check: str | None = None
    #: For an uncalibrated level: by how much it may differ from a baseline's, in either direction.
    watched_db: float | None = None

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        return str(self.text)

    @property
    def text(self) -> str:
        """The result in one line, as a message."""
        what, found = self.quantity, self.reason or show(self.value, self.unit)
        if self.at_hz:
            what = tr("{quantity} at {frequency}", quantity=what, frequency=show(self.at_hz, "Hz", 7))
        if self.verdict == "inconclusive":
            return tr("{quantity}: inconclusive: {reason}", quantity=what, reason=found)
        return joined((what, found), ": ")

    def as_row(self) -> dict[str, Any]:
        """The fields of results.json that do not come from the case."""
        limit = self.limit
        margin = limit.margin(self.value) if limit and limit.known and valid(self.value, self.unit) else None
        return {
            "quantity": self.quantity,
            "conditions": dict(self.conditions),
            "value": self.value if math.isfinite(self.value) else None,
            "unit": self.unit,
            "at_hz": self.at_hz,
            "lower": limit and limit.lower,
            "upper": limit and limit.upper,
            "lower_open": bool(limit and limit.lower_open),
            "upper_open": bool(limit and limit.upper_open),
            "nominal": limit and limit.nominal,
            "reference_bandwidth_hz": limit and limit.reference_bandwidth_hz,
            "margin": margin if margin is not None and math.isfinite(margin) else None,
            "margin_unit": limit and limit.margin_unit,
            "limit_key": limit and limit.key,
            "limit_clause": limit and limit.clause,
            "limit_status": limit and limit.status,
            "uncertainty": self.uncertainty,
            "decision_rule": self.decision_rule,
            "verdict": self.verdict,
            "reason": self.reason,
            "note": self.note,
            "origin": self.origin,
            "reading": self.reading,
            "figure": self.figure,
        } | {key: value for key in ("bound", "level_check", "watched_db") if (value := getattr(self, key))}
