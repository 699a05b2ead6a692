"""Rebuild, export or verify a record, from its folder alone.

With no option, results.json and report.html are built again from the journal, as after a run that was killed.
"""

import argparse
import sys
from pathlib import Path

from ..bench.lock import lock_record
from ..errors import InputError, expected_one_of
from ..job.workers import merge_workers
from ..record import manifest
from ..record.export import EXPORTERS, Exporter
from ..record.folder import REPORT
from ..record.journal import JOURNAL, write_whole
from ..record.page import formal_part, whole_page
from ..record.results import load_results, write_results
from ..record.terminal import summary_text
from ._common import extensions, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, nargs="?", metavar="DIR", help="the record's folder")
    parser.add_argument("--plots", choices=("worst", "all", "none"), default="worst", help="(default: worst)")
    for name in EXPORTERS:
        text = f"export the results (default: DIR/results.{name})"
        parser.add_argument(f"--{name}", nargs="?", const="", metavar="FILE", help=text)
    text = "export in a format that another package adds (default: DIR/results.FORMAT)"
    parser.add_argument("--export", action="append", default=[], metavar="FORMAT[=FILE]", help=text)
    parser.add_argument("--verify", action="store_true", help="check the files against the manifest; exit 1 if changed")


def run(options: argparse.Namespace) -> int:
    folder = options.folder
    wanted = {name: file for name in EXPORTERS if (file := getattr(options, name)) is not None}
    for name, file in wanted.items():
        # In `--csv DIR`, the folder has been taken for the file's name.
        if folder is None and file and Path(file).is_dir():
            folder, wanted[name] = Path(file), ""
    wanted |= {entry.partition("=")[0]: entry.partition("=")[2] for entry in options.export}
    if folder is None:
        raise InputError("report: name the record's folder, as in: radiocert report records/20260401-093000-ggf")
    with lock_record(folder):
        return _report(folder, wanted, options)


def _report(folder: Path, wanted: dict[str, str], options: argparse.Namespace) -> int:
    if options.verify:
        status = _verify(folder)
        if status or not wanted:
            return status
    elif folder.is_dir():
        merge_workers(folder)
    if wanted:
        _export(folder, wanted)
    else:
        _rebuild(folder, options.plots)
    return 0


def _verify(folder: Path) -> int:
    if not manifest.is_sealed(folder):
        if not (folder / JOURNAL).is_file():
            raise InputError(f"{folder} is not a record: it has no {JOURNAL}")
        say(f"{folder} has no {manifest.MANIFEST}: its run did not end in order, or the manifest was removed")
        return 1
    found = manifest.differences(folder)
    for name, how in found.items():
        say(f"{how}: {name}")
    if not found:
        say(f"Every file is as it was sealed. SHA-256 of {JOURNAL}: {manifest.digest(folder / JOURNAL)}")
    return 1 if found else 0


def _warn(found: dict[str, str]) -> dict[str, str]:
    if altered := manifest.altered_sources(found):
        print(
            f"radiocert: {len(altered)} stored file(s) changed since the record was sealed; see --verify",
            file=sys.stderr,
        )
    return altered


def _rebuild(folder: Path, plots: str) -> None:
    results, found = load_results(folder), manifest.differences(folder)
    altered = _warn(found)
    # The run log of pytest-html is kept if it is known to belong to this journal.
    intact = manifest.is_sealed(folder) and not altered and REPORT not in found and (folder / REPORT).is_file()
    earlier = (folder / REPORT).read_text(encoding="utf-8") if intact else ""
    page = whole_page(results, formal_part(folder, results, plots, altered), earlier)
    write_results(folder, results)
    write_whole(folder / REPORT, page.encode(errors="replace"))
    manifest.seal(folder, altered)
    print(summary_text(results, sys.stdout.isatty(), sys.stdout.encoding))
    say(f"Record: {folder / REPORT}")


def _export(folder: Path, wanted: dict[str, str]) -> None:
    exporters: dict[str, Exporter] = dict(EXPORTERS)
    if wanted.keys() - exporters.keys():
        for added in extensions().hook.pytest_radiocert_exporters():
            exporters = {**added, **exporters}
    paths = {name: Path(file) if file else folder / f"results.{name}" for name, file in wanted.items()}
    for name, path in paths.items():
        if name not in exporters:
            raise InputError(f'--export: found "{name}", {expected_one_of(name, exporters)}')
        if manifest.belongs(folder, path) or path.is_dir():
            raise InputError(f"{path} is a folder, or a file of the record itself; name another file")
    results = load_results(folder)
    _warn(manifest.differences(folder))
    for name, path in paths.items():
        exporters[name](results, folder, path)
        say(f"Wrote {path}")
