"""The columns of levels in a table, and in a list of results the rows that each has a value in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..messages import tr
from .axis_values import scaled
from .cells import Block
from .columns import Column, counts_rows
from .roles import detector_of, is_absolute, role, words_of
from .saved import SavedDetector, detector_named

#: A longer table is a sweep, in which an empty cell or a row out of order is damage.
_LONGEST_LIST = 2000
_NOT_MEASURED = re.compile(r"[-ー―*/]+|n/?a|n\.a\.|未測定", re.IGNORECASE)
_READING, _MEASURED, _PLAIN, _RESULT = range(4)
#: How far a level has come from the receiver's display. The first that matches holds.
_STAGES = {
    r"uncorr|\braw\b|補正前": _READING,
    r"result|\bcorr|\bcord\b|emission|final|total|actual|\bnet\b|ergebnis|結果|補正[後済]|換算": _RESULT,
    r"\bread|\brdg\b|\bmeter\b|receiver|analy[sz]er|generator|\b(?:sa|spa|rx|s\.?g)\b|読|指示値|受信": _READING,
    r"field|\be\.?i?\.?r\.?p|[電磁]界強度": _RESULT,
    r"\bmeas|測定値": _MEASURED,
}
#: What a list writes for the polarisation or the mains line of each row.
_SIDE = re.compile(r"[hvn]|l[123]?|hor\w*\.?|ver\w*\.?|line|neutral|水平|垂直", re.IGNORECASE)
_BACKGROUND = re.compile(r"ambient|background|floor|^noise$|暗雑音|暗ノイズ|環境|フロア", re.IGNORECASE)


@dataclass(frozen=True)
class Level:
    """The rows of one column that make one trace."""

    block: Block
    column: Column
    #: The detector that the table gives, where it has several.
    detector: SavedDetector | None = None
    #: What tells this trace from the others in its column.
    part: str = ""
    secondary: bool = False
    incomplete: bool = False
    corrections: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class Levels:
    """The columns that belong to one axis."""

    def __init__(self, block: Block, columns: Sequence[Column]) -> None:
        self.block, self._all = block, columns
        numeric = [column for column in columns if column.numeric or _is_filled_level(column)]
        self._roles = {column: role(column) for column in numeric or columns}
        self._corrections = self._with("correction")
        self.columns = self._with("level") or self._with("unknown")
        if any(map(is_absolute, self.columns)):
            self.columns = [column for column in self.columns if column.unit != "dB"]
        elif self._with("network"):
            self.columns = []
        if len(self.columns) > 1:
            self.columns = [column for column in self.columns if column.unit or not counts_rows(column.texts)]
        self._detectors = next(filter(_names_detectors, (c for c in columns if not c.numeric)), None)
        sides = any(all(map(_SIDE.fullmatch, column.texts[:200])) for column in columns if not column.numeric)
        self._described = bool(self._with("aside") or self._corrections or self._detectors or sides)
        self.is_list = self._described and len(block.rows) <= _LONGEST_LIST

    def _with(self, wanted: str) -> list[Column]:
        return [column for column, own in self._roles.items() if own == wanted]

    def why_none(self) -> str:
        others = self._with("network") or self._corrections or list(self._all)
        names = ", ".join(dict.fromkeys(f'"{column.name}"' for column in others[:8]))
        if self._with("network"):
            return tr("this is not a spectrum, but a network analyser's data: it holds {names}", names=names)
        return tr("this is not a spectrum: it holds {names}, and no column of levels", names=names)

    def traces(self, x: int | None) -> Iterator[Level]:
        """`x` is the column of frequencies, or None where the rows must stay as they are."""
        several = len({detector_of(column) for column in self.columns} - {None}) > 1
        for column in self.columns:
            secondary, corrections, notes = self._is_secondary(column), list[str](), list[str]()
            names = ", ".join(f'"{each.name}"' for each in self._corrections)
            if names and not secondary and (_stage(column) == _RESULT or any(map(self._is_secondary, self.columns))):
                corrections.append(tr("the correction in {names}", names=names))
            elif names:
                notes.append(
                    tr(
                        "The levels are taken as they stand. The correction in {names} is not added to them.",
                        names=names,
                    )
                )
            for part, indices in self._parts(column, x).items():
                own = notes.copy()
                if not part and (left := len(self.block.rows) - len(indices)):
                    own.append(
                        tr(
                            '"{name}" has no value in {left} of the {count} rows.',
                            name=column.name,
                            left=left,
                            count=len(self.block.rows),
                        )
                    )
                detector = detector_named(part) or (detector_of(column) if several else None)
                block = self.block.part(indices)
                lacks = x is not None and block is not self.block and set(block.texts(x)) != set(self.block.texts(x))
                yield Level(block, column, detector, part, secondary, lacks, tuple(corrections), tuple(own))

    def _is_secondary(self, column: Column) -> bool:
        others = [each for each in self.columns if each is not column and not _BACKGROUND.search(each.label)]
        if others and _BACKGROUND.search(column.label):
            return True
        stage = _stage(column)
        if stage == _READING and self._corrections:
            return True
        alike = [each for each in others if len({detector_of(each), detector_of(column)} - {None}) < 2]
        if not column.unit.endswith("/m") and is_absolute(column) and any(c.unit.endswith("/m") for c in alike):
            return True
        # A result that is headed as plain dB is not offered, but it still shows that this column is not the last word.
        alike += [each for each in self._with("level") if each not in self.columns and _stage(each) == _RESULT]
        return any(_stage(each) > stage and (self._corrections or _stage(each) == _RESULT) for each in alike)

    def _parts(self, column: Column, x: int | None) -> dict[str, Sequence[int]]:
        """The indices of the rows of each trace in this column, by the detector that the rows name."""
        indices: Sequence[int] = range(len(self.block.rows))
        if x is None or not (self._described or len(self.columns) > 1):
            return {"": indices}
        if self.is_list:
            hz = scaled(self.block, x, "Hz", "frequency", "Hz")
            indices = np.argsort(np.asarray(hz), kind="stable").tolist()
        texts = column.texts
        unused = {text for text in set(texts) if _NOT_MEASURED.fullmatch(text)}
        # A sweep may have final measurements beside a few of its rows.
        may_be_empty = self.is_list or 2 * texts.count("") > len(texts)
        if unused or (may_be_empty and "" in texts):
            others = [each.texts for each in self.columns if may_be_empty]
            unused_rows = {i for i in indices if texts[i] in unused or (not texts[i] and any(o[i] for o in others))}
            indices = [index for index in indices if index not in unused_rows]
        if not indices:
            return {}
        if self._detectors is None or detector_of(column):
            return {"": indices}
        named, parts = self._detectors.texts, dict[str, list[int]]()
        for index in indices:
            detector = detector_named(named[index])
            if detector is None:
                raise self._detectors.fault(
                    index, tr('found "{named}", expected the name of a detector', named=named[index][:40])
                )
            parts.setdefault(detector, []).append(index)
        return {named[own[0]]: own for own in parts.values()}


def _is_filled_level(column: Column) -> bool:
    """A column of levels must not go unnoticed because it has few numbers, or errors in their place."""
    return is_absolute(column) and any(text and not _NOT_MEASURED.fullmatch(text) for text in set(column.texts))


def _names_detectors(column: Column) -> bool:
    texts = column.texts[:200]
    return 2 * sum(len(text) < 20 and detector_named(text) is not None for text in texts) > len(texts)


def _stage(column: Column) -> int:
    words = words_of(column)
    return next((stage for pattern, stage in _STAGES.items() if re.search(pattern, words, re.IGNORECASE)), _PLAIN)
