"""Corrections to what a record says of people and things. Each makes a revision (ISO/IEC 17025 7.8.8)."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..config.calibration import read_day
from ..errors import InputError, expected_one_of
from ..messages import tr
from .journal import Event

Results = dict[str, Any]
#: The keys that no case and no limit depends on. Serial number and firmware say what was measured, so they stay.
AMENDABLE = (
    *(f"device.{key}" for key in ("model", "manufacturer", "manufacturer_address", "customer", "customer_address")),
    *(f"lab.{key}" for key in ("name", "address", "operator", "record_number", "logo")),
)
_CALIBRATION = re.compile(r"instruments\.(.+)\.(calibrated_on|calibrated_by)")


def _holders(results: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    """The parts of the results that have this key's value. A key that cannot be amended has none."""
    if key in AMENDABLE:
        return [results["device"]] if key.startswith("device.") else [s["lab"] for s in results["sessions"]]
    named = _CALIBRATION.fullmatch(key)
    return [one for s in results["sessions"] for one in s["instruments"] if named and one["name"] == named[1]]


def values_of(results: Mapping[str, Any], key: str) -> list[str]:
    """What the record says now. Its sessions may differ."""
    return list(dict.fromkeys(holder.get(key.rpartition(".")[2]) or "" for holder in _holders(results, key)))


def checked(results: Results, key: str, value: str) -> str:
    """The value as it is to be stored, if the key may be given it."""
    holders = _holders(results, key)
    if key in ("device.serial", "device.firmware", "sample.serial"):
        raise InputError(
            tr("{key} says what was measured, so it cannot be amended. Another unit is a new record.", key=key)
        )
    if not holders:
        if key.partition(".")[0] in ("device", "lab") or "." not in key:
            raise InputError(tr("{key}: unknown key, {expected}", key=key, expected=expected_one_of(key, AMENDABLE)))
        if _CALIBRATION.fullmatch(key):
            raise InputError(tr("{key}: the record has no such instrument.", key=key))
        raise InputError(
            tr(
                "{key} may affect a case or a limit, so it cannot be amended; start a new record. These keys can "
                "be: {amendable}, and an instrument's calibrated_on and calibrated_by.",
                key=key,
                amendable=", ".join(AMENDABLE),
            )
        )
    if key == "device.model" and not value:
        raise InputError(tr("device.model cannot be left empty."))
    if key not in AMENDABLE and len({(one["model"], one["serial"]) for one in holders}) > 1:
        raise InputError(
            tr("{key}: more than one instrument served under this name, so one entry cannot fit them all.", key=key)
        )
    return _calibration_day(results, key, value) if key.endswith(".calibrated_on") else value


def _calibration_day(results: Results, key: str, text: str) -> str:
    try:
        day = read_day(text).isoformat()
    except ValueError:
        raise InputError(tr('{key}: found "{text}", expected a date such as 2026-03-10', key=key, text=text)) from None
    name = key.partition(".")[2].rpartition(".")[0]
    used = next(s["time"][:10] for s in results["sessions"] if any(one["name"] == name for one in s["instruments"]))
    if day > used:
        raise InputError(tr("{key}: {day} is after the instrument was used, on {used}.", key=key, day=day, used=used))
    return day


def apply_amendments(results: Results, amendments: Iterable[Event]) -> None:
    """Bring the results up to their last revision. Each amendment has the number of `sessions` before it."""
    results |= {"revision": 1, "amendments": [], "photographs": [], "device_as_tested": dict(results.get("device", {}))}
    for amendment in amendments:
        results["revision"] += 1
        for key, change in amendment["changes"].items():
            name, sessions = key.rpartition(".")[2], results["sessions"]
            earlier = {**results, "sessions": sessions[: amendment["sessions"]]}
            then = {id(holder) for holder in _holders(earlier, key)}
            serials = {holder.get("serial") for holder in _holders(earlier, key)}
            for holder in _holders(results, key):
                # A later session is corrected only if its bench file still has the same slip.
                repeated = (holder.get(name) or "") in change["from"] and holder.get("serial") in serials
                if id(holder) in then or repeated:
                    holder[name] = change["to"]
        results["photographs"] += amendment["photographs"]
        details = {key: value for key, value in amendment.items() if key not in ("kind", "sessions")}
        results["amendments"].append({**details, "revision": results["revision"]})
