"""A small gap filler and a bench for it, as tables; and ways to look behind a run."""

import subprocess
import sys
from contextlib import contextmanager

from pytest_radiocert.commands._common import extensions
from pytest_radiocert.job.connect import build_bench
from pytest_radiocert.job.load import load_job
from pytest_radiocert.job.serve import served
from pytest_radiocert.session.state import RUN

from .support import Outcome, merged, write_toml

_DUT = {
    "suite": "ggf",
    "bench": "sim",
    "device": {"model": "GF-10", "serial": "0001", "firmware": "1.0"},
    "test": {"purpose": "conformity"},
    "supply": {"rated": "12 V"},
    "radio": {"channels": [27], "rated_power": "10 mW", "gain": "60 dB"},
}
_BENCH = {
    "name": "test bench",
    "visa_library": "sim",
    "room": {"temperature": "23 °C", "humidity": "55 %"},
    "instruments": {
        "analyzer": {"driver": "keysight-x"},
        "generator": {"driver": "keysight-mxg", "waveforms": {"isdbt": "tv/isdbt"}},
        "power_meter": {"driver": "keysight-epm"},
        "supply": {"driver": "kikusui-pmx"},
        "switch": {"driver": "scpi-switch"},
        "chamber": {"driver": "espec"},
    },
    "paths": {
        "generator_to_input": {"loss": "6 dB"},
        "output_to_power_meter": {"loss": "13.5 dB"},
        "output_to_analyzer": {"loss": "20 dB", "close": "(@101)"},
        "input_to_analyzer": {"loss": "3 dB", "close": "(@102)"},
    },
}
#: Changes for a type approval with one climate test, the cold one.
COLD = {
    "test": {"purpose": "type-approval"},
    "supply": {"regulated": True},
    "environment": {"temperature": ["-10 °C", "35 °C"], "humidity": ["45 %", "85 %"]},
}


def dut(**changes):
    return merged(_DUT, changes)


def bench(**changes):
    return merged(_BENCH, changes)


def job_of(folder, declaration=None, bench_table=None):
    bench_file = bench_table and str(write_toml(folder / "rig-bench.toml", bench_table))
    return load_job(write_toml(folder / "rig-dut.toml", declaration or dut()), bench_file, extensions())


def open_bench(folder, declaration=None, bench_table=None):
    """A simulated bench with nothing checked, its scene, and the list that takes every command sent."""
    sent = []

    def log(instrument, direction, text):
        if direction == ">":
            sent.append(text)

    opened, world = build_bench(job_of(folder, declaration, bench_table or bench()), log, lambda *a, **k: None, None)
    return opened, world, sent


class Spy:
    """A pytest plugin that keeps the run, to look at the simulated bench afterwards."""

    def pytest_sessionstart(self, session):
        self.run = session.config.stash[RUN]


def live(world):
    """What is still switched on in a scene."""
    on = {"generator": world.emitters["generator"](), "supply": world.supply_v, "device": world.device.action != "idle"}
    before = world.air()[0]
    world.clock.sleep(24 * 3600)
    on["chamber"] = abs(world.air()[0] - 23) > 0.1 and f"was {before} °C"
    return {name for name, state in on.items() if state}


@contextmanager
def sockets(folder, declaration=None, bench_table=None, **changes):
    """A simulated bench on loopback sockets: the tables that reach it, its scene and its instruments."""
    with served(job_of(folder, declaration, bench_table or bench())) as (table, world, instruments):
        for entry in table["instruments"].values():
            entry["timeout"] = "1 s"
        yield merged(table, changes), world, instruments


def start(folder, *arguments, **options):
    """pytest as a process of its own, in a folder, with no terminal."""
    command = [sys.executable, "-m", "pytest", "-q", "--plots=none", "-p", "no:hypothesispytest", *map(str, arguments)]
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, **options}
    return subprocess.Popen(command, cwd=folder, encoding="utf-8", errors="replace", **options)


def finish(process, record):
    try:
        output = process.communicate(timeout=200)[0]
    finally:
        process.kill()
    return Outcome(process.returncode, output, record)
