"""Two records, measurement by measurement."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any, Literal

from ...errors import InputError
from ...messages import tr
from ...record.attempts import scatter
from ...record.folder import RESULTS
from ...record.journal import JOURNAL
from ...record.manifest import is_as_sealed
from ...record.measurement import is_noise_bound, one_sided
from ...record.results import Results, Row, load_results
from ..display import grouped, worst
from .amounts import amount_for

Kind = Literal["worse", "missing", "new", "better", "same"]
KINDS: tuple[Kind, ...] = ("worse", "missing", "new", "better", "same")
#: Conditions that say where a value was measured, and those that a search for the maximum has found.
_WHERE, _FOUND = ("bench", "sample"), ("azimuth_deg", "height_m", "polarization")
#: How much the peak of a noise-like signal varies; how far it lies over the mean, and how much that varies.
_PEAK_SCATTER_DB, _CREST_DB, _CREST_SCATTER_DB = 3.5, 7.5, 5.5
_RATED_POWER_DB = 0.3
#: What a results.json of any release has.
_PARTS = {"suite": str, "started": str, "measurements": list, "cases": list, "device": dict}
_SEVERITY = {"info": 0, "pass": 0, "inconclusive": 1, "fail": 2}


@dataclass(frozen=True)
class Change:
    kind: Kind
    old: Row | None
    new: Row | None
    #: The change of margin, and how much of it is put down to noise.
    delta: float | None = None
    tolerance: float | None = None
    #: Whether its case passed before, and now did not run to its end.
    broken: bool = False

    @property
    def row(self) -> Row:
        row = self.new or self.old
        assert row is not None
        return row

    @property
    def weight(self) -> float:
        """For sorting, worst first, across units. A verdict that changed comes before any change of margin."""
        if self.old and self.new and (step := _SEVERITY[self.old["verdict"]] - _SEVERITY[self.new["verdict"]]):
            return 1e6 * step + min(max(self.delta or 0, -1e5), 1e5)
        if self.broken or (self.kind == "worse" and not self.old):
            return -1e6
        return (self.delta or 0) / (self.tolerance or 1e-9)


@dataclass(frozen=True)
class Comparison:
    old: Results
    new: Results
    changes: list[Change]
    warnings: list[str]

    def of(self, kind: Kind) -> list[Change]:
        return [change for change in self.changes if change.kind == kind]


def read_record(path: Path) -> Results:
    """A record's folder, or its results.json alone, as a CI job may have kept only that."""
    if (path / JOURNAL).is_file():
        return load_results(path)
    file = path / RESULTS if path.is_dir() else path
    try:
        results: Results = json.loads(file.read_text(encoding="utf-8-sig"))
        if results["format"] == 1 and results["sessions"] and all(type(results[k]) is t for k, t in _PARTS.items()):
            return results
    except OSError as error:
        raise InputError(
            tr("{path} is not a record: {name}: {cause}", path=path, name=file.name, cause=error.strerror)
        ) from None
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError(tr("{file} is not a {name} of format 1", file=file, name=RESULTS))


def read_quickly(folder: Path) -> Results:
    """As `read_record`, but from results.json where that is known to say what the journal says."""
    if is_as_sealed(folder, JOURNAL, RESULTS):
        results = read_record(folder / RESULTS)
        # Release 0.1.0, which had no revisions, could pass two units of which neither had every case.
        if "revision" in results:
            return results
    return read_record(folder)


def default_tolerance(row: Row, least: bool) -> float:
    """A change of margin that run-to-run noise does not reach. `least` is for the worst row of a case's quantity."""
    if row["margin_unit"] == "dB" and row.get("nominal") is not None:
        # A rated power is a steady carrier's, whether or not the law gives it a lower limit.
        return _RATED_POWER_DB
    if row["margin_unit"] == "dB" and one_sided(row) and not (least and row["margin"] <= 20):
        # Far under its limit a reading is mostly noise, and a band that is not the worst may lie on a steep slope.
        return max(2.0, 0.35 * float(row["margin"]))
    return scatter(row)


def _rows_by_thing(results: Results) -> dict[Any, list[Row]]:
    """The rows of each thing measured. A search has several: its emissions, and a bound on the rest."""
    groups: dict[Any, list[Row]] = {}
    for row in results["measurements"]:
        if row["verdict"] != "info" or "watched_db" in row:
            ignored = _WHERE + _FOUND if "azimuth_deg" in row["conditions"] else _WHERE
            conditions = sorted(pair for pair in row["conditions"].items() if pair[0] not in ignored)
            groups.setdefault((row["case"], row["quantity"], *conditions), []).append(row)
    return groups


def _telling(rows: list[Row]) -> Row:
    """The row with the least margin. A bound on noise counts only where there is nothing else."""
    return worst([row for row in rows if not is_noise_bound(row)] or rows)


def _change_of_rows(old: list[Row], new: list[Row], tolerances: Mapping[str, str], least: Mapping[Any, Row]) -> Change:
    if not old or not new:
        return Change("missing", worst(old), None) if old else Change("new", None, worst(new))
    before, after = _telling(old), _telling(new)
    if is_noise_bound(worst(old)) and not is_noise_bound(after) and not _same_place(before, after):
        # This emission may have been there before, under the noise.
        before = worst([row for row in old if _same_place(row, after) and not is_noise_bound(row)] or old)
    changes = [_change(before, after, tolerances, least)]
    if is_noise_bound(before) or is_noise_bound(after):
        # The true level lies anywhere under a bound. So a new bound cannot show a loss, nor an old one a gain.
        unproven = {"worse": is_noise_bound(after), "better": is_noise_bound(before)}
        if unproven.get(changes[0].kind):
            changes = [replace(changes[0], kind="same")]
    # Noise that has risen in the same RBW is a real change. The note names the RBW.
    earlier, later = (grouped(filter(is_noise_bound, rows), itemgetter("note")) for rows in (old, new))
    noise = (_change(worst(earlier[how]), worst(later[how]), tolerances, least) for how in earlier if how in later)
    changes += [change for change in noise if change.kind == "worse"]
    return min(changes, key=lambda change: (KINDS.index(change.kind), change.weight))


def _same_place(old: Row, new: Row) -> bool:
    return None not in (old["at_hz"], new["at_hz"]) and math.isclose(old["at_hz"], new["at_hz"], rel_tol=0.01)


def _change(old: Row, new: Row, tolerances: Mapping[str, str], least: Mapping[Any, Row]) -> Change:
    if "watched_db" in old and "watched_db" in new and None not in (old["value"], new["value"]):
        # Less power is as much a change of the firmware as more.
        moved_db, allowed_db = new["value"] - old["value"], amount_for(tolerances, {**new, "margin_unit": "dB"})
        allowed_db = new["watched_db"] if allowed_db is None else allowed_db
        return Change("worse" if abs(moved_db) > allowed_db else "same", old, new, moved_db, allowed_db)
    delta = tolerance = None
    if None not in (old["margin"], new["margin"]) and old["margin_unit"] == new["margin_unit"]:
        delta, tolerance = new["margin"] - old["margin"], amount_for(tolerances, new)
        readings, scatter_db = (old.get("reading"), new.get("reading")), 0.0
        closest = least[old["case"], old["quantity"]] is old
        if is_noise_bound(old) and not is_noise_bound(new):
            # Whatever was there lay under the bound, so the loss is at least this much.
            readings, closest = (readings[1], readings[1]), True
        if readings == ("mean", "peak") and delta < 0 and _same_place(old, new):
            # Its peak has come down under the limit, and still lies over what its mean was: it is no steady line.
            readings = "mean", "noise-peak"
        if "noise-peak" in readings:
            scatter_db = _PEAK_SCATTER_DB
            if "mean" in readings:
                # A search reports the peak until that is over the limit, and then the mean, which is lower.
                delta += _CREST_DB if readings[0] == "mean" else -_CREST_DB
                scatter_db = _CREST_SCATTER_DB
        if tolerance is None:
            tolerance = max(scatter_db, default_tolerance(old, closest))
    step = _SEVERITY[old["verdict"]] - _SEVERITY[new["verdict"]]
    if not step and delta is not None and tolerance is not None and abs(delta) > tolerance:
        step = round(math.copysign(1, delta))
    return Change("same" if not step else "better" if step > 0 else "worse", old, new, delta, tolerance)


def _left_out(results: Results, other: Results) -> set[str]:
    """The cases of the `other` run that a quick run did not select. One that was cut short may have selected any."""
    if not all(one.get("partial") and one["ended"] and not one.get("stopped") for one in results["sessions"]):
        return set()
    attempted = {case["case"] for case in results["cases"] if case["status"] != "missing"}
    return {case["case"] for case in other["cases"]} - attempted


def _without(things: Mapping[Any, list[Row]], cases: set[str]) -> dict[Any, list[Row]]:
    return {key: rows for key, rows in things.items() if rows[0]["case"] not in cases}


def compare(old: Results, new: Results) -> Comparison:
    """The tolerances are those in the newer record's declaration."""
    if old["suite"] != new["suite"]:
        raise InputError(
            tr("a record of the suite {old} cannot be compared with one of {new}", old=old["suite"], new=new["suite"])
        )
    tolerances = new["declaration"].get("regression", {})
    before, after = _rows_by_thing(old), _rows_by_thing(new)
    # What a quick run has left out on purpose is neither missing from it, nor new beside it.
    before, after = _without(before, _left_out(new, old)), _without(after, _left_out(old, new))
    by_quantity = grouped(map(_telling, before.values()), itemgetter("case", "quantity"))
    least = {key: _telling(rows) for key, rows in by_quantity.items()}
    changes = [
        _change_of_rows(before.get(key, []), after.get(key, []), tolerances, least) for key in {**before, **after}
    ]
    changes = list(_with_lost_passes(changes, old, new))
    changes.sort(key=lambda change: (KINDS.index(change.kind), -abs(change.weight)))
    return Comparison(old, new, changes, list(_warnings(old, new, changes)))


def _with_lost_passes(changes: list[Change], old: Results, new: Results) -> Iterator[Change]:
    """A case that passed is worse, whatever its margins, if it is now broken or has a new result that does not pass."""
    passed = {case["case"] for case in old["cases"] if case["status"] == "pass"}
    broken = passed & {case["case"] for case in new["cases"] if case["status"] == "broken"}
    for change in changes:
        row = change.row
        if row["case"] in broken:
            yield replace(change, kind="worse", broken=True)
        elif change.kind == "new" and row["case"] in passed and _SEVERITY[row["verdict"]]:
            yield replace(change, kind="worse")
        else:
            yield change


def _warnings(old: Results, new: Results, changes: list[Change]) -> Iterator[str]:
    def unit(results: Results) -> str:
        return f"{results['device']['model']} {results['device']['serial']}".strip()

    def bench(results: Results) -> set[Any]:
        return {
            (session["bench"], json.dumps(session["paths"].get(path), sort_keys=True), path)
            for session in results["sessions"]
            for path in session["paths"]
        }

    def serials(results: Results) -> dict[str, Any]:
        return {
            i["name"]: (i["model"], i["serial"] or i["firmware"])
            for session in results["sessions"]
            for i in session["instruments"]
        }

    if old["simulated"] != new["simulated"]:
        yield tr("only the older run is simulated") if old["simulated"] else tr("only the newer run is simulated")
    if old.get("journal_altered") or new.get("journal_altered"):
        yield tr("a journal is not as it was sealed, so its values cannot be trusted")
    if old.get("precheck", False) != new.get("precheck", False):
        yield tr("only one of the runs is a pre-check")
    if unit(old) != unit(new):
        yield tr("the devices differ: {old}, then {new}", old=unit(old), new=unit(new))
    swapped = [name for name, serial in serials(new).items() if serials(old).get(name, serial) != serial]
    if swapped:
        yield tr("the benches differ in {names}", names=", ".join(swapped))
    elif bench(old) != bench(new):
        yield tr("the benches differ in their name or paths")
    if old["fingerprints"]["limits"] != new["fingerprints"]["limits"]:
        yield tr("the limits differ, and margins with them")
    named = {*new["quantities"], *(row["quantity"] for row in new["measurements"])}
    if unknown := sorted(new["declaration"].get("regression", {}).keys() - named):
        yield tr("[regression] names no quantity of this run: {names}", names=", ".join(unknown))
    if not any(change.old and change.new for change in changes):
        yield tr("the records have no measurement in common")
