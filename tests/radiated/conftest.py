"""A simulated site with a plain radiating device, and no suite."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from pytest_radiocert.analysis.trace import SAMPLE, Sweep
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.bench.setup import resolve_bench
from pytest_radiocert.config.declaration import Declaration
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.job.connect import build_bench
from pytest_radiocert.plan import Plan
from pytest_radiocert.procedures.site import Site
from pytest_radiocert.sim.scene.world import DeviceModel, Radiator, Signal
from pytest_radiocert.wording import Wording
from tests.support import merged

BENCH = {
    "name": "chamber",
    "visa_library": "sim",
    "site": {
        "kind": "semi-anechoic",
        "antennas": [{"name": "broadband", "gain": "6 dBi"}],
        "substitutes": [{"name": "dipole", "gain": "2.15 dBi"}],
    },
    "instruments": {
        "analyzer": {"driver": "keysight-x"},
        "generator": {"driver": "keysight-mxg"},
        "turntable": {"driver": "innco-co3000-turntable"},
        "mast": {"driver": "innco-co3000-mast"},
    },
    "paths": {"antenna_to_analyzer": {"loss": "2 dB"}, "generator_to_substitute": {"loss": "3 dB"}},
}


class Beacon(DeviceModel):
    def __init__(self, pattern, hz, eirp_dbm):
        super().__init__()
        self.pattern, self.hz, self.eirp_dbm = pattern, hz, eirp_dbm

    def emit(self, port):
        return []

    def radiate(self):
        on = self.action == "transmit"
        return [Radiator([Signal(self.hz, 10 ** (self.eirp_dbm / 10))], self.pattern)] if on else []


@pytest.fixture
def two_rays_db():
    """The best vertical reading of a short dipole over a floor on a full grid, against broadside in free space."""

    def best(axis, hz, centre_m=1.5):
        x, y, z = np.array(axis) / np.linalg.norm(axis)
        azimuth, height_m = np.meshgrid(np.radians(np.arange(0, 360, 5)), np.linspace(1, 4, 301))
        field = 0
        for side in (1, -1):
            rise_m = height_m - side * centre_m
            way_m = np.hypot(3, rise_m)
            sent = (3 * z - side * rise_m * (x * np.cos(azimuth) + y * np.sin(azimuth))) / way_m
            # The simulated antennas fill their nulls to -30 dB.
            field += (sent + 0.03j) * (3 / way_m) ** 2 * np.exp(-2j * np.pi * hz / 299_792_458 * way_m)
        return 20 * np.log10(np.abs(field).max())

    return best


@pytest.fixture
def chamber(tmp_path):
    """Make a site with a beacon on its table, which is transmitting. Keywords change the bench file."""
    benches = []

    def make(pattern, hz=315e6, eirp_dbm=-10.0, **changes):
        source, beacon, events, log = Source(Path(tmp_path / "bench.toml")), Beacon(pattern, hz, eirp_dbm), [], []
        declared = {"suite": "none", "device": {"model": "beacon"}, "test": {"purpose": "conformity"}}
        job = SimpleNamespace(
            bench=resolve_bench(merged(BENCH, changes), source, {}),
            declaration=validate(Declaration, declared, source),
            suite=SimpleNamespace(model=lambda declaration: beacon, wording=Wording()),
            practice=False,
            real_control=False,
            plan=Plan(output_dbm=-20),
        )
        bench, world = build_bench(
            job, lambda *line: log.append(line), lambda kind, **details: events.append((kind, details)), None
        )
        benches.append(bench)
        for instrument in bench.instruments.values():
            instrument.identify()
            instrument.prepare()
        bench.device.transmit()

        def read():
            sweep = Sweep(center_hz=beacon.hz, span_hz=0, rbw_hz=10e3, detector=SAMPLE, points=101, time_s=0.01)
            return PortAnalyzer(bench, "antenna").sweep(sweep).mean_db()

        def prompts(*topics):
            return [details for kind, details in events if kind == "prompt" and details["topic"] in topics]

        def sent(name):
            return [text for who, direction, text in log if (who, direction) == (name, ">")]

        return SimpleNamespace(
            bench=bench, world=world, site=Site(bench), beacon=beacon, read=read, prompts=prompts, sent=sent, log=log
        )

    yield make
    for bench in benches:
        bench.close()
