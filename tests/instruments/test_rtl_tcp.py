import json
import math
import shutil
import socket
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pytest_radiocert.analysis.trace import RMS, VIDEO, Sweep, Trigger
from pytest_radiocert.config.bench import BenchFile
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.errors import BenchError, InputError, LinkError, OverloadError
from pytest_radiocert.instruments.base import Services
from pytest_radiocert.instruments.drivers.rtl_tcp import RtlTcp
from pytest_radiocert.instruments.sample_stream import BLOCK_BYTES, Code, SocketStream, _Lag, host_and_port
from pytest_radiocert.sim.dialects.rtl_tcp import Dongle
from pytest_radiocert.sim.scene.world import Bursts, DeviceModel, World
from pytest_radiocert.sim.server import SkippingClock, serving
from tests.analyzer_rig import signal

HZ = 314e6
#: The simulated dongle's full scale is 3 dB from where the driver takes it to be.
READS_DB = -3.0
SPAN = Sweep(center_hz=HZ, span_hz=70e3, rbw_hz=3e3, points=701)
ZERO_SPAN = Sweep(center_hz=HZ, span_hz=0, rbw_hz=30e3, time_s=0.2)
#: A busy computer may hold the server up.
LATE = ("lost samples",)


class Air(DeviceModel):
    signals = ()

    def emit(self, port):
        return list(self.signals)


def scene(*signals, **options):
    entry = {"driver": "rtl-tcp", "gain": "20 dB", "sample_rate": "250 kHz", "timeout": "5 s", **options}
    table = {"name": "desk", "instruments": {"analyzer": entry}, "paths": {"output_to_analyzer": {"loss": "0 dB"}}}
    world = World(validate(BenchFile, table, Source(Path("bench.toml"))), Air(), 1, False)
    world.device.signals = signals
    return Dongle("analyzer", world)


def driver_of(dongle, resource=None):
    entry = dongle.world.bench.instruments["analyzer"].model_copy(update={"resource": resource})
    services = Services(None, lambda *_: None, dongle.world.clock, None, {} if resource else {"analyzer": dongle})
    return RtlTcp("analyzer", entry, validate(RtlTcp.Options, entry.model_extra, Source(Path("bench.toml"))), services)


@pytest.fixture
def served():
    """A dongle on a loopback socket in real time, and its address."""
    dongle = scene(signal(HZ, -40), sample_rate="2.048 MHz", timeout="3 s")
    dongle.world.clock = SkippingClock()
    with serving({"analyzer": dongle}) as addresses:
        yield dongle, addresses["analyzer"]


def test_filter_is_gaussian_over_frequency_and_in_zero_span():
    driver = driver_of(scene(signal(HZ, -35)))
    trace = driver.sweep(SPAN)
    at = [np.interp(HZ + offset_hz, trace.hz, trace.levels) for offset_hz in (0, -1.5e3, 3e3)]
    assert at == pytest.approx(-35 + READS_DB - np.array([0, 3.01, 12.04]), abs=0.5)
    beside = [driver.sweep(replace(ZERO_SPAN, center_hz=HZ + hz, detector=RMS)).levels.mean() for hz in (0, 15e3)]
    assert beside == pytest.approx([-35 + READS_DB, -38.01 + READS_DB], abs=0.1)


def test_wide_span_has_each_line_once_and_no_dc_line_image_or_padding():
    lines_hz = HZ + np.array([-290e3, -100e3, 0, 173e3])
    driver = driver_of(scene(*(signal(hz, -40) for hz in lines_hz)))
    trace = driver.sweep(replace(SPAN, span_hz=600e3, detector=RMS))
    near = np.abs(trace.hz[:, None] - lines_hz) < 8e3
    assert [trace.levels[one].max() for one in near.T] == pytest.approx([-40 + READS_DB] * 4, abs=0.5)
    floor = trace.levels[~near.any(axis=1)]
    # Noise of -47 dBFS and rounding of -49.9 dBFS, in the noise bandwidth. An image is 40 dB under its line.
    assert np.median(floor) == pytest.approx(-75.2 + 10 * math.log10(3.19 / 250), abs=1)
    assert np.median(floor) - 1 < floor.min() <= floor.max() < -82


def test_peak_and_mean_of_a_burst():
    driver = driver_of(scene(signal(HZ, -35, bursts=Bursts(((0, 0.01),), 0.1))))
    # A swept filter would stay 0.4 s on each frequency.
    peak, mean = (driver.sweep(replace(SPAN, time_s=0.4 * 70 / 3, detector=one)).peak()[1] for one in ("peak", RMS))
    assert (peak, mean) == pytest.approx((-35 + READS_DB, -45 + READS_DB), abs=0.3)


def test_declared_crystal_error_is_taken_out():
    dongle = scene(signal(HZ, -35), ppm_error="40 ppm")
    assert driver_of(dongle).sweep(SPAN).peak()[0] == pytest.approx(HZ, abs=300)
    dongle.error_ppm = 0
    assert driver_of(dongle).sweep(SPAN).peak()[0] == pytest.approx(HZ * (1 + 40e-6), abs=300)


@pytest.mark.parametrize("dbm", [-50, -10], ids=["clean", "clipped"])
def test_trigger_shows_the_time_before_it_and_times_survive_clipping(dbm):
    dongle = scene()

    def press():
        dongle.world.device.signals = [signal(HZ, dbm, bursts=Bursts(((0.3, 0.35),), math.inf, dongle.at_s))]

    sweep = replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-60, delay_s=-0.04), tolerates=("clipping",))
    (burst,) = driver_of(dongle).sweep(sweep, press).bursts(-60)
    assert burst.start_s == pytest.approx(0, abs=2e-4)
    assert 0.05 <= burst.length_s <= 0.0506


def test_what_it_cannot_show_is_refused():
    with pytest.raises(OverloadError, match="Lower its gain"):
        driver_of(scene(signal(HZ, -25))).sweep(SPAN)
    for sweep, message in (
        (replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-60, timeout_s=0.5)), "No trigger"),
        (replace(ZERO_SPAN, rbw_hz=1e6), "RBW"),
        (replace(SPAN, center_hz=2e9), "covers only"),
    ):
        with pytest.raises(BenchError, match=message):
            driver_of(scene()).sweep(sweep)
    with pytest.raises(InputError, match="sample_rate"):
        driver_of(scene(sample_rate="500 kHz"))


@pytest.mark.slow
def test_over_a_socket_it_sets_everything_and_reads_no_stale_sample(served):
    dongle, address = served
    dongle.settings |= {Code.BIAS_TEE: 1, Code.DIGITAL_AGC: 1, Code.CORRECTION: 900}
    driver = driver_of(dongle, address)
    assert driver.identify().serial == "SIMULATED"
    here, away = (
        driver.sweep(replace(ZERO_SPAN, center_hz=hz, time_s=0.02, tolerates=LATE)).levels for hz in (HZ, HZ + 5e6)
    )
    driver.put_back()
    assert here == pytest.approx(-40 + READS_DB, abs=0.3)
    assert away.max() < -75
    assert [dongle.settings[code] for code in (Code.MANUAL_GAIN, Code.GAIN, Code.DIGITAL_AGC, Code.BIAS_TEE)] == [
        1,
        200,
        0,
        0,
    ]


@pytest.mark.slow
def test_server_that_was_held_up_sends_a_later_burst_whole(served, monkeypatch):
    dongle, address = served
    dongle.world.device.signals, stalls_s = [], [0.5]

    def stalling(settings):
        time.sleep(stalls_s.pop() if stalls_s else 0)
        return Dongle.block(dongle, settings)

    def press():
        time.sleep(0.7)
        dongle.world.device.signals = [signal(HZ, -40, bursts=Bursts(((0, 0.1),), math.inf, dongle.world.clock.now()))]

    monkeypatch.setattr(dongle, "block", stalling)
    driver = driver_of(dongle, address)
    trace = driver.sweep(
        replace(ZERO_SPAN, trigger=Trigger(VIDEO, level_dbm=-60, delay_s=-0.02), tolerates=LATE), press
    )
    driver.put_back()
    assert [burst.length_s for burst in trace.bursts(-60)] == pytest.approx([0.1], abs=1e-3)


@pytest.mark.slow
def test_lost_samples_are_an_error(served, monkeypatch):
    dongle, address = served
    lost = [b""] * 8

    def lose():
        monkeypatch.setattr(dongle, "block", lambda settings: lost.pop() if lost else Dongle.block(dongle, settings))

    with pytest.raises(LinkError, match="samples were lost"):
        driver_of(dongle, address).sweep(replace(ZERO_SPAN, rbw_hz=300e3, time_s=1), lose)


@pytest.mark.parametrize(
    ("late_s", "behind_s"),
    [
        (lambda n: max(0, 2 - 0.05 * abs(n - 50)), 0),
        (lambda n: 0.128 * (n >= 50), 0.128),
        (lambda n: max(0, 1 - 0.1 * n) + 0.3 * (n >= 50), 0.3),
        (lambda n: 200e-6 * 0.128 * n, 0),
    ],
    ids=["held up", "one block lost", "a loss after a late start", "slow crystal"],
)
def test_only_a_loss_leaves_the_samples_behind_the_clock(late_s, behind_s):
    lag = _Lag(2 * 1.024e6, 0)
    for n in range(1, 101):
        lag.behind_s = math.inf
        lag.note(n * BLOCK_BYTES, 7 + 0.128 * n + late_s(n))
    assert lag.behind_s == pytest.approx(behind_s, abs=0.003)
    assert (lag.behind_s > lag.slack_s) == bool(behind_s)


def test_server_that_has_fallen_behind_is_joined_afresh_and_set_again(served, monkeypatch):
    dongle, address = served
    driver = driver_of(dongle, address)
    driver.identify()
    dongle.settings[Code.BIAS_TEE], driver._sent, old = 1, {Code.BIAS_TEE: 0}, driver._stream
    monkeypatch.setattr(SocketStream, "keeps_up", lambda stream: stream is not old)
    levels = driver.sweep(replace(ZERO_SPAN, rbw_hz=1e6, time_s=0.01, tolerates=LATE)).levels
    assert driver._stream is not old
    driver.put_back()
    assert (np.median(levels), dongle.settings[Code.BIAS_TEE]) == (pytest.approx(-40 + READS_DB, abs=0.5), 0)


def test_counter_shows_even_a_few_lost_samples(monkeypatch):
    dongle = scene(counter_check=True)
    driver_of(dongle).prepare()
    monkeypatch.setattr(dongle, "block", lambda settings: Dongle.block(dongle, settings)[:-2])
    with pytest.raises(BenchError, match="loses samples"):
        driver_of(dongle).prepare()


@pytest.mark.slow
def test_server_that_is_busy_says_so(served):
    dongle, address = served
    with socket.create_connection(host_and_port(address)) as first:
        first.recv(12)
        with pytest.raises(LinkError, match="one client at a time"):
            driver_of(dongle, address).identify()


@pytest.mark.skipif(not shutil.which("rtl_433"), reason="rtl_433 is not installed")
def test_rtl_433_decodes_what_the_server_sends(served):
    dongle, address = served
    # Pulse-width coding, in which a short pulse is a 1.
    on_s = tuple((n * 2e-3, n * 2e-3 + (5e-4 if bit == "1" else 15e-4)) for n, bit in enumerate(f"{0xA5C3:016b}"))
    dongle.world.device.signals = [signal(HZ + 30e3, -33, bursts=Bursts(on_s, 0.2))]
    decoder = "n=fob,m=OOK_PWM,s=500,l=1500,r=8000,bits=16"
    command = ["rtl_433", "-c", "0", "-d", "rtl_tcp:{}:{}".format(*host_and_port(address)), "-f", "314M", "-s", "1024k"]
    command += ["-g", "20", "-R", "0", "-X", decoder, "-F", "json", "-E", "quit", "-T", "20"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert done.stdout, done.stderr
    assert json.loads(done.stdout.splitlines()[0])["codes"] == ["{16}a5c3"]
