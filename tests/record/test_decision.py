from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.config.uncertainty import Uncertainty
from pytest_radiocert.errors import InputError
from pytest_radiocert.limits import Limit
from pytest_radiocert.record.decision import apply_rule
from pytest_radiocert.record.measurement import Measurement, decide


def stated(**table):
    return validate(Uncertainty, table, Source(Path("bench.toml")), "uncertainty")


def judged(value, uncertainty, unit="dBm", upper=-30.0, **more):
    limit = Limit(key="k", unit=unit, upper=upper, clause="c", status="law")
    verdict, reason = decide(value, limit, None)
    plain = Measurement(
        quantity="q", value=value, unit=unit, verdict=verdict, reason=reason, limit=limit, conditions={}, **more
    )
    return apply_rule(plain, uncertainty)


def test_a_budget_is_summed_in_quadrature_and_doubled():
    budget = [
        {"source": "certificate", "value": "0.6 dB", "k": 2},  # 0.3
        {"source": "cable", "value": "0.69282 dB", "distribution": "rectangular"},  # 0.4
        {"source": "mismatch", "value": "1.69706 dB", "distribution": "u-shaped"},  # 1.2
    ]
    assert stated(level=budget).of("q", "dB").value == pytest.approx(2 * 1.3, abs=1e-4)


@pytest.mark.parametrize(
    ("value", "simple", "guarded"),
    [
        (-31.6, "pass", "pass"),
        (-31.5, "pass", "inconclusive"),
        (-29.0, "fail", "inconclusive"),
        (-28.4, "fail", "fail"),
    ],
)
def test_a_result_within_u_of_the_limit_is_inconclusive_under_a_guard_band(value, simple, guarded):
    assert judged(value, stated(level="1.5 dB")).verdict == simple
    assert judged(value, stated(rule="guard-band", level="1.5 dB")).verdict == guarded


@given(st.floats(-40, -20), st.floats(0.01, 10))
def test_a_guard_band_never_makes_a_pass(value, width):
    assert not judged(value, stated(rule="guard-band", level=f"{width:f} dB")) or value < -30 - width + 1e-6


@pytest.mark.parametrize(
    ("amount", "unit", "expected"),
    [("2 ppm", "Hz", 1000), ("50 %", "W", 3.0103), ("10 %", "s", 0.1), ("3 ms", "s", 0.003)],
)
def test_an_uncertainty_is_brought_into_the_margins_unit(amount, unit, expected):
    result = judged(1.0, stated(quantities={"q": amount}), unit, upper=1e6, at_hz=500e6)
    assert result.uncertainty == pytest.approx(expected, rel=1e-4)


def test_an_uncertainty_that_does_not_fit_gives_no_pass():
    result = judged(-60, stated(rule="guard-band", quantities={"q": "10 Hz"}))
    assert result.verdict == "inconclusive"
    assert "uncertainty.quantities.q" in result.reason


def test_a_declared_value_has_no_guard_band():
    assert judged(-30.1, stated(rule="guard-band", level="1.5 dB"), origin="declared")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"rule": "guard-band"}, "uncertainty.rule: a guard band needs an uncertainty"),
        ({"level": 1.5}, 'uncertainty.level: found 1.5, expected a value such as "1.5 dB"'),
        ({"level": "-1 dB"}, "above zero"),
        ({"level": "5 Hz"}, "expected dB"),
        ({"level": []}, "found no line"),
        ({"level": [{"value": "1 dB"}]}, "coverage factor"),
        ({"quantities": {"q": [{"value": "1 dB", "k": 1}, {"value": "1 %", "k": 1}]}}, "share one unit"),
    ],
)
def test_a_wrong_table_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        stated(**table)


def test_a_guard_band_leaves_a_close_run_incomplete(run, small, bench, page):
    # 25 µW is -16.0 dBm.
    dut = small(simulation={"spurs": [{"frequency": "1.2 GHz", "level": "-17 dBm"}]})
    outcome = run(dut, bench=bench(uncertainty={"rule": "guard-band", "quantities": {"unwanted_emission": "2 dB"}}))
    assert (outcome.status, outcome.verdict) == (1, "incomplete")
    assert outcome.highest("unwanted_emission")["verdict"] == "inconclusive"
    assert "within the guard band of 2 dB" in page(outcome.folder).text
    assert [flag["kind"] for flag in outcome.highest("occupied_bandwidth")["flags"]] == ["no-uncertainty"]
    assert "No uncertainty stated" in outcome.output


@pytest.mark.parametrize(
    ("level", "accuracy", "flagged"), [("-18.5 dBm", "4 ppm", True), ("-19.5 dBm", "3 ppm", False)]
)
def test_a_close_level_and_a_coarse_reference_are_flagged(run, small, bench, page, level, accuracy, flagged):
    # ±20 kHz of 557 MHz is 35.9 ppm.
    dut = small(simulation={"spurs": [{"frequency": "1.2 GHz", "level": level}]})
    outcome = run(dut, bench=bench(instruments={"analyzer": {"reference_accuracy": accuracy}}))
    found = {(row["quantity"], flag["kind"]) for row in outcome.rows() for flag in row["flags"]}
    assert found == (
        {("unwanted_emission", "level-check"), ("frequency_error", "frequency-reference")} if flagged else set()
    )
    assert ("Level check called for" in page(outcome.folder).text) is flagged
    assert outcome.verdict == "pass"
