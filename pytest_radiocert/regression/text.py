"""A comparison as a table, for the terminal or a pull request."""

import re
from collections.abc import Sequence
from html import escape

from ..record.display import margin_text, quantity_of, value_text
from ..record.results import Results
from ..record.terminal import aligned
from .compare import KINDS, Change, Comparison, Kind

HEADINGS = ("Change", "Case", "Quantity", "Before", "After", "Margin", "Margin change")


def label(results: Results) -> str:
    """Which run this is, in a few words."""
    mark = " (PRE-CHECK)" if results.get("precheck") else ""
    return f"{results['started'][:16].replace('T', ' ')}, firmware {firmware(results) or 'not stated'}{mark}"


def firmware(results: Results) -> str:
    reported = [s["firmware"]["reported"] for s in results["sessions"] if s.get("firmware")]
    return str(reported[-1] if reported else results["device"]["firmware"])


def cells(comparison: Comparison, change: Change) -> list[str]:
    row = change.row
    shared = next(
        (
            case["conditions"]
            for case in comparison.new["cases"]
            if case["case"] == row["case"] and "conditions" in case
        ),
        row["conditions"],
    )
    own = [str(value) for key, value in row["conditions"].items() if key not in shared]
    before, after = (
        ""
        if one is None
        else value_text(one, quantity_of(results, one))
        + ("" if one["verdict"] in ("pass", "info") else f" ({one['verdict']})")
        + " (ruled)" * ("ruling" in one)
        for one, results in ((change.old, comparison.old), (change.new, comparison.new))
    )
    delta = margin_text({**row, "margin": change.delta, "margin_unit": row["margin_unit"] or row["unit"]})
    return [change.kind, row["case"], " ".join([row["quantity"], *own]), before, after, margin_text(row), delta]


def headline(comparison: Comparison) -> str:
    counts = ", ".join(f"{len(comparison.of(kind))} {kind}" for kind in KINDS if comparison.of(kind))
    return ("REGRESSION" if comparison.of("worse") else "No regression") + f": {counts or 'nothing measured'}"


def _rows(comparison: Comparison, kinds: Sequence[Kind], most: int | None) -> tuple[list[list[str]], list[str]]:
    """The first `most` rows of each kind, and a line for each kind that has more."""
    rows = [cells(comparison, change) for kind in kinds for change in comparison.of(kind)[:most]]
    left_out = {kind: len(comparison.of(kind)) - most for kind in kinds if most is not None}
    return rows, [f"and {count} more {kind}" for kind, count in left_out.items() if count > 0]


def as_text(comparison: Comparison, kinds: Sequence[Kind] = KINDS[:-1], most: int | None = 20) -> str:
    rows, more = _rows(comparison, kinds, most)
    lines = [f"Before: {label(comparison.old)}", f"After:  {label(comparison.new)}"]
    lines += [f"Warning: {warning}" for warning in comparison.warnings]
    return "\n".join([*lines, *(aligned([HEADINGS, *rows]) if rows else ()), *more, headline(comparison)])


def as_markdown(comparison: Comparison, most: int | None = 20) -> str:
    def text(words: str) -> str:
        """A user's words stay words: no markup, no link, no mention."""
        escaped = re.sub(r"[\\`*\[\]|#~$]|\b_|_\b", r"\\\g<0>", escape(" ".join(words.split()), quote=False))
        return escaped.replace("@", "@&#8203;").replace("://", ":&#8203;//")

    rows, more = _rows(comparison, KINDS[:-1], most)
    lines = [
        f"### {headline(comparison)}",
        "",
        f"Before: {text(label(comparison.old))}. After: {text(label(comparison.new))}.",
        "",
    ]
    lines += [line for warning in comparison.warnings for line in (f"> **Warning:** {text(warning)}", "")]
    if rows:
        table = [HEADINGS, ["---"] * len(HEADINGS), *([text(cell) for cell in row] for row in rows)]
        lines += [f"| {' | '.join(row)} |" for row in table] + [""]
    return "\n".join(lines + [f"- {line}" for line in more]).rstrip()
