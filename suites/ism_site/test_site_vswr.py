import pytest

from . import limits
from .steps.series import judge_worst

pytestmark = pytest.mark.item("サイト電圧定在波比", "Site VSWR, from 1 GHz", clause="第四 四1")


def test_site_vswr(placement, link, record):
    judge_worst(record, "site_vswr", link.site_vswr(placement), limits.SITE_VSWR)
    assert record.passed


def test_site_vswr_antenna(survey, evidence, record):
    """ア of each method. That the transmitting antenna is linear is checked with the antennas."""
    if survey.pair.method == "direct":
        evidence.figure("lobe_direction", limits.LOBE_DIRECTION)
        evidence.figure("lobe_level", limits.LOBE_LEVEL)
        evidence.figure("h_plane_front", limits.H_PLANE_FRONT)
        evidence.figure("h_plane_side", limits.H_PLANE_SIDE)
    else:
        evidence.statement("same_antenna_type", "第四 四1(2)ア")
        evidence.figure("probe_anisotropy", limits.PROBE_ANISOTROPY)
    assert record.passed
