"""What is asked about a saved trace."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..analysis.correction import Table
from ..formats.exports import Stated
from ..limits import LimitLine


@dataclass(frozen=True, kw_only=True)
class Question:
    """Each field stands for the option of `radiocert analyze` with the like name."""

    stated: Stated = field(default_factory=Stated)
    trace: str | None = None
    corrections: Sequence[Table | float] = ()
    peaks: int = 5
    channel_hz: float | None = None
    carrier_hz: float | None = None
    threshold: float | None = None
    gap_s: float = 0.0
    line: LimitLine | None = None
    line_name: str | None = None
    excluded_hz: Sequence[Sequence[float]] = ()
    reference_dbm: float | None = None
