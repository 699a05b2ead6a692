"""The settings that an export lists above its data, under whichever names its maker uses."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from ..units import read_unit
from .cells import Grid
from .numbers import split_cell

#: Our name for a setting, and the makers' keys in lower case, with letters and digits only.
_KEYS = {
    "model": "model type machinemodule instrument instrumenttype",
    "application": "mode instrumentmode measurementmode appname",
    "points": "values numberofpoints numpoints numberpoints points sweeppoints tracepoints uidatapoints noofpoints",
    "start": "start startfreq startfrequency xstart",
    "stop": "stop stopfreq stopfrequency xstop",
    "center": "center centerfreq centerfrequency centrefrequency 中心周波数",
    "span": "span spanfreq spanfrequency frequencyspan",
    "rbw": "rbw resolutionbandwidth resbw resolutionbw 分解能帯域幅",
    "vbw": "vbw videobandwidth videobw ビデオ帯域幅",
    "vbw_on": "videobandwidthenable vbwenable",
    "time": "swt sweeptime 掃引時間",
    "x_unit": "xunit xunits xaxisunit xaxisunits frequnit frequencyunit",
    "interpolation": "frequencyinterpolation xaxisscaling",
    "antenna_unit": "antennaunit transducerunit",
    "y_unit": "yunit yunits yaxisunit yaxisunits dataunit unit units amplitudeunit amplitudeunits 単位",
    "reference": "ref reflevel referencelevel",
    "detector": "detector tracedetector detection detectortype detectormode 検波 検波モード",
    "mode": "tracemode tracetype function traceprocessingfunction",
    "average_type": "averagetype avgtype",
    "averages": "averagecount sweepcount",
    "name": "tracename",
    "description": "tracedescription",
    "attenuation": "attenuation rfatt inputatten rfattenuator rfattenuation actualrfattenuation",
    "offset": "refleveloffset leveloffset refoffset referenceoffset",
    "external_gain": "externalgain",
    "transducer": "transducer primarytransducer",
    "math": "tracemath",
}
_NAMES = {key: name for name, keys in _KEYS.items() for key in keys.split()}
_KEY = re.compile(r"[#!%/\s]*([^:=(\[]{1,40}?)\s*(?:[(\[]([^)\]]{1,8})[)\]])?\s*(?:[:=]\s*(.*))?")
_FIELDFOX = re.compile(r"!\s*(MODEL|FREQ UNIT|DATA UNIT)\s+(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Setting:
    row: int
    #: The cells after the key.
    values: list[str]
    #: A unit that is written with the key.
    unit: str = ""

    def text(self, column: int = 1) -> str:
        """The value for the trace in this column where each has its own, and otherwise the one value."""
        filled = [value for value in self.values if value]
        own = self.values[column - 1] if 0 < column <= len(self.values) and len(filled) > 1 else ""
        return own or (filled[0] if filled else "")

    def numbers(self, base: str, bare: float | None = 1.0) -> list[float]:
        """The values in a base unit. `bare` is the factor for one without a unit, or None to leave it out."""
        found = []
        for value, following in zip(self.values, [*self.values[1:], ""], strict=False):
            if parts := split_cell(value):
                try:
                    units = (read_unit(unit, base) for unit in (parts[1], following, self.unit) if unit)
                    unit = next(filter(None, units), None)
                    factor = bare if unit is None else unit[1] if unit[0] == base else None
                    number = _number(parts[0])
                except ValueError:
                    continue
                if factor is not None and abs(number) < 1e15:
                    found.append(float(f"{number * factor:.15g}"))
        return found


def _number(digits: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise ValueError("a decimal comma or a thousands mark")
    return float(digits.replace(",", "." if digits.count(",") == 1 and "." not in digits else ""))


class Settings:
    def __init__(self, grid: Grid) -> None:
        self._all: dict[str, list[Setting]] = {}
        for row in grid.text_rows:
            cells = grid.cells(row)[:200]
            if grid.delimiter == " ":
                cells = [re.sub(r"^([^:=\d]+?)\s+(?=[-+]?\d)", r"\1:", " ".join(cells)[:200])]
            if own := _FIELDFOX.match(cells[0]):
                cells = [own[1], own[2]]
            # Some handhelds put several settings on a line.
            for index, cell in enumerate(cells):
                key = _KEY.fullmatch(cell) if len(cell) < 120 else None
                name = key and _NAMES.get(re.sub(r"[\W_]", "", key[1].lower()))
                if key and name and (not index or name in ("rbw", "vbw", "stop", "span", "time", "offset")):
                    values = ([key[3]] if key[3] else []) + cells[index + 1 :]
                    self._all.setdefault(name, []).append(Setting(row, values, key[2] or ""))

    def all(self, name: str) -> list[Setting]:
        return self._all.get(name, [])

    def above(self, name: str, row: int, since: int = 0) -> Setting:
        """The nearest one above a row, or an empty one."""
        found = self.all(name)
        index = bisect_left(found, row, key=lambda setting: setting.row)
        return found[index - 1] if index and found[index - 1].row >= since else Setting(row, [])

    def number(self, name: str, row: int, base: str = "", bare: float | None = 1.0, since: int = 0) -> float | None:
        setting = self.above(name, row, since)
        first = next((index for index, value in enumerate(setting.values) if value), 0)
        numbers = Setting(row, setting.values[first : first + 2], setting.unit).numbers(base, bare)
        return numbers[0] if numbers and split_cell(setting.values[first]) else None
