import pytest
from pytest_radiocert.suites.tdlte.suite import SUITE

from tests.english_only import english_only
from tests.support import examples, table_of

FAILING = examples("tdlte", "examples/failing")
#: Of each example, the cases that the others do not have. The rest of each repeats them on other channels.
PARTS = {
    "single_carrier": "bw5-3500MHz and not (1high or 1low and intermodulation)",
    "aggregation": "bw10+20-3500MHz and (outer or not QAM) or bw20+20 and outer",
    "every_width": "3500MHz and (occupied or out_of_band)",
    "adaptive_array": "not (1low or 1high)",
    "two_ports": "not (1low or 1high or 16QAM)",
}


@pytest.mark.slow
@pytest.mark.parametrize("example", examples("tdlte"), ids=lambda path: path.stem)
def test_example_passes(run, example):
    outcome = run(example, "-k", PARTS[example.stem])
    assert (outcome.status, {row["verdict"] for row in outcome.rows()}) == (0, {"pass"}), outcome.output
    assert english_only(outcome.folder) == []
    assert outcome.results["simulated"]


@pytest.mark.parametrize("example", FAILING, ids=lambda path: path.stem)
def test_faulty_device_fails_its_item(run, example):
    outcome = run(example, "-m", example.stem, "-k", "not (1low or 1high)")
    assert (outcome.status, outcome.verdict) == (1, "fail")
    assert outcome.failed_items() == {example.stem}


def test_every_item_has_a_failing_example():
    assert {item.key for item in SUITE.tests.values()} == {example.stem for example in FAILING}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("analyzer", "call_box"),
    [("keysight-x", "rs-cmw500"), ("anritsu-ms2830a", "anritsu-mt882x"), ("rs-fsw", "anritsu-mt882x")],
)
def test_the_starter_files_work_with_every_driver(run, starter_bench, analyzer, call_box):
    radio = {"band": ["3480 MHz", "3520 MHz"], "widths": ["20 MHz"], "modulations": ["QPSK"], "allocations": ["full"]}
    dut = table_of("suites/tdlte/starter/dut.toml", radio={**radio, "frequencies": {"20 MHz": ["3490 MHz"]}})
    bench = starter_bench(instruments={"analyzer": {"driver": analyzer}, "call_box": {"driver": call_box}})
    if analyzer.startswith("anritsu"):
        bench["instruments"]["analyzer"].pop("dc_coupling")
    outcome = run(dut, bench=bench)
    assert outcome.verdict == "pass", outcome.output
    assert outcome.highest("frequency_error")["value"] == pytest.approx(25, abs=2)
