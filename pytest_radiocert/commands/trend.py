"""`radiocert trend`."""

import argparse
from pathlib import Path

from ..messages import tr
from ..record.manifest import write_export
from ..report.regression.trend import trend_page
from ._common import one_line, say

SUMMARY = tr("Draw margin against date and firmware over a folder of records, as one HTML page.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help=tr("a folder with records in it, at any depth"))
    parser.add_argument("--html", type=Path, metavar="FILE", help=tr("the page to write (default: FOLDER/trend.html)"))


def run(options: argparse.Namespace) -> int:
    file = options.html or options.folder / "trend.html"
    page, count, problems = trend_page(options.folder, file.parent)
    write_export(file, page)
    for problem in problems:
        say(one_line(tr("Left out: {problem}", problem=problem)))
    say(tr("Wrote {file}, from {count} records.", file=file, count=count))
    return 0
