import numpy as np
import pytest

from pytest_radiocert.analysis.recorded_signal import signal_in
from pytest_radiocert.analysis.recording import Recording
from tests.iq import RATE_HZ, bits, during, flat, fsk, noise, times, tone

T = times()
ON = during(T)


def analysed(samples, gap_s=0.02, rate_hz=RATE_HZ):
    samples = samples.astype(np.complex64)
    return signal_in(
        Recording(lambda first, count: samples[first : first + count].copy(), len(samples), rate_hz), gap_s
    )


def edges(signal):
    return [edge for burst in signal.bursts for edge in (burst.start_s, burst.end_s)]


def keyed(on):
    return ON & (on | during(T, 0.1, 5e-4) | during(T, 0.2995, 5e-4))


def clip(samples, rail):
    return np.clip(samples.view(float), -rail, rail).view(complex)


SIGNALS = {
    "OOK": (tone(T, 31e3) * keyed(bits(T, 2000)), 31e3),
    "OOK at the centre": (tone(T, 100) * keyed(bits(T, 2000)), 100),
    "OOK by a square wave": (tone(T, 31e3) * keyed(T * 8000 % 1 < 0.5), 31e3),
    "PPM": (tone(T, -60e3) * keyed(T % 0.004 < 1e-4), -60e3),
    "FSK": (fsk(T, -20e3, 30e3) * ON, -20e3),
    "FSK, mostly one tone": (fsk(T, 10e3, 40e3, ones=0.8) * ON, 10e3),
    "FSK, seldom the other tone": (fsk(T, 10e3, 40e3, ones=0.04) * ON, 10e3),
    "narrow FSK": (fsk(T, 50e3, 2e3) * ON, 50e3),
    "OFDM": (flat(T, 20e3, 60e3) * ON, 20e3),
    "OFDM over most of the band": (flat(T, 0, 190e3) * ON, 0),
    "OOK at 3 dB": (tone(T, 31e3, -37) * keyed(bits(T, 1000)), 31e3),
    "a carrier under the noise": (tone(T, 31e3, -46) * ON, 31e3),
}
TROUBLES = {
    "plain": noise(T),
    "DC line": noise(T) + 0.1 - 0.05j,
    "steady line": noise(T) + tone(T, -101e3, -30),
    "noise step": noise(T) * np.where(T > 0.35, 3, 1),
}


@pytest.mark.parametrize("trouble", TROUBLES)
@pytest.mark.parametrize("name", SIGNALS)
def test_edges_and_carrier(name, trouble):
    samples, carrier_hz = SIGNALS[name]
    signal = analysed(samples + TROUBLES[trouble])
    assert edges(signal) == pytest.approx([0.1, 0.3], abs=1e-3)
    assert signal.carrier_hz == pytest.approx(carrier_hz, abs=1500)
    assert not signal.clipped


@pytest.mark.parametrize(
    "made", [lambda n: n, lambda n: n + 0.2, lambda n: n * np.where(ON, 3, 1), lambda n: n * (1 + 0.5 * np.sin(40 * T))]
)
def test_noise_alone_gives_nothing(made):
    signal = analysed(made(noise(T)))
    assert (signal.bursts, signal.band, signal.carrier_hz, signal.snr_db) == ([], None, None, None)


@pytest.mark.parametrize("snr_db", [22, 50])
@pytest.mark.parametrize("on", [ON, T >= 0], ids=["burst", "continuous"])
def test_bandwidth_and_snr_of_a_flat_spectrum(snr_db, on):
    signal = analysed(flat(T, 20e3, 60e3) * on + noise(T, -15 - snr_db))
    assert signal.band.width_hz == pytest.approx(0.99 * 60e3, abs=1000)
    assert signal.level_dbfs == pytest.approx(-15, abs=0.2)
    assert [burst.cut for burst in signal.bursts] == [on.all()]
    if not on.all():
        assert signal.snr_db == pytest.approx(snr_db, abs=0.3)


def test_signal_near_the_noise_or_the_edge_has_no_bandwidth():
    weak = analysed(fsk(T, 0, 30e3, -28) * ON + noise(T))
    assert weak.band is None
    assert "over the noise" in weak.why_no_band
    assert "edge" in analysed(flat(T, 100e3, 60e3) * ON + noise(T, -60)).why_no_band


@pytest.mark.parametrize("over_db", [2, 12])
def test_clipping_is_seen_at_any_scale_and_costs_only_the_bandwidth(over_db):
    signal = analysed(clip(fsk(T, 10e3, 15e3, over_db) * ON + noise(T), 1) * 0.3)
    assert (signal.clipped, signal.band) == (True, None)
    assert edges(signal) == pytest.approx([0.1, 0.3], abs=2e-4)
    assert signal.carrier_hz == pytest.approx(10e3, abs=1500)


@pytest.mark.parametrize("on", [ON, keyed(bits(T, 2000))], ids=["carrier", "OOK"])
def test_made_samples_with_no_noise_are_not_clipped(on):
    signal = analysed(tone(T, RATE_HZ / 10) * on)
    assert edges(signal) == pytest.approx([0.1, 0.3], abs=2e-4)
    assert not signal.clipped


def test_image_or_a_second_sender_is_no_tone_of_fsk():
    sent = tone(T, 40e3) * ON
    for other in (0.1 * sent.conj(), tone(T, -30e3) * during(T, 0.35, 0.008)):
        assert analysed(sent + other + noise(T)).carrier_hz == pytest.approx(40e3, abs=500)


def test_chirp_at_the_start_of_each_pulse_is_no_tone_of_fsk():
    since_s = T % 6e-4
    chirping = np.exp(2j * np.pi * np.cumsum(20e3 - 60e3 * (since_s < 4e-5)) / RATE_HZ) * (since_s < 3e-4)
    assert analysed(0.3 * chirping * ON + noise(T)).carrier_hz == pytest.approx(20e3, abs=3e3)


def test_clicks_are_noise_and_a_short_pulse_is_not():
    samples = noise(T) + tone(T, 31e3) * (ON | during(T, 0.35, 6e-5))
    for first in (5000, 23_002, 95_000):
        samples[first : first + 5] += np.exp(1j * np.arange(5) ** 2)
    signal = analysed(samples)
    assert edges(signal) == pytest.approx([0.1, 0.3, 0.35, 0.35], abs=3e-4)
    assert signal.notes == ["Clicks over the whole band are taken for noise: 3."]


def test_far_weaker_signal_is_not_dropped_without_a_word():
    signal = analysed(noise(T, -70) + tone(T, 31e3, -3) * ON + tone(T, 31e3, -45) * during(T, 0.33, 0.05))
    assert edges(signal) == pytest.approx([0.1, 0.3], abs=1e-3)
    assert "weaker signal is on for 50 ms" in signal.notes[0]


def test_made_samples_with_no_noise_keep_their_weaker_burst():
    signal = analysed(tone(T, 31e3) * ON + tone(T, 31e3, -20) * during(T, 0.33, 0.05))
    assert edges(signal) == pytest.approx([0.1, 0.3, 0.33, 0.38], abs=1e-3)


def test_lost_samples_do_not_turn_noise_into_a_signal():
    samples = (noise(T) + tone(T, 31e3) * ON) * ~during(T, 0.02, 0.03)
    assert edges(analysed(samples)) == pytest.approx([0.1, 0.3], abs=2e-4)


def test_senders_on_other_frequencies_and_at_other_levels_are_all_found():
    samples = noise(T) + tone(T, 31e3) * during(T, 0.1, 0.05) + tone(T, -70e3, -22) * during(T, 0.3, 0.01)
    assert edges(analysed(samples)) == pytest.approx([0.1, 0.15, 0.3, 0.31], abs=2e-4)


def test_long_recording_has_several_frames_to_a_point(monkeypatch):
    monkeypatch.setattr("pytest_radiocert.analysis.envelope._MOST_POINTS", 1100)
    signal = analysed(SIGNALS["FSK"][0] + noise(T))
    assert signal.envelope.size == 96
    assert edges(signal) == pytest.approx([0.1, 0.3], abs=4e-4)


def test_frame_cut_close_from_a_recording_whose_noise_is_clipped_too():
    t = times(0.017, 2048e3)
    samples = clip(flat(t, 0, 300e3, 1) + fsk(t, -37e3, 40e3, 25, baud=20e3) * during(t, 0.0006, 0.0158), 1)
    signal = analysed(samples, rate_hz=2048e3)
    assert edges(signal) == pytest.approx([0.0006, 0.0164], abs=2e-4)
    assert signal.clipped


@pytest.mark.parametrize("baud", [100, 4000])
def test_fsk_that_never_pauses_is_one_burst(baud):
    signal = analysed(fsk(T, 10e3, 30e3, baud=baud) + noise(T), gap_s=0)
    assert edges(signal) == pytest.approx([0, 0.4])
    assert signal.carrier_hz == pytest.approx(10e3, abs=500)
