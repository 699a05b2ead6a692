"""二 and 四."""

import pytest

from tests.support import dbm

BURSTS = {"length": "10 ms", "period": "100 ms"}
BY_METER = {"power_by": "power-meter", "test_burst": BURSTS}
THREE_TIMES = {"test": {"purpose": "type-approval"}, "battery": {"replaceable": True}, "supply": None}


def channel(frequency, rated_eirp):
    return {"channels": [{"frequency": frequency, "rated_eirp": rated_eirp}]}


def shown(outcome, quantity):
    return [row["value"] for row in outcome.results["measurements"] if row["quantity"] == quantity]


@pytest.mark.parametrize(
    ("center_mhz", "class_w", "in_band"), [(315.0, 250e-6, True), (315.1, 25e-6, True), (315.2, 25e-6, False)]
)
def test_a_band_of_200_khz(run, declare, center_mhz, class_w, in_band):
    dut = declare(radio=channel(f"{center_mhz} MHz", "20 µW"), simulation={"bandwidth": "200 kHz"})
    outcome = run(dut, "-k", "test_frequency or test_antenna_power")
    # The first sweep's 30 kHz filter alone would add about 30 kHz.
    assert outcome.highest("occupied_bandwidth")["value"] == pytest.approx(200e3, abs=7e3)
    assert shown(outcome, "center_frequency") == [pytest.approx(center_mhz * 1e6, abs=1e3)]
    assert outcome.highest("rated_eirp")["upper"] == class_w
    assert outcome.highest("upper_frequency")["verdict"] == ("pass" if in_band else "fail")


@pytest.mark.slow
@pytest.mark.parametrize("built_in", [False, True], ids=["connector", "built-in"])
def test_a_lower_edge_under_the_band_fails(run, declare, built_in):
    dut = declare(built_in, radio=channel("312.1 MHz", "200 µW"), simulation={"frequency_error": "-60 kHz"})
    outcome = run(dut, "-k", "test_frequency")
    assert [row["quantity"] for row in outcome.rows() if row["verdict"] != "pass"] == ["lower_frequency"]
    assert outcome.verdict == "fail"


def test_the_class_goes_by_the_measured_centre_even_when_run_alone(run, declare):
    outcome = run(declare(simulation={"frequency_error": "+60 kHz"}), "-k", "test_antenna_power")
    assert [(row["quantity"], row["verdict"]) for row in outcome.rows()] == [
        ("antenna_power", "pass"),
        ("rated_eirp", "fail"),
    ]


@pytest.mark.parametrize(
    ("bandwidth", "signal", "verdict"),
    [("1.1 MHz", "standard", "fail"), ("600 kHz", "normal", "inconclusive"), ("600 kHz", "standard", "pass")],
)
def test_a_wide_signal(run, declare, bandwidth, signal, verdict):
    radio = {**channel("313.6 MHz", "200 µW"), "test_signal": signal}
    outcome = run(declare(radio=radio, simulation={"bandwidth": bandwidth}), "-k", "test_frequency")
    assert outcome.highest("occupied_bandwidth")["verdict"] == verdict


def test_a_signal_that_the_span_cuts_does_not_pass_as_narrow(run, declare):
    dut = declare(radio=channel("313 MHz", "200 µW"), simulation={"bandwidth": "1.1 MHz", "frequency_error": "1.4 MHz"})
    assert run(dut, "-k", "test_frequency").highest("occupied_bandwidth")["verdict"] == "inconclusive"


def test_the_meter_is_corrected_for_duty_and_gain(run, declare):
    """20 µW on the meter at a duty of 0.1 are 200 µW in the burst, and with -3 dBi, 100.2 µW."""
    outcome = run(declare(radio={**BY_METER, **channel("315 MHz", "100.24 µW")}), "-k", "test_antenna_power")
    row = outcome.highest("antenna_power")
    assert row["value"] == pytest.approx(100.2e-6, rel=0.01)
    assert float(row["note"].split("Pp ")[1].split()[0]) == pytest.approx(dbm(200e-6), abs=0.05)
    assert shown(outcome, "duty_ratio") == [pytest.approx(10, abs=0.1)]


@pytest.mark.slow
@pytest.mark.parametrize("built_in", [False, True], ids=["connector", "built-in"])
@pytest.mark.parametrize(
    "radio",
    [
        {},
        {"emission": "A1D", "test_burst": BURSTS},
        {"test_burst": {"length": "10 ms", "period": "3 s"}},
        {"polarization": "circular"},
        BY_METER,
    ],
    ids=["mean", "peak", "slow-bursts", "circular", "meter"],
)
def test_the_true_eirp_is_found(run, declare, built_in, radio):
    dut = declare(built_in, radio=radio, simulation={"power_error": "-2.3 dB"})
    outcome = run(dut, "-k", "test_antenna_power and not -Y and not -Z")
    error_db = dbm(outcome.highest("antenna_power")["value"]) - (dbm(200e-6) - 2.3)
    assert abs(error_db) < (0.5 if built_in else 0.1)


@pytest.mark.parametrize("power_by", ["analyzer", "power-meter"])
def test_undeclared_pauses_do_not_lower_the_power(run, declare, power_by):
    dut = declare(radio={"power_by": power_by}, simulation={"test_burst": {"length": "3 ms", "period": "6 ms"}})
    assert run(dut, "-k", "test_antenna_power").highest("antenna_power")["value"] == pytest.approx(200e-6, rel=0.03)


@pytest.mark.parametrize(("error", "verdict", "over_class"), [("+0.7 dB", "pass", 1), ("+0.9 dB", "fail", 0)])
def test_the_tolerance_is_20_percent(run, declare, error, verdict, over_class):
    dut = declare(radio=channel("315 MHz", "250 µW"), simulation={"power_error": error})
    outcome = run(dut, "-k", "test_antenna_power")
    assert outcome.highest("antenna_power")["verdict"] == verdict
    assert len(shown(outcome, "eirp_over_class")) == over_class


@pytest.mark.slow
@pytest.mark.parametrize(("error", "note"), [("-2.6 dB", "one measurement"), ("-1.8 dB", "the worst of three")])
def test_one_measurement_is_enough_3_db_under_the_limit(run, declare, error, note):
    outcome = run(declare(True, simulation={"power_error": error}, **THREE_TIMES), "-k", "test_antenna_power and -X")
    assert note in outcome.highest("antenna_power")["note"]


@pytest.mark.slow
@pytest.mark.parametrize("radio", [{}, BY_METER], ids=["analyzer", "meter"])
def test_a_built_in_antenna_that_radiates_too_much_fails(run, declare, radio):
    outcome = run(declare(True, radio=radio, simulation={"power_error": "+1.5 dB"}), "-k", "test_antenna_power and -X")
    assert (outcome.highest("antenna_power")["verdict"], outcome.status) == ("fail", 1)


def test_a_silent_device_passes_nothing(run, declare):
    outcome = run(declare(simulation={"power_error": "-90 dB"}))
    assert (outcome.verdict, outcome.rows()) == ("incomplete", [])
    assert "the device is not transmitting at 315 MHz" in outcome.output


@pytest.mark.slow
def test_each_orientation_reads_what_the_method_gives_for_its_lean(run, declare):
    """X lies 5° off level, Y stands 20° off upright, and Z lies 19° off level. H has the cosine of that angle.

    Y sends more to the floor than the upright substitution antenna does: see tests/radiated/test_substitution.py.
    """
    rows = run(declare(True), "-k", "test_antenna_power").rows("antenna_power")
    assert [row["conditions"]["polarization"] for row in rows] == ["horizontal", "vertical", "horizontal"]
    assert [dbm(row["value"]) - dbm(200e-6) for row in rows] == pytest.approx([-0.03, 0.53, -0.5], abs=0.1)


@pytest.mark.slow
def test_a_circular_antenna_that_is_declared_unknown_does_not_pass_on_half_its_power(run, declare):
    true = {"polarization": "circular", "power_error": "+2 dB"}
    outcome = run(declare(True, radio={"polarization": "unknown"}, simulation=true), "-k", "test_antenna_power and -X")
    row = outcome.highest("antenna_power")
    assert (row["verdict"], row["value"] < row["upper"]) == ("inconclusive", True)
    assert "declare radio.polarization" in outcome.output
