"""S-parameters from Touchstone files.

scikit-rf converts the numbers. The rows are checked here first, since it names no line in its errors, and takes a
falling frequency for the start of noise data.
"""

import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..analysis.trace import Array
from ..errors import InputError
from ..messages import tr
from .cells import folded_lines
from .text import read_text

_SUFFIX = re.compile(r"\.(?:s([1-9]\d?)p|ts)", re.IGNORECASE)
_OPTIONS = {"unit": ("hz", "khz", "mhz", "ghz"), "parameter": ("s", "y", "z"), "format": ("db", "ma", "ri")}
_NOISE_ROW = 5
#: The keywords that order a point's values, each with its default first. scikit-rf is always given the defaults: from
#: a triangle in the order 21_12, its version 2.3.0 returns uninitialised memory.
_LAYOUT = {"matrix format": ("full", "lower", "upper"), "two-port data order": ("21_12", "12_21")}


@dataclass(frozen=True, eq=False)
class Network:
    hz: Array
    #: Indexed by point, port out and port in, so that S21 is `s[:, 1, 0]`.
    s: NDArray[np.complex128]
    impedance_ohm: float
    #: The text from the top of the file to its # line.
    head: str

    @property
    def ports(self) -> int:
        return int(self.s.shape[1])


def is_touchstone(path: Path) -> bool:
    """Whether a file's name is that of a Touchstone file."""
    return bool(_SUFFIX.fullmatch(path.suffix))


def read_touchstone(path: Path) -> Network:
    """The frequencies and S-parameters in a Touchstone file."""
    from skrf.io.touchstone import Touchstone

    written = folded_lines(read_text(path), path)
    lines = [line.partition("!")[0].strip() for line in written]
    checked, name = _Checker(path).checked(lines)
    file = io.StringIO("\n".join(checked) + "\n")
    file.name = name
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            parsed = Touchstone(file)
            hz, s = parsed.get_sparameter_arrays()
            impedance_ohm = float(np.real(np.ravel(parsed.z0)[0]))
    # It raises whatever its arithmetic does on keywords that contradict the data.
    except Exception as error:
        raise InputError(
            tr("{path}: not a valid Touchstone file ({error})", path=path, error=str(error)[:80])
        ) from None
    if not np.isfinite(s).all() or not np.isfinite(hz).all():
        raise InputError(
            tr("{path}: a value is too large for an S-parameter; does the # line name the right format?", path=path)
        )
    options = next(row for row, line in enumerate(lines) if line.startswith("#"))
    return Network(np.round(hz, 5), s, impedance_ohm, "\n".join(written[: options + 1]))


class _Checker:
    def __init__(self, path: Path) -> None:
        self.path = path
        suffix = _SUFFIX.fullmatch(path.suffix)
        self.ports = int(suffix[1]) if suffix and suffix[1] else 0
        self.keywords: dict[str, str] = {}
        self.format = ""

    def fault(self, row: int, problem: str) -> InputError:
        return InputError(tr("{path}, line {row}: {problem}", path=self.path, row=row + 1, problem=problem))

    def checked(self, lines: list[str]) -> tuple[list[str], str]:
        """The lines that count, and a file name that tells scikit-rf their version and ports."""
        kept, data, information = [], [], None
        for row, line in enumerate(lines):
            keyword = re.match(r"\[([^\]]*)\](.*)", line)
            name = " ".join(keyword[1].lower().split()) if keyword else ""
            if information is not None or name == "begin information":
                information = None if name == "end information" else row if information is None else information
            elif keyword:
                if name in ("noise data", "end"):
                    break
                self.keywords[name] = keyword[2].strip().lower()
                if name not in _LAYOUT:
                    kept.append(f"[{name}] {keyword[2].strip()}")
            elif line.startswith("#"):
                if self.format:
                    raise self.fault(row, tr("found a second # line, expected one"))
                kept.append(self._option_line(row, line))
            elif line and self.keywords and "network data" not in self.keywords:
                kept.append(line)
            elif line and self.format:
                data.append((row, line))
            elif re.match(r"[-+.\deE]+\s+[-+.\deE]+\s+[-+.\d]", line):
                raise self.fault(
                    row, tr('expected a line such as "# MHz S DB R 50" before the data, to give their units')
                )
        if information is not None:
            raise self.fault(information, tr("expected [End Information] after this line"))
        for name, known in _LAYOUT.items():
            if self.keywords.get(name, known[0]) not in known:
                found, expected = self.keywords[name][:20], ", ".join(known)
                raise InputError(
                    tr(
                        '{path}: found "{found}" as the {name}, expected one of: {expected}',
                        path=self.path,
                        found=found,
                        name=name,
                        expected=expected,
                    )
                )
        if "mixed-mode order" in self.keywords:
            raise InputError(
                tr("{path}: the file holds mixed-mode parameters, expected single-ended ones", path=self.path)
            )
        if not self.format:
            raise InputError(
                tr('{path}: not a Touchstone file: it has no line such as "# MHz S DB R 50"', path=self.path)
            )
        stated = self.keywords.get("number of ports", "")
        self.ports = int(stated) if re.fullmatch(r"[1-9]\d?", stated) else self.ports
        if not self.ports:
            raise InputError(
                tr("{path}: the number of ports is not known; expected a name that ends as .s2p does", path=self.path)
            )
        return kept + self._points(data), "network.ts" if self.keywords else f"network.s{self.ports}p"

    def _option_line(self, row: int, line: str) -> str:
        # The defaults are those of the Touchstone specification.
        chosen, words = {"unit": "ghz", "parameter": "s", "format": "ma", "r": "50"}, iter(line[1:].lower().split())
        for word in words:
            kind = next((kind for kind, known in _OPTIONS.items() if word in known), "")
            if word == "r" and re.fullmatch(r"[1-9]\d*([.,]\d*)?(e[-+]?\d+)?", ohms := next(words, "")):
                chosen["r"] = ohms.replace(",", ".")
            elif kind:
                chosen[kind] = word
            else:
                raise self.fault(
                    row, tr('found "{word}" in the # line, expected one such as "# MHz S DB R 50"', word=word[:20])
                )
        self.format = chosen["format"] if chosen["parameter"] == "s" else "other"
        return "# {unit} {parameter} {format} r {r}".format(**chosen)

    def _points(self, data: list[tuple[int, str]]) -> list[str]:
        full = self.keywords.get("matrix format", "full") == "full"
        size = 1 + (2 * self.ports**2 if full else self.ports * (self.ports + 1))
        wraps = self.ports > 2 or bool(self.keywords)
        points, point, last, noise = list[str](), list[float](), -1.0, False
        for row, line in data:
            numbers = self._numbers(row, line)
            noise |= self.ports == 2 and not point and len(numbers) == _NOISE_ROW and numbers[0] <= last
            if noise and len(numbers) == _NOISE_ROW:
                continue
            point += numbers
            if noise or len(point) > size or (len(point) < size and (not wraps or row == data[-1][0])):
                raise self.fault(
                    row,
                    tr(
                        "found {count} numbers, expected {size} for {ports} ports",
                        count=len(point),
                        size=size,
                        ports=self.ports,
                    ),
                )
            if len(point) == size:
                if point[0] <= last or point[0] < 0:
                    raise self.fault(
                        row,
                        tr(
                            "the frequency {point:.12g} is repeated or out of order, expected it to rise",
                            point=point[0],
                        ),
                    )
                if self.format == "ma" and min(point[1::2]) < 0:
                    raise self.fault(
                        row, tr("found a negative magnitude; if the values are in dB, the # line must say DB")
                    )
                points.append(" ".join(map(repr, self._in_full(point))))
                last, point = point[0], []
        stated = self.keywords.get("number of frequencies", str(len(points)))
        if len(points) < 2 or stated != str(len(points)):
            expected = tr("two or more") if len(points) < 2 else stated
            raise InputError(
                tr(
                    "{path}: found {count} frequencies, expected {expected}",
                    path=self.path,
                    count=len(points),
                    expected=expected,
                )
            )
        return points

    def _in_full(self, point: list[float]) -> list[float]:
        """The point as a full matrix, in the order of version 1."""
        form, ports = self.keywords.get("matrix format", "full"), range(self.ports)
        if form == "full":
            swapped = self.ports == 2 and self.keywords.get("two-port data order") == "12_21"
            return point[:3] + point[5:7] + point[3:5] + point[7:] if swapped else point
        given = [(out, into) for out in ports for into in ports if (into <= out if form == "lower" else into >= out)]
        pairs = {frozenset(place): point[1 + 2 * index : 3 + 2 * index] for index, place in enumerate(given)}
        return point[:1] + [value for out in ports for into in ports for value in pairs[frozenset((out, into))]]

    def _numbers(self, row: int, line: str) -> list[float]:
        numbers = []
        for word in line.split():
            try:
                numbers.append(float(word.replace(",", ".").replace("_", "?")))
            except ValueError:
                numbers.append(np.nan)
            if not abs(numbers[-1]) < np.inf:
                raise self.fault(row, tr('found "{word}", expected a number', word=word[:40]))
        return numbers
