import math

import pytest

from tests.support import table_of

HORN = {"name": "horn", "gain": "10 dBi", "beamwidth": "50°"}
SITE = {"kind": "fully-anechoic", "field_variation": "0.8 dB", "antennas": [HORN], "substitutes": [HORN]}


def chamber(**site):
    address = {"resource": "TCPIP0::FILL-IN::5025::SOCKET"}
    more = {"generator": "keysight-mxg", "turntable": "innco-co3000-turntable", "mast": "innco-co3000-mast"}
    paths = {
        "antenna_to_analyzer": {"loss": "6 dB", "close": "(@101)"},
        "preamp_to_analyzer": {"gain": "30 dB"},
        "generator_to_substitute": {"loss": "3 dB"},
        "output_to_analyzer": None,
        "output_to_power_meter": None,
    }
    return table_of(
        "suites/inmarsat/starter/bench.toml",
        visa_library="sim",
        site={key: value for key, value in (SITE | site).items() if value},
        instruments={name: {"driver": driver, **address} for name, driver in more.items()},
        paths=paths,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "azimuth_deg", "width_deg", "polarization"),
    [
        ("bgan_built_in", 0, 70, "linear"),
        ("bgan_built_in", 187, 25, "linear"),
        ("bgan_built_in", 301, 50, "circular"),
        ("gsps_built_in", 98, 140, "linear"),
    ],
)
def test_true_eirp_is_recovered_within_half_a_decibel(run, terminal, example, azimuth_deg, width_deg, polarization):
    simulation = {"power_error": "-1.3 dB", "azimuth": f"{azimuth_deg}°", "beamwidth": f"{width_deg}°"}
    horn = HORN | {"polarization": polarization}
    bench = chamber(antennas=[horn], substitutes=[horn])
    outcome = run(terminal(example, simulation=simulation), "-m", "antenna_power", bench=bench)
    assert outcome.highest("eirp_deviation")["value"] == pytest.approx(-1.3, abs=0.5)


@pytest.mark.parametrize(
    ("key", "purpose", "simulation"),
    [
        ("antenna_power", "conformity", {"power_error": "2.6 dB"}),
        ("frequency", "conformity", {"frequency_error": "160 Hz"}),
        ("occupied_bandwidth", "conformity", {"bandwidth_factor": 1.3}),
        ("modulation_rate", "conformity", {"rate_error": "25 ppm"}),
        ("vibration", "type-approval", {"vibration_shift": "140 Hz"}),
        ("climate", "type-approval", {"drift_per_degree": "-4 Hz"}),
    ],
)
def test_a_fault_is_found_through_a_built_in_antenna(run, terminal, key, purpose, simulation):
    dut = terminal("bgan_built_in", test={"purpose": purpose}, supply={"regulated": True}, simulation=simulation)
    outcome = run(dut, "-m", key)
    assert (outcome.status, outcome.failed_items()) == (1, {key}), outcome.output


@pytest.mark.slow
def test_spurs_out_of_the_back_are_found_far_from_the_carrier_and_beside_it(run, terminal):
    # -7 dBm and -4 dBi are -41 dBW, and -25 dBm and 9 dBi are -46 dBW, against a carrier of 10.2 dBW.
    spurs = [{"frequency": "1300 MHz", "level": "-7 dBm"}, {"frequency": "1644.5 MHz", "level": "-25 dBm"}]
    spurs = [spur | {"azimuth": "202°"} for spur in spurs]
    outcome = run(terminal("bgan_built_in", simulation={"spurs": spurs}), "-k", "test_emission_modulated")
    failing = [row for row in outcome.rows("spurious_dbc") if row["verdict"] == "fail"]
    worst = {round(row["at_hz"] / 1e7): row["value"] for row in sorted(failing, key=lambda row: row["value"])}
    assert worst == pytest.approx({130: -51.2, 164: -56.2}, abs=0.5)
    assert all("substitution" in row["note"] and "V + H" in row["note"] for row in failing)


@pytest.mark.slow
@pytest.mark.parametrize("mhz", [1300, 1600])
def test_secondary_emission_has_the_antennas_gain_taken_out(run, terminal, mhz):
    secondary = [{"frequency": f"{mhz} MHz", "level": "-53 dBm", "azimuth": "112°"}]
    bench = chamber(antennas=[HORN | {"frequency_range": ["1.5 GHz", "18 GHz"]}, {"name": "bilog", "gain": "5 dBi"}])
    outcome = run(
        terminal("bgan_built_in", simulation={"secondary": secondary}), "-m", "secondary_emission", bench=bench
    )
    row = outcome.highest("secondary_emission")
    assert (10 * math.log10(row["value"] * 1e3), row["verdict"]) == (pytest.approx(-53, abs=0.5), "fail")


@pytest.mark.slow
def test_a_chamber_that_is_too_noisy_gives_no_verdict(run, terminal):
    bench = chamber()
    del bench["paths"]["preamp_to_analyzer"]
    outcome = run(terminal("bgan_built_in"), "-m", "secondary_emission", bench=bench)
    assert outcome.status == 1
    assert "fail" not in {row["verdict"] for row in outcome.rows()}
    assert "the bench's noise" in outcome.output


@pytest.mark.parametrize(
    ("site", "message"),
    [
        ({"field_variation": "1.2 dB"}, "the method allows ±1 dB"),
        ({"field_variation": None}, "site.field_variation is missing"),
        ({"kind": "semi-anechoic"}, "fully-anechoic"),
        ({"table_height": "0.8 m"}, "1.5 m or more"),
        ({"heights": ["1.2 m", "4 m"]}, "50 cm above and below"),
        ({"substitutes": [HORN | {"polarization": "circular"}]}, "differ in polarisation"),
    ],
)
def test_an_unfit_site_is_refused(run, terminal, site, message):
    outcome = run(terminal("bgan_built_in"), bench=chamber(**site))
    assert outcome.status == 4
    assert message in outcome.output


@pytest.mark.slow
def test_a_generator_that_falls_short_is_made_up_for_by_attenuation(run, terminal):
    # 40.2 dBm, halved for one polarisation, against 10 dBm - 3 dB + 10 dBi.
    outcome = run(terminal("bgan_built_in"), "-m", "antenna_power", bench=chamber(generator_max="10 dBm"))
    notes = [row["note"] for row in outcome.results["measurements"] if row["quantity"] == "eirp_part"]
    assert ["through 20 dB of attenuation" in note for note in notes] == [True, True]
