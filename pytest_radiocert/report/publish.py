"""Writing a record's results and page from its journal, outside a pytest session."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages import tr
from ..record import manifest
from ..record.folder import REPORT
from ..record.journal import Journal, write_whole
from ..record.results import Results, load_results, write_results
from .page import formal_part, whole_page, with_page_numbers
from .pdf import print_page


def _page_text(folder: Path) -> str:
    return (folder / REPORT).read_text(encoding="utf-8", errors="replace") if (folder / REPORT).is_file() else ""


def plots_drawn(folder: Path) -> str:
    """The choice of plots that the record's page was last made with."""
    found = re.search(r'<div id="record" lang="ja" data-plots="(all|none)"', _page_text(folder))
    return found[1] if found else "worst"


def rebuild(folder: Path, plots: str) -> Results:
    """Build results.json and report.html again, and seal the record."""
    if not (sealed := manifest.is_sealed(folder)):
        # What is no record, or a damaged one, is refused before anything is added to its journal.
        load_results(folder)
    found = manifest.differences(folder)
    altered = manifest.altered_sources(found) if sealed else manifest.unseal(folder)
    # The run log of pytest-html is kept if it is known to belong to this journal.
    intact = sealed and not altered and REPORT not in found
    return _publish(folder, plots, altered, _page_text(folder) if intact else "")


def _publish(folder: Path, plots: str, altered: Mapping[str, str], earlier: str) -> Results:
    results = load_results(folder)
    page = whole_page(results, formal_part(folder, results, plots, altered), earlier)
    write_results(folder, results)
    write_whole(folder / REPORT, page.encode(errors="replace"))
    manifest.seal(folder, altered)
    return results


def write_pdf(results: Results, folder: Path, path: Path, plots: str) -> None:
    """It is drawn from the journal, as report.html may have been edited."""
    altered = manifest.altered_sources(manifest.differences(folder))
    altered = {name: how for name, how in altered.items() if (folder / name).resolve() != path.resolve()}
    formal = formal_part(folder, results, plots, altered)

    def page(numbers: Mapping[str, int]) -> str:
        return whole_page(results, with_page_numbers(formal, numbers))

    write_whole(path, print_page(page, path.parent))


def sound_results(folder: Path) -> Results:
    """The results of a record that somebody is about to put their name to."""
    results = load_results(folder)
    if not manifest.is_sealed(folder):
        raise InputError(
            tr(
                "{folder} is not sealed, as after a run that was killed. Run `radiocert report` on it first.",
                folder=folder,
            )
        )
    for name, how in manifest.altered_sources(manifest.differences(folder)).items():
        if how != "added" and not manifest.is_export(name):
            raise InputError(
                tr(
                    "{folder}: {name} is not as it was sealed, so nothing can be added to this record.",
                    folder=folder,
                    name=name,
                )
            )
    return results


def add_entry(folder: Path, kind: str, files: Mapping[str, bytes], /, **details: Any) -> Results:
    """Append to the journal, store `files` under their names in the record, and publish it anew."""
    plots, altered = plots_drawn(folder), manifest.unseal(folder)
    try:
        manifest.supersede(folder, also=[REPORT])
        for name, data in files.items():
            write_whole(folder / name, data)
        Journal.append(folder, kind, **details)
    finally:
        results = _publish(folder, plots, altered, "")
    return results
