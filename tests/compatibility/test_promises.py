"""What a release has promised. A name or a key may be added to these lists, and never taken out."""

import inspect
import json
import re
import shutil
from pathlib import Path

import pytest

from pytest_radiocert import api, hookspecs
from pytest_radiocert.bench.device import DeviceUnderTest
from pytest_radiocert.bench.ports import PortAnalyzer, PortGenerator, PortMeter
from pytest_radiocert.cli import main
from pytest_radiocert.commands._common import extensions
from pytest_radiocert.instruments.base import builtin_drivers
from pytest_radiocert.instruments.operator import Operator
from pytest_radiocert.job.schemas import bench_schema, declaration_schema
from pytest_radiocert.record.recorder import Recorder
from tests.rig import dut
from tests.support import ROOT

HERE = Path(__file__).parent
PROMISED = json.loads((HERE / "promised.json").read_text(encoding="utf-8"))
CALLABLES = [
    *(api.Sweep, api.Trace, api.Tone, api.Limit, api.LimitLine, api.Segment, api.Case, api.Route, api.Suite),
    *(api.Quantity, api.Identity, api.occupied_band, api.band_power_db, api.quantity, api.Plan.add, api.Plan.excuse),
    *(Recorder.judge, Recorder.show, Recorder.confirm, PortAnalyzer.sweep, PortAnalyzer.count_hz, PortAnalyzer.at),
    *(PortMeter.read_w, PortMeter.at, PortGenerator.emit, DeviceUnderTest.power_on),
    *(Operator.instruct, Operator.agrees, Operator.read, hookspecs.pytest_radiocert_flash),
]


def keys_of(schema, part=None, prefix=""):
    """Every dotted key of a JSON Schema."""
    part = schema if part is None else part
    if "$ref" in part:
        return keys_of(schema, schema["$defs"][part["$ref"].rpartition("/")[2]], prefix)
    inner = [*part.get("anyOf", ()), part.get("items"), part.get("additionalProperties")]
    keys = {key for one in inner if isinstance(one, dict) for key in keys_of(schema, one, prefix)}
    for name, one in part.get("properties", {}).items():
        keys |= keys_of(schema, one, f"{prefix}{name}.") or {prefix + name}
    return keys


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", text))


def offered(run, capsys):
    known = extensions()
    fixtures = run(dut(), "--fixtures").output
    found = {
        "names": set(api.__all__),
        "hooks": {name for name in vars(hookspecs) if name.startswith("pytest_")},
        "fixtures": set(
            re.findall(r"^(\w+)(?: \[session scope\])? -- fixtures[/\\](?:run|instruments)", fixtures, re.M)
        ),
        "drivers": set(builtin_drivers()),
        "pytest": flags_in(run(dut(), "--help").output.partition("(pytest-radiocert):")[2].partition("\n\n")[0]),
        "bench.toml": keys_of(bench_schema(known)),
    }
    found |= {f"dut.toml of {n}": keys_of(declaration_schema(known.suite(n), known)) for n in known.suite_names()}
    for command in sorted(file.stem for file in (ROOT / "pytest_radiocert/commands").glob("[a-z]*.py")):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        found[f"radiocert {command}"] = flags_in(capsys.readouterr().out.partition("\n\n")[0])
    return found


def arguments(function):
    """A keyword-only argument is marked, as its place does not matter."""
    return ["*" * (p.kind == p.KEYWORD_ONLY) + p.name for p in inspect.signature(function).parameters.values()]


def test_no_name_flag_or_key_has_gone(run, capsys):
    found = offered(run, capsys)
    gone = {group: set(names.split()) - found.get(group, set()) for group, names in PROMISED["offered"].items()}
    assert {group: names for group, names in gone.items() if names} == {}


@pytest.mark.parametrize("function", CALLABLES, ids=lambda function: function.__qualname__)
def test_arguments_keep_their_names_and_places(function):
    promised, now = PROMISED["arguments"][function.__qualname__].split(), arguments(function)
    placed = [name for name in promised if not name.startswith("*")]
    assert set(promised) <= set(now)
    assert [name for name in now if name in placed] == placed


def test_the_docs_list_every_public_name():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    names = [*api.__all__, *PROMISED["offered"]["hooks"].split(), *PROMISED["offered"]["fixtures"].split()]
    assert [name for name in names if f"`{name}" not in page] == []


def test_a_declaration_and_a_bench_file_of_format_1_still_run(run):
    assert run(HERE / "format1/dut.toml").verdict == "pass"


def test_a_record_of_format_1_opens_whole(tmp_path):
    record = shutil.copytree(HERE / "format1/record", tmp_path / "record")
    stored = json.loads((record / "results.json").read_text(encoding="utf-8"))
    assert main(["report", str(record), "--verify"]) == 0
    assert main(["diff", str(record / "results.json"), str(record)]) == 0
    assert main(["report", str(record)]) == 0
    rebuilt = json.loads((record / "results.json").read_text(encoding="utf-8"))
    assert all(
        old.items() <= new.items() for old, new in zip(stored["measurements"], rebuilt["measurements"], strict=True)
    )
    assert rebuilt["verdict"] == stored["verdict"] == "incomplete"
    assert "cannot be read" not in (record / "report.html").read_text(encoding="utf-8")
