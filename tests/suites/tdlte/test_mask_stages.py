import math

import numpy as np
import pytest
from pytest_radiocert.suites.tdlte.steps.power_sums import Spectrum

from pytest_radiocert.analysis.trace import Sweep, Trace

CLEAN = "-70 dB"
FIVE_MHZ = {"band": ["3497.5 MHz", "3502.5 MHz"], "widths": ["5 MHz"]}
#: What a Gaussian filter of 1 MHz passes of flat noise, over what 1 MHz holds.
GAUSSIAN_DB = 10 * math.log10(math.sqrt(math.pi / (4 * math.log(2))))


@pytest.fixture
def masked(item):
    def masked(band, *sidebands, **changes):
        simulation = {"distortion": CLEAN, "sidebands": list(sidebands)}
        outcome = item("out_of_band", simulation=simulation, **changes)
        return outcome.highest("out_of_band_emission", band=band)

    return masked


def test_a_peak_within_the_limit_is_the_result(masked):
    row = masked("+15 to +20 MHz", {"offset": "17 MHz", "level": "-25 dBm"})
    assert (row["verdict"], row["note"]) == ("pass", "peak in the search")
    assert row["value"] == pytest.approx(-25, abs=0.8)


def test_a_peak_over_the_limit_passes_on_its_mean_within_the_burst(item, highest_mean):
    sidebands = [{"offset": "-18 MHz", "level": "-20 dBm", "width": "4 MHz"}]
    outcome = item("out_of_band", simulation={"distortion": CLEAN, "sidebands": sidebands})
    row = outcome.highest("out_of_band_emission", band="-15 to -20 MHz")
    assert row["verdict"] == "pass"
    # Over the whole period it would read 7 dB lower.
    assert highest_mean(outcome, row) == pytest.approx(-20 - 10 * math.log10(4) + GAUSSIAN_DB, abs=0.4)
    # The plot shows what was judged, and not the peaks that lie over the limit.
    with np.load(outcome.folder / outcome.results["figures"][row["figure"]]["file"]) as drawn:
        assert all((drawn[f"levels{index}"] <= drawn[f"limit{index}"]).all() for index in range(8))


@pytest.mark.slow
@pytest.mark.parametrize(("level_dbm", "verdict"), [(-3, "pass"), (0, "fail")])
def test_the_first_megahertz_is_judged_in_30_khz(masked, level_dbm, verdict):
    row = masked("+5 to +6 MHz", {"offset": "5.45 MHz", "level": f"{level_dbm} dBm", "width": "0.9 MHz"})
    assert (row["verdict"], row["note"]) == (verdict, "mean power within the burst")
    assert row["value"] == pytest.approx(level_dbm - 10 * math.log10(30) + GAUSSIAN_DB, abs=0.6)


def test_a_line_is_found_under_higher_peaks_of_noise(masked):
    noise = {"offset": "11.5 MHz", "level": "-11 dBm", "width": "2 MHz"}
    row = masked("+10 to +15 MHz", noise, {"offset": "14.3 MHz", "level": "-10.5 dBm"})
    assert (row["verdict"], row["at_hz"]) == ("fail", pytest.approx(3514.3e6, abs=0.15e6))


def test_the_filters_skirt_is_cleared_by_the_power_sum(masked):
    """One block at the edge, 1.34 MHz from the range, comes through a Gaussian filter of 1 MHz only 22 dB down."""
    row = masked("-3.5 to -7.5 MHz", radio={**FIVE_MHZ, "allocations": ["1 low"], "block_restriction": "one block"})
    assert (row["verdict"], row["note"]) == ("pass", "power sum over 1 MHz")
    assert row["value"] < -40


@pytest.mark.slow
@pytest.mark.parametrize("configuration", [5, 6])
@pytest.mark.parametrize("rms_detector", [True, False])
def test_the_power_sum_gives_the_power_within_the_burst(masked, starter_bench, configuration, rms_detector):
    row = masked(
        "+6 to +10 MHz",
        {"offset": "8 MHz", "level": "-6 dBm"},
        radio={"tdd_configurations": [configuration]},
        bench=starter_bench(instruments={"analyzer": {"rms_detector": rms_detector}}),
    )
    assert (row["verdict"], row["note"]) == ("fail", "power sum over 1 MHz")
    assert row["value"] == pytest.approx(-6, abs=0.15 if rms_detector else 0.8)


@pytest.mark.slow
def test_a_leak_between_the_bursts_does_not_raise_the_power_sum(masked):
    """One block at the edge calls for the sum. Over the whole period, the line would read 6 dB high."""
    radio = {**FIVE_MHZ, "allocations": ["1 low"], "block_restriction": "one block", "tdd_configurations": [2]}
    row = masked("-3.5 to -7.5 MHz", {"offset": "-6 MHz", "level": "-10 dBm", "between": "-1 dB"}, radio=radio)
    assert (row["verdict"], row["value"]) == ("pass", pytest.approx(-10, abs=0.4))


@pytest.mark.slow
@pytest.mark.parametrize(("shifted", "verdict"), [(False, "fail"), (True, "pass")])
def test_the_sum_may_keep_clear_of_the_first_megahertz(masked, shifted, verdict):
    lawful = {"offset": "3.25 MHz", "level": "-4 dBm", "width": "0.4 MHz"}
    row = masked("+3.5 to +7.5 MHz", lawful, radio=FIVE_MHZ, method={"shifted_power_sum": shifted})
    assert row["verdict"] == verdict


@pytest.mark.slow
def test_an_aggregated_channel_reaches_all_three_stages(run, small, highest_mean):
    sidebands = [{"offset": "8 MHz", "level": "-6 dBm"}, {"offset": "-17.5 MHz", "level": "-20 dBm", "width": "4 MHz"}]
    radio = {"widths": ["5 MHz"], "aggregation": ["5+5 MHz"]}
    outcome = run(small(radio=radio, simulation={"sidebands": sidebands}), "-k", "out_of_band_aggregated and 3500MHz")
    found = {row["conditions"]["band"]: (row["verdict"], row["note"]) for row in outcome.rows()}
    assert found["-4.9 to -5.9 MHz"] == ("pass", "peak in the search")
    assert highest_mean(outcome, outcome.highest("out_of_band_emission", band="-14.7 to -19.7 MHz")) < -23.2
    assert found["+5.9 to +9.9 MHz"] == ("fail", "power sum over 1 MHz")


def test_a_declared_limit_takes_the_place_of_the_unconfirmed_one(masked):
    limits = {"mask_outer": {"upper": "-20 dBm", "source": "a notice"}}
    row = masked("+15 to +20 MHz", {"offset": "17 MHz", "level": "-22 dBm"}, limits=limits)
    assert (row["verdict"], row["limit_status"], row["note"]) == ("pass", "declared", "peak in the search")


def test_the_power_sum_of_a_flat_trace():
    sweep = Sweep(center_hz=3.5e9, span_hz=2e6, rbw_hz=30e3, points=401)
    spectrum = Spectrum.of([Trace(sweep.axis_hz(), np.full(401, -40.0), sweep)], 1)
    assert spectrum.dbm(np.array([3.5e9]), 1e6) == pytest.approx(-24.77, abs=0.005)
