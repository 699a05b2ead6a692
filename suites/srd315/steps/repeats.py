"""Three measurements in place of the supply voltages (一 2(2)エ), and when one is enough."""

from collections.abc import Callable
from typing import TypeVar

from pytest_radiocert.api.recording import tr

from ..declaration import Srd315

T = TypeVar("T")


def repeated(
    dut: Srd315, measure: Callable[[], T], margin_db: Callable[[T], float], enough_db: float
) -> tuple[list[T], str]:
    """The measurements, and a note on how many there were."""
    first = measure()
    if not dut.three_times:
        return [first], ""
    if margin_db(first) >= enough_db:
        return [first], tr("one measurement, as it is {enough_db:g} dB or more under the limit", enough_db=enough_db)
    return [first, measure(), measure()], tr("the worst of three measurements")
