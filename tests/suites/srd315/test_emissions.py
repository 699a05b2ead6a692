"""三 and 五."""

import math

import pytest

from pytest_radiocert.procedures.bands import Bands
from pytest_radiocert.procedures.clearance.emission import Emission, worst_of_each
from pytest_radiocert.procedures.clearance.result import Clearance
from suites.srd315.limits import SECONDARY_EMISSION
from suites.srd315.steps.emissions import above_1ghz, estimate_dbm, worst_of
from suites.srd315.test_spurious import around_the_harmonics
from tests.support import dbm, table_of

#: In this orientation the board, which radiates these lines, lies nearly level.
SECONDARY, UNWANTED = "test_secondary and not -X and not -Z", "test_unwanted and not -X and not -Z"
OWN_BATTERY = {"battery": {"replaceable": True}, "supply": None}
EITHER = pytest.mark.parametrize("built_in", [False, True], ids=["connector", "built-in"])


def lines(**levels):
    return [{"frequency": f"{name[1:]} MHz", "eirp": f"{level} dBm"} for name, level in levels.items()]


@pytest.mark.parametrize(("reading_dbm", "expected_dbm"), [(-110, -71.31), (-100, -61.31)])
def test_the_estimate_is_as_printed(reading_dbm, expected_dbm):
    assert estimate_dbm(reading_dbm + 2, 6, 630e6) == pytest.approx(expected_dbm, abs=0.005)


@pytest.mark.slow
@EITHER
def test_unwanted_emission_has_one_limit_up_to_1_ghz_and_another_above(run, declare, built_in):
    dut = declare(built_in, simulation={"harmonics": [], "spurs": lines(f945=-34, f1260=-34)})
    rows = run(dut, "-k", UNWANTED).rows("unwanted_emission")
    assert [(round(row["at_hz"] / 1e6), row["verdict"]) for row in rows] == [(945, "fail"), (1260, "pass")]
    assert [dbm(row["value"]) for row in rows] == pytest.approx([-34, -34], abs=0.5)
    assert [row["upper"] for row in rows] == [250e-9, 1e-6]


@pytest.mark.slow
@EITHER
def test_the_limit_begins_at_the_bands_edge(run, declare, built_in, tamper):
    """The skirt has lines 240 kHz and 480 kHz to either side. Only the last upper one is out of the band.

    After the substitution, the operator puts the device back a quarter turn off, with its null towards the mast.
    """
    off = []

    @tamper
    def careless_operator(model):
        turned, put_back = model._turned, model.world.topics["device_back"]
        model.world.topics["device_back"] = lambda: off.append(math.pi / 2) or put_back()
        model._turned = lambda *how: lambda azimuth, elevation: turned(*how)(azimuth + sum(off), elevation)

    dut = declare(built_in, simulation={"harmonics": [], "skirt": "-8 dB"}, radio={"test_signal": "widest"})
    dut["radio"]["channels"] = [{"frequency": "314.9 MHz", "rated_eirp": "200 µW"}]
    row = run(dut, "-k", "test_unwanted and not -Y and not -Z").highest("unwanted_emission")
    assert (row["verdict"], row["at_hz"]) == ("fail", pytest.approx(315.38e6, abs=5e3))
    assert dbm(row["value"]) == pytest.approx(dbm(200e-6) - 28, abs=0.7)
    assert len(off) == built_in


@pytest.mark.slow
def test_a_skirt_of_unknown_polarisation_is_the_sum_of_both(run, declare):
    radio = {"polarization": "unknown", "channels": [{"frequency": "314.9 MHz", "rated_eirp": "200 µW"}]}
    dut = declare(True, radio=radio, simulation={"harmonics": [], "skirt": "-8 dB", "polarization": "circular"})
    row = run(dut, "-k", "test_unwanted and -X").highest("unwanted_emission")
    assert (row["verdict"], dbm(row["value"])) == ("fail", pytest.approx(dbm(200e-6) - 28, abs=0.7))


@pytest.mark.slow
def test_what_only_switching_makes_is_found(run):
    dut = table_of("suites/srd315/examples/antenna_switching.toml", simulation={"switching_spurs": lines(f320=-33)})
    rows = [row for row in run(dut, "-k", "test_unwanted").rows() if row["verdict"] == "fail"]
    assert [(row["conditions"]["antenna"], round(dbm(row["value"]))) for row in rows] == [(1, -33), (2, -33)]


@pytest.mark.slow
@EITHER
def test_a_test_mode_that_times_out_gives_no_pass(run, declare, built_in):
    radio, after = {"test_burst": {"length": "5 ms", "period": "10 ms"}}, "600 s" if built_in else "50 s"
    outcome = run(declare(built_in, radio=radio, simulation={"gives_up_after": after}), "-k", UNWANTED)
    assert (outcome.status, outcome.rows()) == (1, [])
    assert "does not time out" in outcome.output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("eirp_dbm", "polarization", "how", "expected_dbm", "verdict"),
    [
        # The formula reads about 9.4 dB high over a floor.
        (-76, "linear", "estimated", -66.6, "pass"),
        (-72, "linear", "substitution", -72, "pass"),
        (-56, "unknown", "+3 dB", -53, "fail"),
        (-79, "circular", "+3 dB", -66.6, "pass"),
    ],
)
def test_secondary_emission_is_substituted_near_the_limit(
    run, declare, eirp_dbm, polarization, how, expected_dbm, verdict
):
    dut = declare(True, radio={"polarization": polarization}, simulation={"secondary": lines(f630=eirp_dbm)})
    row = run(dut, "-k", SECONDARY).rows("secondary_emission")[0]
    assert (row["verdict"], round(row["at_hz"] / 1e6), how in row["note"]) == (verdict, 630, True)
    assert dbm(row["value"]) == pytest.approx(expected_dbm, abs=0.5)


@pytest.mark.slow
@EITHER
def test_a_receiver_that_sleeps_is_judged_by_its_peak(run, declare, built_in):
    radio = {"receive_cycle": {"length": "1 ms", "period": "40 ms"}}
    outcome = run(declare(built_in, radio=radio, simulation={"secondary": lines(f630=-52)}), "-k", SECONDARY)
    assert dbm(outcome.highest("secondary_emission")["value"]) == pytest.approx(-52, abs=0.7)
    assert outcome.failed_items() == {"secondary_emission"}


def test_the_highest_on_either_side_of_1_ghz_is_recorded(run, declare):
    dut = declare(simulation={"secondary": lines(f100=-66, f630=-60, f1260=-62, f2520=-58)})
    rows = run(dut, "-k", SECONDARY).rows()
    assert [(round(row["at_hz"] / 1e6), row["reference_bandwidth_hz"]) for row in rows] == [(630, 1e5), (2520, 1e6)]


@pytest.mark.slow
@pytest.mark.parametrize(("eirp_dbm", "note"), [(-68, "one measurement"), (-60, "the worst of three")])
def test_one_measurement_is_enough_10_db_under_the_limit(run, declare, eirp_dbm, note):
    dut = declare(
        True, test={"purpose": "type-approval"}, simulation={"secondary": lines(f630=eirp_dbm)}, **OWN_BATTERY
    )
    assert note in run(dut, "-k", SECONDARY).rows()[0]["note"]


@pytest.mark.slow
def test_without_a_preamplifier_the_noise_gives_no_pass(run, declare):
    path = {"antenna_to_analyzer": {"gain": None, "loss": "15 dB"}}
    bench = table_of("suites/srd315/starter/bench.toml", visa_library="sim", paths=path)
    outcome = run(declare(True, **OWN_BATTERY), "-k", SECONDARY, bench=bench)
    assert {row["verdict"] for row in outcome.rows()} == {"inconclusive"}
    assert "noise" in outcome.output


@pytest.mark.slow
def test_two_measuring_antennas_share_the_range(run, declare):
    antennas = [
        {"name": "bilog", "gain": "3 dBi", "frequency_range": ["30 MHz", "800 MHz"]},
        {"name": "horn", "gain": "10 dBi", "frequency_range": ["700 MHz", "6 GHz"]},
    ]
    bench = table_of("suites/srd315/starter/bench.toml", visa_library="sim", site={"antennas": antennas})
    dut = declare(True, simulation={"secondary": lines(f750=-58, f1260=-50)}, **OWN_BATTERY)
    rows = run(dut, "-k", SECONDARY, bench=bench).rows()
    assert [dbm(row["value"]) for row in rows] == pytest.approx([-58, -50], abs=0.5)


def test_of_three_measurements_the_worst_on_each_side_of_1_ghz_counts_and_no_doubt_is_lost():
    def listing(low_dbm, high_dbm, blind=None):
        emissions = Emission(630e6, low_dbm, None, blind=blind), Emission(1260e6, high_dbm, None)
        return Clearance(emissions, ())

    worst = worst_of([listing(-56, -70), listing(-58, -60), listing(-59, -65, "noise")], SECONDARY_EMISSION)
    found = [(one.dbm, one.blind) for one in worst_of_each(worst.emissions, SECONDARY_EMISSION, above_1ghz)]
    assert found == [(-56, None), (-59, "noise"), (-60, None)]


@pytest.mark.parametrize(
    ("built_in", "eirp_dbm", "verdict"),
    [(False, -57, "pass"), (False, -51, "inconclusive"), (True, -51, "inconclusive")],
)
def test_the_control_signal_is_measured_without_the_device(run, declare, built_in, eirp_dbm, verdict):
    true = {"control_signal": lines(f433=eirp_dbm), "secondary": lines(f630=-40)}
    outcome = run(declare(built_in, radio={"control_signal": True}, simulation=true), "-k", "test_control_signal")
    row = outcome.highest("control_signal")
    assert (row["verdict"], round(row["at_hz"] / 1e6)) == (verdict, 433)
    assert dbm(row["value"]) == pytest.approx(eirp_dbm, abs=0.7)
    assert "Stop the control signal" in (outcome.folder / "journal.jsonl").read_text(encoding="utf-8")


def test_gaps_that_were_not_declared_hide_no_harmonic_and_the_key_is_named(run, declare):
    true = {"harmonics": ["-15 dB"], "test_burst": {"length": "8 ms", "period": "160 ms"}}
    outcome = run(declare(simulation=true), "-k", UNWANTED)
    row = outcome.highest("unwanted_emission")
    assert (row["verdict"], dbm(row["value"])) == ("fail", pytest.approx(dbm(200e-6) - 15, abs=0.3))
    assert "radio.test_burst is not declared" in outcome.output
    assert "How each band was cleared" in (outcome.folder / "report.html").read_text(encoding="utf-8")


def test_slow_bursts_from_a_built_in_antenna_are_searched_around_every_harmonic():
    bands = around_the_harmonics(Bands.between(30e6, 3e9))
    near_hz = [order * 314e6 + offset_hz for order in range(1, 10) for offset_hz in (-9e6, 9e6)]
    assert all(any(band.start_hz < hz < band.stop_hz for band in bands) for hz in near_hz)
    assert sum(band.stop_hz - band.start_hz for band in bands) < 400e6


@pytest.mark.parametrize("hz", [316e6, 733e6])
def test_a_continuous_mode_does_not_hide_what_comes_only_as_a_burst_starts(run, declare, tamper, hz):
    @tamper
    def only_as_a_burst_starts(model):
        emit = model.emit
        model.emit = lambda port: [one for one in emit(port) if one.hz != hz or model.values["mode"] == "burst"]

    radio = {"test_burst": {"length": "10 ms", "period": "2 s"}, "continuous_mode": True}
    splatter = {"frequency": f"{hz} Hz", "eirp": "-23 dBm", "during": ["0 %", "10 %"]}
    outcome = run(declare(radio=radio, simulation={"spurs": [splatter]}), "-k", UNWANTED)
    assert dbm(outcome.highest("unwanted_emission")["value"]) == pytest.approx(-33, abs=0.5)
