import pytest

from . import limits
from .plan.method_tables import CMAD_HZ
from .steps.series import judge_worst


@pytest.mark.item("CMAD", "Common-mode absorption device", clause="第三 七")
def test_cmad(evidence, record):
    evidence.judge(evidence.series("s21", *CMAD_HZ), limits.CMAD_S21)
    s11 = evidence.series("s11", *CMAD_HZ)
    judge_worst(record, "cmad_s11", s11, *limits.cmad_s11(s11.hz))
    assert record.passed
