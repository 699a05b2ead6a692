import math

import pytest

from tests.support import table_of

BENCH = "suites/inmarsat/starter/bench.toml"


def spur(mhz, dbm):
    return {"frequency": f"{mhz} MHz", "level": f"{dbm} dBm"}


def shown(outcome, quantity):
    return [row for row in outcome.results["measurements"] if row["quantity"] == quantity]


def verdicts(outcome, quantity=None):
    return {row["verdict"] for row in outcome.rows(quantity)}


@pytest.mark.parametrize(
    ("transmitter_w", "antenna_w", "gain_dbi", "eirp_dbw"),
    [(5.5, 4.57, 14.9, 21.5), (4, 3.31, 11.4, 16.6), (3.5, 1.78, 9, 11.5)],
)
def test_eirp_of_three_published_terminals(run, terminal, transmitter_w, antenna_w, gain_dbi, eirp_dbw):
    loss_db = 10 * math.log10(transmitter_w / antenna_w)
    radio = {"eirp": f"{eirp_dbw} dBW", "antenna_gain": f"{gain_dbi} dBi", "feeder_loss": f"{loss_db:.3f} dB"}
    [row] = shown(run(terminal(radio=radio, simulation={"power_error": "0 dB"}), "-k", "test_eirp"), "eirp")
    assert row["value"] == pytest.approx(eirp_dbw, abs=0.05)
    assert float(row["note"].split()[1]) == pytest.approx(10 * math.log10(transmitter_w * 1e3), abs=0.05)


def test_eirp_of_bursts_is_that_within_the_burst(run, terminal):
    assert run(terminal("gsps"), "-k", "test_eirp").highest("eirp_deviation")["value"] == pytest.approx(0.2, abs=0.1)


def test_bursts_that_were_not_declared_are_measured_and_the_key_is_named(run, terminal):
    """Taken as continuous, the power would read 1.5 dB low, and pass."""
    simulation = {"burst": {"period": "10 ms", "length": "7 ms"}, "power_error": "3 dB"}
    outcome = run(terminal(simulation=simulation), "-k", "test_eirp")
    row = outcome.highest("eirp_deviation")
    assert (row["value"], row["verdict"]) == (pytest.approx(3, abs=0.15), "fail")
    assert "radio.modes.burst is not declared" in outcome.output


@pytest.mark.parametrize(("error_db", "eirp_dbw"), [(2.3, 16.3), (-8.8, 5.2)])
def test_type_c_fails_on_an_eirp_beyond_either_bound(run, terminal, error_db, eirp_dbw):
    [row] = run(terminal("type_c", simulation={"power_error": f"{error_db} dB"}), "-k", "test_eirp").rows()
    assert (row["quantity"], row["value"], row["verdict"]) == ("eirp", pytest.approx(eirp_dbw, abs=0.1), "fail")


def test_g1d_is_judged_on_both_value_and_deviation(run, terminal):
    outcome = run(terminal("type_d_g1d", simulation={"power_error": "1.5 dB"}), "-k", "test_eirp")
    assert (verdicts(outcome, "eirp"), verdicts(outcome, "eirp_deviation")) == ({"pass"}, {"fail"})


@pytest.mark.parametrize(
    ("example", "error_hz", "upper_hz", "verdict"),
    [
        ("gsps", 160, 164.35, "pass"),
        ("type_c", 160, 150, "fail"),
        ("type_f", 1200, 1250, "pass"),
        ("type_f", -40_000, 1250, "fail"),
    ],
)
def test_frequency_tolerance_of_each_type(run, terminal, example, error_hz, upper_hz, verdict):
    outcome = run(terminal(example, simulation={"frequency_error": f"{error_hz} Hz"}), "-m", "frequency")
    [row] = outcome.rows()
    assert (row["value"], row["upper"], row["verdict"]) == (pytest.approx(error_hz, abs=0.5), upper_hz, verdict)


@pytest.mark.parametrize(
    ("example", "key", "item"),
    [
        ("bgan", "eirp_deviation", "antenna_power"),
        ("type_c", "spurious_curve", "spurious"),
        ("type_d_f1d", "harmonic_emission", "spurious"),
        ("gsps", "secondary_emission", "secondary_emission"),
    ],
)
def test_a_limit_that_was_not_found_is_asked_for(run, terminal, example, key, item):
    outcome = run(terminal(example, limits={key: None}), "-m", item)
    assert outcome.status == 1
    assert verdicts(outcome) - {"pass"} == {"inconclusive"}
    assert f"[limits.{key}]" in outcome.output


def test_a_curve_that_stops_short_is_no_pass(run, terminal):
    curve = {"spurious_curve": {"points": [["30 MHz", "-40 dBW"], ["3 GHz", "-40 dBW"]]}}
    outcome = run(terminal("type_c", limits=curve), "-k", "test_emission_modulated")
    assert min(row["at_hz"] for row in outcome.rows() if row["verdict"] == "inconclusive") > 3e9


def sideband(khz, dbc):
    return {"offset": f"{khz} kHz", "level": f"{dbc} dBc"}


#: The small antenna has 3 dBi in the transmit band, and -6 dBi at 1300 and 5000 MHz. A level in dBm is at the port.
#: Each example has its faults, and the MHz and the level at which each must fail, by quantity.
FAULTS = {
    "type_d_g1d": (
        {
            # That at 1609.8 MHz is higher than its neighbour, and lawful.
            "spurs": [spur(160, -39), spur(1300, -34), spur(1605.2, -50), spur(1609.8, -25), spur(1643.8, -8)],
            "harmonics": ["-34 dBc"],
        },
        {"unwanted_emission": {160: -99.4, 1300: -70, 1605.2: -77.1, 1643.8: -35}, "harmonic_emission": {3287: -36.7}},
    ),
    "type_c": (
        {"sidebands": [sideband(-2, -24.5), sideband(150, -49)], "spurs": [spur(3287.3, -24)]},
        {"spurious_dbc": {1643.498: -24.5, 1643.65: -49}, "spurious_emission": {3287.3: -58.9}},
    ),
    "type_f": ({"sidebands": [sideband(120, -59)]}, {"spurious_dbc": {1643.62: -59}}),
    "bgan": ({"sidebands": [sideband(-60, -59), sideband(400, -59)]}, {"spurious_dbc": {1643.44: -59, 1643.9: -59}}),
    "gsps": (
        {"spurs": [spur(10.01, 3), spur(1643.95, -26), spur(3290, -22), spur(5000, -21)]},
        # A Gaussian filter of 10 kHz loses 1 / (√(2π) × π × 4247 Hz × 577 µs) of a burst's power, which is 0.23 dB.
        {"unwanted_emission": {10.01: -62.23, 1643.95: -53, 3290: -56.9, 5000: -57}},
    ),
    "bgan_airborne": ({"spurs": [spur(1643.75, -25)]}, {"unwanted_emission": {1643.75: -46.8}}),
}


@pytest.mark.slow
@pytest.mark.parametrize("example", FAULTS)
def test_emissions_just_over_their_limits_are_found(run, terminal, example):
    faults, expected = FAULTS[example]
    outcome = run(terminal(example, simulation=faults), "-m", "spurious")
    worst = {}
    for row in sorted((row for row in outcome.rows() if row["verdict"] == "fail"), key=lambda row: -row["margin"]):
        worst[row["quantity"], min(expected[row["quantity"]], key=lambda mhz: abs(mhz * 1e6 - row["at_hz"]))] = row
    assert set(worst) == {(quantity, mhz) for quantity in expected for mhz in expected[quantity]}, outcome.output
    for (quantity, mhz), row in worst.items():
        assert row["at_hz"] == pytest.approx(mhz * 1e6, abs=(row["reference_bandwidth_hz"] or 30e3) / 2)
        assert -0.3 < row["value"] - expected[quantity][mhz] < 1


@pytest.mark.slow
def test_an_emission_at_the_lowest_frequency_needs_no_dc_coupling(run, terminal):
    dut = terminal(radio={"antenna_gain": "9 dBi"}, simulation={"spurs": [spur(10.01, -15)]})
    outcome = run(dut, "-k", "test_emission_modulated", bench=table_of(BENCH, visa_library="sim"))
    assert outcome.highest("spurious_dbc")["verdict"] == "fail"


@pytest.mark.slow
def test_a_harmonic_is_held_against_its_own_limit_only(run, terminal):
    outcome = run(terminal("gsps", simulation={"harmonics": ["-37 dBc"]}), "-m", "spurious")
    assert outcome.status == 0, outcome.output
    assert outcome.highest("harmonic_emission")["value"] == pytest.approx(-39.7, abs=0.6)


def test_a_silent_transmitter_passes_nothing(run, terminal):
    outcome = run(terminal(simulation={"least_voltage": "13 V"}), "-m", "not secondary_emission")
    assert (outcome.status, outcome.rows()) == (1, [])
    assert "is not transmitting" in outcome.output


@pytest.mark.parametrize(
    ("levels_dbm", "listed", "total"), [((-65, -68), 1, None), ((-62, -68), 2, "pass"), ((-55, -55), 2, "inconclusive")]
)
def test_secondary_emissions_are_all_listed_over_0_4_nw(run, terminal, levels_dbm, listed, total):
    simulation = {"secondary": [spur(mhz, level) for mhz, level in zip((700, 1400), levels_dbm, strict=True)]}
    outcome = run(terminal(simulation=simulation), "-m", "secondary_emission")
    expected_w = [10 ** (level / 10) / 1e3 for level in levels_dbm]
    assert [row["value"] for row in outcome.rows("secondary_emission")] == pytest.approx(expected_w[:listed], rel=0.05)
    totals = [(row["value"], row["verdict"]) for row in outcome.rows("secondary_emission_total")]
    assert totals == ([(pytest.approx(sum(expected_w), rel=0.05), total)] if total else [])


def test_an_intermittent_receiver_is_measured_while_it_is_on(run, terminal):
    radio = {"receive_cycle": {"period": "50 ms", "length": "5 ms"}}
    outcome = run(terminal(radio=radio, simulation={"secondary": [spur(1400, -53)]}), "-m", "secondary_emission")
    row = outcome.highest("secondary_emission")
    assert (row["value"], row["verdict"]) == (pytest.approx(5.01e-9, rel=0.05), "fail")


def test_g1d_secondary_emission_is_eirp_under_its_table(run, terminal):
    outcome = run(terminal("type_d_g1d", simulation={"secondary": [spur(1540, -74)]}), "-m", "secondary_emission")
    [row] = [row for row in outcome.rows() if row["verdict"] == "fail"]
    assert 10 * math.log10(row["value"]) == pytest.approx(-74 - 30 + 2.6, abs=0.2)


@pytest.mark.parametrize(
    ("example", "mode", "most_ppm"),
    [
        ("type_f", ("OQPSK", 5600), 2),
        ("bgan", ("64QAM", 504_000), 2),
        ("bgan", ("32QAM", 420_000), 2),
        ("gsps", ("GMSK", 16_900), 2),
        ("type_c", ("BPSK", 600), 2),
        ("type_d_f1d", ("FSK", 128), 3),
    ],
)
def test_rate_is_measured_from_iq_samples(run, terminal, example, mode, most_ppm):
    dut = terminal(example, simulation={"rate_error": "-25 ppm"})
    dut["radio"] |= {"modes": [{"modulation": mode[0], "bit_rate": f"{mode[1]} bps"}], "rate_check": {}}
    outcome = run(dut, "-m", "modulation_rate")
    row = outcome.highest("rate_error")
    assert row["value"] == pytest.approx(-25, abs=most_ppm)
    assert row["verdict"] == ("fail" if dut["radio"]["type"] in ("F", "BGAN") else "inconclusive")


@pytest.mark.parametrize(
    ("example", "changes", "origin"),
    [
        ("type_c", {"simulation": {"link_connects": False}}, "entered"),
        ("type_d_f1d", {"radio": {"rate_check": {"conforms": False}}}, "declared"),
    ],
)
def test_rate_can_fail_by_link_or_document(run, terminal, example, changes, origin):
    [row] = run(terminal(example, **changes), "-m", "modulation_rate").rows()
    assert (row["verdict"], row["origin"]) == ("fail", origin)


def test_third_party_data_are_judged_and_marked(run, terminal):
    data = {"source": "Lab X", "mode": "QPSK-33600", "frequency": "1643.5 MHz", "occupied_bandwidth": "21.5 kHz"}
    [row] = run(terminal(third_party=[data]), "-m", "occupied_bandwidth").rows()
    assert (row["value"], row["verdict"], row["origin"], row["note"]) == (21.5e3, "fail", "third-party", "Lab X")


def test_the_low_loss_path_is_never_connected_to_a_transmitter(run, terminal, monkeypatch):
    from pytest_radiocert.sim.scene.world import World

    arriving, most_mw = World.arriving, []

    def watched(world, end):
        most_mw.append(sum(signal.mw for signal in arriving(world, "analyzer")))
        return arriving(world, end)

    monkeypatch.setattr(World, "arriving", watched)
    dut = terminal(radio={"frequencies": ["1630 MHz", "1650 MHz"]})
    outcome = run(dut, "-m", "secondary_emission or antenna_power", bench=table_of(BENCH, visa_library="sim"))
    assert outcome.status == 0, outcome.output
    assert 1 < max(most_mw) < 10


def test_paths_that_share_the_analyser_must_be_switched(run, terminal):
    outcome = run(terminal(), bench=table_of(BENCH, visa_library="sim", paths={"preamp_to_analyzer": {"close": None}}))
    assert outcome.status == 4
    assert "paths.preamp_to_analyzer shares the analyser" in outcome.output


def test_a_manual_analyser_is_refused_for_iq_before_any_rf(run, terminal):
    bench = table_of(BENCH, visa_library="sim", instruments={"analyzer": {"driver": "manual", "resource": None}})
    outcome = run(terminal(), "-m", "modulation_rate", bench=bench)
    assert outcome.status == 4
    assert "a manual analyser gives no I/Q samples" in outcome.output


@pytest.mark.parametrize(("period", "length"), [("4 s", "2 s"), ("80 ms", "0.2 ms")])
def test_eirp_of_bursts_that_a_meter_cannot_average(run, terminal, period, length):
    mode = {"modulation": "GMSK", "bit_rate": "67708 bps", "burst": {"period": period, "length": length}}
    outcome = run(terminal("gsps", radio={"modes": [mode]}, simulation={"power_error": "2.6 dB"}), "-k", "test_eirp")
    row = outcome.highest("eirp_deviation")
    assert (row["value"], row["verdict"]) == (pytest.approx(2.6, abs=0.3), "fail")


def test_a_signal_that_spills_out_of_the_band_fails(run, terminal):
    outcome = run(terminal("type_d_g1d", radio={"frequencies": ["1626.5001 MHz"]}), "-m", "spurious")
    assert [row for row in outcome.rows() if row["verdict"] == "fail" and row["at_hz"] > 1626.49e6]


@pytest.mark.slow
@pytest.mark.parametrize(("depth_db", "status"), [(50, 0), (0, 4)])
def test_a_notch_serves_only_if_it_stops_the_carrier(run, terminal, tmp_path, depth_db, status):
    rows = [(1, 1), (1600, 1), (1620, 1 + depth_db), (1665, 1 + depth_db), (1690, 1), (18000, 1)]
    table = "Frequency (MHz),Loss (dB)\n" + "".join(f"{mhz},{loss_db}\n" for mhz, loss_db in rows)
    (tmp_path / "filter.csv").write_text(table, encoding="utf-8")
    paths = {"notch_to_analyzer": {"loss": "filter.csv", "close": "(@104)"}}
    outcome = run(terminal(), "-k", "test_emission_modulated", bench=table_of(BENCH, visa_library="sim", paths=paths))
    assert outcome.status == status, outcome.output
    if status:
        # 15 dBW, less 8.2 dB of antenna and feeder, less the filter's 1 dB.
        assert "paths.notch_to_analyzer would put 35.8 dBm into the analyzer" in outcome.output
    else:
        assert "notch_to_analyzer" in (outcome.folder / "results.json").read_text(encoding="utf-8")
