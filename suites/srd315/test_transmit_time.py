import pytest

from pytest_radiocert.api.measuring import InvalidMeasurement
from pytest_radiocert.api.recording import Figure, tr

from . import limits
from .steps.transmit_time import Watch

pytestmark = pytest.mark.item("送信時間制御", "Transmit-time control", clause="六")

CUT = tr("a transmission outlasted its sweep, so its length is not known; have each at its longest (六 3)")
COARSE = tr("it is within the sweep's resolution of the limit")
BLIP = tr("it is outside the limit only if a weak blip in the trace is the device's; check for other transmitters")
LOST = tr("it is so near the limit that samples which the receiver may have lost would change the verdict")
FRAMES = tr("a pause under 0.5 s may be a gap between the frames of one transmission; if so, raise radio.frame_gap")


def test_transmit_time(use, unit, record):
    limit, watch = limits.TRANSMIT_TIME[use.kind], Watch(unit, use)
    times = watch.periodic() if use.periodic else watch.once(record.limit(limit).upper)  # 六 4(1), (2)
    on, off, cut = times.longest, times.shortest_pause, CUT if times.cut else None
    blip_on_s, blip_off_s = times.with_blips or (on.seconds, off and off.seconds)
    hint = FRAMES if off and off.seconds < 0.5 else ""

    def judge(quantity, value, at_best, with_blips, with_lost, limit, time=None, note=""):
        """`at_best` is how far the sweep's resolution could put the true value on the good side.

        `with_lost` has what it would be if the receiver had lost samples within a transmission, or within a pause.
        """
        admits = record.limit(limit).admits
        doubt = (
            (cut or (None if admits(with_blips) else BLIP)) if admits(value) else COARSE if admits(at_best) else None
        )
        if not doubt and any(admits(one) != admits(value) for one in with_lost):
            doubt = LOST
        figure = time and Figure(traces=(time.trace,), edges=time.edges_s)
        return record.judge(quantity, value, limit, doubt=doubt, figure=figure, note=note, advice=hint)

    note = tr("at least this long") if cut else "" if use.periodic else "周期的な送信を行わない"  # 六 5
    on_lost_s = on.seconds + watch.lost_s
    judged = judge("transmit_time", on.seconds, on.seconds - on.slack_s, blip_on_s, [on_lost_s], limit, on, note)
    if off:
        blip_off_s, off_lost_s = min(blip_off_s, off.seconds), off.seconds + watch.lost_s
        if use.kind == "vehicle":
            figure = Figure(traces=(off.trace,), edges=off.edges_s)
            record.show("pause", off.seconds, "s", figure=figure, note=tr("no least pause applies"))
        else:
            judge("pause", off.seconds, off.seconds + off.slack_s, blip_off_s, [off_lost_s], limits.PAUSE, off)
        ratio, least = on.seconds / off.seconds, (on.seconds - on.slack_s) / (off.seconds + off.slack_s)
        most, with_lost = blip_on_s / blip_off_s, [100 * on_lost_s / off.seconds, 100 * on.seconds / off_lost_s]
        judge("transmit_to_pause", 100 * ratio, 100 * least, 100 * most, with_lost, limits.TRANSMIT_TO_PAUSE)
    elif use.periodic and judged.verdict != "fail":
        raise InvalidMeasurement(tr("only one transmission came, so there is no pause to measure; check its `period`"))
    watch.hold_test_mode(on, record)
    if not use.periodic and judged:
        watch.hold_silence(record)
    assert record.passed
