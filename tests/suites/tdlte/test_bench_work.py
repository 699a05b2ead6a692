"""The call during a run, and what a careless sweep would make of the simulated terminal."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest_radiocert.suites.tdlte.steps.carrier_off import search_sweep
from pytest_radiocert.suites.tdlte.steps.gate import measure_pause, sensitive
from pytest_radiocert.suites.tdlte.steps.terminal import Terminal

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.report.diagram import diagram
from pytest_radiocert.session.state import RUN
from tests.rig import open_bench, sockets

CALLED = {"kind": "call-box"}


@pytest.fixture
def sending(tmp_path, small, starter_bench):
    bench, world, _ = open_bench(tmp_path, small(control=CALLED), starter_bench())
    for instrument in bench.instruments.values():
        instrument.identify()
        instrument.prepare()
    bench.device.power_on()
    uplink = bench.plan.cases["test_carrier_off"][0].params["uplink"]
    record = SimpleNamespace(hold=lambda key, holds, finding, where: holds)
    [analyzer] = Terminal(bench.declaration, bench, PortAnalyzer(bench), record).transmit(uplink, ["output"])
    return bench, world, uplink, analyzer


def test_a_sweep_that_is_too_fast_misses_the_bursts(sending):
    *_, uplink, analyzer = sending
    sweep = Sweep(center_hz=3500e6, span_hz=8e6, rbw_hz=100e3, points=401)
    assert analyzer.sweep(sweep.timed(uplink.frame.timing)).levels.min() > 0
    assert np.median(analyzer.sweep(replace(sweep, time_s=0.05)).levels) < -50


def test_an_ungated_sweep_shows_the_carrier_for_the_off_power(sending):
    *_, uplink, analyzer = sending
    sweep = search_sweep(measure_pause(analyzer, uplink))
    assert analyzer.sweep(replace(sweep, gate=None)).peak()[1] > 13
    assert sensitive(analyzer).sweep(sweep).peak()[1] < -50


def test_the_call_is_down_while_the_rf_is_paused(sending):
    bench, world, *_ = sending
    with bench.rf_paused():
        assert world.leaving("output") == []
    assert sum(signal.mw for signal in world.leaving("output")) == pytest.approx(200, rel=0.01)


def test_the_call_is_dropped_between_cases(sending):
    bench, world, *_ = sending
    bench.rest()
    assert world.leaving("output") == []


def test_an_interrupted_run_drops_the_call_and_switches_the_cell_off(item):
    class Interrupt:
        def pytest_runtest_call(self, item):
            self.run = item.config.stash[RUN]

            def stop(*arguments, **options):
                assert self.run.world.device.grant
                raise KeyboardInterrupt

            self.run.bench.instruments["analyzer"].sweep = stop

    spy = Interrupt()
    outcome = item("out_of_band", plugins=[spy], control=CALLED)
    assert (outcome.status, spy.run.unsafe, spy.run.world.device.grant) == (2, [], None)
    log = (outcome.folder / "instruments.log").read_text(encoding="utf-8")
    assert (
        log.rindex("PSW:ACT CONN") < log.rindex("PSW:ACT DISC") < log.rindex("CELL:STAT OFF") < log.rindex("OUTP OFF")
    )


def test_a_terminal_that_never_attaches_is_reported_as_such(item, starter_bench):
    bench = starter_bench(instruments={"call_box": {"downlink_level": "-125 dBm"}})
    outcome = item("frequency", bench, control=CALLED)
    assert outcome.verdict == "incomplete"
    assert "did not attach to the cell" in outcome.output


@pytest.mark.slow
def test_a_call_box_alone_works_the_terminal_over_sockets(tmp_path, run, small, starter_bench):
    """Off the simulator's own link, no console and no operator stand in for [control]."""
    dut = small(control=CALLED, bench=None)
    with sockets(tmp_path, dut, starter_bench()) as (bench, world, instruments):
        # Bench time passes for the terminal's attachment without the test waiting for it.
        world.clock.sleep = lambda seconds, sleep=world.clock.sleep: sleep(100 * seconds)
        outcome = run(dut, "-m", "frequency", bench=bench)
    assert outcome.status == 0, outcome.output
    assert (world.device.grant, instruments["call_box"].state["cell"]) == (None, False)


def test_a_path_through_the_notch_starts_at_the_same_device():
    picture = diagram(["notch_2_to_analyzer", "output_to_analyzer"], {}, {"analyzer"})
    assert [picture.count(words) for words in ("Device under test", "Notch filter", " output_2<")] == [1, 1, 1]
