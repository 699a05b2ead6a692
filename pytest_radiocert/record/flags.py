"""What the methods ask an engineer to look at again. A flag changes no verdict."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..instruments.base import role_of
from ..messages import tr
from ..units import show
from .measurement import OWN, is_absolute_level, is_yes_or_no

#: Nearer to its limit than this, a level that an analyser read is to be compared with a signal generator.
LEVEL_CHECK_DB = 3.0
_Entry = Mapping[str, Any]


def flags_of(row: _Entry, case: _Entry, session: _Entry) -> Iterator[dict[str, str]]:
    """The flags on one measurement, which `case` made in `session`."""
    if row["verdict"] == "info" or row["margin"] is None or is_yes_or_no(row) or row["origin"] not in OWN:
        return
    ends = {end for path in case.get("paths", ()) for end in path.split("_to_")}
    roles = {role_of(end) for end in ends}
    absolute = is_absolute_level(row["unit"])
    # A substitution is itself the comparison with a generator.
    # A search's result is the analyser's, also where a power meter has read the carrier.
    others = {"substitute"} if row.get("reading") else {"substitute", "power_meter"}
    by_analyzer = roles & {"analyzer", "receiver"} and not roles & others
    if clause := row.get("level_check"):
        text = tr(
            "{clause} asks for the analyser's level to be checked with a power meter and a signal generator",
            clause=clause,
        )
        yield {"kind": "level-check", "text": text}
    elif absolute and by_analyzer and abs(row["margin"]) <= LEVEL_CHECK_DB:
        text = tr(
            "within {db:g} dB of the limit: compare the analyser's level with a signal generator", db=LEVEL_CHECK_DB
        )
        yield {"kind": "level-check", "text": text}
    if (tolerance_ppm := _tolerance_ppm(row)) is not None:
        for instrument in session["instruments"]:
            accuracy_ppm = abs(instrument.get("reference_accuracy_ppm") or 0)
            if instrument["name"] in ends and accuracy_ppm > tolerance_ppm / 10:
                text = tr(
                    "the {name}'s reference ({accuracy}) is worse than a tenth of the tolerance",
                    name=instrument["name"],
                    accuracy=show(accuracy_ppm, "ppm"),
                )
                yield {"kind": "frequency-reference", "text": text}
    if session.get("uncertainty", {}).get("rule") == "guard-band" and row.get("uncertainty") is None:
        yield {"kind": "no-uncertainty", "text": tr("no uncertainty is stated for it, so it has no guard band")}


def _tolerance_ppm(row: _Entry) -> float | None:
    if "frequency" not in row["quantity"] or row["lower"] is None or row["upper"] is None:
        return None
    half: float = (row["upper"] - row["lower"]) / 2
    carrier_hz = row["at_hz"] or row["conditions"].get("frequency_hz")
    if row["unit"] == "Hz" and isinstance(carrier_hz, int | float) and carrier_hz > 0:
        return half / carrier_hz * 1e6
    return half if row["unit"] == "ppm" else None
