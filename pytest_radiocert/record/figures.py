"""The data behind a plot, and how it is stored. Drawing comes later, from the stored data alone."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ..analysis.trace import Array, Trace
from ..errors import InputError
from ..limits import Limit, LimitLine
from ..units import convert
from .journal import write_whole

FOLDER = "traces"
#: A limit, or a function that gives its level at each frequency, with NaN where there is none.
Drawn = Limit | LimitLine | Callable[[Array], Array]
#: What a range's bound rests on: the peak in a wider RBW, the peak in the method's, an averaged sweep, the quantity
#: that the law limits, or one of the CISPR detectors. A range that is `open` has no bound under its limit.
Basis = Literal["wide", "peak", "averaged", "mean", "quasi-peak", "average", "open"]


@dataclass(frozen=True)
class Cleared:
    """The parts of a band that were cleared in one way, with the highest bound and the least margin among them."""

    ranges_hz: tuple[tuple[float, float], ...]
    basis: Basis
    rbw_hz: float
    bound: float
    #: None where there is no limit.
    margin_db: float | None
    unit: str = "dBm"


@dataclass(frozen=True, eq=False)
class Curve:
    """Values that are no analyser trace: a saturation curve, an antenna pattern, a site's deviation."""

    label: str
    x: Array
    y: Array
    style: Literal["line", "points", "limit"] = "line"


@dataclass(frozen=True, eq=False, kw_only=True)
class Figure:
    """Traces, or curves with their axis labels. A trace in zero span is drawn against time.

    `limit` is drawn over the traces. `reference_db` is taken off their levels first, as for a mask. `edges` are
    vertical lines, in the x values' unit. A polar curve's x is in degrees. `ranges` say how a search was cleared.
    """

    traces: tuple[Trace, ...] = ()
    curves: tuple[Curve, ...] = ()
    limit: Drawn | None = None
    reference_db: float | None = None
    edges: tuple[float, ...] = ()
    axes: Literal["linear", "log", "polar"] = "linear"
    x_label: str = ""
    y_label: str = ""
    ranges: tuple[Cleared, ...] = ()


def _limit_levels(limit: Drawn | None, trace: Trace, relative: bool) -> Array | None:
    if callable(limit):
        return limit(trace.hz)
    if isinstance(limit, LimitLine):
        return limit.levels(trace.hz)
    if limit is None or limit.upper is None:
        return None
    try:
        return np.full(len(trace.hz), convert(limit.upper, limit.unit, "dB" if relative else trace.unit))
    except InputError:
        # A limit on a bandwidth or a time is no level.
        return None


def store(figure: Figure, folder: Path, name: str, durable: bool) -> dict[str, Any]:
    """Write the arrays to `traces/<name>.npz`, and return the rest for the journal."""
    arrays: dict[str, Any] = {}
    traces = []
    for index, trace in enumerate(figure.traces):
        arrays[f"levels{index}"] = trace.levels.astype(np.float32)
        if np.abs(trace.hz - np.linspace(trace.hz[0], trace.hz[-1], len(trace.hz))).max() > 1e-3:
            arrays[f"hz{index}"] = trace.hz
        if (limit := _limit_levels(figure.limit, trace, figure.reference_db is not None)) is not None:
            arrays[f"limit{index}"] = limit.astype(np.float32)
        ends = {"start_hz": float(trace.hz[0]), "stop_hz": float(trace.hz[-1])}
        traces.append({**ends, "unit": trace.unit, "path": trace.path, "settings": trace.sweep.as_table()})
    for index, curve in enumerate(figure.curves):
        arrays[f"x{index}"], arrays[f"y{index}"] = curve.x, curve.y
    data = io.BytesIO()
    np.savez(data, **arrays)
    write_whole(folder / FOLDER / f"{name}.npz", data.getvalue(), durable)
    return {
        "id": name,
        "file": f"{FOLDER}/{name}.npz",
        "traces": traces,
        "curves": [{"label": curve.label, "style": curve.style} for curve in figure.curves],
        "reference_db": figure.reference_db,
        "edges": list(figure.edges),
        "axes": figure.axes,
        "x_label": figure.x_label,
        "y_label": figure.y_label,
        **({"cleared": [vars(one) for one in figure.ranges]} if figure.ranges else {}),
    }
