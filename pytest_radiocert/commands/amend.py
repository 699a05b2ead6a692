"""`radiocert amend`."""

import argparse
import hashlib
import re
from pathlib import Path

from ..bench.lock import lock_record
from ..config.quantities import typed_text
from ..errors import InputError
from ..formats.pictures import read_picture
from ..messages import tr
from ..record.amendments import checked, values_of
from ..record.folder import INPUTS, REPORT
from ..record.journal import JOURNAL
from ..record.manifest import digest
from ..record.results import Results
from ..report.publish import add_entry, sound_results
from ..units import plain
from ._common import say

SUMMARY = tr("Correct names and addresses in a record, or attach photographs, as a numbered revision.")
DETAILS = tr("A key that affects a case or a limit is refused, and so are the serial number and the firmware.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help=tr("the record's folder"))
    parser.add_argument("changes", nargs="*", metavar="KEY=VALUE", help=tr('such as device.customer="Example Ltd."'))
    parser.add_argument("--reason", metavar="TEXT", help=tr("why the record is amended (required)"))
    parser.add_argument("--by", metavar="NAME", help=tr("who amends it"))
    text = tr("attach a PNG or JPEG photograph; may be repeated")
    parser.add_argument("--photo", type=Path, action="append", default=[], metavar="FILE", help=text)
    text = tr("one for each --photo, in the same order (default: the file's name)")
    parser.add_argument("--caption", action="append", default=[], metavar="TEXT", help=text)


def run(options: argparse.Namespace) -> int:
    folder, files = options.folder, dict[str, bytes]()
    if options.caption and len(options.caption) != len(options.photo):
        raise InputError(tr("Give one --caption for each --photo, or none at all."))
    with lock_record(folder):
        results = sound_results(folder)
        changes = _changes(results, options.changes, files)
        reason = typed_text(options.reason, "--reason")
        by = "" if options.by is None else typed_text(options.by, "--by")
        captions = [typed_text(text, "--caption") for text in options.caption] or [path.name for path in options.photo]
        photographs = [
            {"file": _keep(path, files), "name": path.name, "caption": caption}
            for path, caption in zip(options.photo, captions, strict=True)
        ]
        if not (changes or photographs):
            raise InputError(tr("Nothing to amend: no KEY=VALUE differs from the record, and there is no --photo."))
        details = {"changes": changes, "photographs": photographs, "replaces_sha256": digest(folder / JOURNAL)}
        results = add_entry(folder, "amendment", files, reason=reason, by=by, **details)
    say(tr("The record is now at revision {revision}: {folder}", revision=results["revision"], folder=folder / REPORT))
    return 0


def _changes(results: Results, entries: list[str], files: dict[str, bytes]) -> dict[str, dict[str, object]]:
    wanted: dict[str, str] = {}
    for entry in entries:
        parts = re.split("[=＝]", entry, maxsplit=1)
        if len(parts) < 2:
            raise InputError(
                tr('Found "{entry}", expected KEY=VALUE. A value with spaces needs quotes around it.', entry=entry)
            )
        key = plain(parts[0])
        if key in wanted:
            raise InputError(tr("{key} is given twice.", key=key))
        value = checked(results, key, parts[1].strip() and typed_text(parts[1], key))
        wanted[key] = _keep(Path(value), files) if key == "lab.logo" and value else value
    changes: dict[str, dict[str, object]] = {k: {"from": values_of(results, k), "to": to} for k, to in wanted.items()}
    return {key: change for key, change in changes.items() if change["from"] != [change["to"]]}


def _keep(path: Path, files: dict[str, bytes]) -> str:
    """A picture's name in the record comes from its bytes, so a user's file name is never a path there."""
    kind, data = read_picture(path)
    name = f"{INPUTS}/picture-{hashlib.sha256(data).hexdigest()[:16]}.{kind}"
    files[name] = data
    return name
