import os
from dataclasses import replace

import pytest

from pytest_radiocert.analysis.trace import EXTERNAL, RMS, VIDEO, Gate, Sweep, Trigger
from pytest_radiocert.errors import BenchError, InvalidMeasurement
from pytest_radiocert.sim import builtin_bench as builtin
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import Rig, signal
from tests.support import table_of

SWEEP = Sweep(center_hz=315e6, span_hz=1e6, rbw_hz=10e3, points=401, attenuation_db=10)
CARRIER = signal(315.1e6, -20)


class Desk:
    """The driver, with an operator who does the listed things in turn, and then exports as asked."""

    def __init__(self, *slips, signals=(CARRIER,), **options):
        self.rig = Rig("manual", *signals, **options)
        self.told, self.asked, self.slips = [], [], list(slips)
        self.rig.driver.operator.tell = self.told.append
        self.rig.driver.operator._report = lambda kind, text, **more: self.asked.append(text)
        self.rig.world.topics["analyzer.export"] = self.export

    def export(self, sweep):
        return self.slips.pop(0)(self.rig.unit, sweep) if self.slips else self.rig.unit.export(sweep)


def set_to(**changes):
    return lambda unit, sweep: unit.export(replace(sweep, **changes))


def edited(change):
    def export(unit, sweep):
        unit.export(sweep)
        (unit.folder / "edited.dat").write_text(change(unit.as_text()), encoding="utf-8")
        return f'"{unit.folder / "edited.dat"}"'

    return export


def test_the_settings_are_shown_and_the_export_is_taken():
    desk = Desk(loss_db=6)
    assert desk.rig.port.sweep(SWEEP).peak() == pytest.approx((315.1e6, -20), abs=0.1)
    assert "1 MHz (314.5 MHz to 315.5 MHz)" in desk.asked[0]
    desk.rig.port.sweep(replace(SWEEP, detector=RMS))
    assert [line.split()[1] for line in desk.asked[2].splitlines() if line.startswith(" *")] == ["VBW", "Detector"]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (set_to(center_hz=315.01e6), "Span is 314.51 MHz to 315.51 MHz"),
        (set_to(span_hz=0, time_s=1), "Span is 0"),
        (set_to(rbw_hz=3e3), "RBW is 3 kHz"),
        (set_to(vbw_hz=100), "VBW is 100 Hz"),
        (set_to(detector=RMS), "Detector is rms"),
        (set_to(averages=10), "Trace is average"),
        (set_to(points=201), "Points is 201"),
        (set_to(attenuation_db=0), "Attenuation is 0 dB"),
        (edited(lambda text: "Level Offset;-10;dB\n" + text), "offset of -10 dB"),
        (edited(lambda text: text.replace("dBm", "dBuV/m")), "Unit is dBµV/m"),
        (edited(lambda text: text[:-500]), "cut short"),
        (lambda unit, sweep: "no such file", "cannot be read"),
        (lambda unit, sweep: "", "expected the file's path"),
    ],
)
def test_a_wrong_export_is_refused_and_asked_for_again(slip, cause):
    desk = Desk(slip)
    assert desk.rig.port.sweep(SWEEP).peak()[0] == 315.1e6
    assert len(desk.told) == 1
    assert cause in desk.told[0]


def test_five_wrong_exports_end_the_case():
    with pytest.raises(BenchError, match=r"no usable export .* RBW is 3 kHz"):
        Desk(*[set_to(rbw_hz=3e3)] * 5).rig.port.sweep(SWEEP)


def test_a_trace_is_taken_only_once():
    def again(unit, sweep):
        (unit.folder / "copy.dat").write_text("Date;later;\n" + unit.as_text(), encoding="utf-8")
        return str(unit.folder / "copy.dat")

    desk = Desk(set_to(), again)
    first, second = desk.rig.port.sweep(SWEEP), desk.rig.port.sweep(SWEEP)
    assert "holds the same trace" in desk.told[0]
    assert first.levels.tolist() != second.levels.tolist()


def test_an_old_file_is_refused_unless_the_analysers_clock_is_behind():
    def old(unit, sweep):
        os.utime(path := unit.export(sweep), (1e9, 1e9))
        return path

    desk = Desk(old, old)
    answers = iter("ny")
    desk.rig.world.topics["analyzer.clock"] = lambda: next(answers)
    desk.rig.port.sweep(SWEEP)
    assert ["is older than this sweep" in text for text in desk.told] == [True]


def test_only_a_new_file_in_the_folder_is_taken(tmp_path):
    def into_folder(unit, sweep):
        unit.export(sweep)
        (tmp_path / "new.dat").write_text(unit.as_text(), encoding="utf-8")
        (tmp_path / "screen.png").write_bytes(b"")
        return "y"

    desk = Desk(lambda *_: "y", lambda *_: "old.dat", into_folder, folder=tmp_path)
    desk.rig.unit.export(SWEEP)
    (tmp_path / "old.dat").write_text(desk.rig.unit.as_text(), encoding="utf-8")
    desk.rig.emit(signal(315.2e6, -20))
    assert desk.rig.port.sweep(SWEEP).peak()[0] == 315.2e6
    assert ["no file in" in desk.told[0], "was there already" in desk.told[1]] == [True, True]


def test_what_the_file_does_not_show_is_asked():
    bare = edited(lambda text: "Frequency [Hz];Level\n" + text.partition("Values;401;\n")[2])
    desk = Desk(bare, bare)
    answers = iter("ny")
    desk.rig.world.topics["analyzer.confirm"] = lambda: next(answers)
    assert desk.rig.port.sweep(SWEEP).sweep.rbw_hz == 10e3
    assert all(name in desk.asked[1] for name in ("RBW", "VBW", "Detector", "Trace", "Attenuation", "Unit"))
    assert len(desk.told) == 1


def test_an_overload_is_asked_about_and_the_sweep_repeated():
    trace = Desk(signals=[signal(315.1e6, 15)]).rig.port.sweep(SWEEP)
    assert (trace.sweep.attenuation_db, trace.peak()[1]) == (20, pytest.approx(15, abs=0.2))


def test_an_analyser_with_few_points():
    assert len(Desk(max_points=551).rig.port.sweep(replace(SWEEP, points=1001)).hz) == 551


def test_the_marker_counter_is_read_out():
    desk = Desk(signals=[signal(315_100_123, -20)])
    assert desk.rig.port.count_hz(SWEEP) == pytest.approx(315_100_123, abs=0.1)
    desk.rig.world.topics["analyzer.count"] = lambda sweep: "315.1 kHz"
    with pytest.raises(BenchError, match=r"no value from 314\.49 MHz to 315\.51 MHz"):
        desk.rig.port.count_hz(SWEEP)


def test_a_trigger_and_a_gate_are_set_by_instruction():
    desk = Desk(signals=[signal(315e6, -20, bursts=Bursts(((0, 2e-3),), 10e-3))])
    zero_span = replace(SWEEP, span_hz=0, rbw_hz=1e6, time_s=8e-3, detector=RMS)
    trace = desk.rig.port.sweep(replace(zero_span, trigger=Trigger(VIDEO, level_dbm=-40, delay_s=-1e-3)))
    [burst] = trace.bursts(-30)
    assert (burst.start_s, burst.end_s) == pytest.approx((0, 2e-3), abs=5e-5)
    assert all("video, rising through -40.0 dBm, delay -1 ms" in text for text in desk.asked[:2])
    gated = desk.rig.port.sweep(replace(zero_span, gate=Gate(EXTERNAL, delay_s=5e-4, length_s=1e-3, period_s=10e-3)))
    assert gated.levels.min() == pytest.approx(-20, abs=0.2)


def test_a_one_off_transmission_is_made_after_the_sweep_is_started():
    desk = Desk(signals=[])
    sweep = replace(SWEEP, span_hz=0, rbw_hz=1e6, time_s=1, trigger=Trigger(VIDEO, level_dbm=-40, delay_s=-0.1))
    with pytest.raises(InvalidMeasurement, match="got no sweep"):
        desk.rig.port.sweep(sweep)

    def press():
        desk.rig.emit(signal(315e6, -20, bursts=Bursts(((0, 0.5),), float("inf"), desk.rig.clock.now() + 0.01)))

    [burst] = desk.rig.port.sweep(sweep, meanwhile=press).bursts(-30)
    assert burst.length_s == pytest.approx(0.5, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("example", "failed"), [("single_wave", set()), ("failing/spurious", {"spurious"})])
def test_the_gap_filler_suite_runs_on_a_bench_with_no_remote_control(run, example, failed):
    roles = {"analyzer": {}, "generator": {"waveforms": {"isdbt": "ISDB-T"}}, "power_meter": {}, "supply": {}}
    paths = ("generator_to_input", "output_to_power_meter", "output_to_analyzer", "input_to_analyzer")
    bench = {
        "name": "by hand",
        "visa_library": "sim",
        "instruments": {role: {"driver": "manual", **keys} for role, keys in roles.items()},
        "paths": {path: {"loss": "20 dB" if "output" in path else "3 dB", "manual": True} for path in paths},
    }
    outcome = run(table_of(f"suites/ggf/examples/{example}.toml"), bench=bench)
    assert (outcome.verdict, outcome.failed_items()) == ("fail" if failed else "pass", failed), outcome.output


@pytest.mark.slow
def test_the_ism_suite_reads_the_same_through_a_manual_receiver(run, monkeypatch):
    dut = table_of("suites/ism/examples/failing/mains_voltage.toml")
    remote = run(dut, "-k", "mains")
    monkeypatch.setitem(builtin._DRIVERS, "receiver", "manual")
    manual = run(dut, "-k", "mains")
    assert "receiver.export" in next(manual.folder.glob("journal*")).read_text(encoding="utf-8")
    assert manual.failed_items() == remote.failed_items() == {"mains_voltage"}
    assert manual.highest(None)["value"] == pytest.approx(remote.highest(None)["value"], abs=0.5)
