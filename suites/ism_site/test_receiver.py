from dataclasses import replace

import numpy as np
import pytest

from pytest_radiocert.api.recording import tr

from . import limits
from .steps.receiver_rig import SINE_DBUV, spot_hz
from .steps.series import Series, judge_worst

pytestmark = pytest.mark.item("測定用受信機", "Measuring receiver", clause="第三 一1")


def test_input_vswr(key, high, range_hz, evidence, record):
    evidence.judge(evidence.series(key, *range_hz), limits.INPUT_VSWR[key, high], "input_vswr")
    assert record.passed


def test_sine_accuracy(dut, high, range_hz, rig, evidence, record):
    if rig:
        hz, weighted = spot_hz(*range_hz), {"quasi-peak": dut.receiver.quasi_peak, "average": dut.receiver.average}
        for detector in ["peak", *(name for name, declared in weighted.items() if declared and not high)]:
            errors_db = [rig.sine_dbuv(one, SINE_DBUV, detector) - SINE_DBUV for one in hz]
            evidence.judge(Series(hz, np.array(errors_db)), limits.SINE_ERROR[high], "sine_error", detector=detector)
    else:
        evidence.judge(evidence.series("sine_error", *range_hz), limits.SINE_ERROR[high], "sine_error")
    assert record.passed


def test_selectivity(mask, rig, evidence, record):
    """一1(3). The method's figures are not in its text, so the mask is the user's."""
    if mask is None:
        evidence.entered("selectivity", None, limits.selectivity(limits.cited("第三 一1(3)")), "selectivity")
    else:
        start_hz, stop_hz = mask.center_hz - mask.reach_hz, mask.center_hz + mask.reach_hz
        corners_hz = mask.center_hz + np.outer([-1, 1], [offset for offset, _ in (*mask.upper, *mask.lower)]).ravel()
        if rig:
            hz = np.union1d(np.linspace(start_hz, stop_hz, 41).round(), corners_hz)
            response = Series(hz, rig.response_db(hz.tolist(), mask.center_hz, mask.bandwidth))
        else:
            response = evidence.given(mask.response, start_hz, stop_hz)
            if not response.doubt and np.diff(response.hz).max() > mask.bandwidth / 4 + 1:
                response = replace(response, doubt=tr("its steps are over a quarter of the bandwidth"), partial=True)
        judge_worst(record, "selectivity", response, limits.selectivity(mask.source), *mask.bounds_db(response.hz))
    assert record.passed


def test_tuning(dut, rig, evidence, record):
    low_hz, high_hz = dut.receiver.frequency_range
    if rig:
        # Far enough inside the range for an error of either sign to show.
        hz = spot_hz(*sorted((min(low_hz * 1.06, high_hz), max(high_hz / 1.06, low_hz)))).round()
        errors = Series(hz, np.array([rig.tuning_error_percent(one, dut.receiver.frequency_range) for one in hz]))
    else:
        errors = evidence.series("tuning_error", low_hz, high_hz)
    evidence.judge(errors, limits.TUNING_ERROR)
    assert record.passed


def test_rejection(dut, key, spurious, rig, evidence, record):
    limit = limits.IF_REJECTION if key == "if_rejection" else limits.IMAGE_REJECTION
    if rig:
        for conversion in dut.receiver.conversions:
            hz = getattr(conversion, spurious)
            (response_db,) = rig.response_db([hz], conversion.tuned)
            record.judge(key, -response_db, limit, at_hz=hz, conditions={"tuned_hz": conversion.tuned})
    else:
        evidence.figure(key, limit)
    assert record.passed


def test_receiver_in_use(evidence, record):
    evidence.statement("unbalanced_50_ohm", "第三 一1(1)")
    evidence.statement("low_intermodulation", "第三 一1(7)")
    evidence.figure("noise_effect", limits.NOISE_EFFECT)
    evidence.statement("immune", "第三 一1(9)")
    assert record.passed
