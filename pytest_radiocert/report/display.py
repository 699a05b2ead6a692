"""Results as text, in the units that the method prescribes. Rounding happens here and nowhere else."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, fields
from typing import TypeVar

from ..errors import InputError
from ..record.measurement import is_yes_or_no
from ..record.results import SETTLED, Results, Row, verdict_of
from ..suite import Quantity
from ..units import in_unit, show

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
_RANK = {"fail": 0, "inconclusive": 1, "pass": 2, "info": 3}
_QUANTITY_FIELDS = {field.name for field in fields(Quantity)}


def grouped(things: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = {}
    for thing in things:
        groups.setdefault(key(thing), []).append(thing)
    return groups


def case_of(entry: Row) -> tuple[str, str | None]:
    """With several units, a case is made once on each."""
    return entry["case"], entry.get("sample")


def quantity_of(results: Results, row: Row) -> Quantity | None:
    known = results["quantities"].get(row["quantity"])
    return Quantity(**{key: value for key, value in known.items() if key in _QUANTITY_FIELDS}) if known else None


def _converted(value: float, unit: str, quantity: Quantity) -> tuple[float, str]:
    try:
        return in_unit(value, unit, quantity.unit), quantity.unit
    except (InputError, ValueError, OverflowError):
        # One quantity may come in units that do not convert, such as dBµV/m and dBµA/m.
        return value, unit


def _unit(unit: str, row: Row, quantity: Quantity) -> str:
    width_hz = row["reference_bandwidth_hz"] if quantity.per_bandwidth else None
    if not width_hz:
        return unit.replace("ohm", "Ω")
    return f"{unit}/{'MHz' if width_hz == 1e6 else show(width_hz, 'Hz')}"


def in_prescribed_unit(value: float, row: Row, quantity: Quantity | None) -> tuple[float, str]:
    """A row's value, or one of its bounds, unrounded."""
    if quantity is None:
        return value, row["unit"]
    number, unit = _converted(value, row["unit"], quantity)
    return number, _unit(unit, row, quantity)


def _number(value: float, row: Row, quantity: Quantity | None, more: int = 0, trim: bool = False) -> str:
    if quantity is None:
        return show(value, row["unit"], 4 + more)
    number, unit = in_prescribed_unit(value, row, quantity)
    decimals = quantity.decimals + more
    # A small power must not read as zero.
    while row["unit"] == "W" and not unit.startswith("dB") and 0 < abs(number) < 10 ** (1 - decimals) and decimals < 9:
        decimals += 1
    text = f"{number:{'+' if quantity.signed else ''}.{decimals}f}"
    return f"{text.rstrip('0').rstrip('.') if trim and '.' in text else text} {unit}".strip()


def _more_digits(row: Row, quantity: Quantity | None) -> int:
    """A value that is not on a bound must not read as that bound."""
    value = row["value"]
    bounds = [bound for bound in (row["lower"], row["upper"]) if bound not in (None, value) and value is not None]
    for more in range(9):
        if all(_number(value, row, quantity, more) != _number(bound, row, quantity, more) for bound in bounds):
            break
    return more


def _exact_digits(bound: float | None, row: Row, quantity: Quantity | None) -> int:
    """The further digits that show a bound unrounded. One that a formula gives, with no last digit, gets none."""
    if bound is None:
        return 0
    number = in_prescribed_unit(bound, row, quantity)[0]
    if abs(float(f"{number:.7g}") - number) > 1e-11 * abs(number):
        return 0
    exact = _number(bound, row, quantity, 7, trim=True)
    return next(more for more in range(8) if _number(bound, row, quantity, more, trim=True) == exact)


def value_text(row: Row, quantity: Quantity | None) -> str:
    value = row["value"]
    if value is None:
        return "-"
    if is_yes_or_no(row):
        return "yes" if value else "no"
    text = _number(value, row, quantity, _more_digits(row, quantity))
    if quantity and quantity.deviation and row["nominal"]:
        text += f" ({(value / row['nominal'] - 1) * 100:+.1f} %)"
    return text


def limit_text(row: Row, quantity: Quantity | None) -> str:
    lower, upper = row["lower"], row["upper"]
    if lower is None and upper is None:
        return "" if row["limit_key"] is None or row["verdict"] == "info" else "not known"
    if is_yes_or_no(row):
        return "yes"
    more = max(1, _more_digits(row, quantity), *(_exact_digits(bound, row, quantity) for bound in (lower, upper)))
    low, high = (None if bound is None else _number(bound, row, quantity, more, trim=True) for bound in (lower, upper))
    if low is None:
        return f"{'<' if row['upper_open'] else '≤'} {high}"
    if high is None:
        return f"{'>' if row['lower_open'] else '≥'} {low}"
    if row["lower_open"] or row["upper_open"]:
        return f"{'>' if row['lower_open'] else '≥'} {low}, {'<' if row['upper_open'] else '≤'} {high}"
    if lower == upper:
        return f"= {high}"
    if lower == -upper:
        return f"±{high.lstrip('+')}"
    same_unit = low.partition(" ")[2] == high.partition(" ")[2]
    text = f"{low.partition(' ')[0] if same_unit else low} to {high}"
    if quantity and quantity.deviation and row["nominal"]:
        text += f" ({(lower / row['nominal'] - 1) * 100:+.3g} to {(upper / row['nominal'] - 1) * 100:+.3g} %)"
    return text


def margin_text(row: Row) -> str:
    margin, unit = row["margin"], row["margin_unit"]
    if margin is None or is_yes_or_no(row):
        return ""
    if unit == "dB":
        return f"{margin:+.2f} dB" if abs(margin) >= 0.005 or not margin else f"{margin:+.1g} dB"
    return ("+" if margin >= 0 else "") + show(margin, unit, 4 if 999 < abs(margin) < 1e4 else 3)


def at_text(row: Row, quantity: Quantity | None) -> str:
    """The frequency at which the value was found, in MHz."""
    if row["at_hz"] is None:
        return ""
    return f"{row['at_hz'] / 1e6:.{max(quantity.at_decimals if quantity else 3, 6 if row['at_hz'] < 1e6 else 0)}f}"


def severity(row: Row) -> tuple[int, float]:
    """A failure before a doubt before a pass, and then the least margin."""
    return _RANK[row["verdict"]], float("inf") if row["margin"] is None else row["margin"]


def worst(rows: Iterable[Row]) -> Row:
    return min(rows, key=severity)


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
    cases: list[Row]
    measurements: list[Row]

    @property
    def ruled(self) -> bool:
        return any("ruling" in row for row in self.measurements)


def summarise(results: Results) -> list[ItemSummary]:
    """One entry for each item that has cases, in the method's order."""
    cases, measured = (grouped(results[name], lambda entry: entry["item"]) for name in ("cases", "measurements"))
    summaries = []
    for key, item in results["items"].items():
        rows = [row for row in measured.get(key, ()) if row["verdict"] != "info"]
        if key in cases:
            summaries.append(
                ItemSummary(
                    key=key,
                    title=item["title"],
                    english=item["english"],
                    clause=item["clause"],
                    verdict=verdict_of(rows, cases[key]),
                    rows=[worst(group) for group in grouped(rows, lambda row: row["quantity"]).values()],
                    open_cases=[case for case in cases[key] if case["status"] not in SETTLED],
                    cases=cases[key],
                    measurements=measured.get(key, []),
                )
            )
    return summaries
