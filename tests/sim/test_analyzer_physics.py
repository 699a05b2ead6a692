"""The simulated analyser against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pytest_radiocert.analysis.spectrum import band_power_db
from pytest_radiocert.analysis.trace import PEAK, RMS, SAMPLE, Sweep
from pytest_radiocert.sim.scene.modulation import BPSK, QAM16, QPSK, Modulation
from pytest_radiocert.sim.scene.world import Bursts
from tests.analyzer_rig import Rig, signal

HZ = 1e9
SPAN = Sweep(center_hz=HZ, span_hz=10e6, rbw_hz=100e3, points=5001, detector=SAMPLE)
#: The noise bandwidth of a Gaussian filter over its 3 dB width.
GAUSSIAN = math.sqrt(math.pi / (4 * math.log(2)))


def db(ratio):
    return 10 * math.log10(ratio)


def sweep(*signals, **settings):
    return Rig("keysight-x", *signals).port.sweep(replace(SPAN, **settings))


def test_filter_is_gaussian():
    trace = sweep(signal(HZ, -20), time_s=1)
    for offset_hz, down_db in ((0, 0), (50e3, 3.01), (100e3, 12.04), (150e3, 27.09)):
        assert np.interp(HZ + offset_hz, trace.hz, trace.levels) == pytest.approx(-20 - down_db, abs=0.05)
    assert trace.linear.sum() * trace.sweep.step_hz / trace.linear.max() / 100e3 == pytest.approx(GAUSSIAN, rel=1e-3)


@pytest.mark.parametrize(("rbw_hz", "attenuation_db"), [(1e3, 0), (100e3, 0), (100e3, 30)])
def test_floor_follows_bandwidth_and_attenuation(rbw_hz, attenuation_db):
    trace = sweep(rbw_hz=rbw_hz, attenuation_db=attenuation_db, detector=RMS, time_s=100)
    assert trace.mean_db() == pytest.approx(-154 + db(rbw_hz * GAUSSIAN) + attenuation_db, abs=0.05)


def test_samples_of_noise_are_exponential():
    power = sweep().linear
    assert power.std() / power.mean() == pytest.approx(1, abs=0.06)
    assert np.mean(power < power.mean()) == pytest.approx(1 - 1 / math.e, abs=0.02)


@pytest.mark.parametrize("settings", [{"averages": 16}, {"detector": RMS, "time_s": 16 * 5001 / 100e3}], ids=str)
def test_sixteen_looks_quarter_the_scatter(settings):
    power = sweep(**settings).linear
    assert power.std() / power.mean() == pytest.approx(0.25, abs=0.015)


@pytest.mark.parametrize(
    "settings", [{"detector": PEAK, "time_s": 100 * 5001 / 100e3}, {"averages": 100, "max_hold": True}], ids=str
)
def test_highest_of_a_hundred_looks_is_their_harmonic_number(settings):
    harmonic = sum(1 / n for n in range(1, 101))
    assert sweep(**settings).mean_db() == pytest.approx(-104 + db(GAUSSIAN * harmonic), abs=0.07)


@pytest.mark.parametrize(
    ("driver", "command"),
    [("keysight-x", ":AVER:TYPE LOG"), ("rs-fsw", ":AVER:TYPE LOG"), ("anritsu-ms2830a", ":TRAC1:STOR:MODE AVER")],
)
def test_log_average_reads_noise_low_and_a_carrier_right(driver, command):
    rig = Rig(driver, signal(HZ, -20))
    actual = rig.driver.set_up(replace(SPAN, averages=100, attenuation_db=0, time_s=1))
    rig.driver.send(command)
    rig.driver.acquire(actual)
    assert np.median(rig.unit.levels_dbm) == pytest.approx(-104 + db(GAUSSIAN) - 2.507, abs=0.1)
    assert rig.unit.levels_dbm.max() == pytest.approx(-20, abs=0.05)


def test_only_the_sample_detector_misses_a_line_between_points():
    coarse = {"span_hz": 1e9, "points": 1001, "time_s": 10}
    line = signal(HZ + 0.4e6, -20)
    assert sweep(line, detector=PEAK, **coarse).peak()[1] == pytest.approx(-20, abs=0.05)
    assert sweep(line, detector=SAMPLE, **coarse).peak()[1] < -80
    assert band_power_db(sweep(line, detector=RMS, **coarse), HZ, 10e6, GAUSSIAN) == pytest.approx(-20.41, abs=0.05)


def test_too_fast_a_sweep_lowers_a_line():
    # The amplitude falls by (1 + (2 ln 2 / π × span / (time × RBW²))²)^(-1/4).
    loss_db = 5 * math.log10(1 + (2 * math.log(2) / math.pi * 10e6 / (0.01 * 10e3**2)) ** 2)
    assert sweep(signal(HZ, -20), rbw_hz=10e3, time_s=0.01).peak()[1] == pytest.approx(-20 - loss_db, abs=0.05)


def test_mixer_is_one_db_down_at_its_limit():
    assert sweep(signal(HZ, 9.99), attenuation_db=10, time_s=1).peak()[1] == pytest.approx(8.99, abs=0.02)


def test_counter_cannot_count_short_bursts():
    rig = Rig("keysight-x", signal(HZ, -20, bursts=Bursts(((0, 1e-3),), 5e-3)))
    assert abs(rig.port.count_hz(replace(SPAN, detector=PEAK, time_s=50)) - HZ) > 10


@pytest.mark.parametrize("shape", [{"constellation": BPSK}, {"constellation": QAM16}, {"offset": True, "roll_off": 1}])
def test_modulation_has_unit_power_and_a_raised_cosine_spectrum(shape):
    modulation = Modulation(HZ, 1000, QPSK)._replace(**shape)
    envelope = modulation.envelope(np.arange(80_000) / 8000, np.random.default_rng(1))
    power, hz = np.abs(np.fft.fft(envelope)) ** 2, np.abs(np.fft.fftfreq(80_000, 1 / 8000))
    assert np.mean(np.abs(envelope) ** 2) == pytest.approx(1, abs=0.03)
    assert power[np.abs(hz - 500) < 50].mean() / power[hz < 50].mean() == pytest.approx(0.5, abs=0.07)
    assert power[hz > 520 * (1 + modulation.roll_off)].sum() / power.sum() < 1e-4


def test_iq_holds_noise_and_bursts_at_their_power_and_nothing_from_outside():
    half = Bursts(((0, 1e-3),), 2e-3)
    rig = Rig("keysight-x", signal(HZ, -30, width_hz=200e3, bursts=half), signal(HZ + 0.7e6, -20))
    assert rig.port.capture_iq(HZ, 1e6, 50_000).mean_dbm == pytest.approx(-33.01, abs=0.2)
    rig.emit()
    assert rig.port.capture_iq(HZ, 1e6, 50_000).mean_dbm == pytest.approx(-154 + db(0.8e6), abs=0.1)
