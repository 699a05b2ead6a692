"""`radiocert list`."""

import argparse
import json
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages import tr
from ..record.folder import record_folders
from ..record.results import Results
from ..report.headings import word
from ..report.regression.compare import read_record
from ..report.regression.text import firmware
from ..report.standing import marks_of
from ..report.summary import aligned, terminal_mark
from ._common import one_line, say, warn

SUMMARY = tr("List the records in a folder by date, model, serial number, firmware and verdict.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = tr("a folder with records in it, at any depth (default: records)")
    parser.add_argument("folder", type=Path, nargs="?", default=Path("records"), metavar="DIR", help=text)
    parser.add_argument("--json", action="store_true", help=tr("print JSON alone"))


def run(options: argparse.Namespace) -> int:
    if not options.folder.is_dir():
        raise InputError(tr("{folder} is not a folder.", folder=options.folder))
    entries: list[dict[str, Any]] = []
    for folder in record_folders(options.folder):
        try:
            entries += [*_entries(folder, read_record(folder))]
        except InputError as error:
            warn(tr("Left out: {error}", error=error))
        except (KeyError, TypeError, ValueError):
            warn(tr("Left out: {folder} holds a damaged record.", folder=folder))
    entries.sort(key=lambda entry: datetime.fromisoformat(entry["date"]))
    if options.json:
        print(json.dumps(entries))
    elif entries:
        headings = [
            tr("Date"),
            tr("Suite"),
            tr("Model"),
            tr("Serial"),
            tr("Firmware"),
            tr("Verdict"),
            tr("Record no."),
            tr("Folder"),
        ]
        say("\n".join(aligned([headings, *([one_line(cell) for cell in _cells(entry)] for entry in entries)])))
    else:
        say(tr("{folder} holds no record.", folder=options.folder))
    return 0


def _entries(folder: Path, results: Results) -> Iterator[dict[str, Any]]:
    """One for the record, or one for each unit that has a set of cases of its own in it."""
    whole = {"serial": results["device"]["serial"], "verdict": results["verdict"]}
    labs = [session["lab"] for session in results["sessions"]]
    for unit in results["samples"] if results.get("each_unit") else [whole]:
        yield {
            "date": datetime.fromisoformat(results["started"]).astimezone().isoformat(),
            "suite": results["suite"],
            "model": results["device"]["model"],
            "serial": unit["serial"],
            "firmware": firmware(results),
            "verdict": unit["verdict"],
            "simulated": results["simulated"],
            "precheck": results.get("precheck", False),
            "marks": marks_of(results),
            "revision": results.get("revision", 1),
            "id": results["id"],
            "record_number": labs[-1].get("record_number", "") if labs else "",
            "folder": str(folder),
        }


def _cells(entry: dict[str, Any]) -> list[str]:
    marks = ", ".join(map(terminal_mark, entry["marks"]))
    verdict = word(entry["verdict"]) + (f" ({marks})" if marks else "")
    named = [entry[key] for key in ("suite", "model", "serial", "firmware")]
    return [entry["date"][:16].replace("T", " "), *named, verdict, entry["record_number"], entry["folder"]]
