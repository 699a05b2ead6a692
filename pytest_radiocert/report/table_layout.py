"""A table as the page prints it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from .headings import Words

#: So many half-width characters fit across A4, in the tables' type.
PAGE_WIDTH = 118
#: What a cell's padding and rule take.
PADDING = 3


def width_of(text: str) -> int:
    return sum(1 if character < "\u2000" else 2 for character in text)


@dataclass(frozen=True)
class Cell:
    text: str
    #: Its classes in the style sheet.
    kind: str = ""
    below: Sequence[str] = ()
    #: The number of a note of the table.
    note: int = 0


@dataclass
class Line:
    cells: list[Cell]
    #: The conditions of this line and the following ones, where they change.
    heading: Sequence[tuple[Words, str]] = ()
    #: Whether it belongs to the case of the line before.
    same_case: bool = False
    remark: str = ""


@dataclass
class Table:
    title: Words
    #: What holds for every line.
    fixed: list[tuple[Words, str]]
    head: list[Words] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    across: bool = False
    notes: list[str] = field(default_factory=list)

    def blocks(self) -> list[list[Line]]:
        """The lines that are kept on one page: those under one heading if they are few, or else those of a case."""
        starts = [index for index, line in enumerate(self.lines) if line.heading or not index]
        if len(starts) == 1 or any(stop - start > 12 for start, stop in pairwise([*starts, len(self.lines)])):
            starts = [index for index, line in enumerate(self.lines) if not line.same_case]
        return [self.lines[start:stop] for start, stop in pairwise([*starts, len(self.lines)])]

    @property
    def too_wide(self) -> bool:
        """Whether its cells must wrap. A table wider than the paper would shrink every page of the print."""
        texts = ({*head[0].split(), *(line.cells[n].text for line in self.lines)} for n, head in enumerate(self.head))
        return sum(max(map(width_of, column)) + PADDING for column in texts) > PAGE_WIDTH
