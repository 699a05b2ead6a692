import pytest

from pytest_radiocert.api.recording import Figure, tr

from . import limits

pytestmark = pytest.mark.item("周波数の偏差・占有周波数帯幅", "Frequency and occupied bandwidth", clause="二")

CRYSTAL = tr("it is within the receiver's frequency uncertainty of the limit; see ppm_error and reference_accuracy")


def test_frequency_and_bandwidth(dut, unit, record):
    unit.transmit(switching=True)  # 一 6(4)イ
    unit.look.record_in(record)
    found = unit.measure_band()  # 二 4, 6(4)
    band = found.band
    figure = Figure(traces=(found.trace,), edges=(band.lower_hz, band.upper_hz))
    wider = found.may_be_wider
    if dut.radio.test_signal == "normal" and band.width_hz > limits.NORMAL_CODE_HZ:
        wider = tr("the normal code may stand in for the widest only up to 500 kHz (二 6(3))")

    for quantity, hz, limit in (
        ("lower_frequency", band.lower_hz, limits.DESIGNATED_BAND),  # 二 5(1)
        ("upper_frequency", band.upper_hz, limits.DESIGNATED_BAND),
        ("occupied_bandwidth", band.width_hz, limits.OCCUPIED_BANDWIDTH),  # 二 5(2)
    ):
        admits, slack_hz = record.limit(limit).admits, unit.frequency_slack_hz * (limit is limits.DESIGNATED_BAND)
        doubt = wider if admits(hz) else found.may_be_narrower
        if admits(hz - slack_hz) != admits(hz + slack_hz):
            doubt = CRYSTAL
        record.judge(quantity, hz, limit, figure=figure, doubt=doubt)
    record.show("center_frequency", band.center_hz, "Hz")  # 二 5(3)
    assert record.passed
