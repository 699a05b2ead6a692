"""One range of a search on a group of ports, into the record. Chapters 7 and 13 share it."""

from collections.abc import Sequence

from pytest_radiocert.api.emissions import Bands, Clearance, SearchBand
from pytest_radiocert.api.recording import Recorder, show

from ..limits import Range

NEAR_HZ = 400e6


def clear_of(bands: Sequence[SearchBand], center_hz: float, offset_hz: float) -> list[SearchBand]:
    """The bands without a signal's surroundings.

    The parts next to it are swept apart from the rest. Their points are then narrow enough to keep the signal out,
    and a notch filter can serve the rest.
    """
    outside = Bands(bands).without(center_hz - offset_hz, center_hz + offset_hz)
    return outside.cut_at((center_hz - NEAR_HZ, center_hz + NEAR_HZ))


def judge(quantity: str, part: Range, found: Clearance, record: Recorder) -> None:
    """The range's highest emission, and then every other that is over the limit (7.5.2, 13.5)."""
    band = f"{show(part.start_hz, 'Hz', 5)} to {show(part.stop_hz, 'Hz', 5)}"
    found.judge(
        record, quantity, part.limit, part_of=lambda emission: None, highest_first=True, conditions={"band": band}
    )
