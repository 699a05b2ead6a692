"""The shared keys of [simulation], against the times and powers that they state."""

from pathlib import Path

import pytest

from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.config.spurs import BurstSimulation, Character
from pytest_radiocert.errors import InputError
from pytest_radiocert.sim.scene.burst_timing import share_between
from pytest_radiocert.sim.scene.signals import Bursts, Signal
from pytest_radiocert.sim.scene.spurs import by_product, unsteady

#: On for the first 10 ms of every 100 ms.
CARRIER = Bursts(((0, 0.01),), 0.1)


def read(model, **table):
    return validate(model, table, Source(Path("dut.toml")))


def mean_mw(signals, start_ms, end_ms):
    return sum(signal.mw * share_between(signal.bursts, start_ms / 1e3, end_ms / 1e3) for signal in signals)


@pytest.mark.parametrize(
    ("keys", "first_ms", "burst", "pause"),
    [
        ({}, 1, 1, 0),
        ({"during": ["0 %", "20 %"]}, 1, 0.2, 0),
        ({"during": ["70 %", "100 %"]}, 0, 0.3, 0),
        ({"keying": {"length": "0.5 ms", "period": "2 ms"}}, 0.5, 0.25, 0),
        ({"between": "-10 dB"}, 1, 1, 0.1),
        ({"between": "0 dB"}, 1, 1, 1),
        ({"cycle": {"length": "55 ms", "period": "1 s"}}, 1, 1, 0.5),
        ({"lines": 3, "spacing": "1 MHz"}, 3, 3, 0),
    ],
    ids=str,
)
def test_a_spur_has_its_power_when_its_keys_say(keys, first_ms, burst, pause):
    signals = by_product(read(Character, **keys), 1e9, 0, CARRIER)
    found = [mean_mw(signals, *ms) for ms in ((0, 1), (0, 10), (10, 100))]
    assert found == pytest.approx([first_ms, burst, pause])


def test_a_comb_of_humps_goes_up_from_its_frequency():
    signals = by_product(read(Character, lines=3, spacing="12 MHz", width="1 MHz"), 100e6, 0)
    assert [(signal.hz, signal.width_hz) for signal in signals] == [(100e6, 1e6), (112e6, 1e6), (124e6, 1e6)]


def test_a_harmonic_drifts_and_leaks_with_its_carrier():
    true = read(BurstSimulation, leak="-30 dB", drift={"by": "10 ppm", "period": "4 s"})
    signals = unsteady([Signal(2e9, 1, bursts=CARRIER)], true)
    assert [mean_mw(signals, *ms) for ms in ((0, 10), (10, 100))] == pytest.approx([1, 1e-3])
    assert [signal.at(1).hz - 2e9 for signal in signals] == pytest.approx([20e3, 20e3])


def test_jitter_takes_no_more_than_the_pause():
    true = read(BurstSimulation, period_jitter="40 %")
    assert CARRIER.jittered(true).period_jitter == 0.4
    assert Bursts(((0, 0.09),), 0.1).jittered(true).period_jitter == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"lines": 3}, "spacing: a comb needs both"),
        ({"during": ["30 %", "10 %"]}, "the lower value first"),
        ({"between": "3 dB"}, "at most 0"),
        ({"keying": {"length": "2 ms", "period": "1 ms"}}, "keying.length"),
        ({"keying": {"length": "0.1 µs", "period": "0.2 µs"}}, "50000 pulses"),
    ],
)
def test_bad_keys_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        by_product(read(Character, **keys), 1e9, 0, CARRIER)
