"""The very messages that each analyser driver sends. A change here is a change on somebody's bench."""

from dataclasses import replace
from pathlib import Path

import pytest

from pytest_radiocert.analysis.trace import EXTERNAL, RF_POWER, RMS, VIDEO, Gate, Sweep, Trigger
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import ANALYZERS, Rig, signal

HZ = 473_142_857.142857
SPAN = Sweep(center_hz=HZ, span_hz=20e6, rbw_hz=10e3, detector=RMS, averages=10)
ZERO_SPAN = Sweep(center_hz=HZ, span_hz=0, rbw_hz=1e6, time_s=0.02)
GATE = Gate(EXTERNAL, delay_s=3e-3, length_s=5e-3, period_s=0.01)


def transcript(driver):
    bursts = Bursts(((0, 2e-3),), 0.01)
    budget = driver in ("siglent-ssa", "rigol-dsa800")
    rig = Rig(driver, signal(HZ, -5, bursts=bursts), expected_dbm=-5, preamplifier=True, external_reference=not budget)
    steps = {
        "averaged sweep": SPAN,
        "maximum hold": replace(SPAN, detector="peak", max_hold=True),
        "video trigger": replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-20, delay_s=-1e-3)),
        "external trigger": replace(ZERO_SPAN, trigger=Trigger(EXTERNAL, delay_s=1e-3)),
        "external gate": replace(ZERO_SPAN, gate=GATE),
        "gate on RF power": replace(ZERO_SPAN, gate=replace(GATE, source=RF_POWER, level_dbm=-20)),
    }
    for title, sweep in steps.items():
        if budget and sweep.averages > 1:
            sweep = replace(sweep, detector="sample", averages=2)
        if not any(rig.port.abilities.lacks(replace(sweep, points=2))):
            rig.sent.append(f"\n# {title}")
            rig.port.sweep(sweep)
    rig.sent.append("\n# counter, with the preamplifier")
    rig.emit(signal(HZ, -60))
    rig.port.at("output", -60).count_hz(Sweep(center_hz=HZ, span_hz=100e3, rbw_hz=1e3))
    if rig.port.abilities.iq_capture:
        rig.sent.append("\n# I/Q")
        rig.port.capture_iq(HZ, 100e3, 1000)
    return "\n".join(rig.sent) + "\n"


@pytest.mark.parametrize("driver", ANALYZERS)
def test_transcript(driver):
    pinned = Path(__file__).with_name("analyzer_transcripts") / f"{driver}.txt"
    assert transcript(driver) == pinned.read_text(encoding="utf-8")
