"""`radiocert report`."""

import argparse
import sys
from functools import partial
from pathlib import Path

from ..bench.lock import lock_record
from ..errors import InputError, expected_one_of
from ..job.workers import merge_workers
from ..messages import tr
from ..record import manifest
from ..record.folder import REPORT, record_folders
from ..record.journal import JOURNAL, read_journal
from ..record.results import load_results
from ..report.export import EXPORTERS, Exporter
from ..report.headings import word
from ..report.publish import plots_drawn, rebuild, write_pdf
from ..report.summary import summary_text
from ._common import extensions, one_line, say, warn

SUMMARY = tr("Rebuild, export or verify a record, from its folder alone.")
DETAILS = tr(
    "With no option, results.json and report.html are built again from the journal, as after a run that was killed."
)

_PDF = "pdf"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, nargs="?", metavar="DIR", help=tr("the record's folder"))
    parser.add_argument("--plots", choices=("worst", "all", "none"), help=tr("(default: as the page has them)"))
    for name in (_PDF, *EXPORTERS):
        text = tr("write the record in this format (default: DIR/{name})", name=_default_name(name))
        parser.add_argument(f"--{name}", nargs="?", const="", metavar="FILE", help=text)
    text = tr("export in a format that another package adds (default: DIR/results.FORMAT)")
    parser.add_argument("--export", action="append", default=[], metavar="FORMAT[=FILE]", help=text)
    text = tr("check a record, or a folder of records, against the manifests; exit 1 if a file was changed or added")
    parser.add_argument("--verify", action="store_true", help=text)


def run(options: argparse.Namespace) -> int:
    folder = options.folder
    wanted = {name: file for name in (_PDF, *EXPORTERS) if (file := getattr(options, name)) is not None}
    for name, file in wanted.items():
        # In `--csv DIR`, the folder has been taken for the file's name.
        if folder is None and file and Path(file).is_dir():
            folder, wanted[name] = Path(file), ""
    wanted |= {entry.partition("=")[0]: entry.partition("=")[2] for entry in options.export}
    if folder is None:
        raise InputError(tr("report: name the record's folder, as in: radiocert report records/20260401-093000-ggf"))
    if options.verify and not wanted and (folders := list(record_folders(folder))) not in ([], [folder]):
        return _verify_all(folder, folders)
    with lock_record(folder):
        return _report(folder, wanted, options)


def _report(folder: Path, wanted: dict[str, str], options: argparse.Namespace) -> int:
    plots = options.plots or plots_drawn(folder)
    if options.verify:
        status = _verify(folder)
        if status or not wanted:
            return status
    elif folder.is_dir():
        merge_workers(folder)
    if altered := manifest.altered_sources(manifest.differences(folder)):
        warn(tr("Stored files that changed since the record was sealed: {count}. See --verify.", count=len(altered)))
    if wanted:
        _export(folder, wanted, plots)
    else:
        print(summary_text(rebuild(folder, plots), sys.stdout.isatty(), sys.stdout.encoding))
        say(tr("Record: {folder}", folder=folder / REPORT))
    return 0


def _verify(folder: Path) -> int:
    found = manifest.differences(folder)
    if not (found or (folder / JOURNAL).is_file()):
        raise InputError(tr("{folder} is not a record: it has no {journal}", folder=folder, journal=JOURNAL))
    if not manifest.is_sealed(folder):
        say(
            tr(
                "{folder} has no {manifest}: its run did not end in order, or the manifest was removed",
                folder=folder,
                manifest=manifest.MANIFEST,
            )
        )
        return 1
    for name, how in found.items():
        say(one_line(f"{word(how)}: {name}"))
    if found:
        return 1
    say(
        tr(
            "Every file is as it was sealed. SHA-256 of {journal}: {digest}",
            journal=JOURNAL,
            digest=manifest.digest(folder / JOURNAL),
        )
    )
    for name in manifest.uncovered(folder):
        say(tr("{name} was not checked, as the release that made this record did not seal exports.", name=name))
    for event in read_journal(folder):
        if event["kind"] == "resealed":
            say(tr("The manifest was missing on {time}, so an earlier change cannot be ruled out.", time=event["time"]))
    return 0


def _verify_all(parent: Path, folders: list[Path]) -> int:
    failed = 0
    for folder in folders:
        say(one_line(f"{folder}:"))
        try:
            with lock_record(folder):
                failed += _verify(folder)
        except InputError as error:
            say(one_line(str(error)))
            failed += 1
    say(
        tr(
            "Records in {parent}: {count}. Not as they were sealed: {failed}.",
            parent=parent,
            count=len(folders),
            failed=failed,
        )
    )
    return 1 if failed else 0


def _export(folder: Path, wanted: dict[str, str], plots: str) -> None:
    exporters: dict[str, Exporter] = {**EXPORTERS, _PDF: partial(write_pdf, plots=plots)}
    if wanted.keys() - exporters.keys():
        for added in extensions().hook.pytest_radiocert_exporters():
            exporters = {**added, **exporters}
    paths = {name: Path(file) if file else folder / _default_name(name) for name, file in wanted.items()}
    for name, path in paths.items():
        if name not in exporters:
            raise InputError(
                tr('--export: found "{name}", {expected}', name=name, expected=expected_one_of(name, exporters))
            )
        manifest.check_output(path)
    # Sealing it notes a manifest that was lost, which the export must show.
    results = load_results(folder) if manifest.is_sealed(folder) else rebuild(folder, plots)
    for name, path in paths.items():
        exporters[name](results, folder, path)
        manifest.add_export(path)
        say(tr("Wrote {path}", path=path))


def _default_name(kind: str) -> str:
    return "report.pdf" if kind == _PDF else f"results.{kind}"
