"""The analyser's settings in an item, as it reported them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..record.results import Results
from ..units import show
from .display import ItemSummary, grouped
from .headings import DETECTORS
from .table_layout import Cell, Line, Table

_Sweep = Mapping[str, Any]


def _range(values: Iterable[float | None], text: Callable[[float], str]) -> str:
    known = [value for value in values if value is not None]
    if not known:
        return "—"
    low, high = text(min(known)), text(max(known))
    if low == high:
        return low
    return f"{low.partition(' ')[0] if low.partition(' ')[2] == high.partition(' ')[2] else low} ～ {high}"


def _mode(sweep: _Sweep) -> str:
    parts = [DETECTORS.get(sweep["detector"], str(sweep["detector"]))]
    if sweep.get("max_hold") or sweep["averages"] > 1:
        times = f" ×{sweep['averages']}" if sweep["averages"] > 1 else ""
        parts.append(("最大値保持 max hold" if sweep.get("max_hold") else "平均化 average") + times)
    for name, japanese in (("trigger", "トリガ"), ("gate", "ゲート")):
        if sweep.get(name):
            parts.append(f"{japanese} {sweep[name]['source'].replace('_', ' ')} {name}")
    return ", ".join(parts + ["前置増幅器 preamplifier"] * bool(sweep.get("preamplifier")))


def settings_table(results: Results, item: ItemSummary) -> Table | None:
    """Sweeps with the same filters and detector share a line, which gives the range of their other settings."""
    sweeps = [sweep for case in item.cases for sweep in case.get("sweeps", ())]
    listed = {case["case"] for case in item.cases if case.get("sweeps")}
    for name in dict.fromkeys(row["figure"] for row in item.measurements if row["case"] not in listed):
        sweeps += [trace["settings"] for trace in results["figures"].get(name, {}).get("traces", ())]
    if not sweeps:
        return None
    table = Table(("測定器の設定（読み返し値）", "Analyser settings, as read back"), [])
    table.head = [("中心周波数", "Centre"), ("掃引幅", "Span"), ("RBW", ""), ("VBW", ""), ("検波", "Detector")]
    table.head += [("点数", "Points"), ("掃引時間", "Time"), ("減衰", "Atten."), ("基準レベル", "Ref. level")]
    alike = grouped(sweeps, lambda s: (s["span_hz"] == 0, s["rbw_hz"], s["vbw_hz"] or 0, _mode(s), s["points"]))
    for key, group in sorted(alike.items()):

        def column(name: str, unit: str, digits: int = 3, group: list[_Sweep] = group) -> Cell:
            return Cell(_range((sweep.get(name) for sweep in group), lambda value: show(value, unit, digits)), "w")

        cells = [
            column("center_hz", "Hz", 6),
            column("span_hz", "Hz", 4),
            column("rbw_hz", "Hz"),
            column("vbw_hz", "Hz"),
        ]
        detector, *more = key[3].split(", ")
        cells += [
            Cell(detector, "w", more),
            Cell(str(key[4]), "w"),
            column("time_s", "s"),
            column("attenuation_db", "dB"),
        ]
        table.lines.append(Line([*cells, column("reference_dbm", "dBm")]))
    return table
