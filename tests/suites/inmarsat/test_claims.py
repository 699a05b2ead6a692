"""Terminals that are not what their declarations say."""

import pytest

from pytest_radiocert.sim.world import World
from suites.inmarsat.modes import symbol_rates_hz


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


def test_the_sensor_is_zeroed_for_each_eirp_case(run, terminal):
    outcome = run(terminal(radio={"frequencies": ["1630 MHz", "1640 MHz", "1650 MHz"]}), "-k", "test_eirp")
    assert (outcome.folder / "instruments.log").read_text(encoding="utf-8").count("ZERO:AUTO ONCE") == 3
