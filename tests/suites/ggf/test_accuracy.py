"""The suite against a simulated device whose true values are known."""

import pytest

from tests.rig import bench, dut
from tests.support import dbm

CABLE = {"standard_input": "-55 dBm", "transmitter_gain": "40 dB"}
CABLE_DUT = {"radio": {"channels": [24], "gain": "80 dB", "worst_level": "nominal", "worst_level_reason": "x"}}


def spurs(*pairs):
    return [{"frequency": f"{mhz} MHz", "level": f"{level} dBm"} for mhz, level in pairs]


#: quantity -> the test, its limit in dBm with the side that fails, and the device at a level.
LEVELS = {
    "power high": ("antenna_power", dbm(11e-3), 1, lambda level: {"power": f"{level} dBm"}),
    "power low": ("antenna_power", dbm(8e-3), -1, lambda level: {"power": f"{level} dBm"}),
    "unwanted low": ("unwanted_emission", -16.02, 1, lambda level: {"spurs": spurs((123.4567, level))}),
    "unwanted high": ("unwanted_emission", -16.02, 1, lambda level: {"spurs": spurs((2999.1, level))}),
    "spurious": ("spurious_emission", -10, 1, lambda level: {"spurs": spurs((549.87, level))}),
    "secondary": ("secondary_emission", -53.98, 1, lambda level: {"secondary": spurs((1286.43, level))}),
}


@pytest.mark.parametrize("outside_db", [0.5, -0.5])
@pytest.mark.parametrize("name", LEVELS)
def test_half_a_decibel_decides_and_the_level_is_recovered(run, name, outside_db):
    quantity, limit_dbm, side, device = LEVELS[name]
    true_dbm = limit_dbm + side * outside_db
    outcome = run(dut(simulation=device(true_dbm)), "-k", f"test_{quantity}")
    row = outcome.highest(quantity)
    assert dbm(row["value"]) == pytest.approx(true_dbm, abs=0.3)
    assert (row["verdict"], outcome.status) == (("fail", 1) if outside_db > 0 else ("pass", 0))


@pytest.mark.parametrize(("error", "verdict"), [("19.9 kHz", "pass"), ("-20.1 kHz", "fail"), ("900 kHz", "fail")])
def test_frequency_error(run, error, verdict):
    row = run(dut(simulation={"frequency_error": error}), "-k", "frequency").highest("frequency_error")
    assert (row["value"], row["verdict"]) == (pytest.approx(float(error[:-4]) * 1e3, abs=0.1), verdict)


@pytest.mark.parametrize(("error", "verdict"), [("2.3 Hz", "pass"), ("2.7 Hz", "fail")])
def test_an_sfn_station_by_an_entered_reading(run, error, verdict):
    radio = {"sfn": True, "sfn_stations": 4, "relays_carrier": False}
    row = run(dut(radio=radio, simulation={"frequency_error": error}), "-k", "frequency").highest("frequency_error")
    assert (row["verdict"], row["origin"]) == (verdict, "entered")


ABILITIES = {"rms": {}, "no rms": {"rms_detector": False}, "few points": {"rms_detector": False, "max_points": 1001}}


@pytest.mark.parametrize("ability", ABILITIES)
def test_bandwidth_and_mask_on_each_kind_of_analyser(run, ability):
    device = {"shoulder": "-72 dB", "frequency_error": "19 kHz"}
    table = bench(instruments={"analyzer": ABILITIES[ability]})
    outcome = run(dut(radio={"mask": "40 dB"}, simulation=device), "-k", "mask or bandwidth", bench=table)
    assert outcome.status == 0, outcome.output
    assert outcome.highest("occupied_bandwidth")["value"] == pytest.approx(5.517e6, abs=45e3)
    assert len(outcome.rows("mask_level")) == 8
    # At the +5 dB level the device is 0.05 dB under saturation, and its shoulder 0.1 dB.
    for band in ("-3.00 to -4.36 MHz", "+4.36 to +15.00 MHz"):
        assert -72.1 - 0.7 * ("-3" in band) <= outcome.highest("mask_level", band=band)["value"] <= -72 + 4
    used = {
        (t["settings"]["span_hz"], t["settings"]["points"], t["settings"]["detector"])
        for f in outcome.results["figures"].values()
        for t in f["traces"]
    }
    expected = {
        "rms": {(20e6, 1001, "rms"), (30e6, 10001, "rms")},
        "no rms": {(20e6, 1001, "peak"), (30e6, 5001, "peak")},
        "few points": {(20e6, 1001, "peak"), (10e6, 1001, "peak"), (30e6, 1001, "peak")},
    }
    assert {(round(span), *rest) for span, *rest in used} >= expected[ability]


@pytest.mark.parametrize("seed", range(4))
def test_a_shoulder_just_over_the_mask_never_passes(run, seed):
    assert run(dut(simulation={"shoulder": "-76.9 dB", "seed": seed}), "-k", "mask").verdict == "fail"


def test_a_noise_floor_over_the_mask_is_inconclusive(run):
    outcome = run(dut(), "-k", "mask", bench=bench(paths={"output_to_analyzer": {"loss": "50 dB"}}))
    assert (outcome.status, outcome.verdict) == (1, "incomplete")
    assert "the bench's noise" in outcome.output


def test_a_peak_over_the_limit_whose_mean_is_under_it_passes(run):
    # A second harmonic of -9 dBm over 11.14 MHz has -19.2 dBm in the 1.064 MHz noise bandwidth.
    row = run(dut(simulation={"harmonics": ["-18.8 dB"]}), "-k", "unwanted").highest("unwanted_emission")
    assert (row["verdict"], dbm(row["value"])) == ("pass", pytest.approx(-19.2, abs=0.5))
    assert "zero span" in row["note"]


def test_a_loss_table_is_applied_at_the_emission_s_own_frequency(run, tmp_path):
    (tmp_path / "cable.csv").write_text("Frequency [MHz],Loss [dB]\n10,0\n3010,12\n")
    table = bench(paths={"output_to_analyzer": {"loss": ["10 dB", "cable.csv"]}})
    outcome = run(dut(simulation={"spurs": spurs((2510, -20))}), "-k", "unwanted", bench=table)
    assert dbm(outcome.highest("unwanted_emission")["value"]) == pytest.approx(-20, abs=0.3)


def test_75_ohm_ports_are_read_through_their_converter(run):
    outcome = run(dut(radio={"impedance": "75 Ω"}, simulation={"power": "10 mW"}), "-k", "antenna_power")
    assert outcome.highest("antenna_power")["value"] == pytest.approx(0.01, rel=0.01)
    assert outcome.results["sessions"][0]["paths"]["output_to_power_meter"]["loss"] == "25.7 dB"


def test_secondary_emission_under_a_tenth_lists_one_wave_and_over_it_all_with_the_total(run):
    low = run(dut(simulation={"secondary": spurs((243, -66), (1200, -70))}), "-k", "secondary")
    assert [row["quantity"] for row in low.rows()] == ["secondary_emission"]
    high = run(dut(simulation={"secondary": spurs((243, -60), (1200, -57), (96, -67))}), "-k", "secondary")
    assert [round(row["at_hz"] / 1e6) for row in high.rows("secondary_emission")] == [1200, 243, 96]
    assert high.highest("secondary_emission_total")["value"] == pytest.approx((1 + 1.995 + 0.2) * 1e-9, rel=0.03)


def test_a_total_over_4_nw_is_inconclusive_until_its_limit_is_declared(run):
    device = {"secondary": spurs((243, -55), (1200, -55))}
    assert "[limits.secondary_emission_total]" in run(dut(simulation=device), "-k", "secondary").output
    declared = {"secondary_emission_total": {"upper": "4 nW", "source": "the certification body"}}
    assert run(dut(simulation=device, limits=declared), "-k", "secondary").verdict == "fail"


@pytest.mark.parametrize(("diversity", "verdict"), [(False, "fail"), (True, "pass")])
def test_receiving_ports_are_summed_unless_they_are_switched(run, diversity, verdict):
    declaration = dut(radio={"input_ports": 2, "diversity": diversity}, simulation={"secondary": spurs((243, -56))})
    assert run(declaration, "-k", "secondary").highest("secondary_emission")["verdict"] == verdict


def test_two_ports_that_each_pass_fail_by_their_sum(run):
    device = {"spurs": spurs((96, -15.5), (549.87, -9.5)), "port_imbalance": "1 dB", "power": "11.5 mW"}
    outcome = run(dut(radio={"output_ports": 2}, simulation=device), "-k", "spurious or antenna_power")
    for quantity, true_dbm in (("unwanted_emission", -15.5), ("spurious_emission", -9.5), ("antenna_power", 10.61)):
        rows = [row for row in outcome.rows(quantity) if row["verdict"] == "fail"]
        assert [dbm(row["value"]) for row in rows] == [pytest.approx(true_dbm, abs=0.3)]


def test_the_worked_case_of_multi_wave_power(run):
    # Rapp's limiter gives 0.85 when the three waves' total is 0.8565 of the common amplifier's ceiling.
    device = {"power": "10 mW", "total_power": f"{30 / (0.85**-3 - 1) ** (1 / 3)} mW"}
    outcome = run(dut(radio={"channels": "20-22", "max_waves": 3}, simulation=device), "-k", "power_multi and ch21")
    # Psn and Ps1 are each a mean of 40,000 looks at noise, so their ratio has a standard deviation of 0.7 %.
    power_w = outcome.highest("antenna_power", symbol="Pcn")["value"]
    assert power_w == pytest.approx(8.5e-3, rel=3 * 0.007)
    assert f"({(power_w / 0.01 - 1) * 100:+.1f} %)" in outcome.output


def test_an_amplifier_that_carries_one_wave_but_not_three_fails_pcn_alone(run):
    device = {"power": "10 mW", "total_power": "20 mW"}
    outcome = run(dut(radio={"channels": "20-22", "max_waves": 3}, simulation=device), "-k", "antenna_power and ch21")
    assert {row["conditions"]["symbol"]: row["verdict"] for row in outcome.rows()} == {"Pc1": "pass", "Pcn": "fail"}
    assert outcome.status == 1


def test_a_high_shoulder_fails_the_multi_wave_mask_in_the_gap(run):
    declaration = dut(radio={"channels": "20-24", "max_waves": 4}, simulation={"shoulder": "-70 dB"})
    outcome = run(declaration, "-k", "mask_multi and ch21")
    assert (outcome.highest("mask_level", band="+4.36 to +6.00 MHz")["verdict"], outcome.status) == ("fail", 1)


def test_beside_another_wave_the_mask_ends_half_way_to_it(run):
    declaration = dut(radio={"channels": "20-24", "max_waves": 4})
    outcome = run(declaration, "-k", "mask_multi and ch21")
    bands = [row["conditions"]["band"] for row in outcome.rows("mask_level")]
    # Channel 20 is adjacent, and channel 23 lies beyond the gap.
    assert bands == [
        *("-2.79 to -2.86 MHz", "-2.86 to -3.00 MHz"),
        *("+2.79 to +2.86 MHz", "+2.86 to +3.00 MHz", "+3.00 to +4.36 MHz", "+4.36 to +6.00 MHz"),
    ]
    assert [row["upper"] for row in outcome.rows("mask_level")[:2]] == [-27.4, -27.4]


@pytest.mark.slow
def test_a_poor_channel_filter_fails_every_cable_tv_variant(run):
    outcome = run(
        dut(**CABLE_DUT, cable_tv=CABLE, simulation={"rejection": "18 dB"}), "-k", "neighbours or second_signal"
    )
    failed = {row["case"].partition("[")[0] for row in outcome.rows() if row["verdict"] == "fail"}
    assert failed >= {
        "test_occupied_bandwidth_beside_neighbours",
        "test_unwanted_emission_second_signal",
        "test_spurious_emission_second_signal",
        "test_mask_beside_neighbours",
    }


def test_neighbours_that_reach_the_agc_lower_pc1u(run):
    device = {"power": "10 mW", "agc_selectivity": "16 dB"}
    outcome = run(dut(**CABLE_DUT, cable_tv=CABLE, simulation=device), "-k", "power_beside")
    for symbol, neighbours in (("Pc1u", 20), ("Pc1d", 0.2)):
        expected_w = 0.01 / (1 + neighbours * 10**-1.6)
        assert outcome.highest("antenna_power", symbol=symbol)["value"] == pytest.approx(expected_w, rel=0.015)
    assert outcome.failed_items() == {"antenna_power"}


def test_cable_tv_evidence_that_is_missing_is_inconclusive(run):
    outcome = run(dut(**CABLE_DUT, cable_tv=CABLE), "-k", "evidence")
    assert (outcome.status, "cable_tv.upstream_evidence" in outcome.output) == (1, True)


@pytest.mark.parametrize(("directivity", "verdict"), [("50 dB", "pass"), ("49.5 dB", "fail")])
def test_a_broadcast_only_link_is_tested_as_without_cable_tv(run, directivity, verdict):
    cable = {"link": "broadcast-only", "link_reason": "optical splitter", "splitter_directivity": directivity}
    outcome = run(dut(cable_tv=cable))
    assert (outcome.verdict, len(outcome.results["cases"])) == (verdict, 8)


@pytest.mark.parametrize(
    ("declared", "true", "verdict"),
    [("-43 dBm", "-42.6 dBm", "pass"), ("-46 dBm", "-40 dBm", "inconclusive"), (None, "-40 dBm", "inconclusive")],
)
def test_a_shut_off_is_found_and_held_against_the_declared_level(run, declared, true, verdict):
    outcome = run(dut(radio={"shutoff_level": declared}, simulation={"shutoff_level": true}), "-k", "antenna_power")
    row = outcome.highest("antenna_power")
    assert row["verdict"] == verdict
    assert float(row["note"].split()[-2]) == pytest.approx(float(true[:-4]), abs=0.2)


def test_an_output_that_is_still_rising_is_inconclusive(run):
    outcome = run(dut(radio={"max_input": "-44 dBm"}, simulation={"gain_error": "-4 dB"}), "-k", "antenna_power")
    assert "still rising" in outcome.highest("antenna_power")["reason"]
