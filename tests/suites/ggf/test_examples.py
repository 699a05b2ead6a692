import pytest

from tests.english_only import english_only
from tests.support import ROOT, examples


@pytest.mark.slow
@pytest.mark.parametrize("example", [ROOT / "dut.toml", *examples("ggf")], ids=lambda path: path.stem)
def test_example_passes(run, example):
    outcome = run(example)
    assert (outcome.status, outcome.verdict) == (0, "pass"), outcome.output
    assert english_only(outcome.folder) == []
    assert outcome.results["simulated"]


@pytest.mark.parametrize("example", examples("ggf", "examples/failing"), ids=lambda path: path.stem)
def test_faulty_device_fails_its_item(run, example):
    outcome = run(example)
    assert (outcome.status, outcome.verdict) == (1, "fail")
    assert example.stem in outcome.failed_items()


def test_every_item_has_a_failing_example(run):
    items = run(ROOT / "dut.toml", "-k", "test_frequency and ch13-12V").results["items"]
    assert set(items) == {example.stem for example in examples("ggf", "examples/failing")}
