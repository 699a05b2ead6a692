"""`radiocert rule`."""

import argparse
import json
import sys
from pathlib import Path

from ..bench.lock import lock_record
from ..config.quantities import typed_text
from ..errors import InputError
from ..messages import tr
from ..record.results import Results, Row, load_results
from ..record.rulings import IDENTITY, obstacle_in
from ..report.display import at_text, limit_text, quantity_of, value_text
from ..report.publish import add_entry, sound_results
from ..report.summary import summary_text
from ..units import plain
from ._common import one_line, say

SUMMARY = tr("Settle an inconclusive result, such as an ambient, with a name and a reason.")
DETAILS = tr(
    "With only a folder, it lists the inconclusive results by number. No ruling changes a failure or a missing case."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help=tr("the record's folder"))
    text = tr("a result's number in the list, or the name of a case that has one inconclusive result")
    parser.add_argument("results", nargs="*", metavar="RESULT", help=text)
    parser.add_argument(
        "--verdict", type=_verdict, choices=("pass", "fail"), help=tr("what the results are ruled to be")
    )
    parser.add_argument("--by", metavar="NAME", help=tr("the engineer who rules"))
    parser.add_argument("--reason", metavar="TEXT", help=tr("the evidence for the ruling"))
    parser.add_argument("--json", action="store_true", help=tr("print the list as JSON alone"))


def _verdict(text: str) -> str:
    """良 and 否 are what the record and a Japanese terminal call them."""
    return {"良": "pass", "否": "fail"}.get(text, text)


def run(options: argparse.Namespace) -> int:
    with lock_record(options.folder):
        if not (options.results or options.verdict or options.by or options.reason):
            _list(load_results(options.folder), options.json)
            return 0
        results = sound_results(options.folder)
        if not (options.results and options.verdict):
            raise InputError(
                tr("A ruling needs a result and --verdict. `radiocert rule DIR` lists the results by number.")
            )
        by, reason = typed_text(options.by, "--by"), typed_text(options.reason, "--reason")
        rows = {row["number"]: row for name in options.results for row in [_named(results, name)]}
        for number, row in rows.items():
            if why := obstacle_in(results, row, options.verdict):
                raise InputError(
                    tr("Result {number} of {case} cannot be ruled on. {why}", number=number, case=row["case"], why=why)
                )
        named = [{key: row[key] for key in IDENTITY} for row in rows.values()]
        results = add_entry(options.folder, "ruling", {}, results=named, verdict=options.verdict, by=by, reason=reason)
    if options.json:
        _list(results, as_json=True)
    else:
        print(summary_text(results, sys.stdout.isatty(), sys.stdout.encoding))
    return 0


def _named(results: Results, name: str) -> Row:
    number, rows = plain(name).removeprefix("#"), results["measurements"]
    if found := [row for row in rows if str(row["number"]) == number]:
        return dict(found[0])
    of_case = [row for row in rows if name in (row["case"], row["test"])]
    doubtful = [row for row in of_case if row["verdict"] == "inconclusive"]
    if len(doubtful) > 1:
        numbers = ", ".join(str(row["number"]) for row in doubtful)
        raise InputError(
            tr(
                "{name} has several inconclusive results. Name those that the reason covers: {numbers}.",
                name=name,
                numbers=numbers,
            )
        )
    if of_case:
        return dict((doubtful or [row for row in of_case if row["verdict"] == "fail"] or of_case)[0])
    if any(case["case"] == name for case in results["cases"]):
        raise InputError(
            tr("{name} has no result, and a ruling does not stand in for one. Measure it with --resume.", name=name)
        )
    raise InputError(
        tr('The record has no result "{name}" that counts. `radiocert rule DIR` lists them by number.', name=name)
    )


def _list(results: Results, as_json: bool) -> None:
    doubtful = (row for row in results["measurements"] if row["verdict"] == "inconclusive")
    rows = [{**row, "obstacle": obstacle_in(results, row, "pass")} for row in doubtful]
    if as_json:
        print(json.dumps(rows))
        return
    for row in rows:
        quantity = quantity_of(results, row)
        where = [row.get("sample"), row["case"], row["quantity"], row["at_hz"] and f"{at_text(row, quantity)} MHz"]
        value, limit = value_text(row, quantity), limit_text(row, quantity)
        notes = [tr("{value} (limit {limit}): {reason}", value=value, limit=limit, reason=row["reason"])]
        if row["obstacle"]:
            notes.append(tr("This cannot be ruled a pass. {obstacle}", obstacle=row["obstacle"]))
        say(one_line(f"{row['number']:>5}  {'  '.join(filter(None, where))}"))
        for note in notes:
            say(one_line(f"       {note}"))
    if rows:
        say(tr('To settle one: radiocert rule DIR NUMBER --verdict pass --by "NAME" --reason "EVIDENCE"'))
    else:
        say(tr("The record has no inconclusive result."))
