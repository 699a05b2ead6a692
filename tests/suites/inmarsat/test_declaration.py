import pytest

QPSK = {"modulation": "QPSK", "bit_rate": "33600 bps"}
DATA = {"source": "Lab X", "mode": "QPSK-33600", "frequency": "1643.5 MHz", "occupied_bandwidth": "20 kHz"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"radio": {"frequencies": ["1626.5 MHz"]}}, "radio.frequencies: found 1.6265 GHz, expected above 1626.5"),
        ({"radio": {"modes": [QPSK | {"bit_rate": "9600 bps"}]}}, "radio.modes[1].bit_rate: found 9600 bps, but BGAN"),
        ({"radio": {"modes": [QPSK | {"modulation": "GMSK"}]}}, "radio.modes[1].modulation: found GMSK"),
        ({"radio": {"modes": [QPSK, QPSK]}}, "twice"),
        ({"radio": {"modes": [QPSK | {"burst": {"period": "1 s", "length": "0.1 s"}}]}}, "needs a continuous signal"),
        ({"radio": {"type": "C", "airborne": True}}, "radio.airborne"),
        ({"radio": {"antenna_gain": None}}, "radio.antenna_gain: this key is required"),
        ({"radio": {"antenna": "built-in", "antenna_gain": "9 dBi"}}, "expected a table over frequency"),
        ({"radio": {"secondary_range": ["1 GHz", "2 GHz"]}}, "only a built-in antenna"),
        ({"radio": {"rate_check": {"by": "document"}}}, "radio.rate_check.document"),
        ({"units": [{"name": "alone"}]}, "units: expected two or more"),
        ({"third_party": [DATA | {"mode": "QPSK"}]}, "third_party[1].mode: expected one that is tested: QPSK-33600"),
        ({"third_party": [DATA, DATA]}, "third_party[2]: found a second entry"),
    ],
)
def test_bad_input_is_named(run, terminal, changes, message):
    outcome = run(terminal(**changes))
    assert outcome.status == 4
    assert message in outcome.output


def test_the_antennas_table_must_reach_18_ghz(run, terminal, tmp_path):
    (tmp_path / "short.csv").write_text("Frequency (MHz),Gain (dBi)\n10,0\n6000,0\n", encoding="utf-8")
    outcome = run(terminal(radio={"antenna_gain": "short.csv"}))
    assert "the table covers 10 MHz to 6 GHz, expected 10 MHz to 18 GHz" in outcome.output


def test_of_many_frequencies_the_lowest_middle_and_highest_are_tested(run, terminal):
    outcome = run(
        terminal(radio={"frequencies": [f"{mhz} MHz" for mhz in (1660, 1630, 1640, 1646, 1650)]}), "-m", "frequency"
    )
    assert [row["conditions"]["frequency_hz"] for row in outcome.rows()] == [1630e6, 1646e6, 1660e6]
