import json

import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.formats.corrections import read_table
from suites.srd315.suite import SUITE
from tests.english_only import english_only
from tests.support import ROOT, dbm, examples, table_of, write_toml

STARTER = ROOT / "suites/srd315/starter"


def swaps(outcome):
    events = map(json.loads, (outcome.folder / "journal.jsonl").read_text(encoding="utf-8").splitlines())
    return sum(event.get("topic") == "device_back" for event in events)


@pytest.mark.slow
@pytest.mark.parametrize("example", examples("srd315"), ids=lambda path: path.stem)
def test_example_passes(run, example):
    outcome = run(example)
    assert (outcome.status, outcome.verdict) == (0, "pass"), outcome.output
    assert english_only(outcome.folder) == []
    assert swaps(outcome) <= 2


@pytest.mark.parametrize("example", examples("srd315", "examples/failing"), ids=lambda path: path.stem)
def test_faulty_device_fails_its_item(run, example):
    outcome = run(example)
    assert (outcome.status, outcome.verdict) == (1, "fail")
    assert example.stem in outcome.failed_items()


def test_every_item_has_a_failing_example():
    assert {item.key for item in SUITE.tests.values()} == {path.stem for path in examples("srd315", "examples/failing")}


def test_the_record_has_the_methods_units(run, declare):
    page = (run(declare()).folder / "report.html").read_text(encoding="utf-8")
    assert [unit for unit in ("MHz", "kHz", "µW", "nW/100 kHz", "nW/MHz") if unit not in page] == []


@pytest.mark.slow
def test_the_starter_bench_serves_the_starter_and_can_store_its_factors(run, tmp_path, capsys):
    bench = table_of("suites/srd315/starter/bench.toml", visa_library="sim")
    file = write_toml(tmp_path / "bench.toml", bench)
    command = ["conversion", str(STARTER / "dut.toml"), f"--bench={file}", f"--output={tmp_path}", "--points=3"]
    command += ["--start=300 MHz", "--stop=330 MHz"]
    assert main(command) == 0
    assert read_table(tmp_path / "conversion_vertical.csv").simulated
    assert main(command) == 2
    assert "exists already" in capsys.readouterr().err
    bench["site"]["conversion"] = {name: f"conversion_{name}.csv" for name in ("vertical", "horizontal")}
    outcome = run(STARTER / "dut.toml", "-k", "test_antenna_power and -X", bench=bench)
    assert (outcome.status, swaps(outcome)) == (0, 0), outcome.output
    assert dbm(outcome.highest("antenna_power")["value"]) == pytest.approx(dbm(200e-6) - 0.6, abs=0.5)
