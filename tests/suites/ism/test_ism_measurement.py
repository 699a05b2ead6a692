"""Single cases on the simulator, against levels that follow from what the simulated equipment emits."""

import math

import pytest

from tests.suites.ism.cases import ELECTRIC, MAINS, MICROWAVE, QUIET, WIRED, shown, source, verdicts


@pytest.mark.parametrize(("level", "verdict"), [(45.7, "pass"), (46.3, "fail")])
def test_a_line_between_two_scan_points_is_read_at_its_true_level(run, example, level, verdict):
    outcome = run(example("oven", simulation={**QUIET, "mains": [source("3.21225 MHz", f"{level} dBµV")]}), *MAINS)
    row = outcome.highest("mains_voltage", detector="average")
    assert (row["value"], row["verdict"]) == (pytest.approx(level, abs=0.1), verdict)


def test_a_steady_line_under_pulses_is_found_by_the_average_scan(run, example):
    pulses = source("3 MHz", "118 dBµV", width="2 MHz", rate="100 Hz", duty="0.005 %")
    outcome = run(example("oven", simulation={**QUIET, "mains": [pulses, source("3.3 MHz", "49 dBµV")]}), *MAINS)
    row = outcome.highest("mains_voltage", detector="average")
    assert (row["at_hz"], row["verdict"]) == (pytest.approx(3.3e6, abs=2e3), "fail")


@pytest.mark.parametrize(("frequency", "verdict"), [("13.566 MHz", "pass"), ("13.568 MHz", "fail")])
def test_a_carrier_is_exempt_up_to_the_ism_bands_edge(run, example, frequency, verdict):
    outcome = run(example("oven", simulation={**QUIET, "mains": [source(frequency, "90 dBµV")]}), *MAINS)
    assert verdict in verdicts(outcome)
    assert outcome.status == (verdict == "fail")


def test_a_sideband_beside_an_exempt_carrier_is_judged(run, example):
    lines = [source("13.56 MHz", "100 dBµV"), source("13.57 MHz", "55 dBµV")]
    outcome = run(example("oven", simulation={**QUIET, "mains": lines}), *MAINS)
    row = outcome.highest("mains_voltage", detector="average")
    assert (row["value"], row["verdict"]) == (pytest.approx(55, abs=0.2), "fail")


@pytest.mark.parametrize(
    ("impedance", "less_db", "verdict"), [("1500 Ω", 6, "pass"), ("300 Ω", 30 - 77 + 20 * math.log10(300), "fail")]
)
def test_the_probe_voltage_is_lowered_by_the_currents_margin_up_to_6_db(run, example, impedance, less_db, verdict):
    simulation = {**QUIET, "wired": [source("2 MHz", "77 dBµV")], "impedance": impedance}
    outcome = run(example("industrial_heater", simulation=simulation), *WIRED)
    row = outcome.highest("wired_voltage", detector="average")
    assert (row["value"], row["verdict"]) == (pytest.approx(77 - less_db, abs=0.2), verdict)
    assert verdicts(outcome, "wired_current") == {"pass"}


def test_a_current_over_its_limit_fails_though_the_voltage_is_low(run, example):
    # 55 dBµV across 10 Ω is 35 dBµA. The limits of the average are 74 dBµV and 30 dBµA.
    simulation = {**QUIET, "wired": [source("2 MHz", "55 dBµV")], "impedance": "10 Ω"}
    outcome = run(example("industrial_heater", simulation=simulation), *WIRED)
    row = outcome.highest("wired_current", detector="average")
    assert (row["value"], row["verdict"]) == (pytest.approx(35, abs=0.2), "fail")
    assert (outcome.status, verdicts(outcome, "wired_voltage")) == (1, {"pass"})


def test_a_small_cooker_fails_by_the_current_in_the_large_loop(run, example):
    # The loop on the source's axis carries 19 dB more than the field at 3 m. Its limit is 106 dBµA.
    simulation = {**QUIET, "magnetic": [source("23 kHz", "88 dBµA/m")]}
    outcome = run(example("induction_cooker", simulation=simulation), "-k", "loop_current and z-left")
    row = outcome.highest("loop_current")
    assert (row["value"], row["verdict"], outcome.status) == (pytest.approx(107, abs=0.2), "fail", 1)


def test_the_loop_finds_the_strongest_azimuth(run, example):
    outcome = run(example("oven", simulation={**QUIET, "magnetic": [source("5 MHz", "20 dBµA/m")]}), "-k", "coaxial")
    row = outcome.highest("magnetic_field")
    assert (row["value"], row["conditions"]["azimuth_deg"] % 180) == (pytest.approx(20, abs=0.2), 45)


@pytest.mark.slow
def test_a_magnetron_has_a_second_chance_by_average_and_other_equipment_has_none(run, example):
    simulation = {**QUIET, "electric": [source("312 MHz", "55 dBµV/m", rate="50 Hz", duty="10 %")]}
    oven = run(example("oven", simulation=simulation), *ELECTRIC)
    quasi_peak, average = shown(oven, "electric_field")[0], oven.highest("electric_field", detector="average")
    assert (quasi_peak["value"] > 37, average["verdict"], oven.status) == (True, "pass", 0)
    assert quasi_peak["value"] - average["value"] == pytest.approx(19.5, abs=1)
    cooker = run(
        example("induction_cooker", simulation=simulation, radiated={"distance": "3 m"}), "-k", "vertical-left"
    )
    assert cooker.failed_items() == {"electric_field"}


@pytest.mark.slow
def test_the_field_at_3_m_in_free_space_is_the_sources_own(run, example):
    # The source is a dipole along (1, 0.7), horizontal and vertical.
    outcome = run(
        example("microwave_therapy", simulation={**QUIET, "electric": [source("500 MHz", "40 dBµV/m")]}), *ELECTRIC
    )
    assert outcome.highest("electric_field")["value"] == pytest.approx(40 + 10 * math.log10(0.49 / 1.49), abs=0.2)


@pytest.mark.slow
def test_a_rare_burst_that_fast_sweeps_miss_is_found(run, example):
    bursts = source("500 MHz", "75 dBµV/m", rate="50 Hz", duty="0.1 %")
    dut = example("induction_cooker", simulation={**QUIET, "electric": [bursts]}, radiated={"distance": "3 m"})
    assert run(dut, "-k", "vertical-left").failed_items() == {"electric_field"}


@pytest.mark.slow
@pytest.mark.parametrize("radio", [True, False])
def test_a_radios_band_is_excluded_on_the_record_and_only_if_it_is_the_radios(run, example, radio):
    simulation = {"electric": [source("426.1 MHz", "92 dBµV/m", radio=radio)]}
    outcome = run(example("robot", simulation=simulation), "-k", "vertical-rated")
    assert outcome.status == (not radio)
    assert ["excluded" in row["note"] and "each 3(4)" in row["note"] for row in shown(outcome, "electric_field")] == [
        True
    ] * radio


@pytest.mark.slow
def test_an_ambient_signal_over_the_limit_is_inconclusive_at_a_test_site(run, example):
    outcome = run(example("oven", simulation={"ambient_magnetic": [source("1 MHz", "40 dBµA/m")]}), "-k", "coaxial")
    assert verdicts(outcome) == {"pass", "inconclusive"}


def test_noise_that_a_strong_carriers_attenuation_raises_over_the_limit_is_inconclusive(run, example):
    carrier = source("2450 MHz", "158 dBµV/m")
    outcome = run(example("oven", equipment={"stable": True}, simulation={"electric": [carrier]}), *MICROWAVE)
    assert verdicts(outcome) == {"pass", "inconclusive"}


@pytest.mark.slow
@pytest.mark.parametrize(("duty", "verdict"), [("9 %", "pass"), ("11 %", "fail")])
def test_apd_allows_a_level_for_a_tenth_of_the_time(run, example, duty, verdict):
    harmonic = source("4910 MHz", "80 dBµV/m", rate="100 Hz", duty=duty, azimuth="120°")
    outcome = run(example("microwave_therapy", simulation={"electric": [harmonic]}), *MICROWAVE)
    assert outcome.highest("microwave_weighted")["verdict"] == verdict
    assert len(outcome.rows("microwave_weighted", sub_range="2.5-6.125 GHz")) == 5
    # It was measured at 5 m.
    assert outcome.highest("microwave_peak")["value"] == pytest.approx(80, abs=0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bands", "verdict"), [(None, "inconclusive"), ([], "fail"), ([["4800 MHz", "5000 MHz"]], "pass")]
)
def test_item_3_needs_its_harmonic_bands_between_70_and_82(run, example, bands, verdict):
    equipment = {"residential": False, "input_power": "5 kVA", "disturbance": "carrier", "harmonic_bands": bands}
    simulation = {"electric": [source("4910 MHz", "78 dBµV/m")]}
    outcome = run(example("microwave_therapy", equipment=equipment, simulation=simulation), *MICROWAVE)
    assert outcome.rows("microwave_peak", sub_range="2.5-6.125 GHz")[0]["verdict"] == verdict


def test_equipment_wider_than_the_beam_is_not_measured(run, example):
    outcome = run(example("oven", radiated={"beamwidth": "20°"}), *MICROWAVE)
    assert [(row["quantity"], row["verdict"]) for row in outcome.rows()] == [("boundary_size", "fail")]


@pytest.mark.slow
def test_a_limit_that_is_not_known_is_inconclusive_and_may_not_be_declared_in_part(run, example):
    industrial = {"residential": False, "input_power": "5 kVA"}
    unknown = run(example("microwave_therapy", equipment=industrial), *ELECTRIC)
    assert verdicts(unknown) == {"inconclusive"}
    assert "[limits.electric_field]" in unknown.output
    partly = {"electric_field": {"source": "mine", "points": [["30 MHz", "70 dBµV/m"], ["300 MHz", "70 dBµV/m"]]}}
    assert (
        "does not reach 1 GHz"
        in run(example("microwave_therapy", equipment=industrial, limits=partly), *ELECTRIC).output
    )


def test_a_fourth_peak_beside_three_higher_ones_gets_its_final_reading(run, example):
    # The three are short, so that their quasi-peaks are within the limit of 60 dBµV. The fourth's average is too.
    three = [source(f"{mhz} MHz", "64 dBµV", rate="10 Hz", duty="0.2 %") for mhz in (20.0, 20.2, 20.4)]
    fourth = source("20.6 MHz", "61.8 dBµV", rate="50 Hz", duty="15 %")
    dut = example("oven", equipment={"period": "100 ms"}, simulation={**QUIET, "mains": [*three, fourth]})
    outcome = run(dut, *MAINS)
    failed = [row["at_hz"] for row in outcome.rows() if row["verdict"] == "fail"]
    assert failed == [pytest.approx(20.6e6, abs=2e3)]


@pytest.mark.slow
def test_a_line_under_pulses_is_found_though_it_radiates_in_another_direction(run, example):
    pulses = source("500 MHz", "84 dBµV/m", width="20 MHz", rate="50 Hz", duty="0.005 %", azimuth="0°")
    line = source("503 MHz", "46 dBµV/m", azimuth="90°")
    dut = example("microwave_therapy", equipment={"magnetron": False}, simulation={**QUIET, "electric": [pulses, line]})
    failed = [row for row in run(dut, "-k", "electric_field and horizontal").rows() if row["verdict"] == "fail"]
    assert [row["at_hz"] for row in failed] == [pytest.approx(503e6, abs=30e3)]


def test_noise_beside_an_exempt_carrier_is_not_lost_in_the_narrower_filter(run, example):
    # 9 kHz takes in most of the noise, and 200 Hz a fiftieth of it.
    lines = [source("13.56 MHz", "100 dBµV"), source("13.575 MHz", "62 dBµV", width="8 kHz")]
    assert "fail" in verdicts(run(example("oven", simulation={**QUIET, "mains": lines}), *MAINS))
