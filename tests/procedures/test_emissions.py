"""The search, on a simulated analyser with signals of known power."""

import math

import numpy as np
import pytest

from pytest_radiocert.limits import LimitLine, Segment
from pytest_radiocert.procedures.emissions import summed, survey
from pytest_radiocert.procedures.listing import limit_dbm_at, worst_of_each_band
from pytest_radiocert.procedures.search import Corrected, SearchBand, Timing
from pytest_radiocert.procedures.spurious import band_for, bands_under, clear_of_carrier
from pytest_radiocert.sim.world import Bursts
from tests.analyzer_rig import Rig, signal

BAND = SearchBand(1e9, 2e9, 1e6)


def port(*signals, **options):
    return Rig("keysight-x", *signals, **options).port


def line(*segments):
    return LimitLine(key="line", unit="dBm", clause="", status="law", segments=segments)


def over(found, limit):
    return [e for e in worst_of_each_band(found.emissions, limit) if e.dbm > limit_dbm_at(limit, e.hz)]


def test_under_a_slope_the_worst_is_not_the_highest():
    slope = line(Segment(1e9, 2e9, -60, -20))
    found = survey(port(signal(1.1e9, -58), signal(1.9e9, -30)), [BAND], slope)
    [worst] = worst_of_each_band(found.emissions, slope)
    assert (worst.hz, worst.dbm) == (pytest.approx(1.1e9, abs=1e6), pytest.approx(-58, abs=1))


def test_a_dip_in_the_threshold_is_seen():
    found = survey(port(signal(1.2e9, -45), signal(1.8e9, -30)), [BAND], lambda hz: -50 if 1.1e9 < hz < 1.3e9 else -20)
    assert [(round(e.hz / 1e6), round(e.dbm), e.note) for e in found.emissions] == [
        (1200, -45, "mean power in zero span")
    ]


def test_a_lawful_neighbour_does_not_shadow_a_failure_across_an_edge():
    step = line(
        Segment(1e9, 1.5e9, -60, reference_bandwidth_hz=1e4), Segment(1.5e9, 2e9, -20, reference_bandwidth_hz=1e4)
    )
    signals = signal(1.49992e9, -62), signal(1.50008e9, -30)
    surveys = [
        survey(port(*signals), bands_under(step, 0, 3e9), lambda hz: -64 if hz < 1.5e9 else -23) for _ in range(2)
    ]
    [failing] = [e for e in summed(surveys, step) if e.dbm > limit_dbm_at(step, e.hz)]
    assert failing.dbm == pytest.approx(-59, abs=0.2)


def test_a_part_without_a_limit_is_listed():
    short = line(Segment(1e9, 1.5e9, -30))
    found = survey(port(signal(1.2e9, -40)), [BAND], short)
    assert limit_dbm_at(short, worst_of_each_band(found.emissions, short)[0].hz) is None


@pytest.mark.parametrize("width_hz", [0, 300e3])
@pytest.mark.parametrize("declared_s", [1e-3, 4e-3])
def test_mean_is_within_the_burst_even_if_it_is_shorter_than_declared(width_hz, declared_s):
    bursty = signal(1.5e9, -30, width_hz=width_hz, bursts=Bursts(((0, 1e-3),), 20e-3))
    found = survey(port(bursty), [BAND], line(Segment(1e9, 2e9, -40)), timing=Timing(20e-3, declared_s))
    assert found.emissions[0].dbm == pytest.approx(-30, abs=0.8)
    assert found.emissions[0].note == "mean power within the burst"


@pytest.mark.parametrize("timing", [None, Timing(10e-3, 2e-3)], ids=["continuous", "bursts"])
def test_lines_beside_a_carrier_are_summed_over_the_reference_bandwidth(timing):
    bursts = timing and Bursts(((0, timing.burst_s),), timing.period_s)
    signals = [signal(1.5e9, 0, bursts=bursts), *(signal(1.5e9 + hz, -42, bursts=bursts) for hz in (1.8e6, 2.4e6))]
    limit = line(Segment(1.49e9, 1.51e9, -40))
    bands = clear_of_carrier(bands_under(limit, 0, 3e9), 1.4997e9, 1.5003e9)
    failing = over(survey(port(*signals, expected_dbm=0), bands, limit, timing=timing), limit)
    assert max(e.dbm for e in failing) == pytest.approx(-39, abs=0.5)


@pytest.mark.parametrize("width_hz", [0, 1e6])
@pytest.mark.parametrize("reference_hz", [4e3, 25e3])
def test_a_reference_bandwidth_that_is_no_rbw(width_hz, reference_hz):
    expected_dbm = -30 + (10 * math.log10(reference_hz / width_hz) if width_hz else 0)
    band = band_for(1.4999e9, 1.5001e9, reference_hz)
    found = survey(port(signal(1.5e9, -30, width_hz=width_hz)), [band], -60.0)
    measured = [e.dbm for e in found.emissions if not e.doubt]
    assert expected_dbm - 0.1 < max(measured) < expected_dbm + 1


def test_a_peak_limit_takes_no_mean():
    noise = signal(1.5e9, -30, width_hz=500e3)
    found = survey(port(noise), [SearchBand(1.4e9, 1.6e9, 1e6, peak=True)], -28.0)
    assert found.emissions[0].dbm > -25


def test_noise_peaks_are_averaged_away_and_a_line_is_not():
    # The noise is -94 dBm in 1 MHz, and peaks about 10 dB higher.
    limit = line(Segment(1e9, 2e9, -89))
    assert any(e.doubt for e in survey(port(expected_dbm=-30), [BAND], limit).emissions)
    assert not over(survey(port(expected_dbm=-30), [BAND], limit, average_noise=True), limit)
    [failing] = over(survey(port(signal(1.3001e9, -80), expected_dbm=-30), [BAND], limit, average_noise=True), limit)
    assert failing.dbm == pytest.approx(-80, abs=0.5)


def test_a_correction_follows_frequency():
    eirp = Corrected(port(signal(1.25e9, -40)), lambda hz: np.interp(hz, (1e9, 2e9), (0, 20)))
    assert survey(eirp, [BAND], -38.0).emissions[0].dbm == pytest.approx(-35, abs=0.1)


def test_the_peak_of_a_noise_like_emission_repeats():
    analyzer = port(signal(1.5e9, -40, width_hz=100e3))
    levels = [survey(analyzer, [SearchBand(1e9, 9e9, 1e6)], 0.0).emissions[0].dbm for _ in range(20)]
    # The highest of 20 looks has a standard deviation of 1.5 dB, and one look 5.6 dB.
    assert np.std(levels) < 2


def test_a_weak_signal_is_listed_and_noise_is_not():
    # The noise is -94 dBm in 1 MHz.
    found = survey(port(signal(1.2e9, -60), signal(1.7e9, -77), expected_dbm=-30), [BAND], 0.0, every_signal=True)
    assert [round(e.hz / 1e7) for e in found.emissions] == [120, 170]


def test_a_line_near_the_noise_does_not_read_low_for_being_located_badly():
    # 10 dB over the noise, which adds 0.4 dB. Off by a quarter of the RBW, it would lose 0.75 dB.
    analyzer = port(signal(1.5e9, -84), expected_dbm=-30)
    band = SearchBand(1.4e9, 1.6e9, 1e6)
    levels = [survey(analyzer, [band], -82.0).emissions[0].dbm for _ in range(20)]
    assert min(levels) > -84
