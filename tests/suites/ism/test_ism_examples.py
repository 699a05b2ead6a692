import pytest

from suites.ism.suite import SUITE
from tests.english_only import english_only
from tests.support import ROOT, examples, table_of

STARTER = ROOT / "suites/ism/starter"
#: The one case that shows each fault.
FAULTY_CASES = {
    "electric_field": "horizontal-rated",
    "in_situ_electric": "full",
    "in_situ_magnetic": "to1MHz-full",
    "magnetic_field": "coaxial-half",
    "mains_voltage": "N-full",
    "microwave_field": "full",
    "setup": "mains",
    "wired_port": "ethernet-half",
}


@pytest.mark.slow
@pytest.mark.parametrize("example", examples("ism"), ids=lambda path: path.stem)
def test_example_passes(run, example):
    outcome = run(example)
    assert (outcome.status, outcome.verdict) == (0, "pass"), outcome.output
    assert english_only(outcome.folder) == []


@pytest.mark.parametrize("example", examples("ism", "examples/failing"), ids=lambda path: path.stem)
def test_faulty_equipment_fails_its_item(run, example):
    outcome = run(example, "-m", example.stem, "-k", FAULTY_CASES[example.stem])
    assert (outcome.status, outcome.verdict, outcome.failed_items()) == (1, "fail", {example.stem})


def test_every_item_has_a_failing_example():
    assert {item.key for item in SUITE.tests.values()} == {path.stem for path in examples("ism", "examples/failing")}


@pytest.mark.slow
def test_the_starter_bench_serves_the_starter_declaration(run):
    outcome = run(STARTER / "dut.toml", bench=f"sim:{STARTER / 'bench.toml'}")
    assert (outcome.status, outcome.verdict) == (0, "pass"), outcome.output
    # The factor tables are taken out again: the level is the one that the simulated oven emits.
    assert outcome.highest("microwave_peak")["value"] == pytest.approx(74, abs=1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"paths": {"loop_to_receiver": {"unit": "dBµV/m"}}}, 'its transducer must give "dBµA/m"'),
        ({"paths": {"amn_n_to_receiver": {"factor": None, "unit": None}}}, "paths.amn_n_to_receiver has no `factor`"),
        ({"paths": {"horn_to_receiver": {"factor": str(STARTER / "example_antenna.csv")}}}, "leaves out 18 GHz"),
        ({"site": {"distance": "10 m"}}, "site.distance is 10 m, but radiated.distance is 3 m"),
        ({"site": {"heights": ["1 m", "2 m"]}}, "site.heights must reach from 1 m to 4 m"),
        ({"site": {"kind": "fully-anechoic"}}, 'site.kind is "fully-anechoic"'),
    ],
)
def test_a_bench_that_does_not_fit_is_refused_before_any_measurement(run, changes, message):
    bench = table_of("suites/ism/starter/bench.toml", visa_library="sim")
    for name, path in bench["paths"].items():
        path |= {"factor": "10 dB"} | changes.get("paths", {}).get(name, {})
        bench["paths"][name] = {key: value for key, value in path.items() if value is not None}
    bench["site"] |= changes.get("site", {})
    outcome = run(STARTER / "dut.toml", bench=bench)
    assert outcome.status != 0
    assert message in " ".join(outcome.output.split())
    assert "passed" not in outcome.output
