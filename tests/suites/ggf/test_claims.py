"""Devices and benches that are not what their files say, and lawful ones that are out of the ordinary."""

import pytest

from pytest_radiocert.errors import InputError
from pytest_radiocert.sim.scene.world import World
from suites.ggf.plan.channels import conversions
from tests.rig import COLD, dut, job_of
from tests.support import dbm, write_toml

THREE_WAVES = {"channels": "21-23", "fixed_channels": True, "independent_control": True}
CABLE = {"standard_input": "-55 dBm", "transmitter_gain": "40 dB"}


def status_of(outcome, key):
    return next(claim["status"] for claim in outcome.results["claims"] if claim["key"] == key)


def cases(outcome):
    return {case["case"]: case["status"] for case in outcome.results["cases"] if case["status"] != "missing"}


def test_a_path_that_reads_12_db_low_hides_no_spur_and_a_mended_bench_resumes(run, tmp_path, monkeypatch):
    declaration = dut(simulation={"spurs": [{"frequency": "800 MHz", "level": "-6 dBm"}]})
    file, arriving = write_toml(tmp_path / "dut.toml", declaration), World.arriving
    monkeypatch.setattr(
        World, "arriving", lambda w, end: [s.scaled(10**-1.2 if end == "analyzer" else 1) for s in arriving(w, end)]
    )
    outcome = run(file, "-k", "unwanted")
    assert (outcome.status, set(cases(outcome).values())) == (1, {"inconclusive"})
    assert "bench.paths is contradicted" in outcome.output
    monkeypatch.undo()
    outcome = run(file, "-k", "unwanted", resume=outcome.folder)
    row = outcome.highest("unwanted_emission")
    assert (row["verdict"], dbm(row["value"])) == ("fail", pytest.approx(-6, abs=0.5))
    assert status_of(outcome, "bench.paths") == "confirmed"


@pytest.mark.parametrize(("power_dbm", "status"), [(6, "inconclusive"), (9.2, "pass")])
def test_an_emission_case_records_its_carrier_and_doubts_a_weak_one(run, power_dbm, status):
    outcome = run(dut(simulation={"power": f"{power_dbm} dBm"}), "-k", "test_spurious_emission")
    [level] = [row["value"] for row in outcome.results["measurements"] if row["quantity"] == "carrier_level"]
    assert (level, *cases(outcome).values()) == (pytest.approx(power_dbm, abs=0.5), status)


@pytest.mark.parametrize(("shift", "contradicted"), [("15 kHz", True), ("-400 Hz", True), ("30 Hz", False)])
def test_an_amplifier_that_shifts_the_carrier_is_not_excused_from_climate(run, shift, contradicted):
    declaration = dut(**COLD, radio={"frequency_path": "amplifier"}, simulation={"frequency_error": shift})
    outcome = run(declaration, "-k", "frequency")
    assert cases(outcome).get("test_frequency_in_climate[excused]") == ("inconclusive" if contradicted else None)
    page = (outcome.folder / "report.html").read_text(encoding="utf-8")
    named = ["radio.frequency_path is contradicted" in text for text in (outcome.output, page)]
    assert [*named, bool(outcome.status)] == [contradicted] * 3


@pytest.mark.parametrize(("total", "status"), [("12 dBm", "contradicted"), ("30 dBm", "confirmed")])
def test_independent_control_falls_if_a_wave_loses_power_to_the_others(run, total, status):
    outcome = run(dut(radio=THREE_WAVES, simulation={"total_power": total}), "-k", "mask_multi and ch22")
    assert status_of(outcome, "radio.independent_control") == status
    assert ("test_antenna_power_multi_wave[excused]" in cases(outcome)) == (status == "contradicted")


@pytest.mark.parametrize(("true_dbm", "status"), [(-49.05, "contradicted"), (-49.52, "as-declared")])
def test_a_case_follows_a_shut_off_that_is_above_its_declared_level(run, true_dbm, status):
    declaration = dut(radio={"shutoff_level": "-50 dBm"}, simulation={"shutoff_level": f"{true_dbm} dBm"})
    outcome = run(declaration, "-k", "bandwidth")
    [level] = [row["value"] for row in outcome.results["measurements"] if row["quantity"] == "followed_input"]
    assert (status_of(outcome, "radio.shutoff_level"), outcome.status) == (status, int(status == "contradicted"))
    assert status == "contradicted" or true_dbm - 0.2 < level < true_dbm


def test_a_contradiction_reaches_cases_before_it_and_after_a_resume(run, tmp_path):
    file = write_toml(tmp_path / "dut.toml", dut(simulation={"gain_error": "-9 dB"}))
    first = run(file, "-k", "test_frequency")
    assert first.status == 0
    run(file, "-k", "antenna_power", resume=first.folder)
    last = run(file, "-k", "bandwidth", resume=first.folder)
    assert (list(cases(last).values()), last.status) == (["inconclusive"] * 3, 1)
    assert all(row["reason"].startswith("radio.gain is contradicted") for row in last.rows())


def test_a_rating_over_the_class_loads_but_does_not_pass(run, tmp_path):
    outcome = run(dut(radio={"rated_power": "50.1 mW"}), "-k", "test_frequency")
    assert (status_of(outcome, "radio.rated_power"), *cases(outcome).values()) == ("contradicted", "inconclusive")
    assert job_of(tmp_path, dut(radio={"rated_power": "50 mW"})).plan.contradictions == {}


def test_the_power_test_goes_past_the_end_of_the_agc_s_range(run):
    # The AGC takes hold at -50.1 dBm and lets go 25 dB later, 5 dB under max_input.
    outcome = run(dut(radio={"max_input": "-20.1 dBm"}, simulation={"agc_range": "25 dB"}), "-k", "antenna_power")
    row = outcome.highest("antenna_power")
    assert (row["verdict"], row["value"]) == ("fail", pytest.approx(30.9e-3, rel=0.01))
    assert status_of(outcome, "radio.gain") == "confirmed"


def test_an_agc_with_a_slight_slope_has_saturated(run):
    outcome = run(dut(simulation={"agc_slope": 0.02, "power": "9.5 dBm"}), "-k", "antenna_power")
    row = outcome.highest("antenna_power")
    assert (row["verdict"], dbm(row["value"])) == ("pass", pytest.approx(9.5 + 0.02 * 35.5, abs=0.03))


@pytest.mark.slow
def test_a_fixed_conversion_is_tested_pair_by_pair(run):
    radio = {"channels": None, "channel_map": ["20->20", "21->21", "27->15"], "fixed_channels": True}
    outcome = run(dut(radio=radio), "-k", "test_frequency or (multi_wave and 15-)")
    pairs = {(row["conditions"].get("input_channel"), row["conditions"]["channel"]) for row in outcome.rows()}
    assert (pairs, outcome.status, outcome.results["deviations"]) == ({(None, 20), (None, 21), (27, 15)}, 0, [])


@pytest.mark.parametrize("written", [{"27": 15, "20": 20}, [[27, 15], [20, 20]], "２０→２０、ch27 → ch15"])
def test_a_channel_map_as_people_write_it(tmp_path, written):
    radio = job_of(tmp_path, dut(radio={"channels": [15, 20], "channel_map": written})).declaration.radio
    assert [(pair.input_number, pair.number) for pair in conversions(radio)] == [(27, 15), (20, 20)]


@pytest.mark.parametrize(
    ("radio", "words"),
    [
        ({"channel_map": ["20->15", "21->15"]}, "channel_map.*no output channel twice"),
        ({"channel_map": ["20-15"]}, "channel_map.*expected pairs"),
        ({"channel_map": 20}, "channel_map.*expected pairs"),
        ({"channel_map": ["20->15"], "channels": [20]}, "radio.channels: expected the outputs"),
        ({"channel_map": ["20->15"], "frequency_path": "amplifier"}, "radio.frequency_path"),
        ({}, "radio.channels: this key is required"),
    ],
)
def test_a_channel_map_that_contradicts_itself_is_refused(tmp_path, radio, words):
    with pytest.raises(InputError, match=words):
        job_of(tmp_path, dut(radio={"channels": None, **radio}))


def test_fixed_lists_without_a_map_still_load_with_a_deviation(tmp_path):
    radio = {"input_channels": [20, 21, 27], "channels": [20, 21, 15], "fixed_channels": True}
    assert "radio.channel_map" in job_of(tmp_path, dut(radio=radio)).plan.deviations[0]


@pytest.mark.parametrize("volts", [100, 200])
def test_a_device_on_ac_runs_on_the_built_in_bench(run, volts):
    declaration = dut(test={"purpose": "type-approval"}, supply={"rated": f"{volts} V", "frequency": "50 Hz"})
    outcome = run(declaration, "-k", "antenna_power")
    assert list(cases(outcome).values()) == ["pass"] * 3, outcome.output


def test_the_bandwidth_has_its_outer_neighbour_at_the_band_s_ends_and_the_mask_has_not(tmp_path):
    plan = job_of(tmp_path, dut(radio={"channels": "21-27", "max_waves": 3}, cable_tv=CABLE)).plan
    first = [plan.cases[f"test_{name}_beside_neighbours"][0] for name in ("occupied_bandwidth", "mask")]
    assert [case.params["company"].neighbours for case in first] == [(20, 22), (22,)]
    assert plan.deviations[0].startswith("八 2(5), (6)")
