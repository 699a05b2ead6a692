"""Each item's result, against what the simulated terminal was given or what follows from it in closed form."""

import math

import pytest

from pytest_radiocert.session.state import RUN
from tests.support import ROOT

CALLED = {"kind": "call-box"}
NOTCH = {"loss": ["10 dB", str(ROOT / "suites/tdlte/examples/notch.csv")], "close": "(@103)"}


def db(ratio):
    return 10 * math.log10(ratio)


def spur(frequency, dbm, **more):
    return {"frequency": frequency, "level": f"{dbm} dBm", **more}


@pytest.mark.parametrize(
    ("changes", "origin"),
    [({"control": CALLED}, "measured"), ({"method": {"frequency_by": "counter"}}, "measured"), ({}, "entered")],
    ids=["call-box", "counter", "waveform-analyzer"],
)
def test_frequency_error(item, changes, origin):
    row = item("frequency", simulation={"frequency_error": "-360 Hz"}, **changes).highest("frequency_error")
    assert (row["verdict"], row["origin"], row["value"]) == ("pass", origin, pytest.approx(-360, abs=2))


def test_a_counter_on_the_bench_is_used(item, starter_bench):
    bench = starter_bench(
        instruments={"counter": {"driver": "keysight-53230a"}}, paths={"output_to_counter": {"loss": "20 dB"}}
    )
    outcome = item("frequency", bench, method={"frequency_by": "counter"})
    assert outcome.highest("frequency_error")["value"] == pytest.approx(25, abs=2)
    assert "counter >" in (outcome.folder / "instruments.log").read_text(encoding="utf-8")


@pytest.mark.parametrize("profile", ["swept", "random"])
def test_frequency_is_measured_after_either_vibration(item, profile):
    changes = {"test": {"purpose": "type-approval"}, "supply": {"regulated": True}, "method": {"vibration": profile}}
    row = item("vibration", simulation={"vibration_shift": "100 Hz"}, **changes).highest("frequency_error")
    assert (row["conditions"]["vibration"], row["value"]) == (profile, pytest.approx(125, abs=2))


@pytest.mark.slow
def test_occupied_bandwidth_is_99_percent_of_the_blocks(item):
    outcome = item("occupied_bandwidth", radio={"widths": ["5 MHz"], "aggregation": ["5+5 MHz"]})
    # Two carriers: 9.3 MHz from end to end, less 1 % of the 9 MHz that they fill.
    for width, expected_hz in (("5 MHz", 4.455e6), ("5+5 MHz", 9.21e6)):
        assert outcome.highest("occupied_bandwidth", channel_width=width)["value"] == pytest.approx(
            expected_hz, abs=60e3
        )


@pytest.mark.parametrize(
    ("key", "simulation"), [("occupied_bandwidth", {"bandwidth_stretch": 1.1}), ("leakage", {"distortion": "-15 dB"})]
)
def test_a_faulty_terminal_fails_on_an_aggregated_channel(run, small, key, simulation):
    dut = small(radio={"widths": ["5 MHz"], "aggregation": ["5+5 MHz"]}, simulation=simulation)
    outcome = run(dut, "-m", key, "-k", "bw5+5")
    assert (outcome.status, outcome.failed_items()) == (1, {key})
    assert {row["verdict"] for row in outcome.rows(channel_width="5+5 MHz")} == {"fail"}


@pytest.mark.parametrize("rms_averaging", [False, True])
def test_leakage_is_the_tail_of_the_third_order_spectrum(item, rms_averaging):
    """Three flat spectra of width W, convolved, leave (1.5 − x)³ / 6 of the power beyond x W."""
    outcome = item("leakage", simulation={"distortion": "-35 dB"}, method={"rms_averaging": rms_averaging})
    expected_db = -35 + db((1.5 - 5.5 / 9) ** 3 / 6)
    assert [row["value"] for row in outcome.rows("leakage_ratio")] == pytest.approx([expected_db] * 2, abs=0.3)
    assert ("MAXH" in (outcome.folder / "instruments.log").read_text(encoding="utf-8")) != rms_averaging


@pytest.mark.parametrize("allocation", ["full", "12 low"])
@pytest.mark.parametrize(("key", "offset_mhz", "dbc"), [("leakage", 10, -28), ("intermodulation", 20, -34)])
def test_max_hold_does_not_hide_a_steady_line_beside_the_carrier(item, key, offset_mhz, dbc, allocation):
    radio = {"allocations": [allocation], "block_restriction": "one allocation"}
    line = {"offset": f"{offset_mhz} MHz", "level": f"{db(200) + dbc} dBm"}
    outcome = item(key, radio=radio, simulation={"distortion": "-70 dB", "sidebands": [line]})
    [row] = (row for row in outcome.rows() if row["verdict"] != "pass")
    assert (row["verdict"], row["note"], row["value"]) == ("fail", "mean power", pytest.approx(dbc, abs=0.2))


@pytest.mark.parametrize("key", ["leakage", "intermodulation"])
def test_a_power_meter_that_sees_nothing_passes_nothing(item, starter_bench, key):
    """It would make the absolute leakage, and the interferer, next to nothing."""

    class LooseCable:
        def pytest_runtest_call(self, item):
            item.config.stash[RUN].bench.instruments["power_meter"].read_w = lambda hz: 1e-11

    outcome = item(key, starter_bench(), [LooseCable()], simulation={"distortion": "-18 dB"})
    assert (outcome.verdict, outcome.rows()) == ("incomplete", [])
    assert "the antenna power at output reads" in outcome.output


@pytest.mark.parametrize("key", ["leakage", "intermodulation"])
def test_the_benchs_own_noise_fails_no_ratio(item, starter_bench, key):
    outcome = item(key, starter_bench(paths={"output_to_analyzer": {"loss": "75 dB"}}))
    assert {(row["verdict"], "noise" in row["reason"]) for row in outcome.rows()} == {("inconclusive", True)}


def test_a_call_that_drops_under_the_power_meter_gives_no_antenna_power(item, starter_bench):
    class Drop:
        def pytest_runtest_call(self, item):
            instruments = item.config.stash[RUN].bench.instruments
            meter, read_w = instruments["power_meter"], instruments["power_meter"].read_w
            meter.read_w = lambda hz: (read_w(hz) / 2, instruments["call_box"].hang_up())[0]

    outcome = item("antenna_power", starter_bench(), [Drop()], control=CALLED, simulation={"power": "450 mW"})
    assert (outcome.verdict, outcome.rows()) == ("incomplete", [])
    assert "not transmitting" in outcome.output


@pytest.mark.parametrize(
    ("power_dbm", "quantity", "verdict"), [(-25, "leakage_power", "pass"), (-20, "leakage_ratio", "fail")]
)
def test_leakage_over_the_ratio_may_pass_as_an_absolute_power(item, starter_bench, power_dbm, quantity, verdict):
    power = f"{power_dbm} dBm"
    bench = starter_bench(paths={"output_to_power_meter": {"loss": "0 dB"}})
    outcome = item("leakage", bench, radio={"rated_power": power}, simulation={"power": power, "distortion": "-18 dB"})
    assert {(row["quantity"], row["verdict"]) for row in outcome.rows()} == {(quantity, verdict)}
    values = {row["quantity"]: row["value"] for row in outcome.results["measurements"]}
    assert values["leakage_power"] == pytest.approx(power_dbm + values["leakage_ratio"], abs=0.25)


def test_the_product_lies_opposite_the_interferer_and_follows_from_the_same_amplifier(item):
    """Two flat spectra, convolved, have three quarters of their power within one width."""
    outcome = item("intermodulation", simulation={"distortion": "-40 dB", "reverse_gain": "40 dB"})
    product_db, regrowth_db = -40 + 40 - 40 + db(0.75), -40 + db((1.5 - 5.5 / 9) ** 3 / 6)
    near_db = db(10 ** (product_db / 10) + 10 ** (regrowth_db / 10))
    found = {row["conditions"]["offset"]: (row["value"], row["upper"]) for row in outcome.rows()}
    for side in "+-":
        assert found[f"{side}10 MHz"] == (pytest.approx(near_db, abs=0.25), -29)
        assert found[f"{side}20 MHz"] == (pytest.approx(product_db, abs=0.25), -35)


def test_an_interferer_that_does_not_arrive_passes_nothing(item, starter_bench):
    class LooseCable:
        def pytest_runtest_call(self, item):
            item.config.stash[RUN].world.emitters["generator"] = list

    outcome = item("intermodulation", starter_bench(), [LooseCable()])
    assert {row["verdict"] for row in outcome.rows()} == {"inconclusive"}


@pytest.mark.parametrize("power_by", ["power-meter", "analyzer"])
@pytest.mark.parametrize(("configuration", "stretch"), [(5, 0.85), (6, 1.0)])
def test_antenna_power_is_that_within_the_measured_burst(item, power_by, configuration, stretch):
    outcome = item(
        "antenna_power",
        radio={"tdd_configurations": [configuration]},
        method={"power_by": power_by},
        simulation={"power": "230 mW", "burst_stretch": stretch},
    )
    row = outcome.highest("antenna_power")
    assert (row["verdict"], row["value"]) == ("pass", pytest.approx(0.23, rel=0.015))


def test_the_cell_does_not_cap_a_terminal_that_is_too_strong(item):
    row = item("antenna_power", control=CALLED, simulation={"power": "450 mW"}).highest("antenna_power")
    assert (row["verdict"], row["value"]) == ("fail", pytest.approx(0.45, rel=0.015))


@pytest.mark.parametrize(
    ("frequency", "dbm", "key", "verdict"),
    [
        ("100 kHz", -34, "spurious_9kHz", "fail"),
        ("900 MHz", -38, "spurious_30MHz", "pass"),
        ("960 MHz", -48, "spurious_945MHz", "fail"),
        ("1837 MHz", -40, "spurious_1GHz", "pass"),
        ("1840 MHz", -48, "spurious_1839MHz", "fail"),
        ("3521 MHz", -28, "spurious_1GHz", "fail"),
        ("17.9 GHz", -28, "spurious_1GHz", "fail"),
    ],
)
def test_a_spur_is_held_against_the_limit_of_its_band(item, frequency, dbm, key, verdict):
    outcome = item("spurious", simulation={"spurs": [spur(frequency, dbm)], "harmonics": []})
    rows = [row for row in outcome.rows() if row["limit_key"] == key]
    row = min(rows, key=lambda row: abs(row["value"] - dbm))
    # A peak has noise on it, and a filter of 3 kHz is still filling for a part of a 1 ms burst.
    slack_db = 3 if verdict == "pass" else 1 if key == "spurious_9kHz" else 0.3
    assert (row["verdict"], row["value"]) == (verdict, pytest.approx(dbm, abs=slack_db))
    assert bool(outcome.failed_items()) == (verdict == "fail")


def test_the_carriers_surroundings_are_left_to_the_mask(item):
    assert item("spurious", simulation={"spurs": [spur("3518 MHz", -25)]}).status == 0


@pytest.mark.slow
def test_a_harmonic_whose_peak_is_over_the_limit_passes_on_its_mean(item, highest_mean):
    """The second harmonic spreads 23 − 43 dBm over 18 MHz."""
    outcome = item("spurious", simulation={"harmonics": ["-43 dB"]})
    row = outcome.highest("spurious_emission")
    assert row["verdict"] == "pass"
    assert highest_mean(outcome, row) == pytest.approx(-20 - db(18) + db(1.0645), abs=0.7)


@pytest.mark.slow
def test_a_level_check_is_asked_where_a_mean_was_measured_and_for_every_secondary_emission(run, small):
    dut = small(simulation={"spurs": [spur("2140 MHz", -40)], "secondary": []})
    rows = run(dut, "-m", "spurious or secondary_emission").rows()
    asked = {row["limit_key"]: row["level_check"] for row in rows if "level_check" in row}
    assert asked == {"spurious_2110MHz": "7.6.3", "secondary_30MHz": "13.6.3", "secondary_1GHz": "13.6.3"}
    assert all(row["flags"][0]["kind"] == "level-check" for row in rows if "level_check" in row)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("simulation", "failing_mhz"),
    [
        ({"spurs": [spur("2140 MHz", -49.5)], "off_spurs": [spur("2140 MHz", -53)]}, 2140),
        ({"spurs": [spur("7014 MHz", -27)], "harmonics": ["-43 dB"]}, 7014),
        ({"spurs": [spur("5 GHz", -28, cycle={"length": "1 ms", "period": "80 ms"})]}, 5000),
        ({"spurs": [spur("2140 MHz", -37, width="100 MHz")]}, None),
    ],
    ids=[
        "a-leak-dilutes-no-mean",
        "a-line-beside-a-lawful-harmonic",
        "not-in-every-burst",
        "lawful-noise-over-a-whole-band",
    ],
)
def test_the_spurious_search_is_a_proof(item, simulation, failing_mhz):
    rows = [row for row in item("spurious", simulation=simulation).rows() if row["verdict"] != "pass"]
    assert [(row["verdict"], round(row["at_hz"] / 1e6)) for row in rows] == [("fail", failing_mhz)] * bool(failing_mhz)


@pytest.mark.parametrize(
    ("control", "cycle"),
    [(CALLED, {"length": "0.25 ms", "period": "5 ms"}), ({}, {"length": "4 ms", "period": "160 ms"})],
    ids=["part-of-a-subframe", "sleeping-receiver"],
)
def test_a_secondary_emission_counts_within_its_own_burst(item, control, cycle):
    simulation = {"secondary": [spur("5 GHz", -45, cycle=cycle)]}
    row = item("secondary_emission", control=control, simulation=simulation).highest("secondary_emission")
    assert (row["verdict"], row["value"]) == ("fail", pytest.approx(-45, abs=0.5))


@pytest.mark.slow
def test_a_reading_through_the_notch_is_corrected_for_it(item, starter_bench):
    bench = starter_bench(paths={"notch_to_analyzer": NOTCH})
    outcome = item("spurious", bench, simulation={"spurs": [spur("17 GHz", -28), spur("3550 MHz", -27)]})
    assert [row["value"] for row in outcome.rows() if row["verdict"] == "fail"] == pytest.approx([-27, -28], abs=0.2)
    assert {"notch_to_analyzer", "output_to_analyzer"} <= set(
        next(c for c in outcome.results["cases"] if c.get("paths"))["paths"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("control", [{}, CALLED], ids=["continuous", "between-bursts"])
@pytest.mark.parametrize("in_bursts", [False, True])
def test_secondary_emission_is_the_mean_while_it_is_on(item, control, in_bursts):
    # The transmitter's own spur is stronger, and is no secondary emission.
    simulation = {"secondary": [spur("480 MHz", -55, in_bursts=in_bursts)], "spurs": [spur("700 MHz", -40)]}
    outcome = item("secondary_emission", control=control, simulation=simulation)
    [row] = (row for row in outcome.rows() if row["verdict"] != "pass")
    assert (row["verdict"], row["at_hz"]) == ("fail", pytest.approx(480e6, abs=50e3))
    assert row["value"] == pytest.approx(-55, abs=0.3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "status"), [({"control": CALLED}, 0), ({"radio": {"continuous_receive": False}}, 1)]
)
def test_only_a_call_boxs_channel_is_left_out_of_the_secondary_search(item, changes, status):
    assert item("secondary_emission", simulation={"secondary": [spur("3500 MHz", -40)]}, **changes).status == status


@pytest.mark.parametrize(
    ("simulation", "message"),
    [
        ({"power": "-30 dBm"}, "not transmitting"),
        ({"bandwidth_stretch": 0.5}, "radio.widths is contradicted"),
        ({"burst_stretch": 0.5}, "radio.tdd_configurations is contradicted"),
    ],
    ids=["silent", "half-the-blocks", "short-bursts"],
)
def test_a_terminal_that_does_not_send_as_told_passes_no_transmitter_item(run, small, simulation, message):
    outcome = run(small(simulation=simulation), "-m", "not secondary_emission")
    assert (outcome.verdict, outcome.rows()) == ("incomplete", [])
    assert message in outcome.output
