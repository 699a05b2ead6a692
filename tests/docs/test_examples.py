"""The worked examples of the docs, run as they are written."""

import importlib
import json
import re
import shlex
import shutil
import types

import pytest
import yaml

from pytest_radiocert.cli import main
from tests.rig import dut, sockets
from tests.support import ROOT, table_of, write_toml

EXAMPLES = ROOT / "docs/examples"


@pytest.fixture
def acme(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES / "acme")
    return importlib.import_module("acme_radio")


def test_a_test_of_one_s_own(run):
    outcome = run(dut(), EXAMPLES / "test_house_rules.py")
    assert (outcome.status, outcome.highest("gain")["value"]) == (0, pytest.approx(60, abs=0.05))


@pytest.mark.slow
def test_a_suite_from_another_package(run, acme):
    outcome = run(EXAMPLES / "acme/beacon.toml", plugins=[acme])
    assert outcome.verdict == "pass"
    assert outcome.highest("power")["value"] == pytest.approx(10e-3, rel=0.02)
    assert outcome.highest("on_time")["value"] == pytest.approx(0.02, abs=5e-4)
    # At 13.2 V its power is 12.1 mW.
    outcome = run(table_of("docs/examples/acme/beacon.toml", test={"purpose": "type-approval"}), plugins=[acme])
    assert [row["conditions"]["voltage_v"] for row in outcome.rows() if row["verdict"] == "fail"] == [13.2]


@pytest.mark.parametrize(
    ("fault", "quantity", "value"),
    [
        ({"spurs": [{"frequency": "1287.75 MHz", "level": "-28 dBm"}]}, "emission", pytest.approx(-28, abs=0.3)),
        ({"burst": {"length": "60 ms", "period": "100 ms"}}, "on_time", pytest.approx(0.06, abs=5e-4)),
    ],
    ids=["spur", "long burst"],
)
def test_a_faulty_beacon_fails(run, acme, fault, quantity, value):
    outcome = run(table_of("docs/examples/acme/beacon.toml", simulation=fault), plugins=[acme])
    assert outcome.verdict == "fail"
    assert [(row["quantity"], row["value"]) for row in outcome.rows() if row["verdict"] == "fail"] == [
        (quantity, value)
    ]


@pytest.mark.slow
def test_a_driver_from_another_package(run, acme, tmp_path):
    with sockets(tmp_path, instruments={"supply": {"driver": "acme-psu"}}) as (table, world, instruments):
        instruments["supply"].identity = ("ACME", "PSU-30", "1.0")
        outcome = run(dut(), "-k", "frequency", bench=table, plugins=[acme])
        assert (outcome.status, world.supply_v) == (0, 0)


@pytest.mark.slow
def test_a_controller_from_another_package(run, tmp_path):
    plugin = types.ModuleType("logger_plugin")
    page = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], vars(plugin))
    with sockets(tmp_path) as (table, _, _):
        del table["sample"]
        run(dut(control={"kind": "logger", "log": "modes.log"}), "-k", "frequency", bench=table, plugins=[plugin])
    assert [line.split()[0] for line in (tmp_path / "modes.log").read_text().splitlines()] == ["transmit", "idle"]


def commands(part):
    if isinstance(part, dict | list):
        return [found for member in (part.values() if isinstance(part, dict) else part) for found in commands(member)]
    line = str(part).removeprefix("exec ").partition(" >>")[0]
    return [line] if re.match("(pytest|radiocert) ", line) else []


@pytest.mark.slow
@pytest.mark.parametrize("job", sorted((EXAMPLES / "ci").iterdir()), ids=lambda path: path.stem)
def test_the_commands_of_a_ci_job(run, job, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = commands(yaml.safe_load(job.read_text(encoding="utf-8")))
    assert lines
    shutil.copy(EXAMPLES / "test_house_rules.py", tmp_path / f"test_{job.stem.replace('-', '_')}.py")
    with sockets(tmp_path) as (table, _, _):
        files = write_toml(tmp_path / "dut.toml", dut()), write_toml(tmp_path / "bench.toml", table)
        if "baseline" in "".join(lines):
            shutil.copytree(run(files[0], bench=files[1]).folder, tmp_path / "kept/baseline")
        for line in lines:
            program, *arguments = shlex.split(line.replace("$RECORDS", "kept").replace("$RUN", "1"))
            assert {"pytest": pytest.main, "radiocert": main}[program](arguments) == 0, line
    if "--bench=sim" in "".join(lines):
        results = json.loads((tmp_path / "record/results.json").read_text(encoding="utf-8"))
        assert {"gain", "frequency_error"} <= {row["quantity"] for row in results["measurements"]}
