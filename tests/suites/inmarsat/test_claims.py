"""Terminals that are not what their declarations say."""

import pytest

from pytest_radiocert.sim.scene.world import World
from suites.inmarsat.plan.modes import symbol_rates_hz


def status_of(outcome, key):
    return next(claim["status"] for claim in outcome.results["claims"] if claim["key"] == key)


@pytest.mark.parametrize(("symbol_rate", "verdict"), [("17 kHz", "inconclusive"), ("16.8 kHz", "pass")])
def test_a_symbol_rate_must_carry_the_bit_rate(run, terminal, symbol_rate, verdict):
    mode = {"modulation": "QPSK", "bit_rate": "33600 bps", "symbol_rate": symbol_rate}
    outcome = run(terminal(radio={"modes": [mode]}), "-m", "modulation_rate")
    assert outcome.highest("rate_error")["verdict"] == verdict
    assert ("radio.modes.symbol_rate is contradicted" in outcome.output) == (verdict != "pass") == bool(outcome.status)


def test_only_types_c_and_d_may_count_their_bits_before_coding():
    assert 1200 in symbol_rates_hz("C", "BPSK", 600)
    assert 32 in symbol_rates_hz("D", "FSK", 128)
    assert symbol_rates_hz("BGAN", "16QAM", 134_400) == [33_600]


def test_a_signal_too_narrow_for_its_modulation_does_not_get_that_modulation_s_limit(run, terminal):
    # 45 kHz is over the 42 kHz of 16QAM at this bit rate, and QPSK takes at least 67 kHz.
    radio = {"modes": [{"modulation": "QPSK", "bit_rate": "134400 bps"}]}
    outcome = run(terminal(radio=radio, simulation={"bandwidth_factor": 0.62}), "-m", "occupied_bandwidth")
    [row] = outcome.rows()
    assert (row["value"], row["verdict"]) == (pytest.approx(45e3, rel=0.05), "inconclusive")
    assert "radio.modes.modulation" in row["reason"]


@pytest.mark.parametrize(("error", "status"), [("-1.8 dB", "contradicted"), ("-0.5 dB", "confirmed")])
def test_the_airborne_table_for_over_15_dbw_needs_such_an_eirp(run, terminal, error, status):
    radio = {"eirp": "16 dBW", "modes": [{"modulation": "QPSK", "bit_rate": "33600 bps"}]}
    outcome = run(terminal("bgan_airborne", radio=radio, simulation={"power_error": error}), "-k", "test_eirp")
    assert status_of(outcome, "radio.eirp") == status


def test_an_analyser_path_that_loses_more_than_it_should_is_found(run, terminal, monkeypatch):
    arriving = World.arriving
    monkeypatch.setattr(
        World, "arriving", lambda w, end: [s.scaled(0.25 if end == "analyzer" else 1) for s in arriving(w, end)]
    )
    outcome = run(terminal(), "-k", "test_eirp")
    assert (status_of(outcome, "bench.paths"), outcome.status) == ("contradicted", 1)


def search(run, terminal, example="bgan", **simulation):
    return run(terminal(example, simulation=simulation), "-m", "spurious")


@pytest.mark.slow
def test_lines_between_the_permitted_bandwidth_and_250_khz_of_a_modulated_signal_fail(run, terminal):
    lines = {200e3: -30, -14e3: -57}
    outcome = search(
        run, terminal, sidebands=[{"offset": f"{hz} Hz", "level": f"{dbc} dBc"} for hz, dbc in lines.items()]
    )
    failed = [(row["at_hz"] - 1643.5e6, row["value"]) for row in outcome.rows() if row["verdict"] == "fail"]
    for hz, dbc in lines.items():
        assert (pytest.approx(hz, abs=1e3), pytest.approx(dbc, abs=0.7)) in failed


#: -100 dBc/Hz out to 600 kHz, and -120 dBc/Hz out to 3 MHz. That is -44 dBc in the first MHz of the spurious domain.
SYNTHESISER = [
    {"offset": "0 Hz", "level": "-39.2 dBc", "width": "1.2 MHz"},
    {"offset": "0 Hz", "level": "-52.2 dBc", "width": "6 MHz"},
]


@pytest.mark.slow
def test_land_bgan_passes_with_an_ordinary_synthesiser(run, terminal):
    outcome = search(run, terminal, sidebands=SYNTHESISER)
    assert outcome.status == 0, outcome.output
    assert {row["limit_status"] for row in outcome.rows()} == {"unconfirmed"}
    assert "test_emission_unmodulated" in [entry["test"] for entry in outcome.results["not_applicable"]]


@pytest.mark.slow
def test_a_wide_emission_does_not_hide_in_the_narrow_rbw_beside_the_carrier(run, terminal):
    image = {"offset": "-2 MHz", "level": "-58 dBc", "width": "190 kHz"}
    [row] = [row for row in search(run, terminal, sidebands=[*SYNTHESISER, image]).rows() if row["verdict"] == "fail"]
    assert (row["at_hz"], row["value"]) == (pytest.approx(1641.5e6, abs=20e3), pytest.approx(-58, abs=0.5))


def test_a_test_mode_under_full_power_passes_no_search(run, terminal):
    outcome = run(terminal("type_c", simulation={"power_error": "-5 dB"}), "-k", "unmodulated")
    assert (status_of(outcome, "control.transmit"), outcome.status) == ("contradicted", 1)


def test_the_sensor_is_zeroed_for_each_eirp_case(run, terminal):
    outcome = run(terminal(radio={"frequencies": ["1630 MHz", "1640 MHz", "1650 MHz"]}), "-k", "test_eirp")
    assert (outcome.folder / "instruments.log").read_text(encoding="utf-8").count("ZERO:AUTO ONCE") == 3
