"""A comparison as a table, for the terminal or a pull request."""

import re
from collections.abc import Sequence
from html import escape

from ...messages import joined, paired, text_of, tr
from ...record.measurement import is_noise_bound
from ...record.results import Results
from ..display import margin_text, quantity_of, value_text
from ..headings import VERDICTS, condition_text, quantity_name, word
from ..summary import aligned, tally
from .compare import KINDS, Change, Comparison, Kind

HEADINGS: list[str] = [
    tr("Change"),
    tr("Case"),
    tr("Quantity"),
    tr("Before"),
    tr("After"),
    tr("Margin"),
    tr("Margin change"),
]
_KINDS = {text.english: text for text in (tr("worse"), tr("missing"), tr("new"), tr("better"), tr("same"))}


def label(results: Results) -> str:
    """Which run this is, in a few words."""
    time, version = results["started"][:16].replace("T", " "), firmware(results) or tr("not stated")
    text = tr("{time}, firmware {version}", time=time, version=version)
    text = text + tr(" (SIMULATED)") if results["simulated"] else text
    text = text + tr(" (ALTERED)") if results.get("journal_altered") else text
    return text + tr(" (PRE-CHECK)") if results.get("precheck") else text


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
    own = [
        text_of(value) if isinstance(value, str) else condition_text(comparison.new, key, value)
        for key, value in row["conditions"].items()
        if key not in shared
    ]
    before, after = (
        ""
        if one is None
        else "≤ " * is_noise_bound(one)
        + value_text(one, quantity_of(results, one))
        + ("" if one["verdict"] in ("pass", "info") else " (" + word(one["verdict"]) + ")")
        + (" (" + word("ruled") + ")" if "ruling" in one else "")
        for one, results in ((change.old, comparison.old), (change.new, comparison.new))
    )
    if change.broken:
        after = paired(VERDICTS["broken"][0], "broken")
    delta = margin_text({**row, "margin": change.delta, "margin_unit": row["margin_unit"] or row["unit"]})
    return [
        _KINDS[change.kind],
        row["case"],
        joined([quantity_name(comparison.new if change.new else comparison.old, row["quantity"]), *own], " "),
        before,
        after,
        "" if change.broken else margin_text(row),
        delta,
    ]


def headline(comparison: Comparison) -> str:
    tallies = (tally(len(comparison.of(kind)), _KINDS[kind]) for kind in KINDS if comparison.of(kind))
    counts = joined(tallies, ", ") or tr("nothing measured")
    if comparison.of("worse"):
        return tr("REGRESSION: {counts}", counts=counts)
    return tr("No regression: {counts}", counts=counts)


def _rows(comparison: Comparison, kinds: Sequence[Kind], most: int | None) -> tuple[list[list[str]], list[str]]:
    """The first `most` rows of each kind, and a line for each kind that has more."""
    rows = [cells(comparison, change) for kind in kinds for change in comparison.of(kind)[:most]]
    left_out = {kind: len(comparison.of(kind)) - most for kind in kinds if most is not None}
    return rows, [
        tr("and {count} more {kind}", count=count, kind=_KINDS[kind]) for kind, count in left_out.items() if count > 0
    ]


def as_text(comparison: Comparison, kinds: Sequence[Kind] = KINDS[:-1], most: int | None = 20) -> str:
    rows, more = _rows(comparison, kinds, most)
    lines = [tr("Before: {run}", run=label(comparison.old)), tr("After:  {run}", run=label(comparison.new))]
    lines += [tr("Warning: {warning}", warning=warning) for warning in comparison.warnings]
    return "\n".join(map(str, [*lines, *(aligned([HEADINGS, *rows]) if rows else ()), *more, headline(comparison)]))


def as_markdown(comparison: Comparison, most: int | None = 20) -> str:
    def text(words: str) -> str:
        """A user's words stay words: no markup, no link, no mention."""
        escaped = re.sub(r"[\\`*\[\]|#~$]|\b_|_\b", r"\\\g<0>", escape(" ".join(str(words).split()), quote=False))
        return escaped.replace("@", "@&#8203;").replace("://", ":&#8203;//")

    rows, more = _rows(comparison, KINDS[:-1], most)
    lines = [
        f"### {headline(comparison)}",
        "",
        str(tr("Before: {old}. After: {new}.", old=text(label(comparison.old)), new=text(label(comparison.new)))),
        "",
    ]
    lines += [
        line
        for warning in comparison.warnings
        for line in (str(tr("> **Warning:** {warning}", warning=text(warning))), "")
    ]
    if rows:
        table = [[*map(str, HEADINGS)], ["---"] * len(HEADINGS), *([text(cell) for cell in row] for row in rows)]
        lines += [f"| {' | '.join(row)} |" for row in table] + [""]
    return "\n".join(lines + [f"- {line}" for line in more]).rstrip()
