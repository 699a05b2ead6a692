"""`radiocert diff`."""

import argparse
import json
from pathlib import Path

from ..errors import InputError
from ..messages import tr
from ..record.manifest import write_export
from ..report.regression.compare import compare, read_record
from ..report.regression.pages import diff_page
from ..report.regression.text import as_markdown, as_text
from ._common import say

SUMMARY = tr(
    "Compare the margins of two records: what got worse, better, new or missing. Exit status 1 on a regression."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", type=Path, help=tr("the earlier record: its folder, or its results.json"))
    parser.add_argument("new", type=Path, help=tr("the later one"))
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--markdown", action="store_true", help=tr("print Markdown, for a pull request"))
    form.add_argument("--json", action="store_true", help=tr("print JSON alone"))
    parser.add_argument("--html", type=Path, metavar="FILE", help=tr("also write a page with the traces overlaid"))
    parser.add_argument("--all", action="store_true", help=tr("print every change, not the first 20 of each kind"))


def run(options: argparse.Namespace) -> int:
    comparison, most = compare(read_record(options.old), read_record(options.new)), None if options.all else 20
    if not (comparison.of("worse") or any(change.old and change.new for change in comparison.changes)):
        raise InputError(tr("{old} and {new} have no measurement in common", old=options.old, new=options.new))
    if options.html:
        old, new = (path if path.is_dir() else path.parent for path in (options.old, options.new))
        write_export(options.html, diff_page(comparison, old, new))
    regressed = bool(comparison.of("worse"))
    if options.json:
        changes = [
            {"change": c.kind, "margin_change": c.delta, "tolerance": c.tolerance, "old": c.old, "new": c.new}
            for c in comparison.changes
            if c.kind != "same"
        ]
        print(json.dumps({"regression": regressed, "warnings": comparison.warnings, "changes": changes}))
    else:
        say(as_markdown(comparison, most) if options.markdown else as_text(comparison, most=most))
    return int(regressed)
