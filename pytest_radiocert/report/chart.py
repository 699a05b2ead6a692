"""What a plot shows. `svg.draw` turns it into a picture."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from ..analysis.trace import Array, Trace

Axes = Literal["linear", "log", "polar"]


@dataclass(frozen=True, eq=False)
class Series:
    """A line, with gaps where a value is NaN. Series of one label share a colour. `joined` is a line with points."""

    label: str
    x: Array
    y: Array
    style: Literal["line", "points", "joined", "limit"] = "line"


@dataclass(frozen=True)
class Mark:
    """A judged point. Its verdict gives it a shape and a colour."""

    x: float
    y: float
    label: str = ""
    verdict: str = "pass"


@dataclass(frozen=True, kw_only=True)
class Chart:
    """With an `x_unit`, x is in that base unit, and the axis picks a prefix. A polar chart's x is in degrees.

    `edges` are vertical lines. `x_names` label the x values 0, 1, 2 ... in place of numbers.
    """

    series: Sequence[Series]
    marks: Sequence[Mark] = ()
    edges: Sequence[float] = ()
    axes: Axes = "linear"
    title: str = ""
    x_label: str = ""
    x_unit: str = ""
    x_names: Sequence[str] = ()
    y_label: str = ""
    y_range: tuple[float, float] | None = None


def frequency_axes(start_hz: float, stop_hz: float) -> Axes:
    """Over three decades or more, a linear axis would hide all but the last."""
    return "log" if 0 < start_hz <= stop_hz / 1000 else "linear"


def trace_chart(traces: Mapping[str, Trace], *, edges: Sequence[float] = (), title: str = "") -> Chart:
    """Traces by their labels."""
    first = next(iter(traces.values()))
    timed = first.hz[0] == first.hz[-1]
    return Chart(
        series=[Series(label, trace.times_s if timed else trace.hz, trace.levels) for label, trace in traces.items()],
        edges=edges,
        axes=frequency_axes(first.hz[0], first.hz[-1]),
        title=title,
        x_label="時間 Time" if timed else "周波数 Frequency",
        x_unit="s" if timed else "Hz",
        y_label=f"レベル Level ({first.unit})",
    )
