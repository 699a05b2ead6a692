"""The `evidence` fixture: it takes a declared key's value from the bench, a file or a certificate, and judges it."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pytest_radiocert.api.limits import Limit
from pytest_radiocert.api.measuring import Array, Bench
from pytest_radiocert.api.recording import Recorder, show, tr

from ..limits import cited
from ..plan.characteristics import Data
from ..plan.declared_equipment import Calibrated, Documented
from .network_rig import measure
from .series import Series, judge_worst, span

#: A gap in a table is too wide if it is over both this ratio and this share of the range.
_WIDEST_RATIO, _WIDEST_SHARE = 4.0, 0.01


@dataclass(frozen=True)
class Subject:
    """A table of the declaration, its key there, and the table that names its certificate."""

    key: str
    table: Any
    papers: Documented | None = None


class Evidence:
    def __init__(self, subject: Subject, bench: Bench, record: Recorder) -> None:
        self.subject, self._bench, self._record = subject, bench, record
        papers = subject.papers
        self.note = papers.certificate if papers else ""
        self._expired = papers.expiry if papers else None

    def figure(self, key: str, limit: Limit) -> None:
        """Judge the figure that is entered under a key."""
        self.entered(limit.key, getattr(self.subject.table, key), limit, key)

    def entered(self, quantity: str, value: float | None, limit: Limit, key: str, **conditions: str | float) -> None:
        doubt = self._missing(key) if value is None else self._expired
        value = math.nan if value is None else value
        self._record.judge(
            quantity, value, limit, doubt=doubt, origin="declared", note=self.note, conditions=conditions
        )

    def statement(self, key: str, clause: str) -> None:
        """Record that a condition with no figure is stated to be met."""
        self.confirm(key, getattr(self.subject.table, key), clause, key)

    def confirm(self, quantity: str, holds: bool | None, clause: str, key: str) -> None:
        doubt = self._missing(key) if holds is None else self._expired
        note = f"{self.subject.key}.{key}" + (f" ({self.note})" if self.note else "")
        self._record.confirm(quantity, bool(holds), cited(clause), doubt=doubt, origin="declared", note=note)

    def calibration(self, start_hz: float, stop_hz: float, clause: str) -> None:
        """The calibration is in date, and covers this range."""
        equipment: Calibrated = self.subject.table
        until, range_hz = equipment.calibrated_until, equipment.calibrated_range
        if until is None or range_hz is None:
            self.confirm("calibrated", None, clause, "calibrated_range" if until else "calibrated_until")
            return
        holds = not self._expired and range_hz[0] <= start_hz and stop_hz <= range_hz[1]
        note = tr(
            "a calibration in date from {span} ({certificate}, until {until})",
            span=span(start_hz, stop_hz),
            certificate=self.note,
            until=until,
        )
        self._record.confirm("calibrated", holds, cited(clause), origin="declared", note=note)

    def series(self, key: str, start_hz: float, stop_hz: float, needs_hz: Array | None = None) -> Series:
        """A characteristic over a range. A table must reach both ends, and come within 3 % of each of `needs_hz`."""
        data: Data | None = getattr(self.subject.table, key)
        if data is None:
            return Series(np.array([start_hz, stop_hz]), np.full(2, np.nan), "declared", doubt=self._missing(key))
        if data.to_measure:
            return measure(self._bench, self.subject.table, key, start_hz, stop_hz)
        return self.given(data, start_hz, stop_hz, needs_hz)

    def given(self, data: Data, start_hz: float, stop_hz: float, needs_hz: Array | None = None) -> Series:
        """The points of a file or a certificate within a range, with values interpolated at its ends."""
        assert data.values is not None
        ends_hz, name = np.array([start_hz, stop_hz]), data.file or self.note
        blank = Series(ends_hz, np.full(2, np.nan), "imported" if data.file else "declared", name, self._expired)
        if data.hz is None:
            return replace(blank, values=np.repeat(data.values, 2), flat=True)
        inside = data.hz[(data.hz > start_hz) & (data.hz < stop_hz)]
        hz = np.union1d(inside, ends_hz[(ends_hz >= data.hz[0]) & (ends_hz <= data.hz[-1])])
        gap = _gap(data.hz, start_hz, stop_hz, needs_hz)
        blank = replace(blank, doubt=f"{name} " + gap if gap else self._expired, partial=bool(gap))
        return replace(blank, hz=hz, values=np.interp(hz, data.hz, data.values)) if len(hz) else blank

    def judge(self, series: Series, limit: Limit, quantity: str = "", **conditions: str | float) -> None:
        judge_worst(self._record, quantity or limit.key, series, limit, conditions=conditions)

    def _missing(self, key: str) -> str:
        return tr("nothing is declared for it; give {table}.{key}", table=self.subject.key, key=key)


def _gap(hz: Array, start_hz: float, stop_hz: float, needs_hz: Array | None) -> str | None:
    if hz[0] > start_hz or hz[-1] < stop_hz:
        return tr("covers {hz}, not {needed}", hz=span(hz[0], hz[-1]), needed=span(start_hz, stop_hz))
    low, high = hz[:-1], hz[1:]
    wide = (high > _WIDEST_RATIO * low) & (high - low > _WIDEST_SHARE * (stop_hz - start_hz))
    for index in np.flatnonzero(wide & (high > start_hz) & (low < stop_hz)):
        return tr("has no value from {span}", span=span(low[index], high[index]))
    for needed_hz in () if needs_hz is None else needs_hz:
        if np.abs(hz / needed_hz - 1).min() > 0.03:
            return tr("has no value at {needed}", needed=show(needed_hz, "Hz"))
    return None
