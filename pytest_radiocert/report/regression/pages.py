"""A comparison as one HTML page, with the two runs' traces overlaid."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..headings import word
from ..plots import charts_of
from ..svg import draw
from ..templating import templates_of
from .compare import Comparison
from .text import HEADINGS, cells, headline, label

_MOST_PLOTS = 24


def render(template: str, **values: Any) -> str:
    return str(templates_of(__package__).get_template(template).render(word=word, **values))


def diff_page(comparison: Comparison, old: Path, new: Path) -> str:
    """`old` and `new` are the records' folders."""
    return render(
        "diff.html",
        headline=headline(comparison),
        regressed=bool(comparison.of("worse")),
        before=label(comparison.old),
        after=label(comparison.new),
        simulated=comparison.old["simulated"] or comparison.new["simulated"],
        warnings=comparison.warnings,
        headings=HEADINGS,
        rows=[(change.kind, cells(comparison, change)) for change in comparison.changes if change.kind != "same"],
        plots=list(_overlays(comparison, old, new)),
    )


def _overlays(comparison: Comparison, old: Path, new: Path) -> Iterator[tuple[str, str]]:
    drawn = set()
    for change in (*comparison.of("worse"), *comparison.of("better")):
        if not (change.old and change.new and change.new["figure"]) or change.new["figure"] in drawn:
            continue
        drawn.add(change.new["figure"])
        if len(drawn) > _MOST_PLOTS:
            return
        earlier = charts_of(old, comparison.old, [change.old])
        for chart in charts_of(new, comparison.new, [change.new]):
            before = [one for other in earlier if other.x_label == chart.x_label for one in other.series]
            series = [replace(one, label="変更前 Before") for one in before if one.style != "limit"]
            series += [one if one.style == "limit" else replace(one, label="変更後 After") for one in chart.series]
            _, case, quantity, *_, delta = cells(comparison, change)
            yield f"{case}: " + quantity + f", {delta}", draw(replace(chart, series=series))
