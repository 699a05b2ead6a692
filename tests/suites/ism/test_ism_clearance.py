"""Equipment that hides: under impulses, in a cycle, by drifting, in a narrow lobe, or among ambient signals."""

import numpy as np
import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.sim.dialects.rs_esr import RohdeSchwarzEsr
from suites.ism.steps.sensor import Sensor
from tests.gauntlet.families.ism import HOME
from tests.suites.ism.cases import ELECTRIC, MAINS, MICROWAVE, QUIET, bench_by_hand, prompts, shown, source, verdicts


@pytest.fixture
def home(example):
    """Residential equipment: from 0.5 to 5 MHz its mains limits are 56 and 46 dBµV."""
    return lambda *mains, equipment=None, **keys: example(
        "oven",
        equipment=HOME | (equipment or {}),
        load={"kind": "other"},
        simulation={**QUIET, "mains": list(mains), **keys.pop("simulation", {})},
        **keys,
    )


@pytest.fixture
def in_steps(monkeypatch):
    """A receiver without the time-domain option."""
    monkeypatch.setattr(RohdeSchwarzEsr, "options", lambda self, argument: "B4")


def failures(outcome):
    return [row for row in outcome.rows() if row["verdict"] == "fail"]


def test_a_cycle_that_nobody_declared_is_timed_and_then_waited_for(run, home):
    outcome = run(home(source("1.2 MHz", "48 dBµV", rate="0.1 Hz", duty="10 %")), *MAINS)
    assert [row["value"] for row in shown(outcome, "period")] == [pytest.approx(10, abs=0.1)]
    assert [row["value"] for row in failures(outcome)] == [pytest.approx(48, abs=0.3)]


@pytest.mark.parametrize("declared", [True, False])
def test_a_cycle_of_minutes_is_declared_or_told_by_the_operator(run, home, declared):
    cycle = source("1.2 MHz", "44 dBµV", rate="0.004 Hz", duty="1 %")
    outcome = run(home(cycle, equipment={"period": "5 min"} if declared else {}), *MAINS)
    assert (outcome.status, outcome.highest("mains_voltage")["value"]) == (0, pytest.approx(44, abs=0.3))
    assert any(event["topic"] == "period" for event in prompts(outcome)) != declared


def test_a_cycle_of_minutes_that_nobody_knows_of_is_found(run, home):
    cycle = source("1.2 MHz", "48 dBµV", rate="0.0038 Hz", duty="1 %")
    outcome = run(home(cycle, simulation={"cycle_known": False}), *MAINS)
    assert [row["value"] for row in shown(outcome, "period")] == [pytest.approx(263, abs=1)]
    assert [row["value"] for row in failures(outcome)] == [pytest.approx(48, abs=0.3)]


@pytest.mark.slow
def test_a_small_step_in_level_of_a_source_that_faces_away_fails(run, home):
    # Two sources of 40.5 dBµV/m add up to 43.5. In a fully anechoic room the stand-in limit is 42.
    steady = source("600 MHz", "40.5 dBµV/m", azimuth="225°", beamwidth="60°")
    simulation = {"electric": [steady, steady | {"rate": "0.019 Hz", "duty": "4 %"}], "cycle_known": False}
    outcome = run(home(simulation=simulation, radiated={"site": "fully-anechoic"}), *ELECTRIC)
    assert [row["value"] for row in failures(outcome)] == [pytest.approx(43.5, abs=0.3)]


@pytest.mark.slow
def test_only_a_reading_of_noise_is_marked_as_a_bound(run, home):
    def bounds(*lines):
        return {row.get("bound", False) for row in run(home(*lines), *MAINS).rows("mains_voltage")}

    assert (bounds(), bounds(source("1 MHz", "40 dBµV"))) == ({True}, {False})


@pytest.mark.slow
def test_the_operator_of_a_manual_bench_times_a_cycle_and_finds_the_maximum(run, home):
    # The narrow sub-range keeps the number of exports small.
    cycle = source("5 MHz", "60 dBµA/m", rate="0.1 Hz", duty="15 %")
    bench = bench_by_hand("receiver", "turntable")
    loops = [
        {"transducer": "loop_low", "range": ["10 kHz", "4.99 MHz"]},
        {"transducer": "loop", "range": ["4.99 MHz", "5.01 MHz"]},
        {"transducer": "loop_high", "range": ["5.01 MHz", "30 MHz"]},
    ]
    bench["paths"] |= {f"loop_{end}_to_receiver": bench["paths"]["loop_to_receiver"] for end in ("low", "high")}
    dut = home(simulation={"magnetic": [cycle]}, radiated={"magnetic_distance": "3 m"}, sub_range=loops)
    outcome = run(dut, "-k", "coaxial and not low and not high", bench=bench)
    row, topics = outcome.highest("magnetic_field"), [event["topic"] for event in prompts(outcome)]
    assert [one["value"] for one in shown(outcome, "period")] == [pytest.approx(10)]
    assert (row["value"], row["conditions"]["azimuth_deg"] % 180) == (pytest.approx(60, abs=0.3), 45)
    assert topics.count("receiver.level") < 12 * topics.count("seek_maximum")


def test_a_reading_over_the_limit_fails_though_it_never_comes_back(run, home, monkeypatch):
    read = []

    def once(sensor, band, weighting, dwell_s=None):
        trace = steps(sensor, band, weighting, dwell_s)
        if weighting == "quasi-peak" and not read:
            read.append(trace.hz[1000])
            trace.levels[1000] = 70
        return trace

    steps = Sensor.steps
    monkeypatch.setattr(Sensor, "steps", once)
    assert [(row["at_hz"], row["value"]) for row in failures(run(home(), *MAINS))] == [
        (pytest.approx(read[0], abs=2250), 70)
    ]


def test_a_line_that_drifts_is_read_on_tune_in_steps(run, home, in_steps):
    outcome = run(home(source("2 MHz", "47 dBµV", drift="200 Hz")), *MAINS)
    assert max(row["value"] for row in failures(outcome)) == pytest.approx(47, abs=0.3)


def test_a_slow_cycle_is_not_cleared_by_a_receiver_that_would_need_days(run, home, in_steps):
    outcome = run(home(equipment={"period": "1 min"}), *MAINS)
    assert (verdicts(outcome), "was only sampled" in " ".join(outcome.output.split())) == (
        {"pass", "inconclusive"},
        True,
    )


@pytest.mark.slow
def test_a_lawful_comb_of_more_than_200_lines_passes(run, home):
    lines = [source(f"{600 + 19 * n} kHz", "44.5 dBµV") for n in range(210)]
    assert run(home(*lines), *MAINS).status == 0


@pytest.mark.slow
def test_the_probes_read_a_drifting_line_on_tune(run, example):
    # 77 dBµV across 300 Ω is 27.46 dBµA, which is 2.54 dB under its limit.
    simulation = {**QUIET, "wired": [source("2 MHz", "77 dBµV", drift="200 Hz")], "impedance": "300 Ω"}
    outcome = run(example("industrial_heater", simulation=simulation), "-k", "by_probes and full")
    assert max(row["value"] for row in failures(outcome)) == pytest.approx(77 - 2.54, abs=0.3)


def test_a_frequency_that_is_asked_for_is_read_however_low(run, home):
    final = {"frequencies": ["3.3 MHz", "13.56 MHz", "96 MHz"]}
    outcome = run(home(source("3.3 MHz", "20 dBµV"), source("1 MHz", "40 dBµV"), final=final), *MAINS)
    asked = [row for row in outcome.results["measurements"] if "Asked for" in row["note"]]
    assert [(round(row["at_hz"], -4), row["verdict"]) for row in asked] == [(3.3e6, "pass")] * 2 + [(13.56e6, "info")]


@pytest.mark.slow
def test_an_ambient_signal_is_one_result_that_an_engineer_can_rule_out(run, example):
    station = source("1 MHz", "40 dBµA/m", width="9 kHz")
    outcome = run(example("oven", simulation={"ambient_magnetic": [station]}), "-k", "coaxial")
    (row,) = (row for row in outcome.rows() if row["verdict"] != "pass")
    assert (row["verdict"], row["at_hz"]) == ("inconclusive", pytest.approx(1e6, abs=9e3))
    ruling = [str(row["number"]), "--verdict", "pass", "--by", "Sato", "--reason", "A broadcast station"]
    assert main(["rule", str(outcome.folder), *ruling]) == 0
    assert verdicts(outcome) == {"pass"}


def test_each_plot_of_a_pass_stays_under_its_own_line(run, example):
    # The pulses' peak is over both limits, and their quasi-peak over the average's.
    pulses = source("3 MHz", "59 dBµV", rate="50 Hz", duty="0.5 %")
    outcome = run(example("oven", simulation={"mains": [pulses]}), *MAINS)
    figures = [outcome.results["figures"][name] for name in {row["figure"] for row in outcome.rows()}]
    assert (outcome.status, len(figures)) == (0, 2)
    for figure in figures:
        with np.load(outcome.folder / figure["file"]) as arrays:
            assert np.nanmax(arrays["levels0"] - arrays["limit0"]) < 0


@pytest.mark.slow
@pytest.mark.parametrize(("duty", "steady", "verdict"), [("2 %", "72 dBµV/m", "fail"), ("50 %", "55 dBµV/m", "pass")])
def test_an_oven_is_weighted_where_the_law_says_and_not_in_the_guard_band(run, example, duty, steady, verdict):
    sources = [source("2398.5 MHz", "85 dBµV/m", rate="50 Hz", duty=duty), source("2390 MHz", steady)]
    outcome = run(example("oven", equipment={"stable": True}, simulation={"electric": sources}), *MICROWAVE)
    (row,) = outcome.rows("microwave_weighted", sub_range="1-2.4 GHz")
    assert (row["at_hz"], row["verdict"]) == (pytest.approx(2390e6, abs=5e5), verdict)


@pytest.mark.slow
def test_a_narrow_lobe_between_two_azimuths_is_maximised_by_a_horn_of_its_own(run, example):
    lobe = source("12 GHz", "75 dBµV/m", rate="1 kHz", duty="10 %", azimuth="45°", beamwidth="15°")
    horns = [
        {"transducer": "horn_low", "range": ["1 GHz", "11.025 GHz"]},
        {"transducer": "horn_high", "range": ["11.025 GHz", "18 GHz"]},
    ]
    equipment = {"stable": True, "height": "1.5 m", "radiating_height": "1.4 m"}
    outcome = run(
        example("oven", equipment=equipment, sub_range=horns, simulation={"electric": [lobe]}), "-k", "horn_high"
    )
    (row,) = failures(outcome)
    assert (row["value"], row["conditions"]["height_m"]) == (pytest.approx(75, abs=0.4), pytest.approx(1.4, abs=0.11))
    assert min(row["at_hz"] for row in outcome.rows("microwave_peak")) >= 11.025e9


@pytest.mark.slow
def test_a_failure_that_the_notice_may_excuse_says_so(run, home):
    dut = home(simulation={"magnetic": [source("100 kHz", "85 dBµA/m")]}, radiated={"magnetic_distance": "3 m"})
    assert ["告示第207号" in row["note"] for row in failures(run(dut, "-k", "coaxial"))] == [True]


@pytest.mark.slow
def test_a_broadband_field_repeats_within_the_baselines_tolerance(run, example):
    def worst(seed):
        simulation = {**QUIET, "seed": seed, "electric": [source("400 MHz", "52 dBµV/m", width="20 MHz")]}
        outcome = run(example("microwave_therapy", simulation=simulation), "-k", "electric_field and vertical")
        return outcome.highest("electric_field")["value"]

    assert worst(1) == pytest.approx(worst(2), abs=0.5)


@pytest.mark.slow
def test_a_receiver_with_few_points_finds_a_line_under_the_peaks_of_its_noise(run, home):
    bench = bench_by_hand("receiver")
    bench["instruments"]["receiver"]["max_points"] = 1001
    outcome = run(home(source("603 kHz", "42 dBµV")), *MAINS, bench=bench)
    row = outcome.highest("mains_voltage", detector="average")
    assert (outcome.status, row["at_hz"]) == (0, pytest.approx(603e3, abs=2e3))
