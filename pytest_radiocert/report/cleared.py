"""How each band of an item's searches was cleared."""

from typing import Any

from ..messages import paired
from ..record.results import Results
from ..units import show
from .display import ItemSummary, grouped
from .table_layout import Cell, Line, Table

_BASES = {
    "wide": ("広い RBW の尖頭値が上限", "Bounded by the peak in a wider RBW"),
    "peak": ("尖頭値", "Peak"),
    "averaged": ("平均化した掃引が上限", "Bounded by an averaged sweep"),
    "mean": ("平均電力を測定", "Mean power measured"),
    "quasi-peak": ("準尖頭値を測定", "Quasi-peak measured"),
    "average": ("平均値を測定", "Average measured"),
    "open": ("未確認", "Not cleared"),
}


def cleared_table(results: Results, item: ItemSummary) -> Table | None:
    """One line for each way and RBW, over all of the item's cases. results.json has every range of every case."""
    figures = dict.fromkeys(row["figure"] for row in item.measurements)
    entries = [entry for name in figures for entry in results["figures"].get(name, {}).get("cleared", ())]
    if not entries:
        return None
    table = Table(("各帯域の確認方法", "How each band was cleared"), [])
    table.head = [("根拠", "Basis"), ("RBW", ""), ("周波数範囲", "Ranges"), ("上限の最大値", "Highest bound")]
    table.head.append(("最小の余裕", "Least margin"))
    ways = grouped(entries, lambda entry: (list(_BASES).index(entry["basis"]), -entry["rbw_hz"], entry["unit"]))
    for _, alike in sorted(ways.items()):
        first, margins = alike[0], [entry["margin_db"] for entry in alike if entry["margin_db"] is not None]
        basis, (ranges, *more) = paired(*_BASES[first["basis"]]), _ranges(alike)
        cells = [Cell(basis, "w"), Cell(show(first["rbw_hz"], "Hz"), "w"), Cell(ranges, "w", more)]
        cells.append(Cell(f"{max(entry['bound'] for entry in alike):.1f} {first['unit']}", "n"))
        table.lines.append(Line([*cells, Cell(f"{min(margins):+.1f} dB" if margins else "—", "n")]))
    return table


def _ranges(entries: list[dict[str, Any]], most: int = 4) -> list[str]:
    """The ranges of all cases, joined where they meet. Too many are given by their number and their ends."""
    joined: list[list[float]] = []
    for start_hz, stop_hz in sorted(tuple(one) for entry in entries for one in entry["ranges_hz"]):
        if joined and start_hz <= joined[-1][1] + 1:
            joined[-1][1] = max(joined[-1][1], stop_hz)
        else:
            joined.append([start_hz, stop_hz])
    if len(joined) > most:
        return [_between(joined[0][0], joined[-1][1]), f"{len(joined)} 区間 ranges"]
    return [_between(*one) for one in joined]


def _between(start_hz: float, stop_hz: float) -> str:
    return f"{show(start_hz, 'Hz', 6)} ～ {show(stop_hz, 'Hz', 6)}"
