"""The formal record (試験成績書), as HTML that needs no script and no other file."""

import base64
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats.pictures import read_picture
from ..messages import joined, tr
from ..record.folder import INPUTS
from ..record.journal import JOURNAL
from ..record.manifest import digest
from ..record.measurement import is_noise_bound
from ..record.results import Results, open_cases
from ..units import show, show_duration
from . import declared, headings, particulars, standing
from .analyzer_settings import settings_table
from .cleared import cleared_table
from .diagram import diagram
from .display import ItemSummary, grouped, margin_text, quantity_of, summarise
from .result_tables import limit_words, tables_of, value_words
from .templating import templates_of

#: These enclose the formal part, so that it can be replaced within pytest-html's page.
_BEGIN, _END = "<!-- record -->", "<!-- /record -->"


def page_title(results: Results) -> str:
    marks = [results["verdict"].upper(), *standing.marks_of(results)]
    return f"試験成績書 {results['device']['model']} ({', '.join(marks)})"


def formal_part(folder: Path, results: Results, plots: str, altered: Mapping[str, str] | None = None) -> str:
    """`plots` is worst, all or none. `altered` are the stored files that no longer match the manifest."""
    from jinja2 import UndefinedError

    try:
        page = _render(folder, results, plots, altered or {})
    except (KeyError, TypeError, UndefinedError) as error:
        raise InputError(
            tr(
                "{folder}: the journal holds an entry that the record cannot show: {error}",
                folder=folder,
                error=repr(error),
            )
        ) from error
    return _BEGIN + re.sub(r"[\ud800-\udfff\x00]", "\ufffd", page) + _END


def _render(folder: Path, results: Results, plots: str, altered: Mapping[str, str]) -> str:
    environment = templates_of(__package__)
    items, still_open = summarise(results), open_cases(results)
    alerts = list(particulars.alerts(results))
    if altered:
        names = joined((tr("{file} ({how})", file=name, how=headings.word(how)) for name, how in altered.items()), ", ")
        alerts.insert(0, headings.Alert(("保存ファイルの改変", "Altered since it was sealed"), names, grave=True))
    stamps = ["模擬 SIMULATED"] * results["simulated"] + ["未完了 INCOMPLETE"] * bool(still_open)
    stamps += ["予備確認 PRE-CHECK"] * results["precheck"]
    stamps += ["改変 ALTERED"] * bool(results.get("journal_altered"))
    lab = results["sessions"][-1]["lab"] if results["sessions"] else {}
    number = f"{lab['record_number']} ({results['id']})" if lab.get("record_number") else results["id"]
    revision = results["revision"]
    environment.globals |= {
        "r": results,
        # What a site's declaration leaves out is not excused by the method.
        "not_validated": results["purpose"] == "validation" and bool(results["not_applicable"]),
        "headings": headings,
        "particulars": particulars,
        "declared": declared,
        "standing": standing,
        "picture": partial(_picture, folder),
        "quantity": partial(quantity_of, results),
        "value_words": value_words,
        "limit_words": limit_words,
        "margin_text": margin_text,
        "is_noise_bound": is_noise_bound,
        "show": show,
        "show_duration": show_duration,
    }
    page: str = environment.get_template("record.html").render(
        items=items,
        details=partial(_details, folder, results, plots),
        plots=plots,
        open_counts=Counter(case["status"] for case in still_open),
        alerts=alerts,
        stamps=stamps,
        margin_stamps=_css_string("　".join(stamps)),
        margin_id=_css_string(f"試験成績書 No. {number}　第{revision}版 Revision {revision}"),
        lab=lab,
        journal_sha256=digest(folder / JOURNAL),
        margins=particulars.margin_checks(results),
    )
    return page


def whole_page(results: Results, formal: str, earlier: str = "") -> str:
    """The formal part in a page of its own, or in place of the one in the `earlier` page."""
    before, found, rest = earlier.partition(_BEGIN)
    if found and _END in rest:
        return before + formal + rest.partition(_END)[2]
    head = f'<meta charset="utf-8"><title>{escape(page_title(results))}</title>'
    return f'<!DOCTYPE html>\n<html lang="ja"><head>{head}</head><body>{formal}</body></html>\n'


def with_page_numbers(formal: str, numbers: Mapping[str, int]) -> str:
    """Fill in the table of contents, from the page on which each anchor is printed."""
    return re.sub(r'<i data-page-of="([\w-]+)"></i>', lambda found: f"<i>{numbers.get(found[1], '')}</i>", formal)


def _picture(folder: Path, name: str) -> str:
    """A stored picture as a data URI, or nothing if it cannot be read."""
    try:
        kind, data = read_picture(folder / INPUTS / Path(name).name)
    except InputError:
        return ""
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def _css_string(text: str) -> str:
    return "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text)


def _details(folder: Path, results: Results, plots: str, item: ItemSummary) -> dict[str, Any]:
    sessions = results["sessions"]
    paths = dict.fromkeys(path for case in item.cases for path in case.get("paths", ()))
    entries = {name: entry for session in sessions for name, entry in session["paths"].items()}
    instruments = {instrument["name"] for session in sessions for instrument in session["instruments"]}
    limited = (row for row in item.measurements if row["limit_key"])
    return {
        "tables": tables_of(results, item.measurements, item.cases),
        "cleared": cleared_table(results, item),
        "settings": settings_table(results, item),
        "diagram": diagram(paths, entries, instruments),
        "limits": {
            source: dict.fromkeys(headings.quantity_heading(results, row["quantity"])[0] for row in rows)
            for source, rows in grouped(limited, lambda row: (row["limit_clause"], row["limit_status"])).items()
        },
        "flags": list(particulars.flag_alerts(results, item.measurements)),
        "plots": _plots(folder, results, item, plots),
    }


def _plots(folder: Path, results: Results, item: ItemSummary, plots: str) -> Iterable[Any]:
    if plots == "none":
        return ()
    from .plots import plots_of

    return plots_of(folder, results, item, plots)
