"""Charts as SVG that needs no style sheet, font file or script."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from pathlib import Path

import numpy as np

from ..analysis.arrays import runs
from ..analysis.trace import Array
from ..errors import InputError
from .chart import Chart, Mark, Series
from .headings import both
from .scales import Scale, prefix_for, thin

WIDTH, HEIGHT = 460, 270
INK, GRID, FAINT = "#1c2733", "#dde2e8", "#5b6775"
_LINES = ("#1f5fa8", "#d9822b", "#2a8c82", "#7b52ab", "#6b7280", "#a3762a")
_LIMIT = "#c62828"
_VERDICTS = {"pass": "#17703a", "fail": _LIMIT, "inconclusive": "#a86400"}
_LEFT, _RIGHT, _TOP, _BOTTOM = 50, WIDTH - 16, 22, HEIGHT - 36
PLOT_AREA = _LEFT, _TOP, _RIGHT, _BOTTOM
#: Lines are written in whole steps of this share of a unit, which keeps them short.
_FINE = 5


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    # XML has no way to hold a control character.
    words = escape(re.sub(r"[\x00-\x1f]", " ", both(words)))
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{more and " "}{more}>{words}</text>'


def picture(width: float, height: float, label: str, parts: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{escape(" ".join(label.split()))}" font-family="sans-serif" font-size="11" fill="{INK}">'
        f"{''.join(parts)}</svg>"
    )


def draw(chart: Chart) -> str:
    """An `<svg>` element, to stand in a page or alone. It takes the width that it is given."""
    chart = replace(chart, marks=[mark for mark in chart.marks if math.isfinite(mark.x + mark.y)])
    labels = dict.fromkeys(one.label for one in chart.series if one.style != "limit")
    colours = {label: _LINES[index % len(_LINES)] for index, label in enumerate(labels)}
    legend, rows = _legend(chart, colours)
    above = 14 * (rows - 1) + (20 if chart.title else 0)
    body = _polar(chart, colours) if chart.axes == "polar" else _cartesian(chart, colours)
    parts = [f'<rect width="{WIDTH}" height="{HEIGHT + above}" fill="#fff"/>']
    if chart.title:
        parts.append(text(WIDTH / 2, 14, chart.title, more='font-weight="bold"'))
    parts += [f'<g transform="translate(0 {20 if chart.title else 0})">', *legend, "</g>"]
    parts += [f'<g transform="translate(0 {above})">', *body, "</g>"]
    return picture(WIDTH, HEIGHT + above, both(chart.title) or f"{both(chart.y_label)} / {both(chart.x_label)}", parts)


def save(chart: Chart, path: Path) -> None:
    if path.suffix.lower() != ".svg":
        raise InputError(f"{path}: a plot is written as SVG, so its name must end in .svg")
    try:
        path.write_text(draw(chart) + "\n", encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None


def _legend(chart: Chart, colours: dict[str, str]) -> tuple[list[str], int]:
    entries = {s.label: _LIMIT if s.style == "limit" else colours[s.label] for s in chart.series if s.label}
    parts, x, rows = [], float(_LEFT), 1
    for label, colour in entries.items():
        width = 30 + sum(5.6 if character.isascii() else 10 for character in both(label))
        if x + width > WIDTH and x > _LEFT:
            x, rows = _LEFT, rows + 1
        parts.append(f'<path d="M{x:.0f} {14 * rows - 4}h14" stroke="{colour}" stroke-width="2"/>')
        parts.append(text(x + 18, 14 * rows, label, "start", f'font-size="10" fill="{FAINT}"'))
        x += width
    return parts, rows


def _values(chart: Chart) -> tuple[Array, Array]:
    x = np.concatenate([*(one.x for one in chart.series), [m.x for m in chart.marks], chart.edges])
    y = np.concatenate([*(one.y for one in chart.series), [m.y for m in chart.marks]])
    return x, y


def _cartesian(chart: Chart, colours: dict[str, str]) -> list[str]:
    all_x, all_y = _values(chart)
    if chart.x_names:
        all_x = np.array([-0.5, len(chart.x_names) - 0.5])
    xs = Scale.over(all_x, _LEFT, _RIGHT, log=chart.axes == "log")
    ys = Scale(*chart.y_range, _BOTTOM, _TOP) if chart.y_range else Scale.over(all_y, _BOTTOM, _TOP, pad=0.08)
    # 1624.5 MHz reads better than 1.6245 GHz.
    narrow = xs.high >= 1e9 and xs.high - xs.low < 3e9
    factor, prefix = prefix_for(1e6 if narrow else max(abs(xs.low), abs(xs.high))) if chart.x_unit else (1.0, "")
    prefix = "" if xs.log and xs.high / xs.low >= 5 else prefix
    every = math.ceil(len(chart.x_names) * max(map(len, chart.x_names), default=0) / 55) or 1
    named = [(float(n), name) for n, name in enumerate(chart.x_names) if n % every == 0]
    x_ticks = [(xs.at(value), label) for value, label in named or xs.ticks(8, factor, chart.x_unit)]
    y_ticks = [(ys.at(value), label) for value, label in ys.ticks(9)]
    grid = "".join([f"M{x} {_TOP}V{_BOTTOM}" for x, _ in x_ticks] + [f"M{_LEFT} {y}H{_RIGHT}" for y, _ in y_ticks])
    x_label = f"{both(chart.x_label)} ({prefix}{chart.x_unit})" if chart.x_unit else chart.x_label
    parts = [
        f'<path d="{grid}" stroke="{GRID}" stroke-width=".7"/>',
        f'<path d="M{_LEFT} {_TOP}H{_RIGHT}V{_BOTTOM}H{_LEFT}z" fill="none" stroke="{FAINT}" stroke-width=".8"/>',
        *(text(x, _BOTTOM + 14, label) for x, label in x_ticks if label),
        *(text(_LEFT - 5, y + 4, label, "end") for y, label in y_ticks),
        text((_LEFT + _RIGHT) / 2, HEIGHT - 5, x_label),
        text(-(_TOP + _BOTTOM) / 2, 12, chart.y_label, more='transform="rotate(-90)"'),
    ]
    for one in sorted(chart.series, key=lambda one: one.style == "limit"):
        parts += _series(one, xs.place(one.x), ys.place(one.y), colours, thinned=True)
    if edges := "".join(f"M{xs.at(edge)} {_TOP}V{_BOTTOM}" for edge in chart.edges):
        parts.append(f'<path d="{edges}" stroke="{INK}" stroke-width=".9" stroke-dasharray="4 3"/>')
    return parts + [_mark(m, xs.at(m.x), ys.at(m.y)) for m in chart.marks]


def _polar(chart: Chart, colours: dict[str, str]) -> list[str]:
    """0° is at the top, and angles run clockwise, as a turntable is seen from above."""
    cx, cy, radius = WIDTH / 2, HEIGHT / 2 + 8, HEIGHT / 2 - 30
    levels = _values(chart)[1]
    levels = levels[np.isfinite(levels)]
    # A null may be endlessly deep.
    deep = "dB" in chart.y_label and len(levels)
    scale = Scale.over(np.maximum(levels, levels.max() - 50) if deep else levels, 0, radius, pad=0.02)

    def place(degrees: Array, distance: Array) -> tuple[Array, Array]:
        radians = np.radians(np.where(np.isinf(degrees), np.nan, degrees))
        return cx + distance * np.sin(radians), cy - distance * np.cos(radians)

    rings = [(scale.at(value), label) for value, label in scale.ticks(5)]
    parts = [f'<circle cx="{cx}" cy="{cy}" r="{r}" fill="none" stroke="{GRID}"/>' for r, _ in rings]
    angles = np.arange(0.0, 360, 30)
    spokes = "".join(f"M{cx} {cy}L{x:.1f} {y:.1f}" for x, y in zip(*place(angles, np.array(radius)), strict=True))
    parts.append(f'<path d="{spokes}" stroke="{GRID}" stroke-width=".7"/>')
    parts.append(f'<circle cx="{cx}" cy="{cy}" r="{radius}" fill="none" stroke="{FAINT}" stroke-width=".8"/>')
    for angle, x, y in zip(angles, *place(angles, np.array(radius + 14)), strict=True):
        parts.append(text(x, y + 4, f"{angle:.0f}°"))
    for one in chart.series:
        parts += _series(one, *place(one.x, scale.place(one.y)), colours, thinned=False)
    parts += [text(cx + 3, cy + r - 2, label, "start", f'font-size="9" fill="{FAINT}"') for r, label in rings if r]
    parts += [text(4, HEIGHT - 5, chart.y_label, "start"), text(WIDTH - 4, HEIGHT - 5, chart.x_label, "end")]
    for mark in chart.marks:
        x, y = place(np.array([mark.x]), scale.place(np.array([mark.y])))
        parts.append(_mark(mark, round(x[0], 1), round(y[0], 1)))
    return parts


def _series(one: Series, x: Array, y: Array, colours: dict[str, str], thinned: bool) -> Iterator[str]:
    colour = _LIMIT if one.style == "limit" else colours[one.label]
    pen = f'transform="scale({1 / _FINE})" fill="none" stroke="{colour}" stroke-linejoin="round" stroke-linecap="round"'
    known = np.isfinite(x) & np.isfinite(y)
    if one.style != "points":
        parts = [thin(x[run], y[run]) if thinned else (x[run], y[run]) for run in runs(known)]
        width = 1.4 if one.style == "limit" or len(x) < 200 else 0.8
        yield f'<path {pen} stroke-width="{width * _FINE:g}" d="{"".join(_line(*part) for part in parts)}"/>'
    if one.style in ("points", "joined"):
        dots = "".join(f"M{a * _FINE:.0f} {b * _FINE:.0f}h0" for a, b in zip(x[known], y[known], strict=True))
        yield f'<path {pen} stroke-width="{4 * _FINE}" d="{dots}"/>'


def _line(x: Array, y: Array) -> str:
    points = np.rint(np.column_stack((x, y)) * _FINE).astype(int)
    # A point in the middle of a level run adds nothing.
    level = np.diff(points[:, 1]) == 0
    rising = np.diff(points[:, 0]) >= 0
    if len(points) > 2:
        points = points[np.concatenate(([True], ~(level[1:] & level[:-1] & rising[1:] & rising[:-1]), [True]))]
    steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist())).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{steps or '0 0'}"


def _mark(mark: Mark, x: float, y: float) -> str:
    """The shapes differ, for a print in black and white."""
    colour = _VERDICTS.get(mark.verdict, FAINT)
    if mark.verdict == "fail":
        shape = f'<path d="M{x} {y}m0-5 5 5-5 5-5-5z" fill="{colour}" stroke="#fff" stroke-width=".7"/>'
    elif mark.verdict == "inconclusive":
        shape = f'<path d="M{x} {y}m-3.5-3.5h7v7h-7z" fill="#fff" stroke="{colour}" stroke-width="1.5"/>'
    else:
        shape = f'<circle cx="{x}" cy="{y}" r="3" fill="#fff" stroke="{colour}" stroke-width="1.5"/>'
    if not mark.label:
        return shape
    half = 2.9 * len(mark.label)
    style = f'font-size="10" font-weight="bold" fill="{colour}" stroke="#fff" stroke-width="3" paint-order="stroke"'
    middle = min(max(x, _LEFT + half + 2), _RIGHT - half - 2)
    return shape + text(middle, y - 8 if y > _TOP + 18 else y + 16, mark.label, more=style)
