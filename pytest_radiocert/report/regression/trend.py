"""Margins over many records."""

import itertools
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from urllib.parse import quote

import numpy as np

from ...errors import InputError
from ...messages import joined, text_of, tr
from ...record.folder import REPORT, record_folders
from ...record.measurement import is_noise_bound, is_yes_or_no
from ...record.results import Results, Row
from ..chart import Chart, Mark, Series
from ..display import grouped, margin_text
from ..headings import both, mark_text, quantity_name, word
from ..scales import prefix_for
from ..standing import marks_of
from ..summary import tally
from ..svg import draw
from .compare import read_quickly
from .pages import render
from .text import firmware


@dataclass(frozen=True)
class Point:
    """All that is kept of one record, so that a year of them fits in memory."""

    #: Runs with the same title are drawn together.
    title: str
    time: datetime
    firmware: str
    verdict: str
    #: The row with the least margin, by its caption.
    worst: dict[str, Row]
    marks: list[str]
    #: The address of its page, or nothing if only results.json was kept.
    link: str


def points_of(results: Results, link: str) -> list[Point]:
    """One for each unit in a record. Two units differ, and a step between them is no drift."""
    units = results.get("samples") or [{"serial": results["device"]["serial"], "verdict": results["verdict"]}]
    whole = not results.get("each_unit")
    return [_point(results, unit["serial"], results["verdict"] if whole else unit["verdict"], link) for unit in units]


def _link(page: Path, start: Path) -> str:
    if not page.is_file():
        return ""
    try:
        return quote(os.fsencode(Path(os.path.relpath(page.resolve(), start.resolve())).as_posix()))
    except ValueError:
        # They are on different drives.
        return page.resolve().as_uri()


def _rank(row: Row) -> tuple[bool, float]:
    """The least margin comes first, but a bound on noise counts only where nothing was measured."""
    return is_noise_bound(row), row["margin"]


def _point(results: Results, serial: str, verdict: str, link: str) -> Point:
    worst: dict[tuple[str, str], Row] = {}
    for row in (row for row in results["measurements"] if row.get("sample", serial) == serial):
        if row["verdict"] != "info" and row["margin"] is not None and not is_yes_or_no(row):
            key = row["item"], row["quantity"]
            if key not in worst or _rank(row) < _rank(worst[key]):
                worst[key] = row
    # A subset has fewer cases to be worst in, and a simulation is no measurement, so each has a history of its own.
    marks = ["SIMULATED"] * results["simulated"] + ["PRE-CHECK"] * results.get("precheck", False)
    shown = [*map(mark_text, marks)] + ["簡易試験 quick runs"] * any(s.get("partial") for s in results["sessions"])
    unit = f"{results['device']['model']} {serial}".strip()
    title = f"{unit} ({', '.join([results['suite'], *shown])})"
    items = list(results["items"])
    captions = {
        f"{worst[key]['title']}: {both(quantity_name(results, key[1]))}": worst[key]
        for key in sorted(worst, key=lambda k: items.index(k[0]))
    }
    return Point(
        title,
        datetime.fromisoformat(results["started"]),
        firmware(results),
        verdict,
        captions,
        [mark_text(mark) for mark in marks_of(results) if mark not in marks],
        link,
    )


def trend_page(parent: Path, place: Path | None = None) -> tuple[str, int, list[str]]:
    """The page, the number of records on it, and why others were left out. Its links start from the folder `place`."""
    points: list[Point] = []
    problems, count = [], 0
    for folder in record_folders(parent):
        try:
            points += points_of(read_quickly(folder), _link(folder / REPORT, place or parent))
            count += 1
        except InputError as error:
            problems.append(text_of(error))
        except (KeyError, TypeError, ValueError):
            problems.append(tr("{folder} holds a damaged record.", folder=folder))
    if not points:
        raise InputError(joined([tr("{folder} holds no record that can be read", folder=parent), *problems], "\n"))
    points.sort(key=lambda point: point.time)
    histories = [
        {"title": title, "plots": list(_plots(runs)), "firmware": list(_firmware_rows(runs)), "runs": runs}
        for title, runs in grouped(points, lambda point: point.title).items()
    ]
    return render("trend.html", histories=histories, problems=problems), count, problems


def _plots(runs: list[Point]) -> Iterator[tuple[str, str]]:
    x = np.arange(len(runs), dtype=float)
    one_day = runs[0].time.date() == runs[-1].time.date()
    dates = [f"{run.time:%H:%M}" if one_day else f"{run.time:%Y-%m-%d}" for run in runs]
    edges = [index + 0.5 for index, (a, b) in enumerate(itertools.pairwise(runs)) if a.firmware != b.firmware]
    for caption in dict.fromkeys(caption for run in runs for caption in run.worst):
        rows = [run.worst.get(caption) for run in runs]
        index, last = max((index, row) for index, row in enumerate(rows) if row)
        margins = np.array([row["margin"] if row else np.nan for row in rows], dtype=float)
        unit = last["margin_unit"]
        factor, prefix = prefix_for(float(np.nanmax(np.abs(margins)))) if unit in ("Hz", "s") else (1.0, "")
        margins /= factor
        bounds = np.array([bool(row and is_noise_bound(row)) for row in rows])
        series = [
            Series("余裕 Margin", x, np.where(bounds, np.nan, margins), "joined" if len(runs) <= 60 else "line"),
            Series("雑音の上限のみ Bound on noise only", x[bounds], margins[bounds], "points"),
            Series("許容値 Limit", np.array([-0.5, len(runs) - 0.5]), np.zeros(2), "limit"),
        ]
        marks = [Mark(n, margins[n], "", "fail") for n, row in enumerate(rows) if row and row["verdict"] == "fail"]
        ruled = " 裁定 ruled" if "ruling" in last else ""
        label = f"{'≥ ' * is_noise_bound(last)}{margin_text(last)}{ruled} ({runs[index].firmware[:20]})"
        marks.append(Mark(index, margins[index], label, last["verdict"]))
        chart = Chart(
            series=[one for one in series if np.isfinite(one.y).any()],
            marks=marks,
            # With new firmware every night, the lines would hide the curve.
            edges=edges if len(edges) <= 40 else (),
            x_label="試験日時 Run",
            x_names=dates,
            y_label=f"余裕 Margin ({prefix}{unit})",
        )
        yield caption, draw(chart)


def _firmware_rows(runs: list[Point]) -> Iterator[list[str]]:
    for name, group in itertools.groupby(runs, lambda run: run.firmware):
        same = list(group)
        verdicts = joined(
            (tally(count, word(key)) for key, count in Counter(run.verdict for run in same).items()), ", "
        )
        ends = (f"{run.time:%Y-%m-%d %H:%M}" for run in (same[0], same[-1]))
        yield [name or tr("not stated"), *ends, str(len(same)), verdicts]
