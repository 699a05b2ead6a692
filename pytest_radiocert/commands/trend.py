"""Draw margin against date and firmware over a folder of records, as one HTML page."""

import argparse
from pathlib import Path

from ..record.journal import write_whole
from ..regression.trend import trend_page
from ._common import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="a folder with records in it, at any depth")
    parser.add_argument("--html", type=Path, metavar="FILE", help="the page to write (default: FOLDER/trend.html)")


def run(options: argparse.Namespace) -> int:
    file = options.html or options.folder / "trend.html"
    page, count, problems = trend_page(options.folder, file.parent)
    write_whole(file, page.encode(errors="replace"))
    say("\n".join([*(f"Left out: {problem}" for problem in problems), f"Wrote {file}, from {count} records."]))
    return 0
