"""Each check of the self-test passes on a sound simulated bench, and fails when its own fault is planted."""

from dataclasses import replace

import pytest

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.job.self_test import SelfTest
from pytest_radiocert.selftest.spectrum import SpectrumChecks
from pytest_radiocert.selftest.trial import Demands
from pytest_radiocert.sim import bench as simulator
from tests.analyzer_rig import ANALYZERS
from tests.instruments.wires import forget
from tests.rig import bench, dut, job_of

MORE = {
    "receiver": "rs-esr",
    "counter": "keysight-53230a",
    "turntable": "ets-lindgren-turntable",
    "mast": "innco-co3000-mast",
    "call_box": "rs-cmw500",
    "network_analyzer": "keysight-pna",
}
PLANNED = Demands((Sweep(center_hz=500e6, span_hz=20e6, rbw_hz=100e3),), frozenset({"video trigger"}))


@pytest.fixture
def self_test(tmp_path, monkeypatch):
    def self_test(names, plant=lambda unit: None, demands=PLANNED, **instruments):
        """Try these instruments, with a fault planted in the first."""

        def simulate(*given):
            world, units = simulator.simulate(*given)
            plant(units[names[0]])
            return world, units

        monkeypatch.setattr("pytest_radiocert.job.connect.simulate", simulate)
        more = {name: {"driver": MORE[name]} for name in names if name in MORE}
        paths = {f"generator_to_{n}": {"loss": "1 dB", "manual": True} for n in names if n in ("receiver", "counter")}
        test = SelfTest(job_of(tmp_path, dut(), bench(instruments=more | instruments, paths=paths)))
        test.names = {*names, "generator"}
        try:
            trial = test.perform(demands, 1.0, lambda finding: None, False)
        finally:
            test.stop()
            test.signals.restore()
        assert test.unsafe == test.world.emitters["generator"]() == []
        return trial

    return self_test


def wrong(trial):
    return {finding.check: finding.detail for finding in trial.findings if finding.result == "wrong"}


@pytest.mark.parametrize("driver", ANALYZERS)
def test_a_sound_analyser_passes_one_command_at_a_time_in_time_and_at_safe_levels(self_test, driver):
    levels_dbm, lines = [], []

    def watch(unit):
        receive = unit.receive

        def watched(line):
            lines.append(line)
            levels_dbm.extend(one.state["level"] for one in unit.neighbours if one.name == "generator")
            return receive(line)

        unit.receive = watched

    trial = self_test(["analyzer"], watch, analyzer={"driver": driver, "preamplifier": True}, demands=Demands())
    assert (wrong(trial), trial.passed) == ({}, True)
    assert trial.spent_s < 600
    (overload,) = (finding.result for finding in trial.findings if finding.check == "overload flag")
    assert (overload == "works") == trial.bench.instruments["analyzer"].abilities.overload_flag
    assert max(levels_dbm) <= -10
    settings = [line for line in lines if ";" in line and "INIT" not in line and "INST" not in line]
    # Only the check of compound messages joins any.
    assert len(settings) <= 6 < len(lines) / 50


def test_the_other_sound_instruments_pass(self_test):
    trial = self_test(["switch", "power_meter", "supply", "chamber", *MORE])
    assert (wrong(trial), trial.passed) == ({}, True)
    assert {
        f.instrument for f in trial.findings if f.result == "works" and f.check != "link and state"
    } == trial.usable - {"generator"}


def wrap(name, change):
    """A fault in what a method of the simulated instrument returns."""

    def plant(unit):
        method = getattr(unit, name)
        setattr(unit, name, lambda *given: change(unit, method(*given)))

    return plant


def sweeping(**changes):
    """The analyser reports what it was told, and sweeps otherwise."""
    return wrap("current_sweep", lambda unit, s: replace(s, **{key: how(s) for key, how in changes.items()}))


def front_end(gain):
    return wrap("through_front_end", lambda unit, signals: [s.scaled(gain(unit.state)) for s in signals])


def answering(header, reply):
    return lambda unit: unit._handlers.update({header: lambda argument: reply})


def setting(name, value):
    return lambda unit: setattr(unit, name, value)


def noise(mw_per_hz):
    def plant(unit):
        unit.__class__ = type("Noisy", (type(unit),), {"noise_mw_per_hz": property(lambda self: mw_per_hz(self.state))})

    return plant


def dropping_joined_commands(unit):
    answer = unit.answer
    unit.answer = lambda line: answer(line.partition(";")[0] if "?" not in line else line)


def mirrored(unit):
    capture = unit.capture
    unit.capture = lambda *given: (capture(*given), setattr(unit, "samples", unit.samples.conj()))


def receiver_gain(factor, when=lambda unit: True):
    def plant(unit):
        arriving = unit.world.arriving
        unit.world.arriving = lambda end: [s.scaled(factor if when(unit) else 1) for s in arriving(end)]

    return plant


def stuck_attenuator(unit):
    def pretend(argument):
        unit.state["attenuation_auto"], unit._handlers["INP:ATT?"] = False, lambda _: argument

    unit._handlers["INP:ATT"] = pretend


def no_waveform(unit):
    unit.playing = lambda: None


FAULTS = [
    ("analyzer", "link and state", lambda unit: unit.receive(":CORR:SA:GAIN 0.3")),
    ("analyzer", "the plan's settings", answering("FREQ:STOP?", 1e9)),
    ("analyzer", "level at 367 MHz", front_end(lambda state: 1.5)),
    ("analyzer", "frequency axis", sweeping(span_hz=lambda s: s.span_hz * 1.1)),
    ("analyzer", "marker counter", wrap("count_hz", lambda unit, hz: hz * (1 + 1e-5))),
    ("analyzer", "width of the 100 kHz RBW", sweeping(rbw_hz=lambda s: s.rbw_hz / 1.41)),
    ("analyzer", "detectors on a tone", front_end(lambda state: 0.8 if state["detector"] == "AVER" else 1)),
    ("analyzer", "noise against RBW", sweeping(rbw_hz=lambda s: max(s.rbw_hz, 30e3))),
    ("analyzer", "noise against detector", sweeping(detector=lambda s: "sample")),
    ("analyzer", "averaging", wrap("mode", lambda unit, mode: (*mode[:3], True))),
    ("analyzer", "video filter", sweeping(vbw_hz=lambda s: 3e6)),
    ("analyzer", "maximum hold", sweeping(max_hold=lambda s: False)),
    ("analyzer", "attenuation steps", front_end(lambda state: 0.7 if state["attenuation"] == 30 else 1)),
    ("analyzer", "attenuation steps", noise(lambda state: 1e-14)),
    ("analyzer", "preamplifier", front_end(lambda state: 100 if state["preamplifier"] else 1)),
    (
        "analyzer",
        "overload flag",
        wrap("through_front_end", lambda unit, ones: setattr(unit, "overloaded", False) or ones),
    ),
    ("analyzer", "video trigger", sweeping(trigger=lambda s: s.trigger and replace(s.trigger, delay_s=0))),
    ("analyzer", "video trigger", sweeping(time_s=lambda s: s.time_s * 2)),
    ("analyzer", "a trigger that never comes", sweeping(trigger=lambda s: None)),
    ("analyzer", "a trigger that never comes", lambda unit: forget(unit, "ABOR")),
    ("analyzer", "gate on RF power", sweeping(gate=lambda s: s.gate and replace(s.gate, delay_s=0))),
    ("analyzer", "I/Q capture", mirrored),
    ("analyzer", "compound messages", dropping_joined_commands),
    ("generator", "level steps and RF off", wrap("signals", lambda unit, ones: [s._replace(mw=0.01) for s in ones])),
    ("generator", "waveform isdbt", no_waveform),
    ("power_meter", "zero", setting("take_zero", lambda: None)),
    ("power_meter", "level at 557 MHz", wrap("sensor_mw", lambda unit, mw: mw * 1.4)),
    ("counter", "count at 557 MHz", answering("READ?", 557e6 + 5e3)),
    ("receiver", "level at 2.7 GHz", receiver_gain(2)),
    ("receiver", "quasi-peak detector", receiver_gain(0.5, lambda unit: unit.state["detector"] == "QPE")),
    ("receiver", "width of the 120 kHz filter", setting("has_cispr_filter", lambda: False)),
    ("receiver", "attenuation steps", stuck_attenuator),
    ("receiver", "amplitude distribution", answering("CALC:STAT:CCDF:X1?", 3)),
    ("receiver", "time-domain scan", receiver_gain(2, lambda unit: unit.state["application"] == "REC")),
    ("supply", "read-back at 0.5 V", answering("MEAS:VOLT?", 0.5)),
    ("supply", "read-back at 12 V", wrap("volts", lambda unit, volts: min(volts, 8))),
    ("switch", "channel (@101)", answering("ROUT:CLOS?", 0)),
    ("turntable", "a small move", setting("seek", lambda target: None)),
    ("mast", "a small move", setting("seek", lambda target: None)),
    ("mast", "polarisation", lambda unit: setattr(unit, "tilt", lambda polarization: None)),
    ("chamber", "reading and set point", wrap("answer", lambda unit, r: "NA:PROTECT ON" if "OK:TEMP" in r else r)),
    ("call_box", "cell settings", answering("CONF:LTE:SIGN:RFS:PCC:CHAN:UL?", 300)),
    ("network_analyzer", "a sweep of S11", answering("SENS1:SWE:POIN?", 201)),
]


@pytest.mark.parametrize(("name", "check", "plant"), FAULTS, ids=[f"{name}, {check}" for name, check, _ in FAULTS])
def test_a_planted_fault_is_found(self_test, name, check, plant):
    names = [name, "analyzer"] if name == "generator" else [name]
    trial = self_test(names, plant, analyzer={"driver": "keysight-x", "preamplifier": True})
    assert (check in wrong(trial), trial.passed) == (True, False), wrong(trial)


def test_it_goes_on_after_a_rejected_command_and_names_it(self_test):
    trial = self_test(["analyzer", "supply"], lambda unit: forget(unit, "TRIG:VID:DEL:STAT"))
    assert set(wrong(trial)) == {"video trigger", "a trigger that never comes"}
    assert wrong(trial)["video trigger"].endswith("after :TRIG:VID:DEL:STAT ON")
    assert {("I/Q capture", "works"), ("read-back at 12 V", "works")} <= {(f.check, f.result) for f in trial.findings}


@pytest.mark.parametrize("needed", [False, True])
def test_a_missing_option_fails_only_if_the_plan_needs_it(self_test, needed):
    demands = Demands(features=frozenset(["I/Q capture"] * needed))
    assert self_test(["analyzer"], lambda unit: forget(unit, "CONF:WAV"), demands).passed != needed


def test_without_a_tone_it_does_not_pass(self_test):
    trial = self_test(["analyzer"], generator={"driver": "manual"})
    assert (wrong(trial), trial.passed) == ({}, False)


@pytest.mark.slow
@pytest.mark.parametrize("faulty", [False, True])
def test_the_noise_under_a_dongles_faint_tone_is_not_taken_for_a_fault(self_test, monkeypatch, faulty):
    if faulty:
        monkeypatch.setattr("pytest_radiocert.analysis.fft_analyzer._sigma", lambda rbw, rate: 0.19 * rate / rbw)

    def two_checks(checks):
        checks.trial.check("analyzer", "width", lambda: checks.width(1e6))
        checks.trial.check("analyzer", "detectors", checks.detectors)

    # The other checks would cost seconds of samples.
    monkeypatch.setattr(SpectrumChecks, "run", two_checks)
    monkeypatch.setattr(SpectrumChecks, "run_for_generator", lambda checks, tone: None)
    results = {f.check: f.result for f in self_test(["analyzer"], analyzer={"driver": "rtl-tcp"}).findings}
    assert (results["width"], results["detectors"]) == ("wrong" if faulty else "works", "works")
