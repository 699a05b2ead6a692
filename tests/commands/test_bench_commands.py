"""init, plan, check and serve."""

import json
import subprocess
import sys
import tomllib

import jsonschema
import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.commands._common import extensions
from tests.rig import COLD, bench, dut, sockets
from tests.support import write_toml

LEVEL_PATHS = {
    f"generator_to_{name}": {"loss": "1 dB", "close": f"(@20{n})"} for n, name in enumerate(("analyzer", "power_meter"))
}


@pytest.fixture
def radiocert(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def radiocert(*arguments):
        capsys.readouterr()
        status, printed = main(arguments), capsys.readouterr()
        return status, printed.out + printed.err

    return radiocert


@pytest.mark.slow
@pytest.mark.parametrize("suite", extensions().suite_names())
def test_init_writes_files_that_fit_their_schemas_and_each_other(radiocert, tmp_path, suite):
    assert radiocert("init", suite)[0] == 0
    for name in ("dut", "bench"):
        schema = json.loads((tmp_path / f"{name}.schema.json").read_text(encoding="utf-8"))
        table = json.loads(
            json.dumps(tomllib.loads((tmp_path / f"{name}.toml").read_text(encoding="utf-8")), default=str)
        )
        jsonschema.validate(table, schema)
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({**table, "unknown": 1}, schema)
    assert radiocert("check", "--bench=sim:bench.toml")[0] == 0
    status, output = radiocert("check", "--bench=bench.toml")
    assert (status, "found the placeholder" in output) == (2, True)


def test_init_overwrites_nothing(radiocert, tmp_path):
    (tmp_path / "bench.toml").write_text("mine")
    status, output = radiocert("init", "ggf")
    assert (status, "already has bench.toml" in output) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("bench.toml", "mine")]
    assert 'did you mean "ggf"?' in radiocert("init", "gff")[1]


@pytest.mark.slow
def test_plan_gives_cases_exemptions_needs_and_bench_time(radiocert, tmp_path):
    write_toml(tmp_path / "dut.toml", dut(**COLD))
    write_toml(tmp_path / "bench.toml", bench(paths={"input_to_analyzer": {"manual": True}}))
    plan = json.loads(radiocert("plan", "--bench=bench.toml", "--json")[1])
    assert (len(plan["cases"]), plan["cases"][-1]["item"]) == (8, "climate")
    assert plan["operator_steps"] == {"connect": 1}
    # An hour's soak, after a ramp of 32 °C at 2 °C a minute.
    assert 3600 + 960 < plan["bench_s"] < 3600 + 960 + 300
    text = radiocert("plan", "--no-time")[1]
    assert all(words in text for words in ("cold-ch27-12V", "one channel at a time (一 3(3))", "analyzer, chamber"))


def test_check_lists_problems_with_status_1(radiocert, tmp_path):
    write_toml(tmp_path / "dut.toml", dut(**COLD))
    write_toml(tmp_path / "bench.toml", bench(instruments={"chamber": None}))
    status, output = radiocert("check", "--bench=bench.toml")
    assert (status, "no [instruments.chamber]" in output) == (1, True)


@pytest.mark.slow
@pytest.mark.parametrize(("stated", "status"), [("1 dB", 0), ("3 dB", 1)])
def test_the_level_check_finds_a_wrong_loss_and_goes_into_later_records(radiocert, run, tmp_path, stated, status):
    write_toml(tmp_path / "dut.toml", dut())
    with sockets(
        tmp_path, bench_table=bench(paths=LEVEL_PATHS), paths={"generator_to_analyzer": {"loss": stated}}
    ) as served:
        file = write_toml(tmp_path / "bench.toml", served[0])
        assert run(dut(), "-k", "frequency", bench=file).results["sessions"][0]["level_check"] is None
        assert radiocert("check", "--level", "--bench=bench.toml")[0] == status
        assert served[1].emitters["generator"]() == []
        check = run(dut(), "-k", "frequency", bench=file).results["sessions"][0]["level_check"]
    assert (check["passed"], check["worst_db"]) == (not status, pytest.approx(2 * status, abs=0.1))


@pytest.mark.slow
def test_serve_puts_the_bench_on_sockets_that_a_run_reaches_through_pyvisa_py(run, tmp_path):
    write_toml(tmp_path / "dut.toml", dut())
    command = [sys.executable, "-m", "pytest_radiocert", "serve"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any(line.startswith("Serving") for line in server.stdout)
            outcome = run(dut(), bench=tmp_path / "served.toml")
        finally:
            server.terminate()
    assert (outcome.verdict, outcome.results["simulated"]) == ("pass", True)
    assert all("127.0.0.1" in one["resource"] for one in outcome.results["sessions"][0]["instruments"])
