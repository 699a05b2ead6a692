import pytest

from tests.english_only import english_only
from tests.support import ROOT, examples, table_of

STARTER = ROOT / "suites/ism_site/starter"
#: These take seconds in full, and each position is the same procedure.
NARROWED = {
    "loops": "not test_insertion_loss or rear-Hz",
    "semi_anechoic": "not test_site_attenuation or front-V-1.5m",
    "semi_anechoic_reference": "not test_site_attenuation or front-V",
}


@pytest.mark.slow
@pytest.mark.parametrize("example", examples("ism_site"), ids=lambda path: path.stem)
def test_example_passes(run, example):
    narrowed = NARROWED.get(example.stem)
    outcome = run(example, *(["-k", narrowed] if narrowed else []))
    assert (outcome.status, outcome.verdict) == (0, "incomplete" if narrowed else "pass"), outcome.output
    assert english_only(outcome.folder) == []
    assert {row["quantity"] for row in outcome.results["measurements"]} <= outcome.results["quantities"].keys()


@pytest.mark.parametrize("example", examples("ism_site", "examples/failing"), ids=lambda path: path.stem)
def test_fault_fails_its_item_alone(run, example):
    outcome = run(example, "-k", "not center and not right and not front")
    assert (outcome.status, outcome.verdict) == (1, "fail"), outcome.output
    assert outcome.failed_items() == {example.stem}


def test_starter_bench_serves_the_starter_and_every_item_has_a_failing_example(run):
    outcome = run(STARTER / "dut.toml", "-k", "amn or front-V-1m", bench=f"sim:{STARTER / 'bench.toml'}")
    assert outcome.status == 0, outcome.output
    assert set(outcome.results["items"]) == {example.stem for example in examples("ism_site", "examples/failing")}


def test_starters_made_up_figures_are_refused_on_a_real_bench(run):
    desk = {"name": "desk", "room": {"temperature": "23 °C", "humidity": "50 %"}}
    outcome = run(STARTER / "dut.toml", "-k", "test_layout", bench=desk)
    assert outcome.status == 4
    assert 'antenna[1].certificate is still "FILL-IN"' in outcome.output


@pytest.mark.parametrize("certificate", ["fill-in", "ＦＩＬＬ－ＩＮ"])
def test_a_retyped_placeholder_is_refused_on_a_real_bench(run, certificate):
    declaration = table_of(STARTER / "dut.toml")
    declaration["amn"][0]["certificate"] = certificate
    outcome = run(declaration, "-k", "test_layout", bench={"name": "desk"})
    assert outcome.status == 4
    assert 'amn[1].certificate is still "FILL-IN"' in outcome.output
