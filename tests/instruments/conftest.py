"""A simulated receiver with given signals on its input, and no suite."""

from types import SimpleNamespace

import pytest

from pytest_radiocert.bench.receiver import PortReceiver
from pytest_radiocert.bench.setup import resolve_bench
from pytest_radiocert.config.declaration import Declaration
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.job.connect import build_bench
from pytest_radiocert.plan import Plan
from pytest_radiocert.sim.scene.world import DeviceModel
from pytest_radiocert.wording import Wording


class Signals(DeviceModel):
    signals = ()

    def emit(self, port):
        return list(self.signals)


@pytest.fixture
def receiver_rig(tmp_path):
    """Make a receiver behind the path `output_to_receiver`. Keywords are that path's keys."""
    benches = []

    def make(driver, *signals, **path):
        source, device, log = Source(tmp_path / "bench.toml"), Signals(), []
        device.signals = signals
        declared = {"suite": "none", "device": {"model": "source"}, "test": {"purpose": "conformity"}}
        table = {
            "name": "receiver",
            "visa_library": "sim",
            "instruments": {"receiver": {"driver": driver}},
            "paths": {"output_to_receiver": {"loss": "0 dB", **path}},
        }
        job = SimpleNamespace(
            bench=resolve_bench(table, source, {}),
            declaration=validate(Declaration, declared, source),
            suite=SimpleNamespace(model=lambda declaration: device, wording=Wording()),
            practice=False,
            real_control=False,
            plan=Plan(),
        )
        bench, _ = build_bench(job, lambda *line: log.append(line), lambda kind, **details: None, None)
        benches.append(bench)
        receiver = PortReceiver(bench)
        identity = receiver.driver.identify()
        receiver.driver.prepare()

        def sent():
            """The commands since the last call, without the queries."""
            lines = [text for _, direction, text in log if direction == ">"]
            log.clear()
            return [part for line in lines for part in line.replace("\n", ";").split(";") if "?" not in part]

        return SimpleNamespace(receiver=receiver, device=device, identity=identity, sent=sent, clock=bench.clock)

    yield make
    for bench in benches:
        bench.close()
