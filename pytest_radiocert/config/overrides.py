"""[limits]: the user's own figures in place of a suite's, each with its source."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TypeVar, cast

from pydantic import Field

from ..errors import InputError, expected_one_of
from ..limits import Limit, LimitLine, Segment
from ..messages import tr
from ..units import parse_quantity, plain
from .model import Model, quoted
from .quantities import Hertz, Text

L = TypeVar("L", bound=Limit | LimitLine)


class Override(Model):
    """`lower` and `upper` replace a limit's bounds. `points` replace a limit line."""

    source: Text = Field(min_length=1)
    lower: str | None = None
    upper: str | None = None
    points: tuple[tuple[Hertz, str], ...] | None = None
    log_frequency: bool = False


class Overrides:
    def __init__(self, table: Mapping[str, Override], file: Path) -> None:
        self._table, self._file = table, file

    def check(self, limits: Iterable[Limit | LimitLine]) -> None:
        """Refuse an entry that names no limit of the suite, or does not fit the one that it names."""
        keys = set()
        for limit in limits:
            keys.add(limit.key)
            self.apply(limit)
        for key in self._table.keys() - keys:
            raise InputError(
                tr(
                    "{file}: limits.{key}: unknown limit, {expected}",
                    file=self._file,
                    key=key,
                    expected=expected_one_of(key, keys),
                )
            )

    def apply(self, limit: L) -> L:
        """The limit in force: the user's, with the status `declared`, or else the one given."""
        override = self._table.get(limit.key)
        if override is None:
            return limit
        changed = self._line(limit, override) if isinstance(limit, LimitLine) else self._bounds(limit, override)
        return cast("L", changed)

    def _bounds(self, limit: Limit, override: Override) -> Limit:
        if override.points or (override.lower is None and override.upper is None):
            raise self._wrong(limit.key, tr("expected `lower` or `upper`, and no `points`"))
        lower = limit.lower if override.lower is None else self._value(limit, "lower", override.lower)
        upper = limit.upper if override.upper is None else self._value(limit, "upper", override.upper)
        if lower is not None and upper is not None and lower > upper:
            raise self._wrong(limit.key, tr("the lower bound is above the upper one"))
        return replace(limit, lower=lower, upper=upper, clause=override.source, status="declared")

    def _line(self, line: LimitLine, override: Override) -> LimitLine:
        points = [(hz, self._value(line, "points", level)) for hz, level in override.points or ()]
        segments = Segment.joining(points, override.log_frequency)
        if override.lower or override.upper or not segments or any(a[0] > b[0] for a, b in pairwise(points)):
            example = f'[["30 MHz", "-40 {line.unit}"], ["1 GHz", "-30 {line.unit}"]]'
            raise self._wrong(
                line.key, tr("expected only `points`, at rising frequencies, such as {example}", example=example)
            )
        # A line that stopped short would leave part of the range unjudged.
        if line.segments and (points[0][0] > line.range_hz[0] or points[-1][0] < line.range_hz[1]):
            raise self._wrong(
                f"{line.key}.points", tr("expected them to cover the whole range of the line they replace")
            )
        return replace(
            line, segments=segments, replaced=line.replaced or line.segments, clause=override.source, status="declared"
        )

    def _value(self, limit: Limit | LimitLine, key: str, text: str) -> float:
        try:
            if isinstance(limit, Limit) and limit.nominal is not None and plain(text).endswith("%"):
                if plain(text)[0] not in "+-":
                    raise ValueError(tr('expected a tolerance with its sign, such as "+50 %" or "-50 %"'))
                return limit.nominal * (1 + parse_quantity(text, "%") / 100)
            value = parse_quantity(text, limit.unit)
            if limit.unit == "W" and value <= 0:
                raise ValueError(tr("expected a power above zero"))
        except ValueError as error:
            raise self._wrong(
                f"{limit.key}.{key}", tr("found {found}, {expected}", found=quoted(text), expected=error)
            ) from None
        return value

    def _wrong(self, key: str, problem: str) -> InputError:
        return InputError(tr("{file}: limits.{key}: {problem}", file=self._file, key=key, problem=problem))
