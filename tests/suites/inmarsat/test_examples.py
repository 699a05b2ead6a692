import pytest

from tests.english_only import english_only
from tests.support import ROOT, examples, table_of

STARTER = ROOT / "suites/inmarsat/starter"
#: What the record must say was not measured.
LEFT_OUT = {
    "type_d_g1d": ["under 10 MHz and from 18 GHz to 40 GHz, where nothing", "from 5 GHz to 40 GHz, where nothing"],
    "gsps": ["The limit also holds under 10 MHz, where nothing was measured", "no unwanted emission is judged"],
    "gsps_built_in": ["The limit also holds under 30 MHz"],
    "type_c": ["15° of elevation", "1 ppm over 10 s", "副次発射 is searched from 10 MHz to 5 GHz."],
}


@pytest.mark.slow
@pytest.mark.parametrize("example", examples("inmarsat"), ids=lambda path: path.stem)
def test_example_passes(run, example):
    outcome = run(example)
    assert (outcome.status, outcome.verdict) == (0, "pass"), outcome.output
    assert english_only(outcome.folder) == []
    declared = {row["limit_clause"] for row in outcome.rows() if row["limit_status"] == "declared"}
    assert all("illustrative" in source for source in declared)
    page = (outcome.folder / "report.html").read_text(encoding="utf-8")
    assert [statement for statement in LEFT_OUT.get(example.stem, []) if statement not in page] == []


@pytest.mark.parametrize("example", examples("inmarsat", "examples/failing"), ids=lambda path: path.stem)
def test_faulty_device_fails_its_item(run, example):
    outcome = run(example, "-m", example.stem)
    assert (outcome.status, outcome.verdict) == (1, "fail")
    assert example.stem in outcome.failed_items()
    assert set(outcome.results["items"]) == {path.stem for path in examples("inmarsat", "examples/failing")}


@pytest.mark.slow
@pytest.mark.parametrize("driver", ["keysight-x", "rs-fsw", "anritsu-ms2830a"])
def test_starter_bench_serves_the_starter_declaration(run, driver):
    analyzer = {"driver": driver, "frequency_range": ["9 kHz", "26.5 GHz"]}
    bench = table_of(STARTER / "bench.toml", visa_library="sim", instruments={"analyzer": analyzer})
    outcome = run(STARTER / "dut.toml", "-k", "1643.5MHz and not 16QAM", bench=bench)
    assert outcome.status == 0, outcome.output
