"""Write what the docs take from the code: each suite's limits and claims, the drivers, and the API reference."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pytest_radiocert.commands._common import extensions
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.formats.toml import read_toml
from pytest_radiocert.instruments.base import builtin_drivers, find_driver
from pytest_radiocert.limits import Limit, LimitLine, Segment
from pytest_radiocert.suite import Suite
from pytest_radiocert.units import show
from tools import api_reference

DOCS = Path(__file__).resolve().parent.parent / "docs"
#: A line with more segments than this is summed up.
_MOST_SEGMENTS = 8
_LEGEND = (
    "Generated from the code. A figure that depends on the declaration is that of the example named. "
    "A square bracket includes its edge, and a round one does not.\n\n"
)
_CLAIMS_LEGEND = (
    "Generated from the code. These keys excuse a test, pick a limit or set a test condition. "
    "[A reading that contradicts one](../claims.md) makes the cases that rest on it inconclusive.\n\n"
)


def table(headings: list[str], rows: list[list[str]]) -> str:
    lines = (" | ".join(cell.replace("|", "\\|") for cell in row) for row in (headings, ["---"] * len(headings), *rows))
    return "".join(f"| {line} |\n" for line in lines)


def _span(segment: Segment) -> str:
    return f"{segment.edges[0]}{show(segment.start_hz, 'Hz', 7)}, {show(segment.stop_hz, 'Hz', 7)}{segment.edges[1]}"


def figures(limit: Limit | LimitLine) -> str:
    if isinstance(limit, Limit):
        bounds = ((limit.lower, ">" if limit.lower_open else "≥"), (limit.upper, "<" if limit.upper_open else "≤"))
        text = ", ".join(f"{sign} {show(bound, limit.unit, 7)}" for bound, sign in bounds if bound is not None)
        return text or "to be declared"
    if len(limit.segments) > _MOST_SEGMENTS:
        levels = [segment.level for segment in limit.segments]
        return f"{len(levels)} segments, from {min(levels):.7g} to {max(levels):.7g} {limit.unit}"
    parts = [
        f"{_span(s)} {s.level:.7g}{'' if s.stop_level in (None, s.level) else f' to {s.stop_level:.7g}'} {limit.unit}"
        for s in limit.segments
    ]
    return "; ".join(parts) or "to be declared"


def limit_rows(suite: Suite[Any]) -> Iterator[list[str]]:
    """Each key once, as the first declaration that has it gets it."""
    seen = set()
    for file in [suite.folder / "starter/dut.toml", *sorted(suite.folder.glob("examples/*.toml"))]:
        for limit in suite.limits(validate(suite.declaration, read_toml(file), Source(file))):
            parts: list[Any] = [*getattr(limit, "segments", ())] or [limit]
            statuses = ", ".join(dict.fromkeys(part.status or limit.status for part in parts))
            if limit.key not in seen:
                seen.add(limit.key)
                yield [
                    f"`{limit.key}`",
                    figures(limit),
                    limit.clause,
                    statuses,
                    file.parent.name if file.stem == "dut" else file.stem,
                ]


def claim_rows(suite: Suite[Any]) -> Iterator[list[str]]:
    """The keys that stay as declared come last."""
    for claim in sorted(suite.claims, key=lambda claim: not claim.check):
        reach = "all tests" if "*" in claim.affects else ", ".join(f"`{test}`" for test in claim.affects)
        reach = (reach or "the tests that it excuses") if claim.check else ""
        yield [f"`{claim.key}`", claim.decides, claim.check or "It stays as declared.", reach]


def driver_rows() -> Iterator[list[str]]:
    drivers = {name: driver for name in builtin_drivers() if (driver := find_driver(name, "", {}))}
    for name, driver in sorted(drivers.items(), key=lambda pair: (pair[1].role, pair[0])):
        options = ", ".join(f"`{key}`" for key in driver.Options.model_fields)
        unconfirmed = "; ".join(text.replace("*", "\\*") for text in driver.unconfirmed)
        yield [driver.role, f"`{name}`", f"`{driver.models}`" if driver.models != ".*" else "any", options, unconfirmed]


def pages() -> Iterator[tuple[Path, str]]:
    """Each page that has generated tables, with the text that it should have."""
    known = extensions()
    headings = ["Key", "Limit", "Source", "Status", "As in the example"]
    tables = {
        (DOCS / "suites" / f"{name}.md", "limits"): _LEGEND + table(headings, list(limit_rows(known.suite(name))))
        for name in known.suite_names()
    }
    headings = ["Key", "What it decides", "How it is checked", "A contradiction reaches"]
    for name in known.suite_names():
        if rows := list(claim_rows(known.suite(name))):
            tables[DOCS / "suites" / f"{name}.md", "claims"] = _CLAIMS_LEGEND + table(headings, rows)
    headings = ["Role", "Driver", "Models", "Its own keys", "Unconfirmed"]
    tables[DOCS / "instruments.md", "drivers"] = table(headings, list(driver_rows()))
    texts = {page: page.read_text(encoding="utf-8") for page, _ in tables}
    for (page, mark), text in tables.items():
        before, _, after = re.split(f"<!-- /?{mark} -->", texts[page])
        texts[page] = f"{before}<!-- {mark} -->\n{text}<!-- /{mark} -->{after}"
    yield from texts.items()
    yield DOCS / "api-reference.md", api_reference.page()


if __name__ == "__main__":
    for path, content in pages():
        path.write_text(content, encoding="utf-8", newline="\n")
