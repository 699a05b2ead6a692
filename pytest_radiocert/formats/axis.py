"""The axis of a saved trace, checked against the settings that the file lists."""

from dataclasses import dataclass

import numpy as np

from ..analysis.trace import Array
from ..errors import InputError
from ..messages import text_of, tr
from ..units import show
from .axis_values import frequencies, rising, scaled
from .headings import Heading
from .layouts import Layout
from .saved import evenly_spaced
from .settings import Settings
from .spellings import unit_name

#: No analyser of these families reaches 110 GHz, so a larger number without a unit cannot be in kHz.
_SURELY_HZ = 110e6
#: A list may give one frequency for each line or polarisation. More rows of it are a sweep in zero span.
_MOST_AT_ONE_FREQUENCY = 4


class NoSpectrum(InputError):
    """An axis or a column holds some other quantity. The file may still have a trace beside it."""


@dataclass(frozen=True, eq=False)
class Axis:
    hz: Array
    order: slice
    zero_span: bool = False
    time_s: float | None = None
    notes: tuple[str, ...] = ()


class Listed:
    """The settings that hold for one block of rows."""

    def __init__(self, layout: Layout, settings: Settings) -> None:
        self.layout, self.settings = layout, settings

    def _since(self, name: str) -> int:
        own = self.layout.family == "Anritsu" or name in ("detector", "mode", "name", "points")
        # Siglent states the number of points once, for all traces.
        return self.layout.since if own and (name, self.layout.family) != ("points", "Siglent") else 0

    def text(self, name: str, column: int = 1) -> str:
        if name in self.layout.known:
            return self.layout.known[name]
        return self.settings.above(name, self.layout.until, self._since(name)).text(column)

    def number(self, name: str, base: str = "", bare: float | None = 1.0) -> float | None:
        if name in self.layout.known:
            return None
        return self.settings.number(name, self.layout.until, base, bare, self._since(name))

    def hertz(self, name: str) -> float | None:
        return self.number(name, "Hz", self.layout.bare_hz)

    def ends_hz(self) -> tuple[float, float] | None:
        start, stop, center, span = map(self.hertz, ("start", "stop", "center", "span"))
        if start is not None and stop is not None:
            return start, stop
        return None if center is None or span is None else (center - span / 2, center + span / 2)

    def time_s(self) -> float | None:
        # Siglent writes microseconds, and Keysight seconds, both without a unit.
        seconds = self.number("time", "s", 1.0 if self.layout.family in ("Keysight", "Agilent handheld") else None)
        return seconds if seconds and seconds > 0 else None


def read_axis(listed: Listed, column: int | None, frequency_unit: str | None) -> Axis:
    """`column` is None where the file holds levels alone."""
    layout, block = listed.layout, listed.layout.block
    points, ends = listed.number("points"), listed.ends_hz()
    if points is not None and points != len(block.rows):
        problem = tr(
            "the trace has {count} rows, but the file says {points:g}; is it cut short, or edited?",
            count=len(block.rows),
            points=points,
        )
        raise block.grid.fault(block.rows[-1], problem)
    if len(block.rows) < 2 and not layout.is_list:
        raise block.grid.fault(block.rows[0], tr("this is the only row of numbers, expected two or more"))
    if column is None:
        if ends is None or points is None or not 0 <= ends[0] <= ends[1]:
            raise block.grid.fault(block.rows[0], tr("expected a frequency and a level in each row"))
        return Axis(np.linspace(*ends, len(block.rows)), slice(None), ends[0] == ends[1], listed.time_s())
    heading = layout.headings[column]
    stated = heading.unit or unit_name(listed.text("x_unit")) or listed.text("x_unit") or layout.x_unit
    first = Heading(unit=unit_name(block.unit_beside(column)) or stated)
    if heading.is_time or first.is_time or (ends is not None and ends[0] == ends[1]):
        return _zero_span(listed, column, first.unit if first.is_time else "", ends)
    if not first.is_frequency and first.unit:
        raise NoSpectrum(
            text_of(block.grid.fault(None, tr('this is not a spectrum: its axis is in "{unit}"', unit=first.unit)))
        )
    notes = []
    if not stated and not frequency_unit:
        numbers, units = block.numbers(column, "frequency")
        if not units and numbers.max() > _SURELY_HZ:
            stated = "Hz"
            notes.append(tr("The frequencies have no unit. They are too large for any but Hz."))
    hz = frequencies(block, column, stated, frequency_unit)
    if hz.min() == hz.max() and layout.is_list and len(hz) <= _MOST_AT_ONE_FREQUENCY:
        return Axis(hz, slice(None), notes=tuple(notes))
    if hz.min() == hz.max():
        return Axis(hz, slice(None), True, listed.time_s())
    order = rising(block, hz, repeats=True)
    if len(repeats := np.flatnonzero(np.diff(hz) == 0)):
        first_line = block.rows[repeats[0] + 1] + 1
        notes.append(
            tr(
                "{count} rows repeat a frequency, the first on line {first_line}. All of them are kept.",
                count=len(repeats),
                first_line=first_line,
            )
        )
    hz = hz[order]
    if layout.family == "Tektronix" and layout.x and ends and hz[-1] < ends[0] / 2:
        raise block.grid.fault(block.rows[0], tr("the rows lie below XStart; was the file saved with thousands marks?"))
    sparse = layout.is_list and not evenly_spaced(hz)
    if points is None and ends and not sparse and hz[-1] - hz[0] < ends[1] - ends[0] - 1.5 * np.diff(hz).max():
        reach = tr("{start} to {stop}", start=show(hz[0], "Hz", 7), stop=show(hz[-1], "Hz", 7))
        span = tr("{start} to {stop}", start=show(ends[0], "Hz", 7), stop=show(ends[1], "Hz", 7))
        raise block.grid.fault(
            block.rows[-1],
            tr("the rows cover {reach}, but the file says {span}; is it cut short?", reach=reach, span=span),
        )
    return Axis(hz, order, time_s=listed.time_s(), notes=tuple(notes))


def _zero_span(listed: Listed, column: int, unit: str, ends: tuple[float, float] | None) -> Axis:
    block, time_s = listed.layout.block, listed.time_s()
    center_hz = listed.hertz("center") if ends is None else sum(ends) / 2
    order = slice(None)
    if (times_s := scaled(block, column, "s", "time", unit) if unit else None) is not None:
        order = rising(block, times_s, "s", repeats=True)
        times_s = times_s[order]
        if not 0 < (time_s := float(times_s[-1] - times_s[0])) < 1e9:
            raise block.grid.fault(block.rows[-1], tr("the times span {time_s:g} s, which is no sweep", time_s=time_s))
        if not evenly_spaced(times_s):
            index = int(np.argmax(np.abs(np.diff(times_s) - time_s / (len(times_s) - 1)))) + 1
            raise block.grid.fault(block.rows[order][index], tr("the times are not evenly spaced; is a row missing?"))
    return Axis(np.full(len(block.rows), np.nan if center_hz is None else center_hz), order, True, time_s)
