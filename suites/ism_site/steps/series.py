"""Values over frequency, with where they came from, and the verdict on the worst of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from pytest_radiocert.api.limits import Limit
from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.recording import Curve, Figure, Recorder, show, tr

from ..plan.quantities import QUANTITIES

_ACRONYMS = ("aan", "amn", "cmad", "s11", "s21", "vswr")
_ORIGINS = {
    "measured": tr("Measured"),
    "imported": tr("Imported"),
    "declared": tr("Declared"),
    "entered": tr("Entered"),
}


@dataclass(frozen=True, eq=False)
class Series:
    """`flat` is one figure that stands for the whole range. A `doubt` says what keeps the values from passing."""

    hz: Array
    values: NDArray[Any]
    origin: Literal["measured", "entered", "imported", "declared", "third-party"] = "measured"
    note: str = ""
    doubt: str | None = None
    flat: bool = False
    #: Whether the doubt is only over what is missing, so that a point which is there can still fail.
    partial: bool = False

    def having(self, values: NDArray[Any]) -> Self:
        return replace(self, values=values)

    def where(self, chosen: NDArray[np.bool_]) -> Self:
        if not chosen.any():
            return self.having(np.full(len(self.hz), np.nan))
        return replace(self, hz=self.hz[chosen], values=self.values[chosen])


def span(start_hz: float, stop_hz: float) -> str:
    return tr("{start} to {stop}", start=show(start_hz, "Hz", 7), stop=show(stop_hz, "Hz", 7))


def judge_worst(
    record: Recorder,
    quantity: str,
    series: Series,
    limit: Limit,
    lower: Array | None = None,
    upper: Array | None = None,
    *,
    waived: bool = False,
    conditions: Mapping[str, str | float] | None = None,
) -> None:
    """Judge the point with the least margin, and plot them all. `lower` and `upper` are bounds that vary."""
    hz, values, in_force = series.hz, series.values, record.limit(limit)
    if lower is None or upper is None:
        lower = np.full(len(hz), -np.inf if in_force.lower is None else in_force.lower)
        upper = np.full(len(hz), np.inf if in_force.upper is None else in_force.upper)
    with np.errstate(invalid="ignore"):
        # A value that is no number comes first.
        index = int(np.argmin(np.minimum(values - lower, upper - values)))
    low, high = (float(bound[index]) if np.isfinite(bound[index]) else None for bound in (lower, upper))
    here, value = replace(in_force, lower=low, upper=high), float(values[index])
    details: dict[str, Any] = {"origin": series.origin, "note": series.note, "conditions": conditions or {}}
    if not series.flat and np.isfinite(value):
        details |= {"at_hz": float(hz[index]), "figure": _figure(series, _label(quantity, limit.unit), lower, upper)}
    if waived:
        record.show(quantity, value, here.unit, here, **details)
    else:
        fails = series.partial and np.isfinite(value) and not here.admits(value)
        record.judge(quantity, value, here, doubt=None if fails else series.doubt, **details)


def _label(quantity: str, unit: str) -> str:
    words = " ".join(word.upper() if word in _ACRONYMS else word for word in quantity.split("_"))
    title = f"{QUANTITIES[quantity].title} " if quantity in QUANTITIES else ""
    return title + words[0].upper() + words[1:] + (f" ({unit.replace('ohm', 'Ω')})" if unit else "")


def _figure(series: Series, label: str, *bounds: Array) -> Figure:
    mhz = series.hz / 1e6
    curves = [
        Curve(_ORIGINS.get(series.origin, series.origin), mhz, series.values, "line" if len(mhz) > 2 else "points")
    ]
    for bound in bounds:
        if (known := np.isfinite(bound)).any():
            curves.append(Curve(tr("Limit"), mhz[known], bound[known], "limit"))
    return Figure(
        curves=tuple(curves),
        axes="log" if mhz[-1] > 20 * mhz[0] else "linear",
        x_label=tr("Frequency (MHz)"),
        y_label=label,
    )
