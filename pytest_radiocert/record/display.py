"""Results as text, in the units that the method prescribes. Rounding happens here and nowhere else."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..suite import Quantity
from ..units import in_unit, show
from .results import Results, Row, verdict_of

_RANK = {"fail": 0, "inconclusive": 1, "pass": 2, "info": 3}


def quantity_of(results: Results, row: Row) -> Quantity | None:
    known = results["quantities"].get(row["quantity"])
    return Quantity(**known) if known else None


def _number(value: float, unit: str, quantity: Quantity | None, more: int = 0, trim: bool = False) -> str:
    if quantity is None:
        return show(value, unit, 4 + more)
    shown = in_unit(value, unit, quantity.unit)
    decimals = quantity.decimals + more
    # A small power must not read as zero.
    while unit == "W" and not quantity.unit.startswith("dB") and 0 < abs(shown) < 10 ** (1 - decimals) and decimals < 9:
        decimals += 1
    text = f"{shown:{'+' if quantity.signed else ''}.{decimals}f}"
    return f"{text.rstrip('0').rstrip('.') if trim and '.' in text else text} {quantity.unit}".strip()


def value_text(row: Row, quantity: Quantity | None) -> str:
    value, unit = row["value"], row["unit"]
    if value is None:
        return "-"
    if not unit and row["lower"] == 1 and row["upper"] is None:
        return "yes" if value else "no"
    # A value that is not on a bound must not read as that bound.
    bounds = [bound for bound in (row["lower"], row["upper"]) if bound not in (None, value)]
    more = next(
        (
            n
            for n in range(6)
            if all(_number(value, unit, quantity, n) != _number(b, unit, quantity, n) for b in bounds)
        ),
        6,
    )
    text = _number(value, unit, quantity, more)
    if quantity and quantity.deviation and row["nominal"]:
        text += f" ({(value / row['nominal'] - 1) * 100:+.1f} %)"
    return text


def limit_text(row: Row, quantity: Quantity | None) -> str:
    lower, upper = row["lower"], row["upper"]
    if lower is None and upper is None:
        return "" if row["limit_key"] is None else "not known"
    if not row["unit"] and lower == 1 and upper is None:
        return "yes"
    low, high = (None if b is None else _number(b, row["unit"], quantity, 1, trim=True) for b in (lower, upper))
    if low is None:
        return f"{'<' if row['upper_open'] else '≤'} {high}"
    if high is None:
        return f"{'>' if row['lower_open'] else '≥'} {low}"
    if row["lower_open"] or row["upper_open"]:
        return f"{'>' if row['lower_open'] else '≥'} {low}, {'<' if row['upper_open'] else '≤'} {high}"
    return f"±{high.lstrip('+')}" if lower == -upper else f"{low.split(' ')[0]} to {high}"


def margin_text(row: Row) -> str:
    margin, unit = row["margin"], row["margin_unit"]
    if margin is None or not row["unit"]:
        return ""
    return f"{margin:+.2f} dB" if unit == "dB" else ("+" if margin >= 0 else "") + show(margin, unit, 3)


def worst(rows: Iterable[Row]) -> Row:
    """A failure before a doubt before a pass, and then the least margin."""
    return min(rows, key=lambda row: (_RANK[row["verdict"]], float("inf") if row["margin"] is None else row["margin"]))


@dataclass(frozen=True)
class ItemSummary:
    key: str
    title: str
    english: str
    clause: str
    verdict: str
    #: The worst judged row of each quantity.
    rows: list[Row]
    #: The cases that are missing, broken or inconclusive.
    open_cases: list[Row]


def summarise(results: Results) -> list[ItemSummary]:
    """One entry for each item that has cases, in the method's order."""
    summaries = []
    for key, item in results["items"].items():
        cases = [case for case in results["cases"] if case["item"] == key]
        rows = [row for row in results["measurements"] if row["item"] == key and row["verdict"] != "info"]
        by_quantity: dict[str, list[Row]] = {}
        for row in rows:
            by_quantity.setdefault(row["quantity"], []).append(row)
        if cases:
            summaries.append(
                ItemSummary(
                    **item,
                    verdict=verdict_of(rows, cases),
                    rows=[worst(group) for group in by_quantity.values()],
                    open_cases=[case for case in cases if case["status"] not in ("pass", "fail")],
                )
            )
    return summaries
