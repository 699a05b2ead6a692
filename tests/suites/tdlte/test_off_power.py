from types import SimpleNamespace

import numpy as np
import pytest
from pytest_radiocert.suites.tdlte import limits
from pytest_radiocert.suites.tdlte.plan.channels import SINGLES, Layout
from pytest_radiocert.suites.tdlte.plan.uplink import Frame
from pytest_radiocert.suites.tdlte.steps.carrier_off import conversion_db
from pytest_radiocert.suites.tdlte.steps.gate import Pause, pause_in
from pytest_radiocert.suites.tdlte.test_carrier_off import gated

from pytest_radiocert.analysis.trace import Sweep, Trace, Trigger
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.instruments.abilities import Abilities

SHORT_CUT = {"zero_span_widths": ["5 MHz"], "zero_span_reason": "a gated sweep of the same design"}
FIVE_MHZ = {"band": ["3497.5 MHz", "3502.5 MHz"], "widths": ["5 MHz"]}


def test_the_conversions_are_those_that_the_method_prints():
    assert [round(conversion_db(layout), 2) for layout in SINGLES] == [6.53, 9.54, 11.30, 12.55]


class Flat:
    """An analyser that shows one level in 1 MHz, and much less in any narrower filter."""

    max_points, has_rms, abilities = 10001, True, Abilities()
    driver = SimpleNamespace(noise_bandwidth_factor=1.0)

    def __init__(self, dbm):
        self.dbm = dbm

    def sweep(self, sweep):
        level = self.dbm if sweep.rbw_hz == 1e6 else -100 + 10 * np.log10(sweep.rbw_hz / 30e3)
        return Trace(sweep.axis_hz(), np.full(sweep.points, level), sweep)


@pytest.mark.parametrize(
    ("width_mhz", "peak_dbm", "on_the_search"),
    [
        (20, -60.7, False),
        (20, -60.76, True),
        (15, -59.51, True),
        (10, -57.7, False),
        (5, -54.7, False),
        (5, -54.74, True),
    ],
)
def test_a_printed_threshold_does_not_pass_what_converts_to_over_the_limit(width_mhz, peak_dbm, on_the_search):
    layout = Layout((width_mhz,))
    power_dbm, details = gated(layout, Pause(1e-3, 2e-3, 5e-3), [Flat(peak_dbm)], limits.carrier_off(layout))
    assert ("search" in details["note"]) == on_the_search
    assert power_dbm == pytest.approx(
        peak_dbm + 10 * np.log10(0.9 * width_mhz) if on_the_search else -100 + 10 * np.log10(30 * width_mhz)
    )


def test_a_quiet_terminal_passes_on_the_search(item):
    simulation = {"power": "10 mW", "off_power": "-70 dBm"}
    row = item("carrier_off", radio={"rated_power": "10 mW"}, simulation=simulation).highest("carrier_off_power")
    assert (row["verdict"], row["note"]) == ("pass", "peak in the search, converted")


@pytest.mark.parametrize("configuration", [0, 5, 6])
def test_the_gate_keeps_the_bursts_out(item, configuration):
    outcome = item("carrier_off", radio={"tdd_configurations": [configuration]}, simulation={"off_power": "-40 dBm"})
    row = outcome.highest("carrier_off_power")
    assert (row["verdict"], row["value"]) == ("fail", pytest.approx(-40, abs=0.6))


def test_a_line_that_the_search_overrates_passes_in_the_detailed_stage(item):
    outcome = item("carrier_off", simulation={"off_spurs": [{"frequency": "3570 MHz", "level": "-52 dBm"}]})
    row = outcome.highest("carrier_off_power")
    assert (row["verdict"], row["note"].partition(",")[0]) == ("pass", "power sum in 30 kHz")
    assert row["at_hz"] == pytest.approx(3570e6, abs=4.5e6)


@pytest.mark.parametrize(("second_mhz", "verdict"), [(3448.5, "fail"), (3450, "pass")])
def test_two_lines_add_up_only_within_one_reference_bandwidth(item, second_mhz, verdict):
    spurs = [{"frequency": f"{mhz} MHz", "level": "-50.5 dBm"} for mhz in (3440, second_mhz)]
    assert item("carrier_off", simulation={"off_spurs": spurs}).highest("carrier_off_power")["verdict"] == verdict


def test_the_benchs_own_noise_fails_no_terminal(item, starter_bench):
    outcome = item("carrier_off", starter_bench(paths={"output_to_analyzer": {"loss": "45 dB"}}))
    row = outcome.highest("carrier_off_power")
    assert row["verdict"] == "inconclusive"
    assert "noise" in row["reason"]


@pytest.mark.parametrize(("level_dbm", "verdict"), [(-55, "pass"), (-40, "inconclusive")])
def test_the_zero_span_alternative(item, level_dbm, verdict):
    simulation = {
        "power": "10 mW",
        "off_power": "-90 dBm",
        "off_spurs": [{"frequency": "3500 MHz", "level": f"{level_dbm} dBm"}],
    }
    outcome = item("carrier_off", radio={**FIVE_MHZ, "rated_power": "10 mW"}, method=SHORT_CUT, simulation=simulation)
    row = outcome.highest("carrier_off_power")
    assert (row["verdict"], row["note"]) == (verdict, "off-to-on ratio in zero span")
    # It is the highest sample, with the noise riding on it.
    assert level_dbm < row["value"] < level_dbm + 4


def test_the_zero_span_alternative_does_not_pass_what_lies_elsewhere_in_the_band(item):
    spur = {"frequency": "3571.25 MHz", "level": "-48 dBm"}
    simulation = {"power": "10 mW", "off_power": "-90 dBm", "off_spurs": [spur]}
    outcome = item("carrier_off", radio={**FIVE_MHZ, "rated_power": "10 mW"}, method=SHORT_CUT, simulation=simulation)
    row = outcome.highest("carrier_off_power")
    assert row["verdict"] == "inconclusive"
    assert "method.zero_span_widths is contradicted" in row["reason"]


def triggered(*on_us, period_us=5000):
    """A peak trace of 20 periods, with 10 µs to a point."""
    sweep = Sweep(center_hz=3.5e9, span_hz=0, rbw_hz=3e6, points=10001, time_s=0.1, trigger=Trigger("external"))
    times_us = np.arange(10001) * 10 % period_us
    on = np.any([(times_us >= start) & (times_us < end) for start, end in on_us], axis=0)
    return Trace(sweep.axis_hz(), np.where(on, 15.0, -50.0), sweep)


@pytest.mark.parametrize(
    ("trace", "quiet_us"),
    [
        (triggered((0, 1000)), (1000, 5000)),
        (triggered((0, 1140)), (1140, 5000)),
        # The trigger may be the sounding signal of one burst, or the start of the one before it that has none.
        (triggered((0, 1140), (5140, 6140), period_us=10000), (1140, 4860)),
        (triggered((0, 70), (140, 1140)), (1140, 4860)),
        (triggered((140, 1140)), (1140, 5000)),
        (triggered((0, 1000), (3000, 3500)), (1000, 4830)),
    ],
    ids=["plain", "sounding", "every-other-burst", "apart", "outside-the-filter", "strong-leak"],
)
def test_the_pause_is_all_of_the_quiet_time_but_the_ramps(trace, quiet_us):
    pause = pause_in(trace, Frame(2))
    assert 10 <= pause.start_s * 1e6 - quiet_us[0] <= 40
    assert 10 <= quiet_us[1] - pause.end_s * 1e6 <= 40


def test_a_trigger_that_does_not_come_with_the_burst_is_refused():
    with pytest.raises(InvalidMeasurement, match="2 ms after the trigger"):
        pause_in(triggered((2000, 3000)), Frame(2))


def test_a_sounding_signal_is_no_leakage_and_no_secondary_emission(run, small):
    dut = small(control={"kind": "call-box"}, simulation={"burst_stretch": 1.143})
    outcome = run(dut, "-m", "carrier_off or secondary_emission")
    assert outcome.status == 0, outcome.output


@pytest.mark.parametrize(
    ("after_us", "length_us", "level_dbm", "verdict"),
    [(1000, 1000, -46.5, "fail"), (1000, 1000, -50, "pass"), (0, 100, -25, "fail"), (3850, 150, -30, "fail")],
    ids=["one-subframe", "one-lawful-subframe", "late-off", "early-on"],
)
def test_a_leak_in_a_part_of_the_pause_is_judged_in_its_subframe(item, after_us, length_us, level_dbm, verdict):
    leak = {
        "frequency": "3450 MHz",
        "level": f"{level_dbm} dBm",
        "after": f"{after_us} µs",
        "length": f"{length_us} µs",
    }
    row = item("carrier_off", simulation={"off_spurs": [leak]}).highest("carrier_off_power")
    assert (row["verdict"], row["at_hz"]) == (verdict, pytest.approx(3450e6, abs=4.5e6))


@pytest.mark.parametrize(("level_dbm", "verdict"), [(-46.5, "fail"), (-50.5, "pass")])
def test_a_leak_in_every_other_pause_is_not_diluted(item, level_dbm, verdict):
    leak = {"frequency": "3450.2 MHz", "level": f"{level_dbm} dBm", "cycle": {"length": "5 ms", "period": "10 ms"}}
    assert item("carrier_off", simulation={"off_spurs": [leak]}).highest("carrier_off_power")["verdict"] == verdict


def test_bursts_that_jitter_stay_out_of_the_gate(item):
    assert item("carrier_off", simulation={"period_jitter": "10 %", "length_jitter": "5 %"}).status == 0
