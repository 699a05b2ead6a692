"""The exceptions of 平成27年総務省告示第207号, which the suite names beside a failure but never applies."""

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.recording import tr

from ..declaration import Ism

_LOW_FREQUENCY_HZ = 450e3


def excuse(dut: Ism, line: LimitLine) -> str:
    """What may excuse a failure against this line. The notice is for the limits of 設備規則 第65条 alone."""
    if dut.item is None or line.status != "law":
        return ""
    if line.key == "magnetic_field" and dut.equipment.frequency <= _LOW_FREQUENCY_HZ:
        return tr(
            "平成27年総務省告示第207号 has other magnetic limits for equipment that works at or below 450 "
            "kHz, which may excuse this. If they apply, declare them as [limits.magnetic_field]."
        )
    if dut.item == 1 and dut.medical and dut.load_kind == "other":
        return tr(
            "If this is an electrosurgical unit, 平成27年総務省告示第207号 has it judged in standby against "
            "other limits, which may excuse this."
        )
    return ""
