import pytest

from . import limits
from .theory.site_theory import LIGHT_M_PER_S


@pytest.mark.item("測定用空中線", "Measuring antenna", clause="第三 八")
def test_antenna(antenna, evidence, record):
    """The conditions of each range that the antenna is used in."""
    low_hz, high_hz = antenna.frequency_range
    evidence.calibration(low_hz, high_hz, "第三 八")
    if low_hz < 30e6:
        evidence.confirm("antenna_type", antenna.type == "loop", "第三 八1(1)", "type")
        evidence.statement("shielded", "第三 八1(1)")
        evidence.figure("size", limits.LOOP_SIZE)
    if high_hz > 30e6 and low_hz < 1e9:
        allowed = antenna.type in ("dipole", "biconical", "log-periodic", "hybrid")
        evidence.confirm("antenna_type", allowed, "第三 八2(1)", "type")
    if high_hz > 1e9:
        evidence.statement("linear_polarization", "第三 八3(1)")
    if high_hz > 1e9 and antenna.type == "horn":
        size_m = antenna.size
        evidence.entered("horn_distance", size_m and size_m**2 / 0.6, limits.horn_distance(antenna.distance), "size")
        if size_m:
            # The method's D²/0.6 is D²/2λ at 1 GHz only.
            record.show(
                "far_field_distance", size_m**2 * high_hz / (2 * LIGHT_M_PER_S), "m", at_hz=high_hz, origin="declared"
            )
    if high_hz > 30e6:
        evidence.judge(evidence.series("cross_polarization", max(low_hz, 30e6), high_hz), limits.CROSS_POLARIZATION)
    assert record.passed
